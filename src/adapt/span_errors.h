/* The error from the edges' spaces and data. docs/method.md has the formulas. */
#ifndef LACUNA_ADAPT_SPAN_ERRORS_H
#define LACUNA_ADAPT_SPAN_ERRORS_H

#include "linear/solution.h"

/* The same on all copies of an edge. */
typedef struct {
  double error;
  float decay; /* the factor by which two more degrees reduce it */
  float side;  /* from -1 to 1: how much it gathers at the start or the end of the span */
} SpanError;

/* Beyond this, an error counts as lying at that end. */
#define CLEARLY_AT_END 0.4
/* Weaker singularities than r^this are taken as that; no grading would resolve them. */
#define LEAST_EXPONENT 0.02

/* Collective. Fills in the error in energy for each local span. */
PetscErrorCode SpanErrorsEstimate(const System *system, const Solution *solution, SpanError errors[]);

#endif
