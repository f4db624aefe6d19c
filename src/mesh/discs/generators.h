/* Meshes that need no file. */
#ifndef LACUNA_MESH_DISCS_GENERATORS_H
#define LACUNA_MESH_DISCS_GENERATORS_H

#include "mesh/mesh.h"

/* Collective. Each leaves the mesh finished, and takes a `radius`, `fraction` or `gap` of NAN as not given. */
PetscErrorCode PegboardGenerate(LacunaMesh mesh);
PetscErrorCode RandomDiscsGenerate(LacunaMesh mesh);

#endif
