/* The inputs that LacunaMeshLoad chooses among, and the outputs of LacunaMeshSave. */
#ifndef LACUNA_IO_READERS_H
#define LACUNA_IO_READERS_H

#include "mesh/draft.h"
#include "mesher/discs/generators.h"

/* On one rank. */
PetscErrorCode JsonMeshRead(const char *path, Draft draft);
PetscErrorCode GmshRead(const char *path, Draft draft);
PetscErrorCode OffRead(const char *path, Draft draft);
PetscErrorCode ObjRead(const char *path, Draft draft);

/* Collective. Each leaves the mesh finished. */
PetscErrorCode DiscListLoad(const char *path, LacunaMesh mesh);
PetscErrorCode Hdf5MeshLoad(const char *path, LacunaMesh mesh);

/* Collective. */
PetscErrorCode JsonMeshSave(LacunaMesh mesh, const char *path);
PetscErrorCode Hdf5MeshSave(LacunaMesh mesh, const char *path);

#endif
