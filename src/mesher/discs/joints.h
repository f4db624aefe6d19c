/* The vertices of the mesh: those of the power diagram, merged where very short edges link them. */
#ifndef LACUNA_MESHER_DISCS_JOINTS_H
#define LACUNA_MESHER_DISCS_JOINTS_H

#include "mesher/discs/diagram.h"

/* It is named after, and placed in the frame of, the first corner that meets there. */
typedef struct {
  Point position;
  int disc, ordinal;
} Joint;

/* Start from {.diagram = diagram}. */
typedef struct {
  Diagram *diagram;
  Joint *joints;
  int *members; /* the corners of the cluster at hand */
  int count, memberCount;
  size_t capacity, memberCapacity;
} Joints;

void JointsDestroy(Joints *joints);

/* Sets the corner's `joint` and `shift`. */
PetscErrorCode JointsResolve(Joints *joints, int corner);

#endif
