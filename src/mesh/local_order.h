/* The order of a rank's entities in memory. */
#ifndef LACUNA_MESH_LOCAL_ORDER_H
#define LACUNA_MESH_LOCAL_ORDER_H

#include "mesh/validate.h"

/* Meshers list their cells in almost random order, so that every loop over them would wait for memory. Such cells are
 * put along a Hilbert curve, and edges and vertices in order of first use; ids and the file's numbers go with them.
 * For a mesh that is not finished and has no unused edge or vertex. */
PetscErrorCode MeshOrderLocally(const NumberedMesh *numbered);

#endif
