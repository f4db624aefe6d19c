/* Meshes that need no file. */
#ifndef LACUNA_MESHER_DISCS_GENERATORS_H
#define LACUNA_MESHER_DISCS_GENERATORS_H

#include "mesh/mesh.h"

/* Collective. Each leaves the mesh finished. */
PetscErrorCode PegboardGenerate(LacunaMesh mesh);
PetscErrorCode RandomDiscsGenerate(LacunaMesh mesh);

#endif
