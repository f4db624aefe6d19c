/* One option of a problem, parsed and checked by itself. */
#ifndef LACUNA_PROBLEM_SETTING_H
#define LACUNA_PROBLEM_SETTING_H

#include "problem/problem.h"

typedef enum {
  KEY_DIFFUSION,
  KEY_REACTION,
  KEY_SOURCE,
  KEY_DIRICHLET,
  KEY_NEUMANN,
  KEY_ROBIN,
  KEY_AMBIENT,
  KEY_DEGREE,
  KEY_TOL,
  KEY_QUADRATURE_TOL,
  KEY_QUADRATURE,
  KEY_KRESS_N,
  KEY_KRESS_SIGMA,
  KEY_REUSE_CELLS,
  KEY_COUNT
} Key;

enum { EVERYWHERE = -1 };

typedef struct Setting {
  Key key;
  int target;   /* a region, a label or EVERYWHERE */
  char *option; /* the name with its dash */
  char *text;
  Expression expression;
  Datum datum;      /* its value holds any single number or choice */
  double tensor[3]; /* for KEY_DIFFUSION */
  struct Setting *next;
} Setting;

/* A setting with no value yet. Refuses a name that is not an option, or has no region or label in the mesh. */
PetscErrorCode SettingCreate(LacunaMesh mesh, const char *name, Setting **setting);
/* Destroys the settings that follow it too. */
void SettingDestroy(Setting **setting);

PetscErrorCode SettingParse(Setting *setting, const char *text);
PetscErrorCode SettingSetReal(Setting *setting, double value);
PetscErrorCode SettingSetFunction(Setting *setting, LacunaFunction *function, void *context);

/* NULL if the list has none. */
const Setting *SettingFind(const Setting *list, Key key, int target);

#endif
