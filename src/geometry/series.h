/* Curves that are held as an expansion: every type but lines, arcs and circles. Private to this folder. */
#ifndef LACUNA_GEOMETRY_SERIES_H
#define LACUNA_GEOMETRY_SERIES_H

#include "geometry/curve.h"
#include "geometry/expansion.h"

/* From one station to the next, the curve turns little and its speed changes little. */
typedef struct {
  double t;
  Point offset;  /* from anchors[0] */
  Point heading; /* see SeriesHeading */
} Station;

/* At a distance s in t from an end, z - end = s^order quotient(s). The order is above 1 where the speed vanishes. */
typedef struct {
  int order;
  Expansion quotient;
} SeriesEnd;

typedef struct CurveSeries {
  CurveDefinition definition; /* points into `storage` */
  Expansion whole;            /* z - anchors[0] */
  SeriesEnd ends[2];          /* of an open curve */
  int stationCount;
  size_t stationCapacity;
  Station *stations;
  double storage[];
} CurveSeries;

/* Each checks its definition, and expands z - ends[0] if the curve is open, and z if it is closed. */
PetscErrorCode BezierExpand(const CurveDefinition *definition, Expansion *expansion);
PetscErrorCode ChebyshevExpand(const CurveDefinition *definition, Expansion *expansion);
PetscErrorCode SplineExpand(const CurveDefinition *definition, Expansion *expansion);
PetscErrorCode ParametricExpand(const CurveDefinition *definition, Expansion *expansion);

/* Completes a curve whose type and ends are set. The caller destroys the curve, after a failure too. */
PetscErrorCode SeriesCreate(const CurveDefinition *definition, Curve *curve);
void SeriesDestroy(CurveSeries **series);

/* One point of CurveSample. */
Point SeriesSample(const CurveSeries *series, int end, double s, Point *tangent);
/* dz/dt divided by the powers of t and 1 - t with which it vanishes at the ends, so that it is nowhere zero. */
Point SeriesHeading(const CurveSeries *series, double t);

double SeriesClosest(const Curve *curve, Point point);
double SeriesNextTurn(const CurveSeries *series, Point axis, double t);
double SeriesLength(const CurveSeries *series);
double SeriesSweptArea(const CurveSeries *series);

#endif
