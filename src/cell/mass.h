/* L2 products and anti-Laplacians of harmonic functions, with no further Nystrom solve. */
#ifndef LACUNA_CELL_MASS_H
#define LACUNA_CELL_MASS_H

#include "cell/nystrom.h"

/* products(i, j) = the integral over the cell of phi_i phi_j. */
PetscErrorCode HarmonicsMass(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, Dense products);

/* For the first function phi: the trace and the weighted normal derivative of a function whose Laplacian is phi. */
PetscErrorCode HarmonicsAntiLaplacian(Arena *arena, const Boundary *boundary, const Harmonics *harmonics,
                                      double trace[], double normal[]);

#endif
