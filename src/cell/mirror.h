/* A round hole that needs no nodes. Let f = g + h, where g is analytic inside the outer loop and h outside the circle
 * |z - c| = R. Milne-Thomson's circle theorem gives h from g at the image z* = c + R^2 / conj(z - c):
 *
 *     h(z) = (t - 1) conj(g(z*) - g(c))
 *
 * The transmission t is 0 if the circle has a constant value, 2 if it has a constant flux, and 2 a / (a + a') if it is
 * filled with the diffusion a'. The trace on the circle is its mean plus t Re(g - g(c)), so the mean is its one
 * function. Every energy below is that of the cell together with its filling. */
#ifndef LACUNA_CELL_MIRROR_H
#define LACUNA_CELL_MIRROR_H

#include "cell/polynomials.h"

/* For each node i, the complex factors of w_j / (z_j - z*_i) and of w_j / (z_j - c) in row i. */
typedef struct {
  double *kernelX, *kernelY, *centreX, *centreY;
} ImageFactors;

/* The parts of that combination, of x + i y and gx + i gy. */
INLINE double ImageReal(ImageFactors row, int i, double x, double y, double gx, double gy) {
  return row.kernelX[i] * x - row.kernelY[i] * y + row.centreX[i] * gx - row.centreY[i] * gy;
}

INLINE double ImageImaginary(ImageFactors row, int i, double x, double y, double gx, double gy) {
  return row.kernelX[i] * y + row.kernelY[i] * x + row.centreX[i] * gy + row.centreY[i] * gx;
}

/* Cauchy's formula on the outer loop is C f + df + 2 pi i h = 0. This gives the last term as a matrix to add to C, up
 * to the diagonal that makes its rows sum to 0: for the formula's real part with the sense 1, and for its imaginary
 * part with -1. `real` and `imaginary` get w_j / (z_j - z*_i). */
PetscErrorCode MirrorKernel(Arena *arena, const Boundary *boundary, int sense, Dense real, Dense imaginary,
                            ImageFactors *factors);

/* On the nodes: the polynomial P = (|z - c|^2 - R^2) / 4, whose Laplacian is 1, and a known harmonic function with the
 * mean 0 on the circle. In place of the known function's normal derivative stands its conjugate. */
PetscErrorCode MirrorTraceGlobals(Arena *arena, const Boundary *boundary, PolynomialTraces *globals);

/* The integral of |grad P|^2 over the cell. */
double MirrorPolynomialEnergy(const Boundary *boundary);

/* Re(g - g(c)) at points of the circle is ofReal Re f + ofConjugate psi. `waves` is the table of its waves there. */
PetscErrorCode MirrorValueMaps(Arena *arena, const Boundary *boundary, Dense waves, Dense *ofReal, Dense *ofConjugate);

#endif
