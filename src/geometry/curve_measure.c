/* Points and measures of curves: closed forms for lines, arcs and circles, and the series for the rest. */
#include "geometry/series.h"

static Point Turn(double angle) {
  return PointAt(cos(angle), sin(angle));
}

static Point Chord(const Curve *curve) {
  return curve->anchors[1] - curve->anchors[0];
}

/* An arc that turns by less than this is its chord, to rounding. */
static bool IsStraight(const Curve *curve) {
  return curve->type == CURVE_LINE || (curve->type == CURVE_ARC && fabs(curve->values[0]) < 1e-100);
}

static double HalfAngle(const Curve *arc) {
  return arc->values[0] * (PETSC_PI / 360);
}

/* exp(i half angle). Going by the supplement keeps the sine accurate for an arc that is nearly a full circle. */
static Point HalfTurn(const Curve *arc) {
  const double degrees = arc->values[0];
  if (fabs(degrees) <= 180) return Turn(HalfAngle(arc));
  return -conj(Turn((copysign(360, degrees) - degrees) * (PETSC_PI / 360)));
}

/* With h the half angle, z(s) - z(0) = chord exp(i h (s - 1)) sin(h s) / sin h. From the other end, h and the chord
 * change sign. */
static void SampleArc(const Curve *arc, int end, int count, const double s[], Point offsets[], Point tangents[]) {
  const double h = end ? -HalfAngle(arc) : HalfAngle(arc);
  const Point halfTurn = HalfTurn(arc), scale = Chord(arc) * (end ? halfTurn : conj(halfTurn)) / cimag(halfTurn);
  const double rate = HalfAngle(arc);
  for (int k = 0; k < count; k++) {
    const Point turn = Turn(h * s[k]), turned = scale * turn;
    offsets[k] = cimag(turn) * turned;
    tangents[k] = rate * (turned * turn);
  }
}

static void SampleCircle(double radius, int end, int count, const double s[], Point offsets[], Point tangents[]) {
  const double rate = end ? -2 * PETSC_PI : 2 * PETSC_PI;
  for (int k = 0; k < count; k++) {
    const Point offset = radius * Turn(rate * (s[k] > 0.5 ? s[k] - 1 : s[k]));
    offsets[k] = offset;
    tangents[k] = 2 * PETSC_PI * PointAt(-cimag(offset), creal(offset));
  }
}

void CurveSample(const Curve *curve, int end, int count, const double s[], Point offsets[], Point tangents[]) {
  if (IsStraight(curve)) {
    const Point chord = Chord(curve), away = end ? -chord : chord;
    for (int k = 0; k < count; k++) {
      offsets[k] = s[k] * away;
      tangents[k] = chord;
    }
  } else if (curve->type == CURVE_ARC) {
    SampleArc(curve, end, count, s, offsets, tangents);
  } else if (curve->type == CURVE_CIRCLE) {
    SampleCircle(curve->values[2], end, count, s, offsets, tangents);
  } else {
    for (int k = 0; k < count; k++) offsets[k] = SeriesSample(curve->series, end, s[k], &tangents[k]);
  }
}

static Point Evaluate(const Curve *curve, double t, Point *tangent) {
  const int end = t > 0.5;
  const double s = end ? 1 - t : t;
  Point offset;
  CurveSample(curve, end, 1, &s, &offset, tangent);
  return curve->anchors[end] + offset;
}

Point CurvePoint(const Curve *curve, double t) {
  Point tangent;
  return Evaluate(curve, t, &tangent);
}

Point CurveTangent(const Curve *curve, double t) {
  Point tangent;
  Evaluate(curve, t, &tangent);
  return tangent;
}

Point CurveEndDirection(const Curve *curve, int end) {
  const CurveSeries *series = curve->series;
  const Point heading =
      series ? series->stations[end ? series->stationCount - 1 : 0].heading : CurveTangent(curve, end);
  return heading / Length(heading);
}

