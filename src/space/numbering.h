/* Numbers for the functions of a space. A rank's local vector has an entry for each of its vertices, then for the own
 * functions of each edge, then for the interior functions of each cell. The global vector has the free ones, once. */
#ifndef LACUNA_SPACE_NUMBERING_H
#define LACUNA_SPACE_NUMBERING_H

#include "space/space.h"

/* An entity is a vertex, an edge or a cell, indexed in that order. Its free functions have consecutive numbers. */
typedef struct {
  const Space *space;
  PetscInt entityCount, localSize;
  PetscInt *firsts;  /* of each entity, in the local vector */
  PetscInt *globals; /* for each local entry; -1 if it is not free */
  PetscLayout layout;
  PetscSF scatter; /* from the global vector to the free local entries */
} Numbering;

static inline PetscInt EdgeEntity(LacunaMesh mesh, PetscInt edge) {
  return mesh->vertexCount + edge;
}

static inline PetscInt CellEntity(LacunaMesh mesh, PetscInt cell) {
  return mesh->vertexCount + mesh->edgeCount + cell;
}

bool EntityIsMaster(LacunaMesh mesh, PetscInt entity);

/* How many functions of a vertex or an edge, from its first, are not free. */
typedef int HeldCount(PetscInt entity, int count, const void *context);

/* Collective. `interiorCounts` has one for each cell, or is NULL. */
PetscErrorCode NumberingCreate(const Space *space, const int interiorCounts[], HeldCount *held, const void *context,
                               Numbering *numbering);
void NumberingDestroy(Numbering *numbering);

/* A cell's entities, in the order of its element's functions. Returns how many: at most MostEntities. */
int MostEntities(LacunaMesh mesh);
int CellEntities(LacunaMesh mesh, PetscInt cell, PetscInt entities[]);

/* The local entries of a cell's functions, in its element's order. */
void NumberingCell(const Numbering *numbering, PetscInt cell, PetscInt entries[]);

/* The local entries of an edge's two vertices (-1 if it is closed) and own functions. */
void NumberingEdge(const Numbering *numbering, PetscInt edge, PetscInt entries[]);

/* The coefficients of an edge's two vertices, and a pointer to those of its own functions. */
const double *NumberingEdgeValues(const Numbering *numbering, PetscInt edge, const double local[], double vertices[2]);

/* The local entries that make up the function 1: vertices and joints. Entity k has this many, from its first. */
int NumberingCoarseCount(const Numbering *numbering, PetscInt entity);

/* Collective. global = the sum of all copies of each free entry; and local += global on the free entries. */
PetscErrorCode NumberingGather(const Numbering *numbering, const double local[], Vec global);
PetscErrorCode NumberingAddTo(const Numbering *numbering, Vec global, double local[]);

/* Collective. An assembled AIJ matrix of zeros, with exactly the entries that the cells give. */
PetscErrorCode NumberingCreateMatrix(const Numbering *numbering, Mat *matrix);

#endif
