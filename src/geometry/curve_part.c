#include "geometry/series.h"

#include <float.h>

/* An arc is fixed by its ends, whose rounding grows by 1 / sin(angle / 2): a hundredfold at this angle. */
static const double largestArcDegrees = 359;

typedef struct {
  const Curve *curve;
  double t0, t1;
} CurveRange;

static double Wrapped(const Curve *curve, double t) {
  return curve->closed ? t - floor(t) : t;
}

static Point PartTangent(double s, const void *context) {
  const CurveRange *range = context;
  const double t = (1 - s) * range->t0 + s * range->t1;
  return (range->t1 - range->t0) * CurveTangent(range->curve, Wrapped(range->curve, t));
}

/* The Chebyshev terms of a wave fall faster than exponentially once their degree passes half the phase through which
 * it turns. From 3/4 of this degree on, only rounding error is left. */
static int SamplingDegree(const CurveRange *range) {
  const Curve *curve = range->curve;
  const int waves = curve->series ? curve->series->whole.degree : 1;
  const double phase = curve->closed || !curve->series ? 2 * PETSC_PI * fabs(range->t1 - range->t0)
                                                       : fabs(acos(2 * range->t1 - 1) - acos(2 * range->t0 - 1));
  int degree = 64;
  while (degree < waves * phase + 48) degree *= 2;
  return degree;
}

/* Expanding the tangent, not the position, keeps a short part accurate relative to its own length. */
static PetscErrorCode ExpandTangent(const CurveRange *range, Expansion *tangent) {
  const int degree = SamplingDegree(range);
  PetscCall(ExpansionInterpolate(PartTangent, range, degree, tangent));
  double rounding = tangent->noise / 8;
  for (int k = 3 * degree / 4; k <= degree; k++) rounding = fmax(rounding, Length(tangent->terms[k]));
  const CurveSeries *series = range->curve->series;
  if (series && !range->curve->closed) tangent->degree = PetscMin(degree, series->whole.degree);
  ExpansionChop(tangent, 2 * rounding);
  return 0;
}

/* If dz/ds has the terms d_k, then z has the terms (d_(k-1) - d_(k+1)) / 4k. */
static PetscErrorCode CreateChebyshev(const CurveRange *range, CurveDefinition definition, Curve *part) {
  SCOPED_BY(ExpansionDestroy) Expansion tangent = {0};
  SCOPED Point *terms = NULL;
  PetscCall(ExpandTangent(range, &tangent));
  PetscCall(PetscMalloc1(tangent.degree, &terms));
  for (int k = 2; k <= tangent.degree + 1; k++)
    terms[k - 2] = (tangent.terms[k - 1] - (k < tangent.degree ? tangent.terms[k + 1] : 0)) / (4 * k);
  definition.type = CURVE_CHEBYSHEV;
  definition.valueCount = 2 * tangent.degree;
  definition.values = (const double *)terms;
  return CurveCreate(&definition, part);
}

PetscErrorCode CurvePart(const Curve *curve, double t0, double t1, Curve *part) {
  const bool within = curve->closed ? fabs(t1 - t0) <= 1 + 4 * DBL_EPSILON : fmin(t0, t1) >= 0 && fmax(t0, t1) <= 1;
  PetscCheck(within && t0 != t1 && isfinite(t0 + t1), PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "a curve has no part from t = %g to %g", t0, t1);
  if (!curve->closed && t0 == 0 && t1 == 1) {
    const CurveDefinition whole = CurveGetDefinition(curve);
    return CurveCreate(&whole, part);
  }
  CurveDefinition definition = {.ends = {CurvePoint(curve, Wrapped(curve, t0)), CurvePoint(curve, Wrapped(curve, t1))}};
  if (curve->type == CURVE_LINE) return CurveCreate(&definition, part);
  const double degrees = (t1 - t0) * (curve->closed ? 360 : curve->values[0]);
  if (curve->series || fabs(degrees) > largestArcDegrees)
    return CreateChebyshev(&(CurveRange){curve, t0, t1}, definition, part);
  definition.type = CURVE_ARC;
  definition.valueCount = 1;
  definition.values = &degrees;
  return CurveCreate(&definition, part);
}
