#include "problem/datum.h"

#include "base/interrupt.h"
#include "geometry/expression.h"

int PointwiseEvaluate(int count, const double points[], double values[], void *pointwise) {
  const Pointwise *each = pointwise;
  for (size_t k = 0; k < (size_t)count; k++)
    values[k] = each->function(points[2 * k], points[2 * k + 1], each->context);
  return 0;
}

PetscErrorCode CallbackEvaluate(const char *option, LacunaArrayFunction *function, void *context, int count,
                                const Point points[], double values[]) {
  if (!count) return 0;
  PetscCall(InterruptCheck());
  for (int k = 0; k < count; k++) values[k] = NAN;
  REQUIRE(function(count, (const double *)points, values, context) == 0,
          "the function of %s failed near (%.10g, %.10g)", option, creal(points[0]), cimag(points[0]));
  return 0;
}

static double Wrap(double x, double low, double high) {
  return x >= low && x <= high ? x : x - (high - low) * floor((x - low) / (high - low));
}

static Point WrapPoint(LacunaMesh mesh, Point x) {
  const Box box = mesh->box;
  return PointAt(mesh->periodic[0] ? Wrap(creal(x), creal(box.low), creal(box.high)) : creal(x),
                 mesh->periodic[1] ? Wrap(cimag(x), cimag(box.low), cimag(box.high)) : cimag(x));
}

PetscErrorCode DatumEvaluate(const Datum *datum, LacunaMesh mesh, int count, const Point points[], double values[]) {
  if (!datum->function) {
    for (int k = 0; k < count; k++) values[k] = datum->value;
    return 0;
  }
  SCOPED Point *wrapped = NULL;
  if (mesh->periodic[0] || mesh->periodic[1]) {
    PetscCall(PetscMalloc1(count, &wrapped));
    for (int k = 0; k < count; k++) wrapped[k] = WrapPoint(mesh, points[k]);
    points = wrapped;
  }
  PetscCall(CallbackEvaluate(datum->option, datum->function, datum->context, count, points, values));
  for (int k = 0; k < count; k++)
    REQUIRE(isfinite(values[k]), "%s is %s at (%.10g, %.10g)", datum->option, isnan(values[k]) ? "NaN" : "infinite",
            creal(points[k]), cimag(points[k]));
  for (int k = 0; k < count && datum->sampled && *datum->sampled != SAMPLED_NON_ZERO; k++)
    *datum->sampled = values[k] == 0 ? SAMPLED_ZEROS : SAMPLED_NON_ZERO;
  /* Data that vanish at a point may round to just below zero there. */
  for (int k = 0; k < count && datum->nonNegative; k++)
    REQUIRE(values[k] > -1e-12, "%s must not be negative, but is %g at (%.10g, %.10g)", datum->option, values[k],
            creal(points[k]), cimag(points[k]));
  return 0;
}

PetscErrorCode DatumEvaluateOnEdge(const Datum *datum, LacunaMesh mesh, PetscInt edge, int count, const Point points[],
                                   double values[]) {
  if (!datum->withNormal) return DatumEvaluate(datum, mesh, count, points, values);
  const Curve *curve = &mesh->curves[edge];
  for (int k = 0; k < count; k++) {
    REQUIRE(mesh->edges[edge].boundary,
            "%s uses nx or ny, but the interior edge at (%.10g, %.10g) has no outward normal", datum->option,
            creal(points[k]), cimag(points[k]));
    const double t = CurveClosest(curve, points[k]);
    Point offset, tangent;
    CurveSample(curve, 0, 1, &t, &offset, &tangent);
    tangent /= mesh->edges[edge].reversed ? -Length(tangent) : Length(tangent);
    ExpressionSetNormal(datum->withNormal, cimag(tangent), -creal(tangent));
    PetscCall(DatumEvaluate(datum, mesh, 1, points + k, values + k));
  }
  return 0;
}
