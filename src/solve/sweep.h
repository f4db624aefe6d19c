/* Symmetric Gauss-Seidel on a rank's own rows, with an exact block for each vertex or edge. It keeps the lower triangle
 * alone, in single precision, which makes it several times faster than MatSOR: both are bound by memory. */
#ifndef LACUNA_SOLVE_SWEEP_H
#define LACUNA_SOLVE_SWEEP_H

#include "base/arena.h"

/* Start from {0}. */
typedef struct {
  PetscInt rows, blockCount;
  struct SweepBlock *blocks;
  double scale; /* of the stored entries, which keeps them in range */
  double *pending;
  Arena memory;
} Sweep;

/* `matrix` is a symmetric MATSEQAIJ. */
PetscErrorCode SweepCreate(Mat matrix, Sweep *sweep);
void SweepDestroy(Sweep *sweep);

/* x = (D + L^T)^-1 D (D + L)^-1 b */
void SweepApply(const Sweep *sweep, const double b[], double x[]);

#endif
