/* Curves z(t), 0 <= t <= 1. Each is analytic on all of [0, 1], so Gauss and trapezoid rules converge exponentially. */
#ifndef LACUNA_GEOMETRY_CURVE_H
#define LACUNA_GEOMETRY_CURVE_H

#include "base/error.h"
#include "geometry/point.h"

typedef enum {
  CURVE_LINE,
  CURVE_ARC,
  CURVE_BEZIER,
  CURVE_SPLINE,
  CURVE_PARAMETRIC,
  CURVE_CIRCLE,
  CURVE_ELLIPSE,
  CURVE_CHEBYSHEV,
  CURVE_TYPE_COUNT
} CurveType;

/* The names in mesh files. */
extern const char *const curveTypeNames[CURVE_TYPE_COUNT];

enum { CURVE_MAX_BEZIER_DEGREE = 64, CURVE_MAX_SPLINE_POINTS = 1000, CURVE_MAX_CHEBYSHEV_DEGREE = 32768 };

/* A curve as a file gives it. `values` by type:
 *   arc      angle in degrees                  circle   x, y, radius
 *   ellipse  x, y, two semi-axes, degrees      spline   x, y of each point between the ends
 *   bezier   x, y of each inner control point, then, if `weighted`, a weight for every control point
 *   chebyshev  x, y of the terms of T_2(2t - 1), T_3(2t - 1), ...; the ends fix those of T_0 and T_1 */
typedef struct {
  CurveType type;
  bool closed, weighted;
  Point ends[2];
  int valueCount;
  const double *values;
  const char *x, *y; /* parametric */
} CurveDefinition;

/* `closed` means periodic, with no vertex; a teardrop, whose ends coincide, is open. Lines, arcs and circles own no
 * memory. A circle is centre + radius exp(2 pi i t). */
typedef struct {
  CurveType type;
  bool closed;
  Point anchors[2];           /* the two ends; for a closed curve, its centre twice */
  double values[3];           /* of an arc or a circle, as in the definition */
  struct CurveSeries *series; /* the other types: their definition and expansion */
} Curve;

/* Copies what it needs, and refuses a definition that gives no regular curve. */
PetscErrorCode CurveCreate(const CurveDefinition *definition, Curve *curve);
void CurveDestroy(Curve *curve);
/* Exactly what the curve was created from; the pointers are the curve's. */
CurveDefinition CurveGetDefinition(const Curve *curve);
/* Replaces an open curve by z(1 - t). */
PetscErrorCode CurveReverse(Curve *curve);
/* The open curve z(t0 + s (t1 - t0)), to rounding: a line, an arc or a chebyshev curve, or a copy if it is all of an
 * open curve. It runs backwards if t1 < t0. On a closed curve t wraps round, and the part may be up to a full turn. */
PetscErrorCode CurvePart(const Curve *curve, double t0, double t1, Curve *part);

Point CurvePoint(const Curve *curve, double t);
Point CurveTangent(const Curve *curve, double t);
/* The unit direction of increasing t at end 0 or 1. The tangent itself may vanish there, but nowhere else. */
Point CurveEndDirection(const Curve *curve, int end);

/* At t = s[k] (end 0) or t = 1 - s[k] (end 1): offsets[k] = z(t) - anchors[end] and tangents[k] = dz/dt. On an open
 * curve the offsets keep their relative accuracy as s goes to 0, and neither depends on where the origin is. */
void CurveSample(const Curve *curve, int end, int count, const double s[], Point offsets[], Point tangents[]);

/* The polynomial degree (trigonometric, if closed) that gives z(t) to `tolerance` times the curve's size. */
int CurveDegree(const Curve *curve, double tolerance);

/* The parameter of the point of the curve that is closest to `point`. */
double CurveClosest(const Curve *curve, Point point);
/* The first parameter above t at which Dot(axis, z) has a maximum or minimum, or 1 if there is none. */
double CurveNextTurn(const Curve *curve, Point axis, double t);
Box CurveBounds(const Curve *curve);
double CurveLength(const Curve *curve);
/* The area that z - anchors[0] sweeps, counter-clockwise positive. */
double CurveSweptArea(const Curve *curve);

#endif
