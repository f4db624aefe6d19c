/* A cell's boundary in its frame: its corners and holes, and what limits the smoothness along each side. */
#ifndef LACUNA_CELL_CONTOUR_H
#define LACUNA_CELL_CONTOUR_H

#include "base/arena.h"
#include "cell/frame.h"

typedef enum {
  FEATURE_POLE,   /* the point in a hole */
  FEATURE_NECK,   /* where the images across a narrow neck of the cell accumulate */
  FEATURE_VERTEX, /* another vertex, at which basis functions are singular */
  FEATURE_GAP,    /* the boundary across a gap outside the cell, where the Cauchy kernel has a true pole */
  FEATURE_ACROSS, /* the boundary across a narrow neck of the cell, which only rough traces feel */
} FeatureKind;

/* A singularity near a side, as a complex value of the side's parameter. */
typedef struct {
  Point t;
  FeatureKind kind;
  /* Of a neck: the side across it, its width in the side's parameter, and its width over its radius, which
   * ContourResolveNecks uses once. */
  int other;
  double width, narrowness;
} Feature;

/* Pairs are indexed by the curve's own ends. */
typedef struct {
  const Curve *curve;
  bool reversed;
  int loop;
  Point anchors[2];
  int neighbours[2];
  double angles[2];   /* inside the cell; pi on a closed curve */
  double speed;       /* about the largest |d xi / dt| */
  double slenderness; /* the integral along it of 1 over the width of the gap */
  int featureCount, featureCapacity;
  Feature *features;
} ContourSide;

typedef struct {
  Frame frame;
  int sideCount, holeCount;
  ContourSide *sides;
  Point *holePoints;
  double thickness; /* twice the area over the perimeter, which is the width of a strip */
  bool gapsFound;
  int gapCount; /* of the features of that kind */
} Contour;

/* Without features. */
PetscErrorCode ContourCreate(Arena *arena, const Shape *shape, const Frame *frame, Contour *contour);

PetscErrorCode ContourAddFeature(Arena *arena, ContourSide *side, Feature feature);

/* Corners within 18 degrees of straight are singular too, but have under 4 % of the strength (1 - pi / angle)^2 of a
 * crack. */
static inline bool IsReentrant(double angle) {
  return angle > 1.1 * PETSC_PI;
}

/* Whether the side is a hole that is a circle in the frame. */
bool ContourIsRoundHole(const Contour *contour, const ContourSide *side);

/* Whether the outer loop is convex. False is the safe answer, which general curves get. */
bool ContourIsConvex(const Contour *contour);

/* Whether it is a convex polygon, and all holes are round. */
bool ContourIsPuncturedPolygon(const Contour *contour);

/* Equal steps of the parameter that follow every wave of a curved side. */
int ContourSampleCount(const ContourSide *side);

/* The point at parameter t, in the frame; `tangent` is d xi / dt. */
Point ContourPoint(const Contour *contour, const ContourSide *side, double t, Point *tangent);

/* ln rho, where polynomials on [start, end] approximate a function that is singular at t like rho^-degree. */
double BernsteinRate(Point t, double start, double end);

/* The same on a part of a side. On the whole of a closed side it is the rate of trigonometric polynomials. */
double SpanRate(const ContourSide *side, Point t, double start, double end);

/* That rate for the worst of a side's features of the kinds `first` to `last`, or infinity. `worst`, unless NULL, gets
 * the feature's real part. */
double ContourRate(const ContourSide *side, FeatureKind first, FeatureKind last, double start, double end,
                   double *worst);

#endif
