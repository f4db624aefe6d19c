/* Quadrature nodes on a cell's boundary, in its frame, and calculus along it. For a function v on the nodes, dv means
 * its derivative along the loop times the node's weight, so that a sum of u dv is the contour integral. */
#ifndef LACUNA_CELL_BOUNDARY_H
#define LACUNA_CELL_BOUNDARY_H

#include "cell/panels.h"

/* The cell's one hole, if it has no nodes; see mirror.h. */
typedef struct {
  bool present;
  Point radius; /* from its centre to its point at the parameter 0 */
  double transmission;
} Mirror;

typedef struct {
  const Contour *contour;
  Panels plan;
  int count, holeCount;
  Point *z, *w; /* w = dz */
  /* z again, as the nearest vertex and an offset from it, so that nodes deep in a corner stay apart. */
  double *anchorX, *anchorY, *offsetX, *offsetY;
  double *x, *dx; /* the coordinate in the node's span */
  /* For each hole point zeta, a column of lam = ln|z - zeta| and of g = w / (z - zeta). */
  Dense lam, gReal, gImag;
  Mirror mirror;       /* with one, lam is ln|z - zeta| less its value on the circle */
  double productError; /* what rounding may add to an integral of two polynomials, for speed; 0 unless it is set */
} Boundary;

PetscErrorCode BoundaryCreate(Arena *arena, const Contour *contour, const EdgeTraces traces[], const Panels *plan,
                              const Quadrature *quadrature, Boundary *boundary);

/* The nodes of one loop are first up to end. */
void BoundaryLoopNodes(const Boundary *boundary, int loop, int *first, int *end);

/* The nodes of each loop in the order that it passes through them. */
PetscErrorCode BoundaryOrder(Arena *arena, const Boundary *boundary, int **order);

/* Each works in place on `columns` complex functions. Differentiating gives dv from v; integrating gives v from dv, up
 * to a constant on each loop. Equispaced loops go through the FFT. */
PetscErrorCode BoundaryDifferentiate(Arena *arena, const Boundary *boundary, int columns, Point values[]);
PetscErrorCode BoundaryIntegrate(Arena *arena, const Boundary *boundary, int columns, Point values[]);

/* dv from v, for real functions. */
PetscErrorCode BoundarySlopes(Arena *arena, const Boundary *boundary, Dense values, Dense slopes);

/* To a boundary with the same panels and more nodes on each. */
PetscErrorCode BoundaryInterpolate(Arena *arena, const Boundary *boundary, const Point values[], const Boundary *fine,
                                   Point fineValues[]);

#endif
