/* Searches and integrals along a curve that is held as an expansion, from one station to the next. */
#include "geometry/gauss.h"
#include "geometry/root.h"
#include "geometry/series.h"

/* Integrates the highest frequency that fits between two stations to rounding. */
enum { GAUSS_POINTS = 12 };
enum { MAX_SEARCH_DEPTH = 16 };

typedef struct {
  const Curve *curve;
  Point point;
} Target;

/* z(t) - point, formed from the nearer end. */
static Point Gap(const Target *target, double t, Point *tangent) {
  const int end = t > 0.5;
  return SeriesSample(target->curve->series, end, end ? 1 - t : t, tangent) -
         (target->point - target->curve->anchors[end]);
}

/* Has the sign of the derivative of the distance. */
static double Recession(double t, const void *context) {
  const Target *target = context;
  Point tangent;
  const Point gap = Gap(target, t, &tangent);
  if (tangent == 0) tangent = SeriesHeading(target->curve->series, t);
  return Dot(gap, tangent) / Length(tangent);
}

typedef struct {
  double t, distance;
} Nearest;

/* Inside a bend the distance may have several extrema, so the interval is halved until the recession is so nearly
 * linear that it can hide no roots. */
static void SearchBetween(const Target *target, double a, double fa, double b, double fb, int depth, Nearest *nearest) {
  const double middle = (a + b) / 2, value = Recession(middle, target), bend = fabs(fa - 2 * value + fb);
  const bool plain = fabs(fb - fa) > 4 * bend || fmin(fmin(fabs(fa), fabs(fb)), fabs(value)) > 2 * bend;
  if (!plain && depth < MAX_SEARCH_DEPTH && bend > 1e-12 * nearest->distance) {
    SearchBetween(target, a, fa, middle, value, depth + 1, nearest);
    SearchBetween(target, middle, value, b, fb, depth + 1, nearest);
    return;
  }
  const double ts[3] = {a, middle, b}, fs[3] = {fa, value, fb};
  for (int k = 0; k < 2; k++) {
    if (fs[k] > 0 || fs[k + 1] < 0) continue;
    Point tangent;
    const double t = RootBetween(Recession, target, ts[k], fs[k], ts[k + 1], fs[k + 1]);
    const double distance = Length(Gap(target, t, &tangent));
    if (distance <= nearest->distance * (1 + 1e-14)) *nearest = (Nearest){t, distance};
  }
}

/* Between stations the curve stays within a quarter of the chord's length from the chord. */
static double DistanceAtLeast(const Station *from, Point point) {
  const Point chord = from[1].offset - from->offset, w = point - from->offset;
  const double along = Dot(w, chord), square = Dot(chord, chord);
  const Point foot = along <= 0 ? 0 : along >= square ? chord : along / square * chord;
  return Length(w - foot) - sqrt(square) / 4;
}

double SeriesClosest(const Curve *curve, Point point) {
  const Station *stations = curve->series->stations;
  const int count = curve->series->stationCount;
  const Target target = {curve, point};
  const Point w = point - curve->anchors[0];
  double closest = 0, square = INFINITY;
  for (int k = 0; k < count; k++) {
    const Point gap = stations[k].offset - w;
    if (Dot(gap, gap) >= square) continue;
    square = Dot(gap, gap);
    closest = stations[k].t;
  }
  Point tangent;
  Nearest nearest = {closest, Length(Gap(&target, closest, &tangent))};
  for (const Station *from = stations; from + 1 < stations + count; from++) {
    if (DistanceAtLeast(from, w) > nearest.distance) continue;
    const double a = from->t, b = from[1].t;
    SearchBetween(&target, a, Recession(a, &target), b, Recession(b, &target), 0, &nearest);
  }
  return nearest.t;
}

typedef struct {
  const CurveSeries *series;
  Point axis;
} Projection;

static double Advance(double t, const void *context) {
  const Projection *projection = context;
  return Dot(projection->axis, SeriesHeading(projection->series, t));
}

/* Where the advance dips through zero and back between two stations, a parameter in the dip; otherwise the middle. */
static double FindDip(const Projection *projection, double a, double fa, double b, double fb) {
  const double middle = (a + b) / 2, value = Advance(middle, projection), bend = fa - 2 * value + fb;
  if ((value < 0) != (fa < 0) || !(fabs(fa - fb) < 2 * fabs(bend))) return middle;
  return middle + (b - a) * (fa - fb) / (4 * bend);
}

/* The first turn above t between a station and the next, or 1. */
static double TurnBetween(const Projection *projection, const Station *from, double t) {
  const double a = from->t, b = from[1].t, scale = Length(projection->axis) * Length(from->heading);
  const double fa = Dot(projection->axis, from->heading), fb = Dot(projection->axis, from[1].heading);
  if ((fa < 0) == (fb < 0) && fmin(fabs(fa), fabs(fb)) > 0.25 * scale) return 1;
  if ((fa < 0) != (fb < 0) && fmin(fabs(fa), fabs(fb)) > 1e-8 * scale) {
    const double turn = RootBetween(Advance, projection, a, fa, b, fb);
    return turn > t ? turn : 1;
  }
  const double dip = FindDip(projection, a, fa, b, fb), value = Advance(dip, projection);
  const double first = (fa < 0) != (value < 0) ? RootBetween(Advance, projection, a, fa, dip, value) : 0;
  if (first > t) return first;
  const double second = (fb < 0) != (value < 0) ? RootBetween(Advance, projection, dip, value, b, fb) : 0;
  return second > t ? second : 1;
}

double SeriesNextTurn(const CurveSeries *series, Point axis, double t) {
  const Projection projection = {series, axis};
  for (int k = 0; k + 1 < series->stationCount; k++) {
    if (series->stations[k + 1].t <= t) continue;
    const double turn = TurnBetween(&projection, &series->stations[k], t);
    if (turn < 1) return turn;
  }
  return 1;
}

static double Integrate(const CurveSeries *series, double (*integrand)(Point offset, Point tangent)) {
  const double *nodes, *weights;
  if (GaussRule(GAUSS_POINTS, &nodes, &weights)) return NAN;
  double total = 0;
  for (int k = 0; k + 1 < series->stationCount; k++) {
    const double start = series->stations[k].t, width = series->stations[k + 1].t - start;
    double sum = 0;
    for (int j = 0; j < GAUSS_POINTS; j++) {
      Point tangent;
      const Point offset = ExpansionEvaluate(&series->whole, start + width * nodes[j], &tangent);
      sum += weights[j] * integrand(offset, tangent);
    }
    total += width * sum;
  }
  return total;
}

static double Speed(Point offset, Point tangent) {
  (void)offset;
  return Length(tangent);
}

double SeriesLength(const CurveSeries *series) {
  return Integrate(series, Speed);
}

double SeriesSweptArea(const CurveSeries *series) {
  const Expansion *whole = &series->whole;
  if (!whole->periodic) return Integrate(series, Cross) / 2;
  double sum = 0;
  for (int k = whole->degree; k > 0; k--) sum += k * Cross(whole->terms[2 * k - 1], whole->terms[2 * (size_t)k]);
  return PETSC_PI * sum;
}
