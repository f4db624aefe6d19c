/* Points of a segment, and its crossings with a line. */
#include "geometry/root.h"
#include "mesher/cut/flat_piece.h"

const Curve *SegmentCurve(const FlatPiece *piece, const FlatSegment *segment) {
  if (segment->curve >= 0) return &piece->curves.items[segment->curve].curve;
  return RefinementCurve(piece->refinement, piece->stretches.items[segment->stretch].base);
}

double LocalParameter(const FlatPiece *piece, const FlatSegment *segment, double t) {
  if (segment->curve < 0) return t;
  const LocalCurve *local = &piece->curves.items[segment->curve];
  return (t - local->low) / (local->high - local->low);
}

Point PointOnBase(const FlatPiece *piece, const FlatSegment *segment, double t, Point *tangent) {
  const Curve *curve = SegmentCurve(piece, segment);
  t = LocalParameter(piece, segment, t);
  t = curve->closed ? t - floor(t) : PetscClipInterval(t, 0, 1);
  const int end = t > 0.5;
  Point offset;
  CurveSample(curve, end, 1, &(double){end ? 1 - t : t}, &offset, tangent);
  if (curve->series && !curve->closed && (t == 0 || t == 1)) *tangent = CurveEndDirection(curve, end);
  *tangent = MapVector(&piece->map, *tangent);
  *tangent *= (piece->stretches.items[segment->stretch].reversed ? -1 : 1) / Length(*tangent);
  return MapVector(&piece->map, (curve->anchors[end] - piece->map.origin) + offset);
}

static Point ConicPoint(const FlatSegment *segment, double u, Point *tangent) {
  const Point chord = segment->ends[1] - segment->ends[0], control = segment->toControl;
  const double w = segment->controlWeight, v = 1 - u;
  *tangent = w * v * v * control + u * v * chord + w * u * u * (chord - control);
  *tangent *= 1 / Length(*tangent);
  return segment->ends[0] + (2 * w * u * v * control + u * u * chord) / (v * v + 2 * w * u * v + u * u);
}

/* Along a conic, 2u - 1 is in proportion to the tangent of half the angle from the middle of the arc. */
double SegmentParameter(const FlatSegment *segment, double fraction) {
  const double h = segment->halfArc;
  if (fraction > 0 && fabs(h) > 1e-8) fraction = 0.5 + atan((2 * fraction - 1) * tan(h / 2)) / h;
  return segment->t[0] + fraction * (segment->t[1] - segment->t[0]);
}

Point SegmentPoint(const FlatPiece *piece, const FlatSegment *segment, double fraction, Point *tangent) {
  if (segment->bulge > 0 && fraction > 0 && fraction < 1)
    return segment->controlWeight ? ConicPoint(segment, fraction, tangent)
                                  : PointOnBase(piece, segment, SegmentParameter(segment, fraction), tangent);
  *tangent = segment->tangents[fraction == 1];
  return fraction == 1 ? segment->ends[1] : segment->ends[0] + fraction * (segment->ends[1] - segment->ends[0]);
}

typedef struct {
  const FlatPiece *piece;
  const FlatSegment *segment;
  const GuideLine *line;
} SegmentAndLine;

static double SegmentHeight(double fraction, const void *context) {
  const SegmentAndLine *both = context;
  Point tangent;
  return HeightAbove(both->line, SegmentPoint(both->piece, both->segment, fraction, &tangent));
}

static double SegmentClimb(double fraction, const void *context) {
  const SegmentAndLine *both = context;
  Point tangent;
  (void)SegmentPoint(both->piece, both->segment, fraction, &tangent);
  return Cross(both->line->direction, tangent);
}

/* The root from low to high of c0 (1 - u)^2 + 2 c1 u (1 - u) + c2 u^2, which changes sign there. */
static double QuadraticRoot(double c0, double c1, double c2, double low, double high) {
  const double a = c0 - 2 * c1 + c2, b = c1 - c0, q = -(b + copysign(sqrt(fmax(c1 * c1 - c0 * c2, 0)), b));
  if (q == 0) return low;
  const double middle = (low + high) / 2, first = c0 / q, second = a == 0 ? INFINITY : q / a;
  const double root = fabs(first - middle) <= fabs(second - middle) ? first : second;
  return PetscClipInterval(root, low, high);
}

static double FindTurn(const SegmentAndLine *both, double firstClimb, double lastClimb) {
  const FlatSegment *segment = both->segment;
  const double w = segment->controlWeight;
  if (!w) return RootBetween(SegmentClimb, both, 0, firstClimb, 1, lastClimb);
  const double rise = Cross(both->line->direction, segment->ends[1] - segment->ends[0]);
  const double first = Cross(both->line->direction, segment->toControl);
  return QuadraticRoot(w * first, rise / 2, w * (rise - first), 0, 1);
}

/* Between fractions[k] and the next, where the heights differ in sign. */
static double FindRoot(const SegmentAndLine *both, const double fractions[3], const double heights[3], int k) {
  const FlatSegment *segment = both->segment;
  if (segment->bulge == 0) return heights[0] / (heights[0] - heights[1]);
  if (!segment->controlWeight)
    return RootBetween(SegmentHeight, both, fractions[k], heights[k], fractions[k + 1], heights[k + 1]);
  const double control = heights[0] + Cross(both->line->direction, segment->toControl);
  return QuadraticRoot(heights[0], segment->controlWeight * control, heights[2], fractions[k], fractions[k + 1]);
}

SegmentCrossings SegmentCross(const FlatPiece *piece, const FlatSegment *segment, const GuideLine *line) {
  const SegmentAndLine both = {piece, segment, line};
  SegmentCrossings crossings = {.turn = -1};
  double fractions[3] = {0, 1, 1}, heights[3] = {HeightAbove(line, segment->ends[0])};
  heights[1] = heights[2] = HeightAbove(line, segment->ends[1]);
  const double first = Cross(line->direction, segment->tangents[0]),
               last = Cross(line->direction, segment->tangents[1]);
  if (segment->bulge > 0 && (first < 0) != (last < 0)) {
    crossings.turn = fractions[1] = FindTurn(&both, first, last);
    heights[1] = SegmentHeight(fractions[1], &both);
  }
  for (int k = 0; k < 2; k++) {
    if ((heights[k] < 0) == (heights[k + 1] < 0)) continue;
    crossings.enters[crossings.count] = heights[k + 1] < 0;
    crossings.fractions[crossings.count++] = FindRoot(&both, fractions, heights, k);
  }
  return crossings;
}
