/* What the user asked for. */
#ifndef LACUNA_PROBLEM_PROBLEM_H
#define LACUNA_PROBLEM_PROBLEM_H

#include "geometry/expression.h"
#include "mesh/mesh.h"
#include <jansson.h>
#include <lacuna/problem.h>

/* A function of x and y. */
typedef struct {
  LacunaFunction *function; /* NULL for the constant `value` */
  void *context;
  double value;
  const char *option; /* the option that set it, with its dash, for messages */
  const char *text;   /* as the user wrote it; NULL for a callback or a number */
  bool nonNegative;   /* negative values are refused */
} Datum;

typedef struct {
  double diffusion[3]; /* xx, xy, yy */
  double reaction;
  Datum source;
} Material;

typedef enum { CONDITION_NONE, CONDITION_DIRICHLET, CONDITION_NEUMANN, CONDITION_ROBIN } ConditionKind;

typedef struct {
  ConditionKind kind;
  Datum value, ambient; /* G; or H and U */
  bool own;             /* Dirichlet data set for this label, and so also valid on its interior edges */
} Condition;

/* The kinds of edge that carry a label, as bits. */
enum { ON_BOUNDARY = 1, ON_INTERFACE = 2, ON_PERIODIC_SIDE = 4 };

struct LacunaProblemData {
  LacunaMesh mesh; /* the solver replaces it by its partitioned copy */
  int *labelUses;  /* for each label, over all ranks */
  struct Setting *settings;
  bool resolved;
  char *summary;

  /* Valid after ProblemResolve. */
  Material *materials;        /* one for each region */
  Condition *conditions;      /* one for each label */
  int degree;                 /* 0 when `tolerance` chooses the space */
  double tolerance;           /* 0 with a degree */
  double quadratureTolerance; /* 0 when not given */
  bool kress;
  int kressN;
  double kressSigma;
  bool reuseCells;

  /* The space of the last solve or assembly. Changing an option drops it. */
  struct Discretization *discretization;
  void (*destroyDiscretization)(struct Discretization **);
};

/* Applies defaults and precedence to the options set so far, and refuses those that contradict each other. The outcome
 * is the same on every rank. */
PetscErrorCode ProblemResolve(LacunaProblem problem);

/* The resolved problem as a new JSON object, for reports and stored results. */
PetscErrorCode ProblemDescribe(LacunaProblem problem, json_t **description);

/* Evaluates at points wrapped into the box in periodic directions, and refuses NaN and infinity with the position. */
PetscErrorCode DatumEvaluate(const Datum *datum, LacunaMesh mesh, int count, const Point points[], double values[]);

/* NULL where the edge has no condition. */
static inline const Condition *ProblemCondition(LacunaProblem problem, const Edge *edge) {
  if (edge->label < 0 || edge->periodic) return NULL;
  const Condition *condition = &problem->conditions[edge->label];
  return condition->kind != CONDITION_NONE && (edge->boundary || condition->own) ? condition : NULL;
}

#endif
