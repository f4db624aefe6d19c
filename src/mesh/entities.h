/* An entity is a vertex, an edge or a cell of one rank, indexed in that order. */
#ifndef LACUNA_MESH_ENTITIES_H
#define LACUNA_MESH_ENTITIES_H

#include "mesh/mesh.h"

static inline PetscInt EdgeEntity(LacunaMesh mesh, PetscInt edge) {
  return mesh->vertexCount + edge;
}

static inline PetscInt CellEntity(LacunaMesh mesh, PetscInt cell) {
  return mesh->vertexCount + mesh->edgeCount + cell;
}

static inline bool EntityIsMaster(LacunaMesh mesh, PetscInt entity) {
  if (entity < mesh->vertexCount) return mesh->vertices[entity].master;
  return entity >= CellEntity(mesh, 0) || mesh->edges[entity - mesh->vertexCount].master;
}

#endif
