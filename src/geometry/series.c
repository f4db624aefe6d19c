#include "geometry/series.h"

#include "base/grow.h"

#include <float.h>

enum { MAX_END_ORDER = 8, MAX_STATIONS = 1 << 18 };

static PetscErrorCode KeepDefinition(const CurveDefinition *definition, CurveSeries **series) {
  const bool parametric = definition->type == CURVE_PARAMETRIC;
  const size_t valueBytes = parametric ? 0 : definition->valueCount * sizeof(double);
  const size_t xBytes = parametric ? strlen(definition->x) + 1 : 0, yBytes = parametric ? strlen(definition->y) + 1 : 0;
  char *block = NULL;
  PetscCall(PetscCalloc1(sizeof(CurveSeries) + valueBytes + xBytes + yBytes, &block));
  *series = (CurveSeries *)block;
  CurveDefinition *kept = &(*series)->definition;
  char *storage = (char *)(*series)->storage;
  *kept = *definition;
  kept->valueCount = parametric ? 0 : definition->valueCount;
  kept->values = valueBytes ? memcpy(storage, definition->values, valueBytes) : NULL;
  kept->x = parametric ? memcpy(storage, definition->x, xBytes) : NULL;
  kept->y = parametric ? memcpy(storage + xBytes, definition->y, yBytes) : NULL;
  return 0;
}

static PetscErrorCode EllipseExpand(const CurveDefinition *definition, Expansion *expansion) {
  REQUIRE(definition->valueCount == 5, "an ellipse needs a center, two semi-axes and a rotation");
  const double *v = definition->values, angle = fmod(v[4], 360) * (PETSC_PI / 180);
  REQUIRE(v[2] > 0 && v[3] > 0, "the semi-axes of an ellipse must be positive, not %g and %g", v[2], v[3]);
  PetscCall(ExpansionCreate(true, 1, expansion));
  expansion->terms[0] = PointAt(v[0], v[1]);
  expansion->terms[1] = v[2] * PointAt(cos(angle), sin(angle));
  expansion->terms[2] = v[3] * PointAt(-sin(angle), cos(angle));
  return 0;
}

static PetscErrorCode Expand(const CurveDefinition *definition, Expansion *expansion) {
  if (definition->type == CURVE_BEZIER) return BezierExpand(definition, expansion);
  if (definition->type == CURVE_CHEBYSHEV) return ChebyshevExpand(definition, expansion);
  if (definition->type == CURVE_SPLINE) return SplineExpand(definition, expansion);
  if (definition->type == CURVE_PARAMETRIC) return ParametricExpand(definition, expansion);
  return EllipseExpand(definition, expansion);
}

static Point ValueAtEnd(const Expansion *expansion, int end) {
  Point sum = 0;
  for (int k = expansion->degree; k >= 0; k--) sum += end || k % 2 == 0 ? expansion->terms[k] : -expansion->terms[k];
  return sum;
}

/* Replaces f(s) by (f(s) - f(0)) / s, using s T_k = T_k / 2 + (T_(k-1) + T_(k+1)) / 4. */
static void DivideByParameter(Expansion *f) {
  Point quotient = 0, step = 0;
  for (int k = f->degree; k > 0; k--) {
    step = 4 * f->terms[k] - step;
    f->terms[k] = quotient;
    quotient = step - quotient;
  }
  f->terms[0] = quotient / 2;
  f->degree--;
}

/* Makes f(0) zero by subtracting a Fejer kernel, which changes f little away from 0. */
static void ZeroAtStart(Expansion *f) {
  const int count = f->degree + 1;
  const Point scale = ValueAtEnd(f, 0) / (count * count);
  for (int k = 0; k < count; k++) f->terms[k] -= (k == 0 ? 1.0 : k % 2 ? -2.0 : 2.0) * (count - k) * scale;
}

/* A Taylor coefficient counts as zero if the noise could have made it, by Markov's bound on derivatives. */
static PetscErrorCode FactorEnd(const Expansion *whole, int end, Point chord, SeriesEnd *factors) {
  Expansion *quotient = &factors->quotient;
  const double n = whole->degree, size = ExpansionSize(whole);
  PetscCall(ExpansionCreate(false, whole->degree, quotient));
  for (int k = 0; k <= whole->degree; k++) quotient->terms[k] = end && k % 2 ? -whole->terms[k] : whole->terms[k];
  double doubt = 4 * fmax(whole->noise, DBL_EPSILON * size);
  do {
    const int m = ++factors->order;
    REQUIRE(m <= MAX_END_ORDER && quotient->degree > 0, "the curve has no direction at t = %d", end);
    if (m > 1) ZeroAtStart(quotient);
    DivideByParameter(quotient);
    doubt *= 2 * n * n / (m * (2 * m - 1));
  } while (Length(ValueAtEnd(quotient, 0)) <= fmin(doubt, 1e-6 * size));
  if (factors->order > 1) quotient->terms[0] += (end ? -chord : chord) - ValueAtEnd(quotient, 1);
  return 0;
}

