/* The error estimate. Its errors are relative, and to be held against the tolerance. */
#ifndef LACUNA_ADAPT_ESTIMATE_H
#define LACUNA_ADAPT_ESTIMATE_H

#include "adapt/interior.h"
#include "adapt/span_errors.h"

typedef struct {
  double quadrature, interior;
  Hotspot hotspot; /* of the interior error */
} CellError;

/* Of several solutions, each entry is that of the one that errs most there. Start from {0}. */
typedef struct {
  SpanError *spans;
  CellError *cells;
  double energy;   /* the least of those that the errors are relative to */
  double total;    /* of the solution that errs most, with the linear solver's share */
  double solver;   /* that share */
  double interior; /* the sum of the cells' interior errors */
  Point worstAt;
} Estimate;

/* Collective. The first modes of `result` are the same solutions. It gets the scales of the first. */
PetscErrorCode EstimateCreate(const System *system, const Solutions *solutions, LacunaResult result,
                              Estimate *estimate);
void EstimateDestroy(Estimate *estimate);

#endif
