/* L2 products of harmonic functions with a polynomial weight, from the boundary alone. */
#ifndef LACUNA_CELL_WEIGHTED_MASS_H
#define LACUNA_CELL_WEIGHTED_MASS_H

#include "cell/bivariate.h"
#include "cell/nystrom.h"

/* Adds to `products` a matrix whose symmetric part is the integral over the cell of p phi_i phi_j. */
PetscErrorCode HarmonicsAddWeightedMass(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, Bivariate p,
                                        Dense products);

#endif
