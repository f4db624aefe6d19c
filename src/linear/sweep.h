/* Gauss-Seidel over overlapping patches of one rank's blocks, with a direct solve on each. This is PCASM's
 * multiplicative method, without a matrix, a KSP and a scatter for each of very many small patches. */
#ifndef LACUNA_LINEAR_SWEEP_H
#define LACUNA_LINEAR_SWEEP_H

#include "linear/iterate.h"
#include "linear/patches.h"

/* Start from {0}. */
typedef struct {
  PetscInt patchCount;
  struct SweepPatch *patches;
  double *residual;
  Arena memory;
} Sweep;

/* `leaders` are for each place of the sum, which has all blocks that touch those patches. They are overwritten. */
PetscErrorCode SweepCreate(const BlockSum *sum, PatchLeaders leaders[], Sweep *sweep);
void SweepDestroy(Sweep *sweep);

/* For each patch P in turn, x_P += A_PP^-1 (b - A x)_P. Forward is in the order of their leaders. Returns by how much
 * the error's energy falls. */
double SweepRun(const Sweep *sweep, bool forward, const BlockIterate *iterate);

#endif
