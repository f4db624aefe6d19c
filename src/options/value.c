#include "options/value.h"

#include "base/number.h"
#include "base/spelling.h"

enum { PHRASE_SIZE = 512 };

/* Off and on in turn. */
static const char truths[] = "0 1 false true no yes off on";

static PetscErrorCode RefuseName(OptionOwner owner, const char *name) {
  static const char *const owners[OWNER_COUNT] = {"a mesh", "a problem", "a result", "the program"};
  const char *nearest = NULL;
  for (const OptionRow *row = optionTable; row->name; row++) {
    if (row->owner != owner) continue;
    REQUIRE(WordsFind(row->synonyms, name) < 0, "-%s is not an option of %s; did you mean -%s?", name, owners[owner],
            row->name);
    nearest = NearestName(name, 2, (const char *[]){nearest, row->name});
  }
  REQUIRE(!nearest, "-%.100s is not an option of %s; did you mean -%s?", name, owners[owner], nearest);
  REFUSE("-%.100s is not an option of %s", name, owners[owner]);
}

PetscErrorCode OptionValueCreate(OptionOwner owner, const char *name, OptionValue **value) {
  REQUIRE(name, "an option needs a name");
  const char *suffix;
  const OptionRow *row = OptionRowFind(name, &suffix);
  if (!row || row->owner != owner) return RefuseName(owner, name);
  REQUIRE(row->suffix != SUFFIX_NEW_NAME || (suffix && *suffix), "-%s needs a name, as in -%s_NAME", name, row->name);
  PetscCall(PetscNew(value));
  OptionValue *made = *value;
  const size_t size = strlen(name) + 2;
  PetscCall(PetscMalloc1(size, &made->option));
  (void)snprintf(made->option, size, "-%s", name);
  made->row = row;
  made->suffix = suffix ? made->option + 1 + (suffix - name) : NULL;
  return 0;
}

void OptionValueDestroy(OptionValue **value) {
  while (*value) {
    OptionValue *first = *value;
    *value = first->next;
    (void)PetscFree(first->option);
    (void)PetscFree(first->text);
    (void)PetscFree(first->numbers);
    (void)PetscFree(first);
  }
}

/* "a, b or c" */
static const char *ListChoices(const OptionRow *row, char phrase[PHRASE_SIZE]) {
  const char *words = row->kind == VALUE_CHOICE ? row->choices : "0 1", *lastSpace = strrchr(words, ' ');
  *phrase = '\0';
  for (const char *at = words; *at; at++) {
    const char letter[] = {*at, '\0'};
    (void)PetscStrlcat(phrase, at == lastSpace ? " or " : *at == ' ' ? ", " : letter, PHRASE_SIZE);
  }
  return phrase;
}

static PetscErrorCode CheckRange(const OptionValue *value, double number) {
  const ValueRange range = value->row->range;
  const char *option = value->option;
  const bool limited = range.least < range.most;
  const bool low = limited && (number < range.least || (range.aboveLeast && number == range.least));
  const bool high = limited && (number > range.most || (range.belowMost && number == range.most));
  if (value->row->kind == VALUE_WHOLE)
    REQUIRE(!low && !high && number == floor(number), "%s must be a whole number from %.0f to %.0f, not %.15g", option,
            range.least, range.most, number);
  if (!low && !high) return 0;
  if (value->row->owner == OWNER_MESH) {
    REQUIRE(!low, "%s %.100s: expected %s%g%s", option, value->text, range.aboveLeast ? "more than " : "", range.least,
            range.aboveLeast ? "" : " or more");
    REFUSE("%s %.100s: expected %s %g", option, value->text, range.belowMost ? "less than" : "at most", range.most);
  }
  if (range.least == 0 && isinf(range.most)) {
    REQUIRE(!range.aboveLeast, "%s must be positive, not %g", option, number);
    REFUSE("%s must not be negative, but is %g", option, number);
  }
  const char *upper = range.belowMost ? "and below" : range.aboveLeast ? "and at most" : "to";
  REFUSE("%s must be %s %g %s %g, not %g", option, range.aboveLeast ? "above" : "from", range.least, upper, range.most,
         number);
}

PetscErrorCode OptionValueSetReal(OptionValue *value, double number) {
  const char *option = value->option;
  char phrase[PHRASE_SIZE];
  REQUIRE(isfinite(number), "%s is %s, not a finite number", option, isnan(number) ? "NaN" : "infinite");
  value->number = number;
  switch (value->row->kind) {
  case VALUE_FLAG:
  case VALUE_SWITCH:
    REQUIRE(number == 0 || number == 1, "%s must be a whole number from 0 to 1, not %.15g", option, number);
    return 0;
  case VALUE_CHOICE:
    REFUSE("%s is %s, not a number", option, ListChoices(value->row, phrase));
  case VALUE_TENSOR:
    REQUIRE(number > 0, "%s must be positive, not %g", option, number);
    return 0;
  case VALUE_WHOLE:
  case VALUE_REAL:
  case VALUE_FIELD:
    return CheckRange(value, number);
  default:
    REFUSE("%s takes %s, not one number", option, value->row->placeholder);
  }
}

