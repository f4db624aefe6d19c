/* Neighbouring cells take turns, in an order fixed by their ids, so that each sees the vertices that the others put on
 * its edges, on any number of ranks. */
#include "base/phase.h"
#include "mesh/topology.h"
#include "mesher/cut/cutter.h"

/* A cell is looked at again when it or its edges have been split. */
enum { MOST_VISITS = 3 };

typedef struct {
  bool waiting;
  unsigned char visits;
  PetscInt splitCount; /* on its edges, before its last visit */
} CellTurn;

static PetscErrorCode FindDearCells(Cutter *cutter, CellTurn turns[], int *any) {
  LacunaMesh mesh = cutter->refinement.mesh;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    PetscCall(CutterWantsCell(cutter, c, &turns[c].waiting));
    *any |= turns[c].waiting;
  }
  return 0;
}

static PetscInt CountSplits(const Refinement *refinement, PetscInt cell) {
  const Shape shape = MeshShape(refinement->mesh, cell);
  PetscInt count = 0;
  for (int k = 0; k < shape.sideCount; k++) count += refinement->edgeSplits[shape.sides[k].edge].count;
  return count;
}

/* Positive, and scattered so that a row of cells needs few rounds. Ids below 2^32 get different values. */
static double Precedence(const Cell *cell) {
  return 1 + (double)((Scramble((uint64_t)cell->id) >> 44) << 32 | ((uint64_t)cell->id & 0xffffffffU));
}

/* Visits each waiting cell that has precedence over all its waiting neighbours. */
static PetscErrorCode VisitLeaders(Cutter *cutter, const double claims[], CellTurn turns[]) {
  LacunaMesh mesh = cutter->refinement.mesh;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    bool leads = turns[c].waiting;
    for (int k = 0; k < shape.sideCount && leads; k++)
      leads = claims[shape.sides[k].edge] == Precedence(&mesh->cells[c]);
    if (!leads) continue;
    const PetscInt chordCount = cutter->refinement.chordCount;
    turns[c].splitCount = CountSplits(&cutter->refinement, c);
    PetscCall(CutterVisitCell(cutter, c, turns[c].visits++ == 0));
    turns[c].waiting = cutter->refinement.chordCount > chordCount;
  }
  return 0;
}

/* Collective. */
static PetscErrorCode CutRound(Cutter *cutter, double claims[], CellTurn turns[], int *anyWaiting) {
  LacunaMesh mesh = cutter->refinement.mesh;
  PetscCall(PetscArrayzero(claims, mesh->edgeCount));
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = 0; k < shape.sideCount && turns[c].waiting; k++)
      claims[shape.sides[k].edge] = fmax(claims[shape.sides[k].edge], Precedence(&mesh->cells[c]));
  }
  PetscCall(MeshShare(mesh->edgeCopies, MPI_DOUBLE, 1, MPI_MAX, claims));
  PetscCall(ErrorAgree(mesh->comm, VisitLeaders(cutter, claims, turns)));
  PetscCall(RefinementShareSplits(&cutter->refinement));
  *anyWaiting = 0;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    turns[c].waiting = turns[c].visits < MOST_VISITS &&
                       (turns[c].waiting || CountSplits(&cutter->refinement, c) > turns[c].splitCount);
    *anyWaiting |= turns[c].waiting;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, anyWaiting, 1, MPI_INT, MPI_MAX, mesh->comm));
  return 0;
}

PetscErrorCode MeshCut(LacunaMesh mesh, const CutOptions *options, LacunaMesh *cut, Ancestry *ancestry) {
  IN_PHASE(PHASE_MESH);
  SCOPED_BY(CutterDestroy) Cutter cutter = {0};
  SCOPED_BY(AncestryDestroy) Ancestry unwanted = {0};
  SCOPED CellTurn *turns = NULL;
  SCOPED double *claims = NULL;
  int any = 0;
  if (ancestry) *ancestry = (Ancestry){0};
  CutterStart(mesh, options, &cutter);
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &turns));
  PetscCall(ErrorAgree(mesh->comm, FindDearCells(&cutter, turns, &any)));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, mesh->comm));
  if (any) {
    PetscCall(RefinementCreate(mesh, &cutter.refinement));
    PetscCall(PetscMalloc1(mesh->edgeCount + 1, &claims));
    while (any) PetscCall(CutRound(&cutter, claims, turns, &any));
    any = cutter.refinement.chordCount > 0;
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, mesh->comm));
  }
  if (any) return MeshRefine(&cutter.refinement, cut, ancestry ? ancestry : &unwanted);
  *cut = MeshReference(mesh);
  return 0;
}
