/* Gauss-Seidel over overlapping patches of a sequential matrix, with an exact solve on each. This is PCASM's
 * multiplicative method, without a KSP and a scatter for each of very many small patches. */
#ifndef LACUNA_LINEAR_SWEEP_H
#define LACUNA_LINEAR_SWEEP_H

#include "base/arena.h"
#include "linear/patches.h"
#include "space/rows.h"

/* Start from {0}. */
typedef struct {
  Mat matrix;
  PetscInt patchCount;
  struct SweepPatch *patches;
  double *gathered, *residual;
  Arena memory;
} Sweep;

/* `matrix` is a symmetric MATSEQAIJ, and `patches` are in its rows. Both must outlast the sweep. */
PetscErrorCode SweepCreate(Mat matrix, const Patches *patches, Sweep *sweep);
void SweepDestroy(Sweep *sweep);

/* For each patch P in turn, x_P += A_PP^-1 (b - A x)_P. The forward sweep starts from x = 0. */
PetscErrorCode SweepForward(const Sweep *sweep, Vec b, Vec x);
PetscErrorCode SweepBackward(const Sweep *sweep, Vec b, Vec x);

#endif
