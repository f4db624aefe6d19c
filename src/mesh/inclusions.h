/* The cells that are all of the inside of one edge. */
#ifndef LACUNA_MESH_INCLUSIONS_H
#define LACUNA_MESH_INCLUSIONS_H

#include "mesh/mesh.h"

/* For each edge, such a cell of this rank, or -1. The caller gives *inclusions to PetscFree. */
PetscErrorCode MeshFindInclusions(LacunaMesh mesh, PetscInt **inclusions);

#endif
