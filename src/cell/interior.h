/* Values and gradients inside a cell, accurate up to its boundary. */
#ifndef LACUNA_CELL_INTERIOR_H
#define LACUNA_CELL_INTERIOR_H

#include "cell/polynomials.h"

/* u = P + Re f + lam a. */
typedef struct {
  const Boundary *boundary;
  Dense nodes; /* columns: the real and imaginary parts of w, f and f' */
  const double *a;
  double *normal;    /* the weighted normal derivative of u - P on the nodes */
  Dense polynomials; /* columns: P and its gradient; no rows if P is 0 */
  Dense table;
} Interior;

/* The first of `harmonics`, with its derivatives dphi and dpsi, plus one polynomial. */
PetscErrorCode InteriorCreate(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, const double dphi[],
                              const double dpsi[], Dense polynomial, Interior *interior);

/* Points and gradients are in the mesh's coordinates. `gradients` may be NULL. */
void InteriorEvaluate(const Interior *interior, int count, const Point points[], double values[], Point gradients[]);

#endif
