/* The matrices of one cell, in its frame and for unit diffusion. */
#ifndef LACUNA_CELL_ELEMENT_H
#define LACUNA_CELL_ELEMENT_H

#include "cell/misfit.h"
#include "cell/varying.h"

/* With this as the bubble degree, the only bubble is the one whose Laplacian is the source. */
enum { SOURCE_BUBBLE = 0, MAX_QUADRATURE_LEVEL = 7 };

typedef struct {
  Shape shape;
  Frame frame;
  const EdgeTraces *traces; /* one for each side */
  Quadrature quadrature;
  Dense source;                         /* one polynomial, with no rows if there is no source */
  int bubbleDegree;                     /* p for the bubbles whose Laplacians have degree p - 2 */
  const CellCoefficients *coefficients; /* NULL for unit diffusion; the source is not multiplied by their measure */
  bool mass, extra;
  int nodeLimit; /* unless 0, in place of MAX_CELL_NODES: for a cell that had better be cut than built with more */
  const float (*stepExponents)[2]; /* NULL, or for MisfitDiscountVertices where the Dirichlet data step */
} ElementRequest;

/* The functions are, for each side in turn, that of the vertex where it starts and the edge's own, all harmonic; then
 * the bubbles, which are orthonormal in H1 and orthogonal to the rest. Everything lives in the arena. */
typedef struct {
  int traceCount, bubbleCount, extraCount, spanCount;
  /* The contour integral of v du/dn, with a column for each function u. The rows v are the traces, then, if asked for,
   * the extra waves of each span but a mirror with a constant value. Its leading square is the stiffness matrix, as
   * asymmetric as the quadrature errs. */
  Dense fluxes;
  Dense mass;
  double *load, *integrals;
  double *constant;  /* the traces' coefficients in the function 1 */
  Dense laplacians;  /* one polynomial for each bubble */
  Dense mirrorWaves; /* the coefficients of a mirror's waves, in each function */
  double *thickness; /* for each span: the energy of its first extra wave over that in a half plane, roughly */

  /* Only with coefficients. Their measure is in `mass` and `integrals` then, and their flux in the extra waves' rows.
   */
  Dense excess;           /* what they add to the stiffness matrix */
  double *absorption;     /* that times the function 1 */
  double *spanDiffusions; /* what each span's fluxes have been divided by */

  Misfit misfit; /* of the harmonic part of each function; empty where extension.h says */
  int nodeCount, level;
  double defect; /* what the cell's check of itself found, to compare with the quadrature's tolerance */
  bool passed, definite;
} Element;

/* Raises the quadrature's level until the cell passes its check or can be refined no more. Returns
 * TOO_MANY_NODES if even the first attempt is over the limit. */
PetscErrorCode ElementBuild(Arena *arena, Krylov krylov, const ElementRequest *request, Element *element);

/* The quadrature's error in the energy of a solution, as a form in its coefficients of the traces and one more number.
 * The bubbles' coefficients are `response` times the last of these. */
PetscErrorCode ElementKeepMisfit(Arena *scratch, const Element *element, Dense response, Arena *memory,
                                 MisfitForm *form);

/* Columns for the element's functions become columns for its traces and that one more number. */
PetscErrorCode ElementCondense(Arena *arena, const Element *element, Dense all, Dense response, Dense *condensed);

/* The nodes that a first attempt would use, and its number of functions. */
PetscErrorCode ElementSize(Arena *arena, const ElementRequest *request, int *nodeCount, int *functionCount);

#endif
