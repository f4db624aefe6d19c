#include "linear/stages.h"

/* Each vertex and edge gets the largest of its copies' `width` values. */
static PetscErrorCode ShareLargest(LacunaMesh mesh, int width, int values[]) {
  PetscCall(MeshShare(mesh->vertexCopies, MPI_INT, width, MPI_MAX, values));
  return MeshShare(mesh->edgeCopies, MPI_INT, width, MPI_MAX, values + (size_t)width * (size_t)mesh->vertexCount);
}

/* All of the border between two ranks goes to one of them, so that it is swept in order. */
static PetscErrorCode ChooseRanks(LacunaMesh mesh, Turn turns[]) {
  SCOPED int *extremes = NULL;
  const size_t count = (size_t)CellEntity(mesh, 0);
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PetscCall(PetscMalloc1(2 * count + 1, &extremes));
  for (size_t entity = 0; entity < count; entity++) extremes[2 * entity] = rank, extremes[2 * entity + 1] = -rank;
  PetscCall(ShareLargest(mesh, 2, extremes));
  for (size_t entity = 0; entity < count; entity++) {
    const int high = extremes[2 * entity], low = -extremes[2 * entity + 1];
    turns[entity] = (Turn){high != low, (high - low) % 2 ? high : low};
  }
  return 0;
}

/* Where several ranks would work in one cell at this stage, all but the highest wait for the next. */
static PetscErrorCode Postpone(LacunaMesh mesh, int stage, Turn turns[], int *anyWaits) {
  SCOPED int *waits = NULL;
  SCOPED PetscInt *entities = NULL;
  PetscCall(PetscCalloc1(CellEntity(mesh, 0) + 1, &waits));
  PetscCall(PetscMalloc1(MostEntities(mesh), &entities));
  *anyWaits = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const PetscInt *end = entities + CellEntities(mesh, cell, entities) - 1;
    int highest = 0;
    for (const PetscInt *entity = entities; entity < end; entity++)
      if (turns[*entity].stage == stage) highest = PetscMax(highest, turns[*entity].rank);
    for (const PetscInt *entity = entities; entity < end; entity++)
      if (turns[*entity].stage == stage && turns[*entity].rank < highest) *anyWaits = waits[*entity] = 1;
  }
  PetscCall(ShareLargest(mesh, 1, waits));
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) turns[entity].stage += waits[entity];
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, anyWaits, 1, MPI_INT, MPI_MAX, mesh->comm));
  return 0;
}

PetscErrorCode StagesPlan(LacunaMesh mesh, Turn turns[], int *stageCount) {
  int ranks;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  PetscCall(ChooseRanks(mesh, turns));
  *stageCount = ranks > 1 ? 2 : 1;
  for (int anyWaits = ranks > 2; anyWaits && *stageCount < STAGE_COUNT; *stageCount += anyWaits)
    PetscCall(Postpone(mesh, *stageCount - 1, turns, &anyWaits));
  return 0;
}
