/* The degree that Dirichlet data need, which is known before any solve. */
#ifndef LACUNA_SPACE_DATA_DEGREE_H
#define LACUNA_SPACE_DATA_DEGREE_H

#include "space/discretization.h"

/* For an error of exp(-efolds) times the energy of a function with the data's range. 0 on an edge without varying
 * Dirichlet data, and above the highest degree of a span if that is not enough. */
PetscErrorCode DegreeForData(Arena *arena, const Discretization *d, PetscInt edge, const Span *span, double efolds,
                             int *degree);

#endif
