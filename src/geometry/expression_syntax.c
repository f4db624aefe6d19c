#include "geometry/expression_syntax.h"

#include "base/spelling.h"
#include "geometry/expression.h"

enum { MAX_WORD = 80, MAX_NAMES = 64, MAX_QUOTED = 60 };

/* What is open inside one pair of parentheses. */
typedef struct {
  const ExpressionFunction *function;
  int arguments, questions;
  bool compared, joined; /* the current operand has a comparison; it follows && or || */
} Level;

typedef struct {
  const char *at, *variables;
  char *out;
  bool wantsValue, negative;
  int depth;
  Level levels[EXPRESSION_MAX_NESTING + 1];
  CheckedExpression *checked;
} Scanner;

/* ctype.h would depend on the locale. */
static bool IsDigit(char c) {
  return c >= '0' && c <= '9';
}

static char Lower(char c) {
  return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static bool IsLetter(char c) {
  return (Lower(c) >= 'a' && Lower(c) <= 'z') || c == '_';
}

static const char *SkipSpace(const char *text) {
  return text + strspn(text, " \t\r\n");
}

static void Emit(Scanner *scanner, const char *text) {
  while (*text) *scanner->out++ = *text++;
}

/* muparser takes no run of signs, so they are merged. */
static void EmitSign(Scanner *scanner) {
  if (scanner->negative) Emit(scanner, "-");
  scanner->negative = false;
}

/* muparser truncates constant operands of && and || to integers, unless they are compared first. */
static void EndOperand(Scanner *scanner, bool joinsNext) {
  Level *level = &scanner->levels[scanner->depth];
  if ((level->joined || joinsNext) && !level->compared) Emit(scanner, "!=0");
  level->joined = joinsNext;
  level->compared = false;
}

/* strtod gets the digits without the point, which is the only part that depends on the locale. */
static PetscErrorCode ScanNumber(Scanner *scanner) {
  char digits[MAX_WORD + 32];
  const char *at = scanner->at;
  int count = 0;
  long exponent = 0;
  for (bool fraction = false; IsDigit(*at) || (*at == '.' && !fraction); at++) {
    REQUIRE(count < MAX_WORD, "a number has more than %d digits", MAX_WORD);
    if (*at != '.') digits[count++] = *at, exponent -= fraction;
    fraction |= *at == '.';
  }
  REQUIRE(count > 0, "a digit is missing");
  if ((Lower(*at) == 'e' || Lower(*at) == 'd') && IsDigit(at[1 + (at[1] == '+' || at[1] == '-')])) {
    char *end;
    const long written = strtol(at + 1, &end, 10);
    exponent += PetscMax(-9999, PetscMin(written, 9999));
    at = end;
  }
  (void)snprintf(digits + count, sizeof digits - count, "e%ld", exponent);
  const double value = strtod(digits, NULL);
  REQUIRE(isfinite(value), "the number is too large");
  scanner->checked->isNumber = scanner->out == scanner->checked->text && !*SkipSpace(at);
  scanner->checked->number = scanner->negative ? -value : value;
  EmitSign(scanner);
  for (; scanner->at < at; scanner->at++) *scanner->out++ = (char)(Lower(*scanner->at) == 'd' ? 'e' : *scanner->at);
  scanner->wantsValue = false;
  return 0;
}

static PetscErrorCode OpenLevel(Scanner *scanner, const ExpressionFunction *function) {
  REQUIRE(scanner->depth < EXPRESSION_MAX_NESTING, "parentheses are nested more than %d deep", EXPRESSION_MAX_NESTING);
  scanner->levels[++scanner->depth] = (Level){.function = function, .arguments = 1};
  EmitSign(scanner);
  if (function) Emit(scanner, function->name);
  Emit(scanner, "(");
  scanner->at++;
  return 0;
}

static PetscErrorCode RefuseName(const Scanner *scanner, const char *word, bool called) {
  const char *names[MAX_NAMES] = {"pi"}, *variables = scanner->variables;
  int count = 1;
  for (int k = 0; k < expressionFunctionCount && count < MAX_NAMES; k++) names[count++] = expressionFunctions[k].name;
  const char *nearest = NearestName(word, called || strlen(word) > 2 ? count : 1, names);
  if (nearest) REFUSE("unknown name '%s' (did you mean '%s'?)", word, nearest);
  if (called) REFUSE("unknown function '%s'", word);
  if (!variables[0]) REFUSE("unknown name '%s' (this must be a constant)", word);
  if (!variables[1]) REFUSE("unknown name '%s' (the variable is %c)", word, variables[0]);
  if (variables[2]) REFUSE("unknown name '%s' (the variables are x and y, and the normal nx and ny)", word);
  REFUSE("unknown name '%s' (the variables are %c and %c)", word, variables[0], variables[1]);
}

static PetscErrorCode ScanName(Scanner *scanner) {
  char word[MAX_WORD + 1];
  int length = 0;
  for (; IsLetter(scanner->at[length]) || IsDigit(scanner->at[length]); length++) {
    REQUIRE(length < MAX_WORD, "unknown name of more than %d characters", MAX_WORD);
    word[length] = Lower(scanner->at[length]);
  }
  word[length] = 0;
  const char *next = SkipSpace(scanner->at + length), *constant = word + (word[0] == '_');
  for (int k = 0; k < expressionFunctionCount; k++) {
    if (strcmp(word, expressionFunctions[k].name) != 0) continue;
    REQUIRE(*next == '(', "'%s' needs its argument in parentheses", word);
    scanner->at = next;
    return OpenLevel(scanner, &expressionFunctions[k]);
  }
  const bool normal = strcmp(word, "nx") == 0 || strcmp(word, "ny") == 0;
  REQUIRE(!normal || strchr(scanner->variables, 'n'), "'%s' is the outward normal, which only boundary data have",
          word);
  const bool variable = normal || (length == 1 && word[0] != 'n' && strchr(scanner->variables, word[0]));
  scanner->checked->usesNormal |= normal;
  if (!variable && strcmp(constant, "pi") != 0 && strcmp(constant, "e") != 0)
    return RefuseName(scanner, word, *next == '(');
  scanner->checked->usesVariable |= variable;
  EmitSign(scanner);
  Emit(scanner, constant);
  if (variable && *next != '^' && strncmp(next, "**", 2) != 0) Emit(scanner, EXPRESSION_BARRIER);
  scanner->at += length;
  scanner->wantsValue = false;
  return 0;
}

static PetscErrorCode RefuseCharacter(char c) {
  if (c < ' ' || c > '~') REFUSE("a character that is not plain ASCII (byte 0x%02X)", (unsigned char)c);
  REFUSE("unexpected '%c'", c);
}

static PetscErrorCode ScanValue(Scanner *scanner) {
  const char c = *scanner->at;
  if (IsDigit(c) || c == '.') return ScanNumber(scanner);
  if (IsLetter(c)) return ScanName(scanner);
  if (c == '(') return OpenLevel(scanner, NULL);
  REQUIRE(c && !strchr("),*/^", c), "a value is missing");
  if (c != '+' && c != '-') return RefuseCharacter(c);
  scanner->negative ^= c == '-';
  scanner->at++;
  return 0;
}

static PetscErrorCode ScanSeparator(Scanner *scanner) {
  Level *level = &scanner->levels[scanner->depth];
  const ExpressionFunction *function = level->function;
  const char c = *scanner->at;
  REQUIRE(!level->questions, "'?' has no ':'");
  EndOperand(scanner, false);
  if (c == ',') {
    REQUIRE(function, "a comma only separates the arguments of a function (write decimals with a point, as in 1.5)");
    level->arguments++;
    scanner->wantsValue = true;
  } else {
    REQUIRE(scanner->depth > 0, "')' has no '('");
    REQUIRE(!function || function->ofMany || level->arguments == (function->ofOne ? 1 : 2), "'%s' takes %s, not %d",
            function->name, function->ofOne ? "1 argument" : "2 arguments", level->arguments);
    scanner->depth--;
  }
  *scanner->out++ = *scanner->at++;
  return 0;
}

static PetscErrorCode CheckOperator(Scanner *scanner, char first) {
  Level *level = &scanner->levels[scanner->depth];
  const bool compares = strchr("<>=!", first);
  REQUIRE(!compares || !level->compared, "comparisons cannot be chained (write a < x && x < b)");
  level->compared |= compares;
  if (strchr("&|?:", first)) EndOperand(scanner, first == '&' || first == '|');
  level->questions += (first == '?') - (first == ':');
  REQUIRE(level->questions >= 0, "':' has no '?'");
  return 0;
}

static PetscErrorCode ScanOperator(Scanner *scanner) {
  static const char *const operators[] = {"**", "<=", ">=", "==", "!=", "&&", "||", "+",
                                          "-",  "*",  "/",  "^",  "<",  ">",  "?",  ":"};
  const char c = *scanner->at;
  if (c == ',' || c == ')') return ScanSeparator(scanner);
  for (size_t k = 0; k < sizeof operators / sizeof *operators; k++) {
    if (strncmp(scanner->at, operators[k], strlen(operators[k])) != 0) continue;
    PetscCall(CheckOperator(scanner, c));
    Emit(scanner, k == 0 ? "^" : operators[k]);
    scanner->at += strlen(operators[k]);
    scanner->wantsValue = true;
    return 0;
  }
  REQUIRE(c != '=', "an assignment is not allowed (to compare, write ==)");
  REQUIRE(!IsLetter(c) && !IsDigit(c) && c != '(', "an operator is missing (write a product with *)");
  return RefuseCharacter(c);
}

static PetscErrorCode Scan(Scanner *scanner) {
  while (*(scanner->at = SkipSpace(scanner->at)) || scanner->wantsValue)
    PetscCall(scanner->wantsValue ? ScanValue(scanner) : ScanOperator(scanner));
  REQUIRE(scanner->depth == 0, "')' is missing");
  REQUIRE(scanner->levels[0].questions == 0, "'?' has no ':'");
  EndOperand(scanner, false);
  return 0;
}

PetscErrorCode ExpressionCheck(const char *text, const char *variables, CheckedExpression *checked) {
  *checked = (CheckedExpression){0};
  REQUIRE(text && *SkipSpace(text), "the expression is empty");
  const size_t length = strlen(text);
  REQUIRE(length <= EXPRESSION_MAX_LENGTH, "the expression is too long: it has %zu characters, and the limit is %d",
          length, EXPRESSION_MAX_LENGTH);
  PetscCall(PetscCalloc1(3 * length + 4, &checked->text));
  Scanner scanner = {.at = text, .variables = variables, .out = checked->text, .wantsValue = true, .checked = checked};
  if (!Scan(&scanner)) return 0;
  const int shown = (int)PetscMin(strcspn(text, "\r\n"), MAX_QUOTED);
  REFUSE("%s at character %d of \"%.*s%s\"", LacunaErrorMessage(), (int)(scanner.at - text) + 1, shown, text,
         text[shown] ? "..." : "");
}

PetscErrorCode ExpressionReverse(const char *text, char **reversed) {
  static const char mirrored[] = "(1-t)";
  const size_t length = strlen(text), mirroredLength = sizeof mirrored - 1;
  PetscCall(PetscCalloc1(mirroredLength * length + 1, reversed));
  char *out = *reversed;
  for (size_t k = 0; k < length; k++) {
    if (Lower(text[k]) != 't' || (k > 0 && IsLetter(text[k - 1])) || IsLetter(text[k + 1])) {
      *out++ = text[k];
    } else {
      memcpy(out, mirrored, mirroredLength);
      out += mirroredLength;
    }
  }
  return 0;
}
