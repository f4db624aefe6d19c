/* The hierarchical functions on a span, in its coordinate 0 <= x <= 1.
 *
 *   polynomial:  1 - x,  x,  then one function of each degree from 2 up that vanishes at both ends
 *   periodic:    1,  then cos(2 pi k x) and sin(2 pi k x), over sqrt(pi k), for k = 1, 2, ...
 *
 * Those after the first two, or the first, are orthonormal in the energy of their harmonic extension to a half plane.
 * So a stiffness matrix is close to the identity on them, and a sum of squares of coefficients is an energy.
 *
 * Past the first `waveCount` functions come extra waves, which measure what those miss. On a polynomial span they are
 * integrated Legendre polynomials of energy 1. Unlike the waves before them they are orthogonal to low degrees in L2,
 * so a smooth flux has moments against them that decay fast. */
#ifndef LACUNA_CELL_WAVES_H
#define LACUNA_CELL_WAVES_H

#include "base/dense.h"

enum { MAX_WAVE_DEGREE = 1536 };

static inline int WaveCount(bool periodic, int degree) {
  return periodic ? 2 * degree + 1 : degree + 1;
}

/* One row for each x, and one column for each wave up to a whole degree. `slopes` gets steps[i] times d/dx at x[i]. */
PetscErrorCode WavesTabulate(bool periodic, int waveCount, const double x[], const double steps[], Dense values,
                             Dense slopes);

/* Replaces the extra waves of a polynomial span, which follow those up to `degree`, by their like for the rule with
 * these points and weights. On graded nodes the true ones would alias the low degrees that they should not see. */
PetscErrorCode WavesAdaptExtras(Arena *arena, int degree, const double x[], const double steps[], Dense values,
                                Dense slopes);

/* The n points at which WavesFit wants samples, with weights that integrate over the span. */
PetscErrorCode WavesSamplePoints(Arena *arena, bool periodic, int n, const double **x, const double **weights);

/* Interpolates each column of n samples by n waves; n is odd if periodic. Otherwise the first two rows of `waves`
 * hold the values at the ends on entry. The part in extra waves is orthogonal to low degrees, so leaving it
 * out barely changes the energy of a solution with these data. */
PetscErrorCode WavesFit(Arena *arena, bool periodic, int waveCount, Dense samples, Dense waves);

/* To coefficients of Legendre polynomials in 2 x - 1, or of 1, cos, sin, ... */
PetscErrorCode WavesToSeries(bool periodic, int degree, const double waves[], double series[]);

/* Such a series at x; `slope` is d/dx. */
double SeriesEvaluate(bool periodic, int degree, const double series[], double x, double *slope);

#endif
