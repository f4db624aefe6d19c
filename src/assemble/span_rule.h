/* Points on a span at which to sample boundary data. */
#ifndef LACUNA_ASSEMBLE_SPAN_RULE_H
#define LACUNA_ASSEMBLE_SPAN_RULE_H

#include "space/discretization.h"

typedef struct {
  int count;
  const double *x, *weights; /* in the span's coordinate */
  Point *points, *tangents;
  double dataError; /* how far the integral of the data may be off */
} SpanRule;

static inline bool LoadVaries(const Condition *condition) {
  return DatumVaries(&condition->value) || (condition->kind == CONDITION_ROBIN && DatumVaries(&condition->ambient));
}

/* The points of WavesFit; more of them for data that vary. */
PetscErrorCode SpanRuleForFit(Arena *arena, const Space *space, PetscInt edge, int span, bool varies, SpanRule *rule);

/* Integrates Neumann or Robin data against the span's waves, across jumps and kinks too. */
PetscErrorCode SpanRuleForData(Arena *arena, const Discretization *discretization, PetscInt edge, int span,
                               const Condition *condition, SpanRule *rule);

#endif
