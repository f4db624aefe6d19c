/* A harmonic function for a cell to check itself against. It has a pole in each hole and the leading singularity of
 * each re-entrant corner, so it is as hard for the quadrature as a solution can be. */
#ifndef LACUNA_CELL_KNOWN_H
#define LACUNA_CELL_KNOWN_H

#include "cell/boundary.h"

/* The part of it that is analytic everywhere, and 0 at 0. */
static inline Point KnownPolynomial(Point z, Point *slope) {
  const Point linear = PointAt(0.8, 0.6), quadratic = PointAt(0.2, 0.3);
  *slope = linear + 2 * quadratic * z;
  return (linear + quadratic * z) * z;
}

/* Its trace, the trace's weighted derivative, and its conjugate. Its flux against v is -dv^T psi. */
PetscErrorCode KnownFunction(Arena *arena, const Boundary *boundary, double phi[], double dphi[], double psi[]);

#endif
