/* The power diagram of the holes of a piece that are smooth and convex. It takes no notice of the other loops. */
#ifndef LACUNA_MESHER_CUT_HOLE_DIAGRAM_H
#define LACUNA_MESHER_CUT_HOLE_DIAGRAM_H

#include "mesher/cut/flat_piece.h"

typedef struct {
  Point position;
  double leeway; /* how far it may move without spoiling a tile */
} DiagramJoint;

typedef struct {
  PetscInt joints[2];
  PetscInt holes[2]; /* the loops on its two sides */
} DiagramEdge;

/* Start from {0}. Some joints belong to no edge. */
typedef struct {
  int holeCount;
  LIST_OF(DiagramJoint) joints;
  LIST_OF(DiagramEdge) edges;
} HoleDiagram;

/* Has no edges if there are fewer such holes than `leastHoles`. */
PetscErrorCode HoleDiagramCreate(const FlatPiece *piece, int leastHoles, HoleDiagram *diagram);
void HoleDiagramDestroy(HoleDiagram *diagram);

#endif
