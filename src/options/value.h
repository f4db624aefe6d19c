/* The options that were given, parsed and checked against their rows. */
#ifndef LACUNA_OPTIONS_VALUE_H
#define LACUNA_OPTIONS_VALUE_H

#include "base/error.h"
#include "options/table.h"

/* A list, in the order given. */
typedef struct OptionValue {
  const OptionRow *row;
  char *option;       /* the name as given, with its dash */
  const char *suffix; /* within `option`; NULL if it has none */
  char *text;         /* NULL if it was set as a number or a callback */
  double number;      /* of a flag, a switch, a choice or a single number */
  PetscInt count;     /* of a list of numbers, points or a box */
  double *numbers;
  struct OptionValue *next;
} OptionValue;

/* An option with no value yet. Refuses a name that the owner does not have. */
PetscErrorCode OptionValueCreate(OptionOwner owner, const char *name, OptionValue **value);
/* Destroys those that follow it too. */
void OptionValueDestroy(OptionValue **value);

/* Keeps the text, and reads it as the row's kind. Fields, tensors and paths stay text. */
PetscErrorCode OptionValueParse(OptionValue *value, const char *text);
/* Refuses a number that the row does not allow. */
PetscErrorCode OptionValueSetReal(OptionValue *value, double number);

/* Takes over *value, in place of an earlier one of the same name. */
void OptionsAdopt(OptionValue **list, OptionValue **value);
void OptionsWithdraw(OptionValue **list, const OptionValue *like);

static inline bool OptionIs(const OptionValue *value, const char *name) {
  return strcmp(value->row->name, name) == 0;
}

/* The first in the list with this row, whatever its suffix, or NULL. Search again from its `next` for the others. */
const OptionValue *OptionGiven(const OptionValue *list, const char *name);
/* As given, or else the default, or else NaN and NULL. A flag is 0 by default. */
double OptionNumber(const OptionValue *list, const char *name);
const char *OptionText(const OptionValue *list, const char *name);

#endif
