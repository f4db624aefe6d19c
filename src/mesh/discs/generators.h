/* Meshes that need no file. */
#ifndef LACUNA_MESH_DISCS_GENERATORS_H
#define LACUNA_MESH_DISCS_GENERATORS_H

#include "mesh/mesh.h"

/* Collective. Each leaves the mesh finished. */
PetscErrorCode PegboardGenerate(LacunaMesh mesh);
PetscErrorCode RandomDiscsGenerate(LacunaMesh mesh);

#endif
