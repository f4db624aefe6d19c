/* The first guess at a space for a tolerance, from the geometry and the vertices alone. */
#ifndef LACUNA_SPACE_GEOMETRIC_H
#define LACUNA_SPACE_GEOMETRIC_H

#include "problem/vertices.h"
#include "space/space.h"

typedef struct {
  const double (*diffusions)[3]; /* xx, xy, yy for each region */
  const VertexState *vertices;
  double efolds; /* the error in energy is to be exp(-efolds) */
  int lowestDegree;
} FirstSpaceGoal;

/* Collective. Chooses the spans of an empty space, or replaces those of degree 0. */
PetscErrorCode SpaceFromGeometry(Space *space, const FirstSpaceGoal *goal);

#endif
