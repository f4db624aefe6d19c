/* Raises the degree of a span where its error decays fast, and splits it where it does not. */
#ifndef LACUNA_ADAPT_SPLIT_SPANS_H
#define LACUNA_ADAPT_SPLIT_SPANS_H

#include "adapt/span_errors.h"

bool SpanCanBeRefined(const Discretization *d, PetscInt edge, const Span *span);

/* Adds to `next` what should replace the span for its error to fall by the factor exp(-efolds). */
PetscErrorCode SpanRefine(const Discretization *d, PetscInt edge, Span span, const SpanError *error, double efolds,
                          Space *next);

#endif
