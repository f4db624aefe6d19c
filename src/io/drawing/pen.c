#include "io/drawing/pen.h"

/* Inside the range that CurveCreate accepts, with room for -scale. */
static const double largestCoordinate = 1e40, smallestLength = 1e-40;
/* Some hundreds of roundings, as relative coordinates and nested maps gather them. */
static const double relativeRounding = 1e-13;
/* An arc that turns less leaves its chord by under 1e-10 of its length. */
static const double flattestArc = 4e-8;
/* An arc that nearly closes is poorly defined by its ends, so one that turns more is halved. */
static const double widestArc = 270;
/* An ellipse whose semi-axes differ by a smaller share is a circle. */
static const double leastEccentricity = 1e-10;

static double Magnitude(Point point) {
  return fabs(creal(point)) + fabs(cimag(point));
}

PetscErrorCode PenMap(Pen *pen, Point point, Point *mapped) {
  *mapped = AffinePoint(pen->map, point);
  const double magnitude = Magnitude(*mapped) + Magnitude(pen->map.origin);
  REQUIRE(magnitude < largestCoordinate, "expected coordinates below %g, but the %s reaches (%g, %g)",
          largestCoordinate, pen->kind, creal(*mapped), cimag(*mapped));
  pen->rounding = fmax(pen->rounding, relativeRounding * magnitude);
  if (Length(*mapped - pen->start) <= pen->rounding) *mapped = pen->start;
  return 0;
}

PetscErrorCode PenMove(Pen *pen, Point to) {
  DrawingBeginPath(pen->drawing, pen->kind, pen->layer, pen->place);
  pen->first = pen->last = to;
  pen->rounding = smallestLength;
  pen->start = AffinePoint(pen->map, to);
  return PenMap(pen, to, &pen->finish);
}

PetscErrorCode PenAddArc(Pen *pen, Point to, double degrees) {
  if (Length(to - pen->finish) <= pen->rounding) {
    pen->drawing->omitted[OMITTED_ZERO_LENGTH]++;
    return 0;
  }
  const bool bent = fabs(degrees) > flattestArc;
  const CurveDefinition curve = {
      .type = bent ? CURVE_ARC : CURVE_LINE, .ends = {pen->finish, to}, .valueCount = bent, .values = &degrees};
  pen->finish = to;
  return DrawingAddCurve(pen->drawing, &curve);
}

static PetscErrorCode ArcTo(Pen *pen, Point to, double mappedDegrees) {
  Point mapped;
  PetscCall(PenMap(pen, to, &mapped));
  pen->last = to;
  return PenAddArc(pen, mapped, mappedDegrees);
}

PetscErrorCode PenLine(Pen *pen, Point to) {
  return ArcTo(pen, to, 0);
}

PetscErrorCode PenClose(Pen *pen) {
  pen->last = pen->first;
  return pen->finish == pen->start ? 0 : PenLine(pen, pen->first);
}

/* x cos t + y sin t = forward exp(it) + backward exp(-it) */
typedef struct {
  Point forward, backward;
} CircularParts;

static CircularParts PartsOf(Affine map) {
  return (CircularParts){(map.x - I * map.y) / 2, (map.x + I * map.y) / 2};
}

/* 1 if the map keeps circles, -1 if it mirrors them, and 0 if it makes them ellipses. */
static int CircleSense(Affine map) {
  const CircularParts parts = PartsOf(map);
  const double forward = Length(parts.forward), backward = Length(parts.backward);
  if (backward <= leastEccentricity / 2 * forward) return 1;
  return forward <= leastEccentricity / 2 * backward ? -1 : 0;
}

/* A piece that turns by 2h on the unit circle has its middle control point at the distance 1 / cos h, with the weight
 * cos h. That point is found from the ends, since the centre of a flat arc is far away. */
static PetscErrorCode ConicTo(Pen *pen, Affine ellipse, double middle, double half, Point to) {
  const Point turn = DirectionOfDegrees(half), outward = AffineVector(ellipse, DirectionOfDegrees(middle));
  const Point control = (pen->last + to) / 2 + outward * (cimag(turn) * cimag(turn) / creal(turn));
  return PenBezier(pen, &(BezierSpan){2, {pen->last, control, to}, {1, creal(turn), 1}});
}

PetscErrorCode PenEllipticArc(Pen *pen, Affine ellipse, double from, double sweep, Point to) {
  REQUIRE(fabs(sweep) <= 360, "the %s has an arc whose size is out of range", pen->kind);
  const int sense = CircleSense(AffineCompose(pen->map, ellipse));
  const int quarters = PetscMax(1, (int)ceil(fabs(sweep) / 91)); /* a right angle and its rounding are one piece */
  const int count = sense ? 1 + (fabs(sweep) > widestArc) : quarters;
  const double step = sweep / count;
  for (int k = 1; k <= count; k++) {
    const Point end = k == count ? to : AffinePoint(ellipse, DirectionOfDegrees(from + k * step));
    PetscCall(sense ? ArcTo(pen, end, sense * step) : ConicTo(pen, ellipse, from + (k - 0.5) * step, step / 2, end));
  }
  return 0;
}

PetscErrorCode PenBulge(Pen *pen, Point to, double bulge) {
  const double sweep = atan(bulge) * (720 / PETSC_PI);
  if (fabs(sweep) <= flattestArc || to == pen->last) return PenLine(pen, to);
  const Point half = (to - pen->last) / 2, radius = -half - I * half * ((1 / bulge - bulge) / 2);
  return PenEllipticArc(pen, (Affine){pen->last - radius, radius, I * radius}, 0, sweep, to);
}

PetscErrorCode PenEllipse(Pen *pen, Affine ellipse, double from, double sweep) {
  PetscCall(PenMove(pen, AffinePoint(ellipse, DirectionOfDegrees(from))));
  if (sweep < 360)
    return PenEllipticArc(pen, ellipse, from, sweep, AffinePoint(ellipse, DirectionOfDegrees(from + sweep)));
  Point reached;
  PetscCall(PenMap(pen, ellipse.origin - ellipse.x, &reached));
  PetscCall(PenMap(pen, ellipse.origin - ellipse.y, &reached));
  const Affine mapped = AffineCompose(pen->map, ellipse);
  const CircularParts parts = PartsOf(mapped);
  const double forward = Length(parts.forward), backward = Length(parts.backward);
  const bool round = CircleSense(mapped) != 0;
  const double values[5] = {creal(mapped.origin), cimag(mapped.origin),
                            round ? fmax(forward, backward) : forward + backward, fabs(forward - backward),
                            carg(parts.forward * parts.backward) * (90 / PETSC_PI)};
  /* CurveCreate takes the tip of a thinner ellipse for a cusp. */
  if (values[3] <= fmax(pen->rounding, 1e-8 * values[2])) return PenAddArc(pen, pen->finish, 0);
  return DrawingAddCurve(
      pen->drawing,
      &(CurveDefinition){.type = round ? CURVE_CIRCLE : CURVE_ELLIPSE, .valueCount = round ? 3 : 5, .values = values});
}
