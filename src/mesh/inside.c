/* Which of many points a shape holds, in a time that stays near linear if it has many sides too. */
#include "geometry/line_crossings.h"
#include "mesh/box_tree.h"
#include "mesh/validate.h"

/* With fewer sides or points than this, comparing each with each costs less than a tree. */
enum { FEW_TO_COMPARE = 32 };

static PetscErrorCode HoldsByDistance(const Shape *shape, bool isHole, int count, const Point points[], bool holds[]) {
  SCOPED double *distances = NULL;
  PetscCall(PetscMalloc1(count, &distances));
  PetscCall(ShapeSignedDistance(shape, count, points, distances));
  for (int k = 0; k < count; k++) holds[k] = (isHole ? -distances[k] : distances[k]) >= -RoundingAt(points[k]);
  return 0;
}

/* A ray from a point inside crosses the boundary an odd number of times. */
static PetscErrorCode HoldsByRays(const Shape *shape, int count, const Point points[], bool holds[]) {
  SCOPED_BY(BoxTreeDestroy) BoxTree sides = {0};
  SCOPED_BY(LineCrossingsDestroy) LineCrossings crossings = {0};
  for (int side = 0; side < shape->sideCount; side++) {
    const Box box = CurveBounds(ShapeCurve(shape, side));
    PetscCall(BoxTreeAdd(&sides, BoxAround(box.low, box.high, RoundingAt(box.low) + RoundingAt(box.high)), side));
  }
  PetscCall(BoxTreeBuild(&sides));
  for (int k = 0; k < count; k++) {
    holds[k] = false;
    BoxTreeSearch(&sides, (Box){points[k], PointAt(INFINITY, cimag(points[k]))});
    for (PetscInt j = 0; j < sides.foundCount; j++) {
      const Curve *curve = ShapeCurve(shape, (int)sides.found[j]);
      PetscCall(CurveCrossLine(curve, points[k], 1, &crossings));
      for (int i = 0; i < crossings.count; i++)
        holds[k] ^= creal(CurvePoint(curve, crossings.parameters[i])) > creal(points[k]);
    }
  }
  return 0;
}

PetscErrorCode ShapeHoldsPoints(const Shape *shape, bool isHole, int count, const Point points[], bool holds[]) {
  if (!count) return 0;
  if (count < FEW_TO_COMPARE || shape->sideCount < FEW_TO_COMPARE)
    return HoldsByDistance(shape, isHole, count, points, holds);
  return HoldsByRays(shape, count, points, holds);
}
