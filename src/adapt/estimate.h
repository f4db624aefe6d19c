/* The error estimate. All errors here are squared energy norms over the energy. */
#ifndef LACUNA_ADAPT_ESTIMATE_H
#define LACUNA_ADAPT_ESTIMATE_H

#include "linear/solution.h"
#include "result/result.h"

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
  double energy; /* the least of the solutions' */
  double total;  /* with the linear solver's share */
  double solver; /* that share */
  Point worstAt;
} Estimate;

/* Collective. `result` holds the same solutions. */
PetscErrorCode EstimateCreate(const System *system, const Solutions *solutions, LacunaResult result,
                              Estimate *estimate);
void EstimateDestroy(Estimate *estimate);

#endif
