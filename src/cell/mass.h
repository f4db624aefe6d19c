/* L2 products and anti-Laplacians of harmonic functions, with no further Nystrom solve. */
#ifndef LACUNA_CELL_MASS_H
#define LACUNA_CELL_MASS_H

#include "cell/nystrom.h"

/* For each of `columns` analytic functions, F0 and res in f = F0' + the sum of res_l / (z - zeta_l). F0 is analytic. */
PetscErrorCode AnalyticIntegrate(Arena *arena, const Boundary *boundary, int columns, const Point f[],
                                 Point antiderivatives[], Point residues[]);

/* products(i, j) = the integral over the cell of phi_i phi_j. */
PetscErrorCode HarmonicsMass(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, Dense products);

/* For the first function phi: the trace and the weighted normal derivative of a function whose Laplacian is phi. */
PetscErrorCode HarmonicsAntiLaplacian(Arena *arena, const Boundary *boundary, const Harmonics *harmonics,
                                      double trace[], double normal[]);

#endif
