/* The products of harmonic functions under a tensor with no trace, xx = -yy = Re beta and xy = Im beta.
 *
 * For u = Re F and v = Re G they are the integral of Re(beta F' G'). With dB/d(conj z) = beta, Stokes' theorem and then
 * Cauchy's formula for F' turn it into
 *
 *     Re of the double contour integral of (B(z) - B(s)) / (z - s) dF(z) dG(s) / (4 pi),
 *
 * whose kernel is bounded, so that the functions of the shortest spans lose no digits. */
#ifndef LACUNA_CELL_DEVIATOR_H
#define LACUNA_CELL_DEVIATOR_H

#include "cell/bivariate.h"
#include "cell/boundary.h"

/* `beta` is its real and imaginary part. `along` and `across` are the weighted derivatives, so dF = along + i across.
 */
PetscErrorCode DeviatorAddProducts(Arena *arena, const Boundary *boundary, const Bivariate beta[2], Dense along,
                                   Dense across, Dense products);

/* The rule's largest error for harmonic polynomials of low degree, over the cell's area. */
PetscErrorCode DeviatorDefect(Arena *arena, const Boundary *boundary, const Bivariate beta[2], double *defect);

#endif
