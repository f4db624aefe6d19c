/* Discs in a box, in order along a Hilbert curve, with a tree of bounds to search them. */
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
  int count;
  Disc *discs; /* not owned */
  Box box;
  bool periodic[2];
  double quantum;    /* a power of two; every coordinate and radius is under 2^49 of it */
  double resolution; /* lengths below this are rounding */
  int shiftCount;
  Shift shifts[9]; /* the images that can matter, zero first */
  TreeNode *nodes;
} Layout;

/* Reorders the discs, of which there is at least one. */
PetscErrorCode LayoutCreate(LacunaMesh mesh, int count, Disc discs[], Layout *layout);
void LayoutDestroy(Layout *layout);

/* Calls `visit` for each other site whose distance from `disc` is, within rounding, at most *reach times the sum of the
 * two radii. The visitor may lower *reach, and 0 ends the search. */
typedef void LayoutVisitor(int disc, Site other, double distance, void *context);
void LayoutVisitNear(const Layout *layout, int disc, const double *reach, LayoutVisitor *visit, void *context);

/* The discs first..last - 1 that this rank meshes. */
typedef struct {
  int first, last;
} DiscRange;
PetscErrorCode DiscRangeOfRank(MPI_Comm comm, int count, DiscRange *stretch);
PetscMPIInt DiscOwner(int count, PetscMPIInt ranks, int disc);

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
  return (layout->discs[site.disc].centre - layout->discs[disc].centre) + ShiftOffset(layout->box, site.shift);
}

#endif
