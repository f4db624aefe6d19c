/* Affine maps of the plane. */
#ifndef LACUNA_IO_DRAWING_AFFINE_H
#define LACUNA_IO_DRAWING_AFFINE_H

#include "base/error.h"
#include "geometry/point.h"

/* Takes (s, t) to origin + s x + t y. */
typedef struct {
  Point origin, x, y;
} Affine;

static inline Affine AffineScaling(Point origin, double x, double y) {
  return (Affine){origin, x, PointAt(0, y)};
}

static inline Affine AffineShift(Point origin) {
  return AffineScaling(origin, 1, 1);
}

static inline Point AffineVector(Affine map, Point vector) {
  return creal(vector) * map.x + cimag(vector) * map.y;
}

static inline Point AffinePoint(Affine map, Point point) {
  return map.origin + AffineVector(map, point);
}

/* Applies `inner` first. */
static inline Affine AffineCompose(Affine outer, Affine inner) {
  return (Affine){AffinePoint(outer, inner.origin), AffineVector(outer, inner.x), AffineVector(outer, inner.y)};
}

/* The unit vector at an angle, exact at multiples of 90 degrees. */
static inline Point DirectionOfDegrees(double degrees) {
  int quarters = 0;
  const double rest = remquo(fmod(degrees, 360), 90, &quarters) * (PETSC_PI / 180);
  const Point turns[4] = {1, I, -1, -I};
  return turns[(unsigned)quarters % 4] * PointAt(cos(rest), sin(rest));
}

#endif
