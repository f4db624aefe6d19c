/* Where a curve crosses a straight line. */
#ifndef LACUNA_GEOMETRY_LINE_CROSSINGS_H
#define LACUNA_GEOMETRY_LINE_CROSSINGS_H

#include "geometry/curve.h"

/* Ascending parameters in [0, 1]. Start from {0}; the array grows and is reused. */
typedef struct {
  int count;
  size_t room;
  double *parameters;
} LineCrossings;

/* The line is endless. A point on it counts as lying to its left, so a loop of curves always crosses it an even number
 * of times, and a curve that only touches it crosses it twice or not at all. */
PetscErrorCode CurveCrossLine(const Curve *curve, Point onLine, Point direction, LineCrossings *crossings);
void LineCrossingsDestroy(LineCrossings *crossings);

#endif
