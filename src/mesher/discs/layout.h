/* Discs in a box, in order along a Hilbert curve, with a tree of bounds to search them. Each rank owns one stretch of
 * the curve, and holds copies of other ranks' discs near it (halo.h). A disc's id is its place in the whole order. */
#ifndef LACUNA_MESHER_DISCS_LAYOUT_H
#define LACUNA_MESHER_DISCS_LAYOUT_H

#include "mesh/box_tree.h"
#include "mesher/discs/discs.h"

/* Wall w is normal to axis w / 2. It is also the index of the wall's label. */
enum { WALL_LEFT, WALL_RIGHT, WALL_BOTTOM, WALL_TOP, WALL_COUNT };
enum { LABEL_NONE = -1, LABEL_HOLES = WALL_COUNT, LABEL_INTERFACES };
extern const char *const discLabelNames[LABEL_INTERFACES + 1];

/* A number of periods along each axis. */
typedef struct {
  short x, y;
} Shift;

/* A periodic image of a disc, or wall w as disc -1 - w. */
typedef struct {
  int disc;
  Shift shift;
} Site;

typedef struct {
  double low[2], high[2]; /* of the centres */
  double radius;          /* the largest */
  int first, count;
  int second; /* the second child, or 0 in a leaf; the first child is the next node */
} TreeNode;

enum { TREE_DEPTH = 128 };

typedef struct {
  Disc disc;
  Point listed; /* the centre as it was given, before any wrapping */
  uint64_t place;
  int id;
} PlacedDisc;

/* The discs first..last - 1. */
typedef struct {
  int first, last;
} DiscRange;

/* Start from {0}. */
typedef struct {
  MPI_Comm comm;
  int globalCount, count;
  PlacedDisc *discs; /* in order of their ids */
  DiscRange own;     /* indices; a rank may own none */
  Box box;
  bool periodic[2];
  double quantum;    /* a power of two; every coordinate and radius is under 2^49 of it */
  double resolution; /* lengths below this are rounding */
  int shiftCount;
  Shift shifts[9]; /* the images that can matter, zero first */
  TreeNode *nodes;
} Layout;

/* Collective. Sorts the discs of all ranks, of which there is at least one, and shares them out equally. Of each it
 * takes `disc` and `listed`; no two have the same line. */
PetscErrorCode LayoutCreate(LacunaMesh mesh, int count, PlacedDisc discs[], Layout *layout);
/* The same for discs that this rank alone holds, in a box with four walls. Not collective. */
PetscErrorCode LayoutCreateLocal(Box box, int count, const PlacedDisc discs[], Layout *layout);
void LayoutDestroy(Layout *layout);

/* Adds those of other ranks' discs that are not yet held, which changes all indices. Reorders `copies`. */
PetscErrorCode LayoutAddCopies(Layout *layout, int count, PlacedDisc copies[]);

static inline double SquaredDistanceToNode(const TreeNode *node, Point point) {
  const double x = PetscClipInterval(creal(point), node->low[0], node->high[0]) - creal(point);
  const double y = PetscClipInterval(cimag(point), node->low[1], node->high[1]) - cimag(point);
  return x * x + y * y;
}

/* Calls `visit` for each other site whose distance from `disc` is, within rounding, at most *reach times the sum of the
 * two radii. The visitor may lower *reach, and 0 ends the search. */
typedef void LayoutVisitor(int disc, Site other, double distance, void *context);
void LayoutVisitNear(const Layout *layout, int disc, const double *reach, LayoutVisitor *visit, void *context);

/* The ids that a rank owns, and the rank that owns an id. */
PetscErrorCode DiscsOfRank(MPI_Comm comm, int count, DiscRange *range);
PetscMPIInt RankOfDisc(int count, PetscMPIInt ranks, int id);

static inline bool RangeHolds(DiscRange range, int disc) {
  return disc >= range.first && disc < range.last;
}

static inline Point WithCoordinate(Point point, int axis, double value) {
  return axis ? PointAt(creal(point), value) : PointAt(value, cimag(point));
}

static inline double WallPosition(Box box, int wall) {
  return Coordinate(wall % 2 ? box.high : box.low, wall / 2);
}

static inline Point WallNormal(int wall) {
  return WithCoordinate(0, wall / 2, wall % 2 ? 1 : -1);
}

/* Negative beyond the wall. */
static inline double WallDistance(Box box, int wall, Point point) {
  const double ahead = WallPosition(box, wall) - Coordinate(point, wall / 2);
  return wall % 2 ? ahead : -ahead;
}

static inline bool ShiftsEqual(Shift a, Shift b) {
  return a.x == b.x && a.y == b.y;
}

static inline bool ShiftIsZero(Shift shift) {
  return !shift.x && !shift.y;
}

static inline Point ShiftOffset(Box box, Shift shift) {
  const Point period = box.high - box.low;
  return PointAt(shift.x * creal(period), shift.y * cimag(period));
}

static inline bool SiteIsWall(Site site) {
  return site.disc < 0;
}

static inline int SiteWall(Site site) {
  return -1 - site.disc;
}

/* From the centre of `disc` to that of `site`. */
static inline Point SiteOffset(const Layout *layout, int disc, Site site) {
  return (layout->discs[site.disc].disc.centre - layout->discs[disc].disc.centre) +
         ShiftOffset(layout->box, site.shift);
}

#endif
