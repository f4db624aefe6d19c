/* Boundary data on the edges that have any. Nothing here is collective unless it says so. */
#ifndef LACUNA_ASSEMBLE_EDGE_TERMS_H
#define LACUNA_ASSEMBLE_EDGE_TERMS_H

#include "space/discretization.h"
#include "space/numbering.h"

/* Rows are an edge's two vertices, its own functions, then the extra waves of each span. */
typedef struct {
  double *load;     /* Neumann and Robin; or on the edge that leads a conductor, its flux */
  Dense matrix;     /* Robin, with a column for each function */
  Dense *series;    /* Dirichlet: the waves of the data on each span, well past its degree */
  double size;      /* the integral of |load| */
  double loadError; /* how far the integral of the load may be off */
  double *squares;  /* optional: for each extra wave, the diagonal entry that `matrix` would have */
} EdgeTerm;

/* Start from {0}. */
typedef struct {
  EdgeTerm **ofEdge; /* NULL where there is none */
  Arena memory;
} EdgeTerms;

PetscErrorCode EdgeTermsCreate(const Discretization *d, EdgeTerms *terms);
void EdgeTermsDestroy(EdgeTerms *terms);

/* The Robin term for H = 1 and U = 0, with `squares`. Its `size` is the integral of 1. */
PetscErrorCode EdgeMassCreate(const Discretization *d, Arena *scratch, Arena *memory, PetscInt edge, EdgeTerm *term);

/* Row `row` of a Neumann or Robin term: the integral of the prescribed flux times that function. */
double EdgeTermFlux(const EdgeTerm *term, int row, const double g[]);

/* The sum of squares of the prescribed flux against a span's waves beyond the extra ones, as far as sampling shows
 * them. `g` has the edge's functions, in the order of an EdgeTerm. Resets the arena. */
PetscErrorCode EdgeTermUnseen(const Discretization *d, Arena *arena, PetscInt edge, int span, const double g[],
                              double *energy);

/* Writes the Dirichlet values into a local vector. */
void EdgeTermsLift(const Discretization *d, const EdgeTerms *terms, const Numbering *numbering, double local[]);
/* Collective. Writes the value 1 on the edges of a label into a local vector. They must be fixed edges. */
PetscErrorCode EdgeTermsRaise(const Discretization *d, const Numbering *numbering, int label, double local[]);

#endif
