/* The integrals over a cell of all products of two Zernike polynomials, from those of single ones. */
#ifndef LACUNA_CELL_MOMENTS_H
#define LACUNA_CELL_MOMENTS_H

#include "cell/boundary.h"

/* `gram` has a whole degree of rows, and of columns. */
PetscErrorCode ZernikeGram(Arena *arena, const Boundary *boundary, Dense gram);

#endif
