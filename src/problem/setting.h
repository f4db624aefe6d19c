/* One option of a problem, bound to a region or label of its mesh. */
#ifndef LACUNA_PROBLEM_SETTING_H
#define LACUNA_PROBLEM_SETTING_H

#include "options/value.h"
#include "problem/problem.h"

enum { EVERYWHERE = -1 };

/* One of xx, xy and yy. */
typedef struct {
  Expression expression;
  Pointwise pointwise;
  Datum datum;
} TensorEntry;

typedef struct Setting {
  OptionValue *value; /* a list of one */
  int target;         /* a region, a label or EVERYWHERE */
  Expression expression;
  Pointwise pointwise;
  Datum datum; /* of a field or a number */
  Sampled sampled;
  double tensor[3]; /* of a constant tensor */
  TensorEntry entries[3];
  bool varyingTensor;
  struct Setting *next;
} Setting;

/* A setting with no value yet. Refuses a name that is not an option, or has no region or label in the mesh. */
PetscErrorCode SettingCreate(LacunaMesh mesh, const char *name, Setting **setting);
/* The label that the value of `option` names. Refuses one that the mesh lacks. */
PetscErrorCode SettingFindLabel(LacunaMesh mesh, const char *option, const char *name, int *label);
/* Destroys the settings that follow it too. */
void SettingDestroy(Setting **setting);

PetscErrorCode SettingParse(Setting *setting, const char *text);
PetscErrorCode SettingSetReal(Setting *setting, double value);
PetscErrorCode SettingSetFunction(Setting *setting, LacunaFunction *function, void *context);
PetscErrorCode SettingSetArrayFunction(Setting *setting, LacunaArrayFunction *function, void *context);

static inline bool SettingIs(const Setting *setting, const char *name) {
  return OptionIs(setting->value, name);
}

/* NULL if the list has none. `name` is that of a row of the table. */
const Setting *SettingFind(const Setting *list, const char *name, int target);

/* An option that holds everywhere, or NULL if it was not given. */
const OptionValue *ProblemOption(LacunaProblem problem, const char *name);
/* As given, or else the default, or else NaN. */
double ProblemNumber(LacunaProblem problem, const char *name);

#endif
