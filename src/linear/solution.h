/* The discrete solutions in one space, and what follows from them. Everything here is collective. */
#ifndef LACUNA_LINEAR_SOLUTION_H
#define LACUNA_LINEAR_SOLUTION_H

#include "assemble/operator.h"
#include "result/result.h"

typedef struct {
  double *u, *residual; /* local vectors; see OperatorResidual */
  Totals totals;
  double algebraicError; /* in energy */
} Mode;

/* Start from {0}. */
typedef struct {
  int modeCount; /* 2 when homogenizing, for a mean gradient along x and along y */
  Mode modes[2];
  PetscInt iterations;
} Solution;

PetscErrorCode SolutionCreate(const Discretization *discretization, bool homogenize, Solution *solution);
void SolutionDestroy(Solution *solution);

/* export.c: a result with the summary keys that describe the space, and room for the modes. */
PetscErrorCode ResultFromSpace(const Discretization *discretization, int modeCount, LacunaResult *result);
PetscErrorCode ResultSetMode(const Discretization *discretization, int mode, const double u[], LacunaResult result);
/* Takes over `value`, and fails if it is NULL, as a number that is not finite is. */
PetscErrorCode ResultSetKey(LacunaResult result, const char *key, json_t *value);
void ResultRelease(LacunaResult *result);

/* flux.c: a new JSON object with the flux through each label. */
PetscErrorCode FluxesCreate(const Discretization *discretization, const Mode *mode, LacunaResult result,
                            json_t **fluxes);

#endif
