/* A shape cut into curved trapezoids, by cuts in y from each vertex and turning point to the boundary above and below.
 * Private to this folder. */
#ifndef LACUNA_GEOMETRY_TRAPEZOIDS_H
#define LACUNA_GEOMETRY_TRAPEZOIDS_H

#include "geometry/shape.h"

/* A part of a side along which x increases, from t[0] to t[1]. */
typedef struct {
  const Curve *curve;
  double t[2], x[2];
} Rail;

typedef struct {
  Rail rails[2]; /* the floor and the roof */
} Trapezoid;

/* In the local coordinates x + iy = (z - origin) / axis, x runs along the shape's length. */
typedef struct {
  Point origin, axis;
  Box box; /* local, and only roughly in y */
  int count;
  size_t capacity;
  Trapezoid *items;
} Trapezoids;

PetscErrorCode TrapezoidsCreate(const Shape *shape, Trapezoids *trapezoids);
void TrapezoidsDestroy(Trapezoids *trapezoids);

/* z(t) and dz/dt, in local coordinates. */
Point TrapezoidsLocalPoint(const Trapezoids *trapezoids, const Curve *curve, double t, Point *tangent);
/* The parameter at which a rail reaches x, or its nearer end. */
double RailParameter(const Trapezoids *trapezoids, const Rail *rail, double x);
double RailHeight(const Trapezoids *trapezoids, const Rail *rail, double x);

#endif
