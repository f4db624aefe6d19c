/* Polygons that follow the edges of a mesh. */
#ifndef LACUNA_RESULT_OUTLINE_H
#define LACUNA_RESULT_OUTLINE_H

#include "base/grow.h"
#include "geometry/shape.h"

typedef LIST_OF(double) RealList;
typedef LIST_OF(Point) PointList;

/* Replaces `parameters` by values of t from 0 to 1, between which the curve is no longer than about `spacing` and turns
 * by no more than `turn` radians. */
PetscErrorCode CurveDivide(const Curve *curve, double spacing, double turn, RealList *parameters);

/* A point on a side of a cell, by the parameter of its curve. */
typedef struct {
  Side side;
  double t;
} SidePoint;

/* A corner of a polygon, and the index of the next one in its loop. */
typedef struct {
  Point point;
  int next;
  bool isVertex;
  SidePoint place;
} PolygonCorner;

/* The loops of a cell one after the other, with the cell on their left. */
typedef LIST_OF(PolygonCorner) CellPolygon;

typedef struct {
  double spacing, turn;
} Fineness;

/* `finenesses` has an entry for each of shape->curves. */
PetscErrorCode OutlineTrace(const Shape *shape, const Fineness finenesses[], CellPolygon *outline);

/* Chords cut corners, so in a narrow gap they may cross each other or pass a small hole on the wrong side. */
PetscErrorCode OutlineIsTangled(const CellPolygon *outline, bool *tangled);

#endif
