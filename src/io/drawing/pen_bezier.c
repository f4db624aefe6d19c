/* Bezier curves as files give them may be points, lines or arcs in disguise, or have cusps. */
#include "io/drawing/pen.h"

/* In sizes of the curve. A control point this near to an end repeats it; kept apart, it would make a tiny hook there
 * and give the end a false direction. */
static const double repeatShare = 1e-6;
/* In sizes of the curve: what rounding in a file's twelfth digit or so leaves of an exact line or arc. */
static const double exactShare = 1e-10;
enum { MAX_WEIGHT_DIGITS = 30, MAX_SPLITS = 10, SPEED_SAMPLES = 64, SPEED_NARROWINGS = 80 };

/* De Casteljau's algorithm, in which the second part takes the place of the whole. */
static void Split(const BezierSpan *span, double t, BezierSpan parts[2]) {
  BezierSpan *first = &parts[0], *second = &parts[1];
  *first = *second = *span;
  for (int level = 1; level <= span->degree; level++) {
    for (int k = 0; k + level <= span->degree; k++) {
      const double weight = (1 - t) * second->weights[k] + t * second->weights[k + 1];
      second->points[k] += (t * second->weights[k + 1] / weight) * (second->points[k + 1] - second->points[k]);
      second->weights[k] = weight;
    }
    first->points[level] = second->points[0];
    first->weights[level] = second->weights[0];
  }
}

Point BezierSpanPoint(const BezierSpan *span, double t) {
  BezierSpan parts[2];
  Split(span, t, parts);
  return parts[1].points[0];
}

/* A change of parameter makes the weights of both ends 1. Tells whether the others differ from 1. */
static bool NormaliseWeights(BezierSpan *span) {
  const int n = span->degree;
  const double first = span->weights[0], ratio = pow(first / span->weights[n], 1.0 / n);
  bool weighted = false;
  double factor = 1 / first;
  for (int k = 0; k <= n; k++, factor *= ratio) {
    span->weights[k] *= factor;
    weighted |= !(fabs(span->weights[k] - 1) <= exactShare);
  }
  return weighted;
}

static void SnapRepeats(BezierSpan *span, double tolerance) {
  Point *points = span->points;
  const int n = span->degree;
  for (int k = 1; k < n && Length(points[k] - points[0]) <= tolerance; k++) points[k] = points[0];
  for (int k = n - 1; k > 0 && Length(points[k] - points[n]) <= tolerance; k--) points[k] = points[n];
}

/* From the first control point to the farthest. */
static Point Reach(const BezierSpan *span) {
  Point reach = 0;
  for (int k = 1; k <= span->degree; k++)
    if (Length(span->points[k] - span->points[0]) > Length(reach)) reach = span->points[k] - span->points[0];
  return reach;
}

static bool IsStraight(const BezierSpan *span, double tolerance) {
  const Point reach = Reach(span);
  for (int k = 1; k <= span->degree; k++)
    if (fabs(Cross(reach, span->points[k] - span->points[0])) > tolerance * Length(reach)) return false;
  return true;
}

/* A quadratic is an arc that turns by 2h if its legs are equal and its middle weight is cos h. Otherwise 0. */
static double ArcDegrees(const BezierSpan *span, double tolerance) {
  if (span->degree != 2) return 0;
  const Point first = span->points[1] - span->points[0], second = span->points[2] - span->points[1];
  const double turn = atan2(Cross(first, second), Dot(first, second));
  const bool circular = fabs(Length(first) - Length(second)) <= tolerance &&
                        fabs(span->weights[1] - cos(turn / 2)) * Length(first) <= tolerance * span->weights[1];
  return circular ? turn * (180 / PETSC_PI) : 0;
}

/* With even weights, a curve whose control polygon always advances along the chord has no cusp. */
static bool IsPlainlyRegular(const BezierSpan *span) {
  const Point chord = span->points[span->degree] - span->points[0];
  const double least = 1e-2 * Length(chord) * Length(Reach(span));
  for (int k = 0; k < span->degree; k++)
    if (!(Dot(span->points[k + 1] - span->points[k], chord) > least && fabs(span->weights[k] - 1) <= 0.5)) return false;
  return true;
}

