/* Where u may jump. An edge with a contact resistance has two faces: 0 on its left and 1 on its right. Such edges
 * divide the surroundings of a vertex into sectors, and u has a value in each. Any other edge has one face, and most
 * vertices are one sector. */
#ifndef LACUNA_PROBLEM_SECTORS_H
#define LACUNA_PROBLEM_SECTORS_H

#include "problem/equation.h"

/* All copies of a vertex have all of its sectors, in the same order. {.mesh = mesh} has no resistance anywhere. */
typedef struct {
  LacunaMesh mesh;
  double *resistances;      /* for each edge, 0 for none; the arrays are NULL if no label has one */
  PetscInt *firsts;         /* vertex v has the sectors firsts[v] up to firsts[v + 1] */
  PetscInt (*ofEdge)[2][2]; /* by face and end */
  int most;                 /* at one vertex, over all ranks */
} Sectors;

/* Collective. */
PetscErrorCode SectorsCreate(LacunaMesh mesh, const Equation *equation, Sectors *sectors);
void SectorsDestroy(Sectors *sectors);

/* Collective. MeshShare for `width` reals in each sector. */
PetscErrorCode SectorsShare(const Sectors *sectors, int width, MPI_Op op, void *data);

static inline PetscInt FirstSector(const Sectors *sectors, PetscInt vertex) {
  return sectors->firsts ? sectors->firsts[vertex] : vertex;
}

static inline PetscInt SectorCount(const Sectors *sectors) {
  return FirstSector(sectors, sectors->mesh->vertexCount);
}

static inline int FaceCount(const Sectors *sectors, PetscInt edge) {
  return sectors->resistances && sectors->resistances[edge] > 0 ? 2 : 1;
}

/* The face that a cell has for its side. */
static inline int SideFace(const Sectors *sectors, Side side) {
  return side.reversed && FaceCount(sectors, side.edge) == 2;
}

/* -1 on a closed curve. */
static inline PetscInt SectorAtEnd(const Sectors *sectors, PetscInt edge, int face, int end) {
  return sectors->ofEdge ? sectors->ofEdge[edge][face][end] : sectors->mesh->edges[edge].ends[end];
}

/* The sector in which a loop enters the side. */
static inline PetscInt SideSector(const Sectors *sectors, Side side) {
  return SectorAtEnd(sectors, side.edge, SideFace(sectors, side), side.reversed);
}

#endif
