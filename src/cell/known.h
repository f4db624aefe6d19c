/* A harmonic function for a cell to check itself against. It has a pole in each hole and the leading singularity of
 * each re-entrant corner, so it is as hard for the quadrature as a solution can be. */
#ifndef LACUNA_CELL_KNOWN_H
#define LACUNA_CELL_KNOWN_H

#include "cell/boundary.h"

/* Its trace, the trace's weighted derivative, and its conjugate. Its flux against v is -dv^T psi. */
PetscErrorCode KnownFunction(Arena *arena, const Boundary *boundary, double phi[], double dphi[], double psi[]);

#endif
