/* Symmetric Gauss-Seidel over the patches, in parallel: forward through the stages, then backward. That takes as few
 * iterations as a sweep on one rank. Everything here is collective. */
#ifndef LACUNA_LINEAR_SMOOTHER_H
#define LACUNA_LINEAR_SMOOTHER_H

#include "linear/border.h"

/* Start from {0}, and do not copy. */
typedef struct {
  Sweep sweep;
  int borderCount;
  SmootherBorder borders[STAGE_COUNT - 1];
} Smoother;

PetscErrorCode SmootherCreate(const Numbering *numbering, const BlockSum *sum, Smoother *smoother);
void SmootherDestroy(Smoother *smoother);

PetscErrorCode SmootherApply(const Smoother *smoother, const BlockIterate *iterate);
/* Just the first half. Adds this rank's part of the fall in the error's energy to *gain. */
PetscErrorCode SmootherGoForward(const Smoother *smoother, const BlockIterate *iterate, double *gain);

#endif
