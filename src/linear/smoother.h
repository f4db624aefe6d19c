/* Symmetric Gauss-Seidel over the patches, in parallel: forward through the stages, then backward. That takes as few
 * iterations as a sweep on one rank. Everything here is collective. */
#ifndef LACUNA_LINEAR_SMOOTHER_H
#define LACUNA_LINEAR_SMOOTHER_H

#include "linear/sweep.h"

/* The rows of a rank's patches in a stage after the first, some of which other ranks own. */
typedef struct {
  Patches patches;
  Mat rows; /* with all columns; the sweep has their own */
  VecScatter scatter;
  Vec b, x;
  Sweep sweep;
} SmootherBorder;

/* Start from {0}. */
typedef struct {
  Patches patches;
  Sweep sweep;
  int borderCount;
  SmootherBorder borders[STAGE_COUNT - 1];
  Vec borderSteps;
} Smoother;

/* Finds the patches. */
PetscErrorCode SmootherCreate(const Numbering *numbering, Smoother *smoother);
/* Adds 1 to the rows of the borders. */
PetscErrorCode SmootherMarkBorders(const Smoother *smoother, Vec marks);
/* Reads only those rows of `matrix`. The caller sets up `sweep`, with this rank's diagonal block. */
PetscErrorCode SmootherSetUpBorders(PetscLayout layout, Mat matrix, Smoother *smoother);
void SmootherDestroy(Smoother *smoother);

/* x is about A^-1 b. Overwrites b. */
PetscErrorCode SmootherApply(const Smoother *smoother, Vec b, Vec x);

#endif
