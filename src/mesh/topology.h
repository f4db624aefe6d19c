/* The steps of MeshFinish, and what they share with partitioning. */
#ifndef LACUNA_MESH_TOPOLOGY_H
#define LACUNA_MESH_TOPOLOGY_H

#include "base/sets.h"
#include "mesh/draft.h"

#include <stdint.h>

/* Scatters integers evenly over all 64 bits (the finaliser of SplitMix64). */
static inline uint64_t Scramble(uint64_t bits) {
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9U;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebU;
  return bits ^ (bits >> 31);
}

/* How many local cells use each local edge. The caller gives *uses to PetscFree. */
PetscErrorCode MeshCountUses(LacunaMesh mesh, int **uses);

/* Collective. From the joinedIds, these choose the masters and set edgeCopies and vertexCopies. */
PetscErrorCode MeshLinkEdges(LacunaMesh mesh, const int uses[]);
PetscErrorCode MeshLinkVertices(LacunaMesh mesh, const int uses[]);
/* Collective. Both, which finishes a mesh that was made from a finished one. */
PetscErrorCode MeshLinkCopies(LacunaMesh mesh);

/* Collective. Pairs boundary edges across the periodic directions, and sets their flags, direction and joinedIds.
 * boxSides[edge] becomes 0 to 3 on each twin, for left, right, bottom and top. */
PetscErrorCode MeshJoinPeriodic(LacunaMesh mesh, signed char boxSides[]);

/* The side of the box, 0 to 3, that holds all of `bounds`, or -1. */
int BoxSideHolding(Box box, Box bounds);

/* Collective. The bounding box of the edges that are marked as boundary. */
PetscErrorCode MeshBoundaryBounds(LacunaMesh mesh, MPI_Comm comm, Box *bounds);

#endif