static PetscErrorCode Expected(const OptionValue *value, const char *phrase) {
  REFUSE("%s %.100s: expected %s", value->option, value->text, phrase);
}

/* The number of a word, or -1. */
static int WordNumber(const OptionRow *row, const char *word) {
  if (row->kind == VALUE_CHOICE) return WordsFind(row->choices, word);
  const int place = WordsFind(truths, word);
  return place < 0 ? place : place % 2;
}

static PetscErrorCode ParseWord(OptionValue *value) {
  char phrase[PHRASE_SIZE];
  value->number = *value->text ? WordNumber(value->row, value->text) : 1;
  if (value->number >= 0) return 0;
  if (value->row->owner == OWNER_MESH) return Expected(value, ListChoices(value->row, phrase));
  REFUSE("%s %s %s, not \"%s\"", value->option, value->row->owner == OWNER_RESULT ? "must be" : "is",
         ListChoices(value->row, phrase), value->text);
}

static PetscErrorCode CheckBox(const OptionValue *value) {
  const double *corners = value->numbers, largest = 1e100;
  if (value->count != 4) return Expected(value, "four numbers, X0,Y0,X1,Y1");
  if (corners[0] >= corners[2] || corners[1] >= corners[3])
    return Expected(value, "X0,Y0,X1,Y1 with X0 < X1 and Y0 < Y1");
  for (int k = 0; k < 4; k++)
    REQUIRE(fabs(corners[k]) < largest, "%s %.100s: coordinates must be below 1e100", value->option, value->text);
  return 0;
}

static PetscErrorCode ParseList(OptionValue *value) {
  PetscCall(
      ErrorLocate(ParseRealList(value->text, &value->count, &value->numbers), "%s %.100s", value->option, value->text));
  if (value->row->kind == VALUE_BOX) return CheckBox(value);
  if (value->row->kind == VALUE_POINTS && (!value->count || value->count % 2))
    return Expected(value, "pairs X,Y[,X,Y...]");
  for (PetscInt k = 0; k < value->count; k++) PetscCall(CheckRange(value, value->numbers[k]));
  return 0;
}

PetscErrorCode OptionValueParse(OptionValue *value, const char *text) {
  const ValueKind kind = value->row->kind;
  REQUIRE(text && (*text || kind == VALUE_FLAG), "%s needs a value", value->option);
  PetscCall(PetscStrallocpy(text, &value->text));
  if (kind == VALUE_FLAG || kind == VALUE_SWITCH || kind == VALUE_CHOICE) return ParseWord(value);
  if (kind == VALUE_REALS || kind == VALUE_POINTS || kind == VALUE_BOX) return ParseList(value);
  if (kind != VALUE_WHOLE && kind != VALUE_REAL) return 0;
  double number;
  return ParseReal(text, &number) ? OptionValueSetReal(value, number) : Expected(value, "one number");
}

/* The link to the option of the same name, or the end of the list. */
static OptionValue **FindLink(OptionValue **list, const OptionValue *like) {
  while (*list && !OptionNamesMatch((*list)->option, like->option, SIZE_MAX)) list = &(*list)->next;
  return list;
}

void OptionsWithdraw(OptionValue **list, const OptionValue *like) {
  OptionValue **link = FindLink(list, like), *removed = *link;
  if (!removed) return;
  *link = removed->next;
  removed->next = NULL;
  OptionValueDestroy(&removed);
}

void OptionsAdopt(OptionValue **list, OptionValue **value) {
  OptionsWithdraw(list, *value);
  *FindLink(list, *value) = *value;
  *value = NULL;
}

const OptionValue *OptionGiven(const OptionValue *list, const char *name) {
  const OptionRow *row = OptionRowNamed(name);
  while (list && list->row != row) list = list->next;
  return list;
}

double OptionNumber(const OptionValue *list, const char *name) {
  const OptionValue *given = OptionGiven(list, name);
  if (given) return given->number;
  const OptionRow *row = OptionRowNamed(name);
  if (!row->initial) return row->kind == VALUE_FLAG ? 0 : NAN;
  double number;
  return row->kind != VALUE_CHOICE && ParseReal(row->initial, &number) ? number : WordNumber(row, row->initial);
}

const char *OptionText(const OptionValue *list, const char *name) {
  const OptionValue *given = OptionGiven(list, name);
  return given ? given->text : OptionRowNamed(name)->initial;
}