int CurveDegree(const Curve *curve, double tolerance) {
  if (curve->series) return ExpansionDegree(&curve->series->whole, tolerance * ExpansionSize(&curve->series->whole));
  if (curve->type != CURVE_ARC) return 1;
  /* The Chebyshev terms of an arc are 2 radius J_k(h), below 2 radius (h / 2)^k / k!, and its size is about the smaller
   * of 2 radius h and 2 radius. */
  const double h = fabs(HalfAngle(curve));
  int degree = 1;
  for (double next = h / 8 * fmax(h, 1); next > fmax(tolerance, 1e-17); degree++) next *= h / (2 * (degree + 2));
  return degree;
}

/* In a frame at the middle of the arc, along it and in units of its length, the centre is at i / (2 h). */
static double ClosestOnArc(const Curve *arc, Point point) {
  const double angle = 2 * HalfAngle(arc);
  Point offset, tangent;
  SampleArc(arc, 0, 1, &(double){0.5}, &offset, &tangent);
  const Point w = (point - arc->anchors[0] - offset) * conj(tangent) / Dot(tangent, tangent);
  return 0.5 + atan2(angle * creal(w), 1 - angle * cimag(w)) / angle;
}

double CurveClosest(const Curve *curve, Point point) {
  if (!curve->closed && (point == curve->anchors[0] || point == curve->anchors[1])) return point != curve->anchors[0];
  if (curve->series) return SeriesClosest(curve, point);
  const Point w = point - curve->anchors[0], chord = Chord(curve);
  if (curve->type == CURVE_CIRCLE) {
    const double t = carg(w) / (2 * PETSC_PI);
    return t < 0 ? t + 1 : t;
  }
  const double t = IsStraight(curve) ? Dot(w, chord) / Dot(chord, chord) : ClosestOnArc(curve, point);
  return t < 0 ? 0 : t > 1 ? 1 : t;
}

double CurveNextTurn(const Curve *curve, Point axis, double t) {
  if (curve->series) return SeriesNextTurn(curve->series, axis, t);
  if (IsStraight(curve)) return 1;
  /* The tangent turns at a steady rate, and is across the axis every half turn, counted from the middle of the curve.
   */
  const double angle = curve->closed ? 2 * PETSC_PI : 2 * HalfAngle(curve);
  const Point middle = curve->closed ? PointAt(0, -1) : Chord(curve);
  const double first = atan(Dot(axis, middle) / Cross(axis, middle));
  double next = 1;
  for (int k = -1; k <= 1; k++) {
    const double turn = 0.5 + (first + k * PETSC_PI) / angle;
    if (turn > t && turn < next) next = turn;
  }
  return next;
}

Box CurveBounds(const Curve *curve) {
  if (curve->type == CURVE_CIRCLE) {
    const Point corner = PointAt(curve->values[2], curve->values[2]);
    return (Box){curve->anchors[0] - corner, curve->anchors[0] + corner};
  }
  const Point start = curve->closed ? CurvePoint(curve, 0) : curve->anchors[0];
  Box box = BoxWith((Box){start, start}, curve->closed ? start : curve->anchors[1]);
  for (int k = 0; k < 2 && curve->type != CURVE_LINE; k++) {
    const Point axis = PointAt(!k, k);
    double t = 0;
    while ((t = CurveNextTurn(curve, axis, t)) < 1) box = BoxWith(box, CurvePoint(curve, t));
  }
  return box;
}

double CurveLength(const Curve *curve) {
  if (curve->series) return SeriesLength(curve->series);
  if (curve->type == CURVE_CIRCLE) return 2 * PETSC_PI * curve->values[2];
  return Length(Chord(curve)) * (IsStraight(curve) ? 1 : HalfAngle(curve) / cimag(HalfTurn(curve)));
}

static double AngleMinusSine(double angle) {
  if (fabs(angle) > 1) return angle - sin(angle);
  double sum = 0;
  for (int k = 21; k >= 3; k -= 2) sum = angle * angle / (k * (k - 1)) * (1 - sum);
  return angle * sum;
}

double CurveSweptArea(const Curve *curve) {
  if (curve->series) return SeriesSweptArea(curve->series);
  if (IsStraight(curve)) return 0;
  if (curve->type == CURVE_CIRCLE) return PETSC_PI * curve->values[2] * curve->values[2];
  const double sine = cimag(HalfTurn(curve));
  return AngleMinusSine(2 * HalfAngle(curve)) / (8 * sine * sine) * Dot(Chord(curve), Chord(curve));
}
