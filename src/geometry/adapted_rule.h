/* An area rule for one integrand that may have jumps, kinks and narrow peaks. */
#ifndef LACUNA_GEOMETRY_ADAPTED_RULE_H
#define LACUNA_GEOMETRY_ADAPTED_RULE_H

#include "geometry/shape.h"

typedef struct {
  PetscErrorCode (*evaluate)(void *context, int count, const Point points[], double values[]);
  void *context;
  int density;       /* the search starts with about this many points across the shape */
  double tolerance;  /* relative to the integral of its size */
  double negligible; /* an error in the integral that is small enough in any case */
} AreaIntegrand;

/* The rule also integrates the integrand times a polynomial of low degree. *error is that in its integral. */
PetscErrorCode ShapeAdaptedRule(const Shape *shape, const AreaIntegrand *integrand, AreaRule *rule, double *error);

#endif