/* The speed, but for the weights, over the factor with which it would vanish at the ends. */
static double RelativeSpeed(const BezierSpan *span, double t) {
  const int n = span->degree;
  BezierSpan parts[2];
  Split(span, t, parts);
  double speed = Length(parts[1].points[1] - parts[0].points[n - 1]);
  for (int k = 1; k < n && span->points[k] == span->points[0]; k++) speed /= t;
  for (int k = n - 1; k > 0 && span->points[k] == span->points[n]; k--) speed /= 1 - t;
  return speed;
}

/* Where a cusp would be, or else the middle. */
static double SlowestParameter(const BezierSpan *span) {
  int slowest = 1;
  for (int k = 2; k < SPEED_SAMPLES; k++)
    if (RelativeSpeed(span, (double)k / SPEED_SAMPLES) < RelativeSpeed(span, (double)slowest / SPEED_SAMPLES))
      slowest = k;
  double low = (slowest - 1.0) / SPEED_SAMPLES, high = (slowest + 1.0) / SPEED_SAMPLES;
  for (int k = 0; k < SPEED_NARROWINGS; k++) {
    const double third = (high - low) / 3;
    if (RelativeSpeed(span, low + third) < RelativeSpeed(span, high - third))
      high -= third;
    else
      low += third;
  }
  return low > repeatShare && high < 1 - repeatShare ? low : 0.5;
}

static bool IsRegular(const BezierSpan *span, const CurveDefinition *definition) {
  if (IsPlainlyRegular(span)) return true;
  Curve curve;
  if (CurveCreate(definition, &curve)) return false;
  CurveDestroy(&curve);
  return true;
}

/* `span` is mapped already. */
static PetscErrorCode AddSpan(Pen *pen, BezierSpan *span, int splits) {
  const int n = span->degree;
  span->points[0] = pen->finish;
  const double size = Length(Reach(span)), tolerance = exactShare * size + pen->rounding;
  const bool weighted = NormaliseWeights(span);
  for (int k = 0; k <= n; k++)
    REQUIRE(fabs(log10(span->weights[k])) < MAX_WEIGHT_DIGITS, "the weights of the %s are too uneven", pen->kind);
  SnapRepeats(span, repeatShare * size + pen->rounding);
  if (IsStraight(span, tolerance)) return PenAddArc(pen, span->points[n], 0);
  const double degrees = weighted ? ArcDegrees(span, tolerance) : 0;
  if (degrees != 0) return PenAddArc(pen, span->points[n], degrees);

  double values[3 * PEN_MAX_DEGREE];
  memcpy(values, span->points + 1, (size_t)(n - 1) * sizeof(Point));
  memcpy(&values[2 * n - 2], span->weights, (size_t)(n + 1) * sizeof(double));
  const CurveDefinition definition = {.type = CURVE_BEZIER,
                                      .weighted = weighted,
                                      .ends = {span->points[0], span->points[n]},
                                      .valueCount = 2 * n - 2 + weighted * (n + 1),
                                      .values = values};
  if (IsRegular(span, &definition)) {
    pen->finish = span->points[n];
    return DrawingAddCurve(pen->drawing, &definition);
  }
  REQUIRE(splits < MAX_SPLITS, "the %s is not a regular curve near (%g, %g); check its control points and weights",
          pen->kind, creal(pen->finish), cimag(pen->finish));
  BezierSpan parts[2];
  Split(span, SlowestParameter(span), parts);
  const PetscErrorCode code = AddSpan(pen, &parts[0], splits + 1);
  return code ? code : AddSpan(pen, &parts[1], splits + 1);
}

PetscErrorCode PenBezier(Pen *pen, const BezierSpan *span) {
  BezierSpan mapped = *span;
  for (int k = 1; k <= span->degree; k++) PetscCall(PenMap(pen, span->points[k], &mapped.points[k]));
  pen->last = span->points[span->degree];
  return AddSpan(pen, &mapped, 0);
}
