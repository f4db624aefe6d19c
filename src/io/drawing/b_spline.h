/* Rational B-splines, and the cubic through given points. */
#ifndef LACUNA_IO_DRAWING_B_SPLINE_H
#define LACUNA_IO_DRAWING_B_SPLINE_H

#include "io/drawing/pen.h"

/* The knots ascend, and the weights are positive. The curve runs from knots[degree] to knots[count]. */
typedef struct {
  int degree, count;
  Point *points;
  double *weights;
  double *knots; /* count + degree + 1 */
} BSpline;

/* Allocates the arrays, with all weights 1. */
PetscErrorCode BSplineCreate(int degree, int count, BSpline *spline);
void BSplineDestroy(BSpline *spline);

/* The twice differentiable cubic through at least two points, of which neighbours differ, with the chords' lengths as
 * its parameter. An end has the direction given, or no curvature if that is 0. If `periodic`, the last point repeats
 * the first. */
PetscErrorCode BSplineThrough(int count, const Point points[], const Point directions[2], bool periodic,
                              BSpline *spline);

Point BSplinePoint(const BSpline *spline, double u);

/* Draws the spline as a path of its own. */
PetscErrorCode PenBSpline(Pen *pen, const BSpline *spline);

#endif
