/* Cholesky factors of very many small matrices. They are stored in single precision, but all sums are in double: so a
 * solve is linear, as CG needs. */
#ifndef LACUNA_LINEAR_PATCH_FACTOR_H
#define LACUNA_LINEAR_PATCH_FACTOR_H

#include "base/dense.h"

enum { TILE = 4 };

/* The lower triangle in square tiles, by rows of tiles. Those on the diagonal are inverted. */
typedef struct {
  int tileRows;
  float (*tiles)[TILE][TILE];
  double scale; /* the matrix was multiplied by this, to keep the factor within the range of a float */
} PatchFactor;

static inline size_t TileCount(int tileRows) {
  return (size_t)tileRows * (size_t)(tileRows + 1) / 2;
}

/* Fills in `tiles` and `scale` from the lower triangle of `a`, which has TILE * tileRows rows and is overwritten. A
 * function that is zero, or that rounding has made dependent on the others, is left out. */
void PatchFactorCompute(Dense a, PatchFactor *factor);
/* x = A^-1 x. Returns the energy of that. */
double PatchFactorSolve(const PatchFactor *factor, double x[]);

#endif
