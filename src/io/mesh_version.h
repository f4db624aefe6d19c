/* The versions of the JSON and HDF5 mesh formats. Version 2 adds chebyshev curves. */
#ifndef LACUNA_IO_MESH_VERSION_H
#define LACUNA_IO_MESH_VERSION_H

#include "mesh/mesh.h"

enum { MESH_VERSION = 2 };

/* Collective. The oldest version that can hold the mesh. */
static inline PetscErrorCode MeshFormatVersion(LacunaMesh mesh, int *version) {
  *version = 1;
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    if (mesh->curves[e].type == CURVE_CHEBYSHEV) *version = 2;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, version, 1, MPI_INT, MPI_MAX, mesh->comm));
  return 0;
}

#endif
