/* The cubic spline through points, with parameters in proportion to the chords. Private to this folder. */
#ifndef LACUNA_GEOMETRY_CUBIC_H
#define LACUNA_GEOMETRY_CUBIC_H

#include "base/error.h"
#include "geometry/point.h"

/* Each array has count + 1 entries. If the spline is closed, the last point repeats the first. */
typedef struct {
  bool closed;
  int count; /* of intervals */
  Point *points;
  double *knots; /* from 0 to 1 */
  Point *bends;  /* second derivatives */
} Cubic;

/* Given distinct points, sets the knots and bends: periodic if closed, otherwise with not-a-knot ends. */
PetscErrorCode CubicFit(Cubic *cubic);
void CubicDestroy(Cubic *cubic);

/* Has the form of a PlaneFunction. */
Point CubicPoint(double t, const void *context);
/* The integral of z(t) exp(-2 pi i k t) over a closed spline, for k other than 0. */
Point CubicFourierCoefficient(const Cubic *cubic, int k);
Point CubicMean(const Cubic *cubic);

#endif
