/* The error estimate, and the refinement that it steers. All errors here are squared energy norms over the energy. */
#ifndef LACUNA_ADAPT_ESTIMATE_H
#define LACUNA_ADAPT_ESTIMATE_H

#include "linear/solution.h"

/* The same on all copies of an edge. */
typedef struct {
  double error;
  float decay; /* the factor by which two more degrees reduce it */
  float lean;  /* from -1 to 1: towards which end of the span it is concentrated */
} SpanError;

typedef struct {
  double quadrature, interior;
} CellError;

/* Start from {0}. */
typedef struct {
  SpanError *spans;
  CellError *cells;
  double energy; /* the least of the modes' */
  double total;  /* with the linear solver's share */
  double solver; /* that share */
  Point worstAt;
} Estimate;

/* Collective. `result` holds the same solution. */
PetscErrorCode EstimateCreate(const Discretization *discretization, const Solution *solution, LacunaResult result,
                              Estimate *estimate);
void EstimateDestroy(Estimate *estimate);

/* The vertex at one end of a span, or NULL if the span does not reach that end of its edge. */
const VertexState *SpanVertex(const Discretization *discretization, PetscInt edge, const Span *span, int end);

/* Collective. Enriches the space where the error is, and drops the records of the cells that changes. `refined` is
 * false if nothing that could still be improved has much of the error. */
PetscErrorCode Refine(Discretization *discretization, const Estimate *estimate, bool *refined);

#endif
