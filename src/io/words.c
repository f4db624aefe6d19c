#include "io/words.h"

#include "base/number.h"

static bool Separates(char c) {
  return TextIsBlank(c) || c == ';';
}

/* A backslash at the end of a line continues it. */
static void Advance(Words *words, const char *at) {
  for (;;) {
    while (Separates(*at) || (at[0] == ',' && TextIsBlank(at[1]))) at++;
    if (*at != '\\' || *TextSkipBlanks(at + 1)) break;
    at = TextNextLine(&words->text);
    if (!at) at = "";
  }
  words->at = TextComment(at) ? "" : at;
}

void WordsDestroy(Words *words) {
  TextDestroy(&words->text);
}

bool WordsNextLine(Words *words) {
  words->at = "";
  for (const char *line; WordsAtLineEnd(words) && (line = TextNextLine(&words->text));) Advance(words, line);
  return !WordsAtLineEnd(words);
}

bool WordsAtLineEnd(const Words *words) {
  return !words->at || !*words->at;
}

static bool EndsWord(const char *at) {
  return !*at || Separates(*at) || *at == '#' || (*at == ',' && TextIsBlank(at[1])) ||
         (*at == '\\' && !*TextSkipBlanks(at + 1));
}

Word WordsTake(Words *words) {
  if (WordsAtLineEnd(words)) return (Word){"", 0};
  Word word = {words->at, 1};
  while (!EndsWord(word.start + word.length)) word.length++;
  Advance(words, word.start + word.length);
  return word;
}

Word WordsTakeRest(Words *words) {
  if (WordsAtLineEnd(words)) return (Word){"", 0};
  const char *start = words->at, *close = *start == '"' ? strrchr(start + 1, '"') : NULL;
  words->at = "";
  if (close) return (Word){start + 1, (size_t)(close - start - 1)};
  const char *remark = strstr(start, " #");
  size_t length = remark ? (size_t)(remark - start) : strlen(start);
  while (length && Separates(start[length - 1])) length--;
  return (Word){start, length};
}

PetscErrorCode WordsReal(Words *words, const char *what, double *value) {
  const Word word = WordsTake(words);
  return TextReal(&words->text, word.start, word.length, what, &words->marks, value);
}

/* Most of a mesh file is words of a few digits and nothing else. */
static bool TakeDigitsOnly(Words *words, PetscInt64 *value) {
  enum { MOST_DIGITS = 18 }; /* which cannot overflow */
  if (WordsAtLineEnd(words)) return false;
  const char *at = words->at;
  PetscInt64 sum = 0;
  while (*at >= '0' && *at <= '9' && at - words->at < MOST_DIGITS) sum = 10 * sum + (*at++ - '0');
  if (at == words->at || (*at && *at != ' ')) return false;
  *value = sum;
  if (*at && at[1] >= '0' && at[1] <= '9')
    words->at = at + 1;
  else
    Advance(words, at);
  return true;
}

PetscErrorCode WordsInteger(Words *words, const char *what, PetscInt64 *value) {
  if (TakeDigitsOnly(words, value)) return 0;
  const Word word = WordsTake(words);
  REQUIRE_HERE(word.length, words, "expected %s, but the line ends", what);
  REQUIRE_HERE(ParseIntegerSpan(word.start, word.length, value), words,
               "expected %s, a whole number, but found \"%.*s\"", what, TextQuoted(word.length), word.start);
  return 0;
}
