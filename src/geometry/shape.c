#include "geometry/shape.h"

double ShapeArea(const Shape *shape) {
  double area = 0;
  for (int side = 0; side < shape->sideCount;) {
    const Point origin = ShapeCurve(shape, side)->anchors[0];
    for (const int end = ShapeLoopEnd(shape, side); side < end; side++) {
      const Curve *curve = ShapeCurve(shape, side);
      const double swept =
          Cross(curve->anchors[0] - origin, curve->anchors[1] - curve->anchors[0]) / 2 + CurveSweptArea(curve);
      area += shape->sides[side].reversed ? -swept : swept;
    }
  }
  return area;
}

Box ShapeBounds(const Shape *shape) {
  Box box = CurveBounds(ShapeCurve(shape, 0));
  for (int side = 1, end = ShapeLoopEnd(shape, 0); side < end; side++) {
    const Box part = CurveBounds(ShapeCurve(shape, side));
    box = BoxWith(BoxWith(box, part.low), part.high);
  }
  return box;
}

/* The point of a side that is nearest to a given point. */
typedef struct {
  int side;
  double t, distance;
  Point gap, tangent; /* from there to the given point; dz/dt */
} NearestPoint;

/* Leaves t and the tangent of a circle's foot unset. */
static NearestPoint FootOnSide(const Shape *shape, int side, Point point) {
  const Curve *curve = ShapeCurve(shape, side);
  NearestPoint foot = {.side = side, .gap = point - curve->anchors[0]};
  if (curve->type == CURVE_CIRCLE) {
    foot.distance = fabs(Length(foot.gap) - curve->values[2]);
    return foot;
  }
  foot.t = CurveClosest(curve, point);
  const int end = foot.t > 0.5;
  Point offset;
  CurveSample(curve, end, 1, &(double){end ? 1 - foot.t : foot.t}, &offset, &foot.tangent);
  foot.gap = point - curve->anchors[end] - offset;
  foot.distance = Length(foot.gap);
  return foot;
}

/* The direction in which the loop runs at the start (0) or the finish (1) of a side. */
static Point LoopDirection(const Shape *shape, int side, int finish) {
  const bool reversed = shape->sides[side].reversed;
  return (reversed ? -1.0 : 1.0) * CurveEndDirection(ShapeCurve(shape, side), finish != reversed);
}

static int NextSide(const Shape *shape, int side) {
  if (!shape->sides[side].endsLoop) return side + 1;
  while (side > 0 && !shape->sides[side - 1].endsLoop) side--;
  return side;
}

static int PreviousSide(const Shape *shape, int side) {
  return side > 0 && !shape->sides[side - 1].endsLoop ? side - 1 : ShapeLoopEnd(shape, side) - 1;
}

/* About half the curvature with which a side leaves its start (0) or finish (1), towards the left of `direction`. */
static double Bend(const Shape *shape, int side, int finish, Point direction) {
  Point offset, tangent;
  CurveSample(ShapeCurve(shape, side), finish != shape->sides[side].reversed, 1, &(double){0.01}, &offset, &tangent);
  return Cross(direction, offset) / Dot(offset, offset);
}

/* At a corner, the point must be left of both sides if the loop turns left, and of either if it turns right. */
static bool IsInsideCorner(const Shape *shape, int arriving, Point gap) {
  const int leaving = NextSide(shape, arriving);
  const Point in = LoopDirection(shape, arriving, 1), out = LoopDirection(shape, leaving, 0);
  const bool leftOfIn = Cross(in, gap) > 0, leftOfOut = Cross(out, gap) > 0;
  const bool cusp = Dot(in, out) < 0 && fabs(Cross(in, out)) < 1e-8;
  if (cusp) return Bend(shape, leaving, 0, out) > Bend(shape, arriving, 1, out);
  return Cross(in, out) > 0 ? leftOfIn && leftOfOut : leftOfIn || leftOfOut;
}

static bool IsInside(const Shape *shape, const NearestPoint *foot) {
  const Curve *curve = ShapeCurve(shape, foot->side);
  const bool reversed = shape->sides[foot->side].reversed;
  if (curve->type == CURVE_CIRCLE) return (Length(foot->gap) < curve->values[2]) != reversed;
  if (curve->closed || (foot->t > 0 && foot->t < 1)) return (Cross(foot->tangent, foot->gap) > 0) != reversed;
  return IsInsideCorner(shape, (foot->t > 0) != reversed ? foot->side : PreviousSide(shape, foot->side), foot->gap);
}

static double SquareDistanceToBox(const Box *box, Point point) {
  const Point below = box->low - point, above = point - box->high;
  const double x = PetscMax(PetscMax(creal(below), creal(above)), 0);
  const double y = PetscMax(PetscMax(cimag(below), cimag(above)), 0);
  return x * x + y * y;
}

/* `boxes`, which may be NULL, bound the sides. The search starts at the side of the foot that is passed in. */
static void MoveFoot(const Shape *shape, const Box boxes[], Point point, NearestPoint *foot) {
  const int first = foot->side;
  *foot = FootOnSide(shape, first, point);
  for (int side = 0; side < shape->sideCount; side++) {
    if (side == first || (boxes && SquareDistanceToBox(&boxes[side], point) > foot->distance * foot->distance))
      continue;
    const NearestPoint other = FootOnSide(shape, side, point);
    if (other.distance < foot->distance) *foot = other;
  }
}

PetscErrorCode ShapeSignedDistance(const Shape *shape, int count, const Point points[], double distances[]) {
  SCOPED Box *boxes = NULL;
  if (count >= 8) {
    PetscCall(PetscMalloc1(shape->sideCount, &boxes));
    for (int side = 0; side < shape->sideCount; side++) {
      const Box box = CurveBounds(ShapeCurve(shape, side));
      const Point margin = PointAt(1, 1) * PETSC_MACHINE_EPSILON * 4 * (Length(box.low) + Length(box.high));
      boxes[side] = (Box){box.low - margin, box.high + margin};
    }
  }
  NearestPoint foot = {0};
  for (int k = 0; k < count; k++) {
    MoveFoot(shape, boxes, points[k], &foot);
    distances[k] = foot.distance == 0 || IsInside(shape, &foot) ? foot.distance : -foot.distance;
  }
  return 0;
}
