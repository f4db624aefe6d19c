/* Where two curves cross or touch, from a place where they are close. */
#ifndef LACUNA_GEOMETRY_MEETING_H
#define LACUNA_GEOMETRY_MEETING_H

#include "geometry/curve.h"

/* A point on each of two curves, which may be the same curve. */
typedef struct {
  const Curve *curves[2];
  double t[2];
} CurvePair;

/* Moves t[1] to the foot of the first point on the second curve, as near as may be to where it was. Returns the
 * distance between the points. */
double CurvePairAlign(CurvePair *pair);

/* Whether the curves stay within `tolerance` of each other from one pair of points to the other. */
bool CurvePairsAdjoin(const CurvePair *a, const CurvePair *b, double tolerance);

typedef enum { CURVES_MISS, CURVES_TOUCH, CURVES_CROSS } CurveRelation;

/* Moves the pair to where the curves meet. Curves that are parallel within `tolerance` of each other touch, even if
 * they cross on either side of there. */
CurveRelation CurvePairMeet(CurvePair *pair, double tolerance);

#endif
