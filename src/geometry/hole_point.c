#include "geometry/shape.h"

enum { CANDIDATE_DENSITY = 6, CLIMBING_STEPS = 24, COMPASS_POINTS = 8 };
/* The share of the greatest depth that the centroid must have. */
static const double deepEnough = 0.9;

/* Moves *best to the deepest of the candidates, if that is deeper. */
static PetscErrorCode KeepDeepest(const Shape *hole, int count, const Point candidates[], Point *best, double *depth) {
  SCOPED double *depths = NULL;
  PetscCall(PetscMalloc1(count, &depths));
  PetscCall(ShapeSignedDistance(hole, count, candidates, depths));
  for (int k = 0; k < count; k++) {
    if (depths[k] <= *depth * (1 + 1e-6)) continue;
    *depth = depths[k];
    *best = candidates[k];
  }
  return 0;
}

static PetscErrorCode Climb(const Shape *hole, Point *best, double *depth) {
  double stride = 0.5;
  for (int step = 0; step < CLIMBING_STEPS && stride > 0.02; step++) {
    Point around[COMPASS_POINTS];
    const double before = *depth;
    for (int k = 0; k < COMPASS_POINTS; k++)
      around[k] = *best + stride * before * cexp(PointAt(0, 2 * PETSC_PI * k / COMPASS_POINTS));
    PetscCall(KeepDeepest(hole, COMPASS_POINTS, around, best, depth));
    if (*depth < 1.01 * before) stride /= 2;
  }
  return 0;
}

static Point Centroid(const AreaRule *rule) {
  Point moment = 0;
  double area = 0;
  for (int k = 0; k < rule->count; k++) {
    moment += rule->weights[k] * (rule->points[k] - rule->points[0]);
    area += rule->weights[k];
  }
  return rule->points[0] + moment / area;
}

/* The centroid if it is nearly the deepest point, since in a slot many are equally deep. */
static PetscErrorCode DeepPoint(const Shape *hole, Point *point) {
  SCOPED_BY(AreaRuleDestroy) AreaRule rule = {0};
  double depth = 0, centroidDepth = 0;
  PetscCall(ShapeAreaRule(hole, CANDIDATE_DENSITY, &rule));
  PetscCall(KeepDeepest(hole, rule.count, rule.points, point, &depth));
  const Point place = CurvePoint(ShapeCurve(hole, 0), 0);
  REQUIRE(depth > 0, "the hole at (%g, %g) has no interior", creal(place), cimag(place));
  PetscCall(Climb(hole, point, &depth));
  const Point centroid = Centroid(&rule);
  PetscCall(ShapeSignedDistance(hole, 1, &centroid, &centroidDepth));
  if (centroidDepth >= deepEnough * depth) *point = centroid;
  return 0;
}

/* That of an inscribed polygon, which has the hole's symmetry. */
static Point RoughCentroid(const Shape *hole) {
  const Point origin = ShapeCurve(hole, 0)->anchors[0];
  Point moment = 0;
  double area = 0;
  for (int side = 0; side < hole->sideCount; side++) {
    const Curve *curve = ShapeCurve(hole, side);
    const int count = curve->type == CURVE_LINE ? 1 : 4 * CurveDegree(curve, 1e-2);
    Point from = CurvePoint(curve, 0) - origin;
    for (int k = 1; k <= count; k++) {
      const Point to = CurvePoint(curve, (double)k / count) - origin;
      const double triangle = (hole->sides[side].reversed ? -0.5 : 0.5) * Cross(from, to);
      area += triangle;
      moment += triangle * (from + to) / 3;
      from = to;
    }
  }
  return area > 0 ? origin + moment / area : origin;
}

/* Along a unit vector. */
static double Breadth(const Shape *hole, Point axis) {
  const Point origin = ShapeCurve(hole, 0)->anchors[0];
  double low = INFINITY, high = -INFINITY;
  for (int side = 0; side < hole->sideCount; side++)
    for (double t = 0;; t = CurveNextTurn(ShapeCurve(hole, side), axis, t)) {
      const double height = Dot(axis, CurvePoint(ShapeCurve(hole, side), t) - origin);
      low = fmin(low, height), high = fmax(high, height);
      if (t == 1) break;
    }
  return high - low;
}

/* No point is deeper than half of the breadth in any direction. That spares the search for any convex hole with a
 * centre of symmetry, such as a slot. */
static PetscErrorCode IsSurelyDeep(const Shape *hole, Point point, bool *deep) {
  Point nearest = INFINITY;
  double depth;
  PetscCall(ShapeSignedDistance(hole, 1, &point, &depth));
  for (int side = 0; side < hole->sideCount; side++) {
    const Curve *curve = ShapeCurve(hole, side);
    const Point way = CurvePoint(curve, CurveClosest(curve, point)) - point;
    if (Length(way) < Length(nearest)) nearest = way;
  }
  *deep = depth > 0 && depth >= deepEnough * Breadth(hole, nearest / Length(nearest)) / 2;
  return 0;
}

PetscErrorCode ShapeHolePoint(const Shape *shape, int firstSide, Point *point) {
  const Curve *first = ShapeCurve(shape, firstSide);
  if (first->type == CURVE_CIRCLE || first->type == CURVE_ELLIPSE) {
    *point = first->anchors[0];
    return 0;
  }
  const int end = ShapeLoopEnd(shape, firstSide), count = end - firstSide;
  SCOPED Side *sides = NULL;
  PetscCall(PetscMalloc1(count, &sides));
  for (int k = 0; k < count; k++) {
    const Side *side = &shape->sides[end - 1 - k];
    sides[k] = (Side){.edge = side->edge, .reversed = !side->reversed, .endsLoop = k == count - 1};
  }
  const Shape hole = {count, sides, shape->curves};
  bool deep;
  *point = RoughCentroid(&hole);
  PetscCall(IsSurelyDeep(&hole, *point, &deep));
  return deep ? 0 : DeepPoint(&hole, point);
}
