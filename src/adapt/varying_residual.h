/* The error inside a cell whose coefficients vary. */
#ifndef LACUNA_ADAPT_VARYING_RESIDUAL_H
#define LACUNA_ADAPT_VARYING_RESIDUAL_H

#include "assemble/cells.h"
#include "result/field.h"

/* At the points of a rule. */
typedef struct {
  Samples *source;         /* replaced by the residual, times the root of the weight of its square in the energy */
  const double *laplacian; /* in the frame */
  const double *values;
  const Point *gradients;
} SampledSolution;

typedef struct {
  double gradientEnergy; /* the integral of a grad u . grad u */
  double squares;        /* that of u^2 */
  double *reactions;     /* c times the measure at each point */
} VaryingIntegrals;

/* `field` is set to the cell. */
PetscErrorCode VaryingResidual(Arena *arena, const CellState *state, const Frame *frame, Field field, double eigenvalue,
                               const SampledSolution *u, VaryingIntegrals *integrals);

#endif
