/* The cells that are hardest to integrate over. */
#ifndef LACUNA_MESH_QUALITY_H
#define LACUNA_MESH_QUALITY_H

#include "mesh/mesh.h"

typedef enum { SMALLEST_ANGLE, LARGEST_ANGLE, SHORTEST_EDGE, NARROWEST_GAP, MEASURE_COUNT } Measure;

/* Angles are in degrees, and lengths are over the diagonal of the cell's box. `cell` is an id, or -1 if no cell has the
 * measure. */
typedef struct {
  double value;
  Point position;
  PetscInt cell;
} Extreme;

/* Collective. */
PetscErrorCode MeshFindWorst(LacunaMesh mesh, Extreme worst[MEASURE_COUNT]);

#endif
