/* The inside of a draft, and the repairs that only a draft can take. */
#ifndef LACUNA_MESH_DRAFT_DATA_H
#define LACUNA_MESH_DRAFT_DATA_H

#include "mesh/draft.h"
#include "mesh/validate.h"

/* Until the loops are found, a cell's sides are in the order given. */
struct DraftData {
  struct LacunaMeshData mesh;
  FileNumbers numbers;
  PetscInt sideCount;
  PetscInt failedCalls; /* of LacunaMeshAdd*, each of which shifted the numbers of later entities */
  bool fromFaces;       /* its cells are the faces of one subdivision, so they need no joining and cannot overlap */
  size_t vertexRoom, edgeRoom, cellRoom, sideRoom;
};

/* Edge `edge`, a line, is to be cut at `vertex`, a fraction `t` of the way along it. */
typedef struct {
  PetscInt edge, vertex;
  double t;
} Cut;

/* By edge, then along it. */
void SortCuts(PetscInt count, Cut cuts[]);

/* Replaces each edge that has cuts by its parts, which keep its number and label. Sorts `cuts`. */
PetscErrorCode DraftCutEdges(Draft draft, PetscInt count, Cut cuts[]);

typedef struct {
  PetscInt count;
  Point first;
} DraftTally;

typedef struct {
  DraftTally vertices, hanging, edges;
} Joined;

/* Whether two curves with the same ends, or both closed, trace the same points. */
bool SameTrace(const Curve *a, const Curve *b, double tolerance);

/* Closes the cracks left by duplicate vertices, vertices on unsplit straight edges and duplicate edges, and counts
 * them. What it replaces stays in the draft, unused. */
PetscErrorCode DraftJoin(Draft draft, Joined *joined);

/* Cuts the straight edges on opposite sides of the box so that both sides have the same vertices. Needs the
 * boundary marked. */
PetscErrorCode DraftMatchSides(Draft draft, Box box, int axis);

#endif
