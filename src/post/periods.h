/* The copies of a point or a cell that periodic directions imply. */
#ifndef LACUNA_POST_PERIODS_H
#define LACUNA_POST_PERIODS_H

#include "mesh/mesh.h"

enum { MOST_SHIFTS = 49 };

static inline bool BoxesMeet(Box a, Box b) {
  return creal(a.low) <= creal(b.high) && creal(b.low) <= creal(a.high) && cimag(a.low) <= cimag(b.high) &&
         cimag(b.low) <= cimag(a.high);
}

static inline Box BoxAround(Point point, double margin) {
  return (Box){point - PointAt(margin, margin), point + PointAt(margin, margin)};
}

/* The whole periods, zero if there are none, that take `point` into the box of the mesh. */
Point PeriodsIntoBox(LacunaMesh mesh, Point point);

/* Lists the shifts by whole periods after which `moving` meets `fixed`, and returns their count. */
int PeriodsBetween(LacunaMesh mesh, Box moving, Box fixed, Point shifts[MOST_SHIFTS]);

#endif
