/* The power diagram, computed cell by cell as it is asked for. A cell depends on the discs round it alone, not on what
 * was asked before, so ranks that hold those discs agree. */
#ifndef LACUNA_MESHER_DISCS_DIAGRAM_H
#define LACUNA_MESHER_DISCS_DIAGRAM_H

#include "mesher/discs/power_cell.h"

/* A cell's vertex, and the edge that leaves it counter-clockwise. */
typedef struct {
  Point offset; /* from the centre of the disc */
  int disc;
  Site across;
  int next, previous;
  float cellSize; /* 4 area / perimeter, in quanta */

  /* Kept by joints.c. */
  float limit;
  int joint;
  Shift shift; /* of this cell, in the frame of the joint */
  bool gathered;
} Corner;

typedef struct {
  const Layout *layout;
  int *firstCorners; /* for each disc; -1 until it is asked for */
  Corner *corners;   /* moves as cells are added */
  int cornerCount;
  size_t capacity;
  PowerCell cell;
} Diagram;

PetscErrorCode DiagramCreate(const Layout *layout, Diagram *diagram);
void DiagramDestroy(Diagram *diagram);

/* The first corner of a cell; the others follow it in the array. */
PetscErrorCode DiagramCell(Diagram *diagram, int disc, int *corner);

/* The corner from which the neighbour runs along the same edge, which is not on a wall. */
PetscErrorCode DiagramTwin(Diagram *diagram, int corner, int *twin);

/* The outward normal of a corner's edge, of any length. It holds even if the edge has no length. */
Point DiagramNormal(const Diagram *diagram, int corner);

/* Positive for exactly one of the two cells at an edge. No edge of a common lattice is close to zero. */
static inline double Heading(Point normal) {
  return 0.3 * creal(normal) - cimag(normal);
}

#endif
