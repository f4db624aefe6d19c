/* What the user asked for. */
#ifndef LACUNA_PROBLEM_PROBLEM_H
#define LACUNA_PROBLEM_PROBLEM_H

#include "geometry/expression.h"
#include "problem/equation.h"
#include <jansson.h>
#include <lacuna/problem.h>

/* The kinds of edge that carry a label, as bits. */
enum { ON_BOUNDARY = 1, ON_INTERFACE = 2, ON_PERIODIC_SIDE = 4 };

struct LacunaProblemData {
  LacunaMesh mesh;
  int *labelUses; /* for each label, over all ranks */
  bool *offAxis;  /* for each label: whether any of its edges is off the line x = 0 */
  struct Setting *settings;
  unsigned long revision; /* counts the changes of options */
  bool resolved;
  char *summary;

  /* Valid after ProblemResolve. */
  Material *materials;   /* one for each region */
  Condition *conditions; /* one for each label */
  int terminalCount;
  int degree;                 /* 0 when `tolerance` chooses the space */
  double tolerance;           /* 0 with a degree */
  int digits;                 /* 0 when not given */
  double quadratureTolerance; /* 0 when not given */
  bool axisymmetric;
  bool kress;
  int kressN;
  double kressSigma;
  bool reuseCells;
};

/* Collective. Start from {0}. ProblemClear also releases what a failure left. */
PetscErrorCode ProblemStart(LacunaMesh mesh, LacunaProblem problem);
void ProblemClear(LacunaProblem problem);

/* Applies defaults and precedence to the options set so far, and refuses those that contradict each other. The outcome
 * is the same on every rank. */
PetscErrorCode ProblemResolve(LacunaProblem problem);

/* The resolved problem as a new JSON object, for reports and stored results. */
PetscErrorCode ProblemDescribe(LacunaProblem problem, json_t **description);

/* Whether the label lies wholly on the axis of a body of revolution, which is no boundary. */
static inline bool LabelIsAxis(LacunaProblem problem, int label) {
  return problem->axisymmetric && problem->labelUses[label] && !problem->offAxis[label];
}

static inline Equation ProblemEquation(LacunaProblem problem) {
  return (Equation){problem->materials, problem->conditions, problem->axisymmetric};
}

#endif
