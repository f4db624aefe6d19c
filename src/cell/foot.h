/* Points on a side of a contour, and how the side passes a point nearby. */
#ifndef LACUNA_CELL_FOOT_H
#define LACUNA_CELL_FOOT_H

#include "cell/contour.h"

/* A point of a side, with its first derivative and the ratio of its second to its first. */
typedef struct {
  double t;
  Point z, tangent, bend;
} Foot;

Foot FootAt(const Contour *contour, const ContourSide *side, double t);
Foot FootNearest(const Contour *contour, const ContourSide *side, Point z);

/* The complex parameter of z, by the model z(t) = z + tangent (exp(bend dt) - 1) / bend, which is exact for arcs. */
Point FootPreimage(const Foot *foot, Point z);

/* Whether the way from the foot to z starts outside the cell, and not almost along the side. */
bool FootFacesAway(const ContourSide *side, const Foot *foot, Point z);

#endif
