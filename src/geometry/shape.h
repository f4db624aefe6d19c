/* The region that a cell covers. */
#ifndef LACUNA_GEOMETRY_SHAPE_H
#define LACUNA_GEOMETRY_SHAPE_H

#include "geometry/curve.h"

/* A cell's use of an edge. */
typedef struct {
  PetscInt edge;
  bool reversed; /* the loop runs against the curve's parameter */
  bool endsLoop;
} Side;

/* A view that owns nothing. Sides follow each other along each loop with the cell on their left: the outer loop
 * first, counter-clockwise, then each hole, clockwise. The curve of a side is curves[side.edge]. */
typedef struct {
  int sideCount;
  const Side *sides;
  const Curve *curves;
} Shape;

static inline const Curve *ShapeCurve(const Shape *shape, int side) {
  return &shape->curves[shape->sides[side].edge];
}

/* One past the last side of the loop that holds `side`. */
static inline int ShapeLoopEnd(const Shape *shape, int side) {
  while (!shape->sides[side].endsLoop) side++;
  return side + 1;
}

double ShapeArea(const Shape *shape);
Box ShapeBounds(const Shape *shape);

/* A point far from the boundary inside the hole whose loop starts at `firstSide`. */
PetscErrorCode ShapeHolePoint(const Shape *shape, int firstSide, Point *point);

/* distances[k] is the distance from points[k] to the boundary: positive inside, negative outside. */
PetscErrorCode ShapeSignedDistance(const Shape *shape, int count, const Point points[], double distances[]);

/* Points inside a shape, up to rounding, with positive weights. Start from {0}; the arrays grow and are reused. */
typedef struct {
  int count;
  size_t pointCapacity, weightCapacity;
  Point *points;
  double *weights;
} AreaRule;

/* A rule that converges exponentially for analytic integrands, with about `density` Gauss points along any line across
 * the shape's diameter, and enough across thin parts to determine a polynomial of degree below `density`. */
PetscErrorCode ShapeAreaRule(const Shape *shape, int density, AreaRule *rule);
void AreaRuleDestroy(AreaRule *rule);

#endif
