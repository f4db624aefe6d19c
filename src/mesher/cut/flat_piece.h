/* A piece of a cell as the cutter sees it: in coordinates that make the diffusion isotropic, with its curves divided
 * into gently bent segments, and with the nodes that it is predicted to need. */
#ifndef LACUNA_MESHER_CUT_FLAT_PIECE_H
#define LACUNA_MESHER_CUT_FLAT_PIECE_H

#include "mesher/cut/local_curves.h"

/* With x + iy = z - origin, z becomes stretch x + i (y - shear x). */
typedef struct {
  Point origin;
  double stretch, shear;
} IsotropicMap;

static inline Point MapVector(const IsotropicMap *map, Point vector) {
  return PointAt(map->stretch * creal(vector), cimag(vector) - map->shear * creal(vector));
}

static inline Point MapPoint(const IsotropicMap *map, Point point) {
  return MapVector(map, point - map->origin);
}

static inline Point UnmapVector(const IsotropicMap *map, Point vector) {
  const double x = creal(vector) / map->stretch;
  return PointAt(x, cimag(vector) + map->shear * x);
}

static inline Point UnmapPoint(const IsotropicMap *map, Point point) {
  return map->origin + UnmapVector(map, point);
}

/* All in the direction of the loop. A *place* on the boundary is a segment's index plus a fraction of it. */
typedef struct {
  Point ends[2];
  double bulge; /* bounds the distance from the straight line between the ends; 0 if it is straight */
  Point tangents[2];
  double t[2]; /* of the base; past 1 where a closed one wraps round */
  /* The image of an arc is a rational quadratic Bezier curve, which is quicker to cross. Otherwise these are 0. */
  Point toControl;
  double controlWeight, halfArc;
  PetscInt stretch, loop;
  PetscInt curve; /* in the piece's list, or -1 for a line or an arc */
  bool startsAtVertex;
  double bend;         /* the angle through which it turns, positive towards the inside */
  double angle;        /* inside the piece, at the start */
  double cornerEfolds; /* see SingularPoint */
  double cornerNodes, nodes;
  double weightBefore, cornerWeight, weight; /* what a cut should halve */
} FlatSegment;

typedef struct {
  PetscInt first, end;
} FlatLoop;

/* A few segments in a row, within a disc, which a line that misses the disc need not look at. */
typedef struct {
  PetscInt first, end;
  Point centre;
  double radius;
} SegmentBlock;

/* A chord whose Bernstein ellipse through this point has the parameter rho needs about the degree efolds / ln rho. */
typedef struct {
  Point position;
  double efolds;
  bool isCentre; /* of an arc */
} SingularPoint;

/* Two places of one loop that face each other across a narrow gap outside the piece, and what that costs. */
typedef struct {
  double places[2], nodes;
} FacingPlaces;

/* Start from {0}; the memory is used again. Loop 0 is the outer one. */
typedef struct {
  const Refinement *refinement;
  IsotropicMap map;
  Stretches stretches;
  LocalCurves *parts;
  LIST_OF(LocalCurve) curves; /* views, one for each stretch with a series */
  LIST_OF(FlatSegment) segments;
  LIST_OF(FlatLoop) loops;
  LIST_OF(SegmentBlock) blocks;
  LIST_OF(SingularPoint) singular;
  LIST_OF(FacingPlaces) facing;
  double size;
  double resolution; /* shorter distances are lost in rounding */
  double nodes, gapNodes, thinness;
} FlatPiece;

/* Sets the segments, loops, blocks, size and resolution from the stretches, which have no splits inside. */
PetscErrorCode FlatPieceDivide(FlatPiece *piece);
void FlatPieceDestroy(FlatPiece *piece);

static inline double SegmentLength(const FlatSegment *segment) {
  return Length(segment->ends[1] - segment->ends[0]);
}

static inline PetscInt NextSegment(const FlatPiece *piece, PetscInt k) {
  const FlatLoop *loop = &piece->loops.items[piece->segments.items[k].loop];
  return k + 1 < loop->end ? k + 1 : loop->first;
}

static inline PetscInt PreviousSegment(const FlatPiece *piece, PetscInt k) {
  const FlatLoop *loop = &piece->loops.items[piece->segments.items[k].loop];
  return (k > loop->first ? k : loop->end) - 1;
}

/* The base, or a part of it. */
const Curve *SegmentCurve(const FlatPiece *piece, const FlatSegment *segment);
/* The parameter on that curve. */
double LocalParameter(const FlatPiece *piece, const FlatSegment *segment, double t);
/* Both give the exact point and the unit tangent: at a parameter of the base, or at a fraction of the segment. */
Point PointOnBase(const FlatPiece *piece, const FlatSegment *segment, double t, Point *tangent);
Point SegmentPoint(const FlatPiece *piece, const FlatSegment *segment, double fraction, Point *tangent);
double SegmentParameter(const FlatSegment *segment, double fraction);

/* `direction` has length 1. */
typedef struct {
  Point origin, direction;
} GuideLine;

static inline GuideLine LineThrough(Point from, Point to) {
  return (GuideLine){from, (to - from) / Length(to - from)};
}

/* Positive to the left. */
static inline double HeightAbove(const GuideLine *line, Point point) {
  return Cross(line->direction, point - line->origin);
}

static inline double DistanceAlong(const GuideLine *line, Point point) {
  return Dot(line->direction, point - line->origin);
}

static inline bool SegmentAvoids(const FlatSegment *segment, const GuideLine *line, double margin) {
  const double a = HeightAbove(line, segment->ends[0]), b = HeightAbove(line, segment->ends[1]);
  const double reach = segment->bulge + margin;
  return (a > reach && b > reach) || (a < -reach && b < -reach);
}

/* A point on the line counts as left of it. A line enters the piece where the boundary crosses from left to right. */
typedef struct {
  int count;
  double fractions[2];
  bool enters[2];
  double turn; /* the fraction at which the segment runs parallel to the line, or -1 */
} SegmentCrossings;

SegmentCrossings SegmentCross(const FlatPiece *piece, const FlatSegment *segment, const GuideLine *line);

/* The fraction of the way from a to b that is nearest to a point. */
static inline double NearestFraction(const Point ends[2], Point point) {
  const Point along = ends[1] - ends[0];
  return PetscClipInterval(Dot(point - ends[0], along) / Dot(along, along), 0, 1);
}

/* Whether the line from a to b crosses that from c to d. */
static inline bool StraightLinesCross(Point a, Point b, Point c, Point d) {
  return (Cross(b - a, c - a) < 0) != (Cross(b - a, d - a) < 0) &&
         (Cross(d - c, a - c) < 0) != (Cross(d - c, b - c) < 0);
}

/* Chords run, and pieces start, in the order of this. Pieces that differ by a shift then list their sides alike, and so
 * share their matrices. No edge of a drawing is likely to be square to the direction. */
static inline double SweepOrder(Point point) {
  return Dot(point, PointAt(0.9510565, 0.2718282));
}

/* From 0 to 2 pi, counter-clockwise. */
static inline double AngleBetween(Point from, Point to) {
  const double angle = atan2(Cross(from, to), Dot(from, to));
  return angle < 0 ? angle + 2 * PETSC_PI : angle;
}

#endif
