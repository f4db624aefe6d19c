/* Gauss-Seidel over overlapping patches of a sequential matrix, with a direct solve on each. This is PCASM's
 * multiplicative method, without a KSP and a scatter for each of very many small patches. */
#ifndef LACUNA_LINEAR_SWEEP_H
#define LACUNA_LINEAR_SWEEP_H

#include "linear/patches.h"
#include "space/compact_rows.h"

/* Start from {0}. */
typedef struct {
  CompactRows matrix;
  PetscInt patchCount;
  struct SweepPatch *patches;
  double *gathered, *residual;
  Arena memory;
} Sweep;

/* `sweep->matrix` has been filled, and is symmetric. `patches` are in its rows, and must outlast the sweep. */
PetscErrorCode SweepSetUp(const Patches *patches, Sweep *sweep);
void SweepDestroy(Sweep *sweep);

/* For each patch P in turn, x_P += A_PP^-1 (b - A x)_P. The forward sweep starts from x = 0. */
PetscErrorCode SweepForward(const Sweep *sweep, Vec b, Vec x);
PetscErrorCode SweepBackward(const Sweep *sweep, Vec b, Vec x);

#endif
