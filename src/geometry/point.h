/* Points of the plane, as complex numbers. */
#ifndef LACUNA_GEOMETRY_POINT_H
#define LACUNA_GEOMETRY_POINT_H

#include <complex.h>
#include <math.h>

typedef double complex Point;

typedef struct {
  Point low, high;
} Box;

static inline Point PointAt(double x, double y) {
  const union {
    double parts[2];
    Point point;
  } both = {{x, y}};
  return both.point;
}

static inline double Dot(Point a, Point b) {
  return creal(a) * creal(b) + cimag(a) * cimag(b);
}

static inline double Cross(Point a, Point b) {
  return creal(a) * cimag(b) - cimag(a) * creal(b);
}

/* Several times faster than cabs, whose guard against overflow no mesh needs. */
static inline double Length(Point a) {
  return sqrt(Dot(a, a));
}

/* The smallest box that holds a box and a point. */
static inline Box BoxWith(Box box, Point point) {
  const double x = creal(point), y = cimag(point);
  return (Box){PointAt(x < creal(box.low) ? x : creal(box.low), y < cimag(box.low) ? y : cimag(box.low)),
               PointAt(x > creal(box.high) ? x : creal(box.high), y > cimag(box.high) ? y : cimag(box.high))};
}

#endif
