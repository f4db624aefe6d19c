/* The hierarchical functions on a span, in its coordinate 0 <= x <= 1.
 *
 *   polynomial:  1 - x,  x,  then one function of each degree from 2 up that vanishes at both ends
 *   periodic:    1,  then cos(2 pi k x) and sin(2 pi k x), over sqrt(pi k), for k = 1, 2, ...
 *
 * Those after the first two, or the first, are orthonormal in the energy of their harmonic extension to a half plane.
 * So a stiffness matrix is close to the identity on them, and a sum of squares of coefficients is an energy.
 *
 * Past the first `modeCount` functions come extra modes, which measure what those miss. On a polynomial span they are
 * integrated Legendre polynomials of energy 1. Unlike the modes before them they are orthogonal to low degrees in L2,
 * so a smooth flux has moments against them that decay fast. */
#ifndef LACUNA_CELL_MODES_H
#define LACUNA_CELL_MODES_H

#include "base/dense.h"

enum { MAX_MODE_DEGREE = 1536 };

static inline int ModeCount(bool periodic, int degree) {
  return periodic ? 2 * degree + 1 : degree + 1;
}

/* One row for each x, and one column for each mode up to a whole degree. `slopes` gets steps[i] times d/dx at x[i]. */
PetscErrorCode ModesTabulate(bool periodic, int modeCount, const double x[], const double steps[], Dense values,
                             Dense slopes);

/* Replaces the extra modes of a polynomial span, which follow those up to `degree`, by their like for the rule with
 * these points and weights. On graded nodes the true ones would alias the low degrees that they should not see. */
PetscErrorCode ModesAdaptExtras(Arena *arena, int degree, const double x[], const double steps[], Dense values,
                                Dense slopes);

/* The n points at which ModesFit wants samples, with weights that integrate over the span. */
PetscErrorCode ModesSamplePoints(Arena *arena, bool periodic, int n, const double **x, const double **weights);

/* Interpolates each column of n samples by n modes; n is odd if periodic. Otherwise the first two rows of `modes`
 * hold the values at the ends on entry. The part in extra modes is orthogonal to low degrees, so leaving it
 * out barely changes the energy of a solution with these data. */
PetscErrorCode ModesFit(Arena *arena, bool periodic, int modeCount, Dense samples, Dense modes);

/* To coefficients of Legendre polynomials in 2 x - 1, or of 1, cos, sin, ... */
PetscErrorCode ModesToSeries(bool periodic, int degree, const double modes[], double series[]);

/* Such a series at x; `slope` is d/dx. */
double SeriesEvaluate(bool periodic, int degree, const double series[], double x, double *slope);

#endif
