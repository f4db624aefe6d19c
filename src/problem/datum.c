#include "problem/datum.h"

static double Wrap(double x, double low, double high) {
  return x >= low && x <= high ? x : x - (high - low) * floor((x - low) / (high - low));
}

PetscErrorCode DatumEvaluate(const Datum *datum, LacunaMesh mesh, int count, const Point points[], double values[]) {
  if (!datum->function) {
    for (int k = 0; k < count; k++) values[k] = datum->value;
    return 0;
  }
  const Box box = mesh->box;
  for (int k = 0; k < count; k++) {
    const double x = mesh->periodic[0] ? Wrap(creal(points[k]), creal(box.low), creal(box.high)) : creal(points[k]);
    const double y = mesh->periodic[1] ? Wrap(cimag(points[k]), cimag(box.low), cimag(box.high)) : cimag(points[k]);
    const double value = values[k] = datum->function(x, y, datum->context);
    REQUIRE(isfinite(value), "%s is %s at (%.10g, %.10g)", datum->option, isnan(value) ? "NaN" : "infinite", x, y);
    /* Data that vanish at a point may round to just below zero there. */
    REQUIRE(!datum->nonNegative || value > -1e-12, "%s must not be negative, but is %g at (%.10g, %.10g)",
            datum->option, value, x, y);
  }
  return 0;
}