/* Adds the linear function that puts both ends on their vertices. */
static void PinEnds(Expansion *whole, Point chord) {
  const Point start = ValueAtEnd(whole, 0), finish = ValueAtEnd(whole, 1) - chord;
  whole->terms[0] -= (finish + start) / 2;
  whole->terms[1] -= (finish - start) / 2;
}

static double Power(double s, int exponent) {
  double power = 1;
  while (exponent-- > 0) power *= s;
  return power;
}

/* The quotient g, and in *heading dz/dt / s^(order - 1) = +-(order g + s g'). */
static Point EvaluateEnd(const CurveSeries *series, int end, double s, Point *heading) {
  Point slope;
  const Point g = ExpansionEvaluate(&series->ends[end].quotient, s, &slope);
  *heading = (end ? -1.0 : 1.0) * ((double)series->ends[end].order * g + s * slope);
  return g;
}

Point SeriesSample(const CurveSeries *series, int end, double s, Point *tangent) {
  if (series->whole.periodic) return ExpansionEvaluate(&series->whole, end ? -s : s, tangent);
  const double power = Power(s, series->ends[end].order - 1);
  const Point g = EvaluateEnd(series, end, s, tangent);
  *tangent *= power;
  return s * power * g;
}

static Station StationAt(const CurveSeries *series, double t) {
  Station station = {.t = t};
  if (series->whole.periodic) {
    station.offset = ExpansionEvaluate(&series->whole, t, &station.heading);
    return station;
  }
  const int end = t > 0.5;
  const double s = end ? 1 - t : t;
  station.offset = Power(s, series->ends[end].order) * EvaluateEnd(series, end, s, &station.heading);
  station.heading /= Power(1 - s, series->ends[!end].order - 1);
  if (end) station.offset += series->definition.ends[1] - series->definition.ends[0];
  return station;
}

Point SeriesHeading(const CurveSeries *series, double t) {
  return StationAt(series, t).heading;
}

static PetscErrorCode AddStation(CurveSeries *series, const Station *station) {
  REQUIRE(series->stationCount < MAX_STATIONS, "the curve has too many bends; split it into several edges");
  PetscCall(GROW(series->stations, series->stationCapacity, series->stationCount + 1));
  series->stations[series->stationCount++] = *station;
  return 0;
}

static bool HeadingsAgree(Point a, Point b) {
  return Dot(a - b, a - b) < 0.0625 * fmin(Dot(a, a), Dot(b, b));
}

/* Bisects until neighbouring headings agree, which they never do around a point where the speed is zero. */
static PetscErrorCode AddStationsUpTo(const Curve *curve, double size, const Station *next) {
  CurveSeries *series = curve->series;
  const Station last = series->stations[series->stationCount - 1], middle = StationAt(series, (last.t + next->t) / 2);
  if (HeadingsAgree(last.heading, middle.heading) && HeadingsAgree(middle.heading, next->heading))
    return AddStation(series, next);
  const Point place = curve->anchors[0] + middle.offset;
  REQUIRE(next->t - last.t > 1e-13 && Length(middle.heading) > 1e-8 * size,
          "the curve has a cusp, or comes to a stop, at t = %.4g, near (%.6g, %.6g); split it there into two edges",
          middle.t, creal(place), cimag(place));
  PetscErrorCode code = AddStationsUpTo(curve, size, &middle);
  return code ? code : AddStationsUpTo(curve, size, next);
}

static PetscErrorCode PlaceStations(const Curve *curve) {
  CurveSeries *series = curve->series;
  const int count = (curve->closed ? 2 : 1) * series->whole.degree + (curve->closed ? 2 : 0);
  const double size = ExpansionSize(&series->whole);
  PetscCall(GROW(series->stations, series->stationCapacity, count + 1));
  series->stations[series->stationCount++] = StationAt(series, 0);
  for (int k = 1; k <= count; k++) {
    const double share = (double)k / count;
    const Station next = StationAt(series, curve->closed || k == count ? share : (1 - cos(PETSC_PI * share)) / 2);
    PetscCall(AddStationsUpTo(curve, size, &next));
  }
  return 0;
}

PetscErrorCode SeriesCreate(const CurveDefinition *definition, Curve *curve) {
  PetscCall(KeepDefinition(definition, &curve->series));
  CurveSeries *series = curve->series;
  Expansion *whole = &series->whole;
  series->definition.closed = curve->closed;
  PetscCall(Expand(&series->definition, whole));
  REQUIRE(ExpansionSize(whole) > 16 * whole->noise, "the curve has zero length");
  if (curve->closed) {
    curve->anchors[0] = curve->anchors[1] = whole->terms[0];
    whole->terms[0] = 0;
  } else {
    const Point chord = curve->anchors[1] - curve->anchors[0];
    PinEnds(whole, chord);
    for (int end = 0; end < 2; end++) PetscCall(FactorEnd(whole, end, chord, &series->ends[end]));
  }
  return PlaceStations(curve);
}

void SeriesDestroy(CurveSeries **series) {
  if (!*series) return;
  ExpansionDestroy(&(*series)->whole);
  for (int end = 0; end < 2; end++) ExpansionDestroy(&(*series)->ends[end].quotient);
  (void)PetscFree((*series)->stations);
  (void)PetscFree(*series);
}
