/* Polynomials on a cell, as columns of Zernike coefficients in its frame. */
#ifndef LACUNA_CELL_POLYNOMIALS_H
#define LACUNA_CELL_POLYNOMIALS_H

#include "cell/nystrom.h"
#include "cell/zernike.h"

/* On the nodes: the values, and the weighted derivatives along the boundary and along its outward normal. */
typedef struct {
  Dense values, along, across;
} PolynomialTraces;

PetscErrorCode PolynomialsTrace(Arena *arena, const Boundary *boundary, Dense coefficients, PolynomialTraces *traces);

/* products(i, j) = the integral over the cell of left_i right_j. */
PetscErrorCode PolynomialsIntegrate(Arena *arena, const Boundary *boundary, Dense left, Dense right, Dense products);

/* products(i, j) = the integral of grad P_i . grad P_j. */
PetscErrorCode PolynomialsStiffness(Arena *arena, const Boundary *boundary, Dense coefficients,
                                    const PolynomialTraces *traces, Dense products);

/* products(i, j) = the integral of P_i phi_j. */
PetscErrorCode PolynomialsTimesHarmonics(Arena *arena, const Boundary *boundary, Dense coefficients,
                                         const Harmonics *harmonics, Dense products);

/* Polynomials with these Laplacians, made small on the boundary by harmonic ones. In a thin cell the plain
 * anti-Laplacian is far larger than the function with zero trace, and their difference would lose its digits. */
PetscErrorCode PolynomialsFromLaplacians(Arena *arena, const Boundary *boundary, Dense laplacians, Dense coefficients);

/* A basis of the polynomials up to `degree` that are H1-orthogonal on the cell to the harmonic ones. It is orthonormal,
 * and leaves out those that rounding cannot tell from zero there. */
PetscErrorCode PolynomialsNonHarmonic(Arena *arena, const Boundary *boundary, int degree, Dense *basis);

#endif
