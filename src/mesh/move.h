/* Moving cells between ranks, and ordering them so that neighbours stay close. */
#ifndef LACUNA_MESH_MOVE_H
#define LACUNA_MESH_MOVE_H

#include "mesh/mesh.h"

enum { PLACE_COUNT = 1 << 30 };

/* Where a cell comes, from 0 to PLACE_COUNT - 1, along a Hilbert curve through the mesh's box. */
PetscInt MeshCellPlace(LacunaMesh mesh, PetscInt cell);

/* Collective. Cuts the range of places into one interval for each rank, of about equal weight (1 each, if `weights` is
 * NULL). The caller gives *cuts to PetscFree. */
PetscErrorCode CutPlaces(MPI_Comm comm, PetscInt count, const PetscInt places[], const double weights[],
                         PetscMPIInt **cuts);
PetscMPIInt RankOfPlace(const PetscMPIInt cuts[], PetscInt place);

/* Collective. Sends a copy of cells[k] (of cell k, if `cells` is NULL) to ranks[k]. `moved` starts empty, and gets its
 * cells in the order of their places, with edges and vertices in order of first use. It has all that `mesh` has but
 * the masters and the star forests. */
PetscErrorCode MeshMove(LacunaMesh mesh, PetscInt count, const PetscInt cells[], const PetscMPIInt ranks[],
                        LacunaMesh moved);

/* Copies what is the same on all ranks: the options, global counts, box, periodic directions, area and names. */
PetscErrorCode MeshCopyGlobals(LacunaMesh mesh, LacunaMesh moved);

/* For SCOPED_BY. */
static inline void MeshRelease(LacunaMesh *mesh) {
  (void)LacunaMeshDestroy(mesh);
}

#endif
