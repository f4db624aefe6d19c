/* A hierarchy of bounding boxes, which finds those that meet a given box in logarithmic time. */
#ifndef LACUNA_MESH_BOX_TREE_H
#define LACUNA_MESH_BOX_TREE_H

#include "base/error.h"
#include "geometry/point.h"

static inline double Coordinate(Point point, int axis) {
  return axis ? cimag(point) : creal(point);
}

static inline Box BoxEmpty(void) {
  return (Box){PointAt(INFINITY, INFINITY), PointAt(-INFINITY, -INFINITY)};
}

static inline Box BoxUnion(Box a, Box b) {
  return (Box){PointAt(PetscMin(creal(a.low), creal(b.low)), PetscMin(cimag(a.low), cimag(b.low))),
               PointAt(PetscMax(creal(a.high), creal(b.high)), PetscMax(cimag(a.high), cimag(b.high)))};
}

/* The box of two points, with a margin all round. */
static inline Box BoxAround(Point a, Point b, double margin) {
  const Box tight = BoxUnion((Box){a, a}, (Box){b, b});
  return (Box){tight.low - PointAt(margin, margin), tight.high + PointAt(margin, margin)};
}

static inline bool BoxesMeet(Box a, Box b) {
  return creal(a.low) <= creal(b.high) && creal(b.low) <= creal(a.high) && cimag(a.low) <= cimag(b.high) &&
         cimag(b.low) <= cimag(a.high);
}

typedef struct {
  Box box;
  PetscInt item;
} BoxEntry;

/* Start from {0}. Add the boxes, build, then search; after BoxTreeClear the memory is used again. */
typedef struct {
  PetscInt count, foundCount;
  PetscInt *found; /* the items of the last search */
  BoxEntry *entries;
  Box *nodes;
  size_t room, foundRoom, nodeRoom;
} BoxTree;

PetscErrorCode BoxTreeAdd(BoxTree *tree, Box box, PetscInt item);
PetscErrorCode BoxTreeBuild(BoxTree *tree);
void BoxTreeSearch(BoxTree *tree, Box box);
void BoxTreeClear(BoxTree *tree);
void BoxTreeDestroy(BoxTree *tree);

#endif
