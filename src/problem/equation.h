/* The equation -div(a grad u) + c u = f and its conditions, by region and label. It holds for any partition or
 * refinement of the mesh. */
#ifndef LACUNA_PROBLEM_EQUATION_H
#define LACUNA_PROBLEM_EQUATION_H

#include "problem/axis.h"
#include "problem/material.h"

typedef enum {
  CONDITION_NONE,
  CONDITION_DIRICHLET,
  CONDITION_NEUMANN,
  CONDITION_ROBIN,
  CONDITION_CONDUCTOR
} ConditionKind;

typedef struct {
  ConditionKind kind;
  Datum value, ambient; /* G; or H and U; or a conductor's flux Q */
  bool own;             /* Dirichlet data or a conductor set for this label, and so also valid on its interior edges */
  bool wall;            /* a conductor that bounds a section in torsion; see conductors.c for its flux */
  double resistance;    /* of its interior edges, whatever the kind */
  int terminal;         /* its place in -terminals, from 1, or 0; only the conductance heeds it */
} Condition;

/* A view that owns nothing. A command may solve another equation than the user's, such as the one with zero data. */
typedef struct {
  const Material *materials;   /* one for each region */
  const Condition *conditions; /* one for each label */
  bool axisymmetric;           /* the body turns about the y axis */
} Equation;

/* What lengths and areas at x are multiplied by in the whole body. */
static inline double EquationMeasure(const Equation *equation, Point x) {
  return equation->axisymmetric ? 2 * PETSC_PI * fmax(creal(x), 0) : 1;
}

/* NULL where the edge, which is one of the mesh's array, has no condition. */
static inline const Condition *EquationCondition(const Equation *equation, LacunaMesh mesh, const Edge *edge) {
  if (edge->label < 0 || edge->periodic) return NULL;
  if (equation->axisymmetric && EdgeIsOnAxis(mesh, (PetscInt)(edge - mesh->edges))) return NULL;
  const Condition *condition = &equation->conditions[edge->label];
  return condition->kind != CONDITION_NONE && (edge->boundary || condition->own) ? condition : NULL;
}

static inline bool IsDirichlet(const Condition *condition) {
  return condition && condition->kind == CONDITION_DIRICHLET;
}

static inline bool IsConductor(const Condition *condition) {
  return condition && condition->kind == CONDITION_CONDUCTOR;
}

/* xx, xy, yy for each region. The caller gives *diffusions to PetscFree. */
PetscErrorCode EquationListDiffusions(LacunaMesh mesh, const Equation *equation, double (**diffusions)[3]);

/* Room for an equation that is derived from another. Its data still point into the problem. Start from {0}. */
typedef struct {
  Material *materials;
  Condition *conditions;
  bool axisymmetric;
} DerivedEquation;

/* The same coefficients and kinds of condition, with zero sources, Dirichlet values, fluxes and ambient values. */
PetscErrorCode EquationWithZeroData(LacunaMesh mesh, const Equation *equation, DerivedEquation *derived);
void DerivedEquationDestroy(DerivedEquation *derived);

static inline Equation DerivedEquationView(const DerivedEquation *derived) {
  return (Equation){derived->materials, derived->conditions, derived->axisymmetric};
}

#endif
