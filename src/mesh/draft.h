/* How readers and generators hand a mesh over. */
#ifndef LACUNA_MESH_DRAFT_H
#define LACUNA_MESH_DRAFT_H

#include "mesh/mesh.h"

/* An unchecked mesh on one rank. Entities are indexed from 0 in the order added. Each `number` is what the file calls
 * the entity, for messages; an edge that the file does not number takes -1 and is named by its vertices. */
typedef struct DraftData *Draft;

PetscErrorCode DraftCreate(Draft *draft);
void DraftDestroy(Draft *draft);
/* Optional: makes room for this many in all. */
PetscErrorCode DraftReserve(Draft draft, size_t vertices, size_t edges, size_t cells, size_t sides);
PetscErrorCode DraftAddVertex(Draft draft, PetscInt64 number, Point position);
/* `ends` is NULL for a closed curve. The draft fills in curve->ends and curve->closed. `label` may be NULL. */
PetscErrorCode DraftAddEdge(Draft draft, PetscInt64 number, const PetscInt ends[2], const CurveDefinition *curve,
                            const char *label);
/* Edges in any order and direction. A NULL region is "domain". */
PetscErrorCode DraftAddCell(Draft draft, PetscInt64 number, PetscInt edgeCount, const PetscInt edges[],
                            const char *region);
/* For a file that records its period: the box, and the directions in which the mesh is always periodic. */
void DraftSetBox(Draft draft, Box box, const bool periodic[2]);

/* Collective; `draft` is NULL on all ranks but 0. Finds the loops, validates, and ends with MeshFinish. The draft is
 * left empty, for its owner to destroy. */
PetscErrorCode MeshFromDraft(LacunaMesh mesh, Draft draft);

/* Collective. The last step of every way to make a mesh. Each rank has filled in, with PetscMalloc: the three local
 * counts; the vertices' position and id; the edges' id, ends and label; curves; cells; sides in loop order; labels and
 * regions; periodic; and box, or zeros for the bounding box. Ids have no gaps, and copies of an id are identical.
 * Finds the boundary, gives default labels, drops unused names, joins periodic sides (open edges in one cell that
 * coincide after a shift by whole periods), and sets all other fields. */
PetscErrorCode MeshFinish(LacunaMesh mesh);

/* Collective. Multiplies the coordinates of a finished mesh, which nothing may use yet, by a positive factor. */
PetscErrorCode MeshScale(LacunaMesh mesh, double factor);

/* The defaults of the table. */
PetscErrorCode MeshOptionsStart(MeshOptions *options);
/* Refuses the first option that was set but does not apply to `input`, an INPUT_ bit, which `kind` puts in words. */
PetscErrorCode MeshOptionsCheck(LacunaMesh mesh, unsigned input, const char *kind);

/* Releases all but the communicator and the options, so that a mesh that failed to load can be loaded again. */
void MeshClear(LacunaMesh mesh);

/* Swaps all that MeshClear would release. */
void MeshSwapContents(LacunaMesh a, LacunaMesh b);

void NamesDestroy(Names *names);
/* The index of `name`, which is appended if no name is spelt exactly so. */
PetscErrorCode NamesAdd(Names *names, const char *name, int *index);

#endif
