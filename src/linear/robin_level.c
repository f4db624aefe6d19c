#include "linear/robin_level.h"

#include "linear/dual.h"

/* Gives each piece its value, or 1 without `values`. */
static void FillPieces(const Numbering *numbering, const FloatingPieces *pieces, const double values[],
                       double local[]) {
  for (PetscInt entity = 0; entity < CellEntity(numbering->space->mesh, 0); entity++)
    for (int k = 0, count = NumberingCoarseCount(numbering, entity); k < count && pieces->ofEntity[entity] >= 0; k++)
      local[numbering->firsts[entity] + k] = values ? values[pieces->ofEntity[entity]] : 1;
}

/* Adds this rank's share of each piece's load. */
static PetscErrorCode AddLoads(const System *system, const FloatingPieces *pieces, double sums[]) {
  const Numbering *numbering = &system->numbering;
  SCOPED double *zero = NULL, *loads = NULL;
  Totals totals;
  PetscCall(PetscCalloc1(numbering->localSize, &zero));
  PetscCall(PetscMalloc1(numbering->localSize, &loads));
  PetscCall(OperatorResidual(system, zero, NULL, loads, &totals));
  for (PetscInt entity = 0; entity < CellEntity(system->mesh, 0); entity++)
    for (int k = 0, count = NumberingCoarseCount(numbering, entity); k < count && pieces->ofEntity[entity] >= 0; k++)
      sums[pieces->ofEntity[entity]] += loads[numbering->firsts[entity] + k];
  return 0;
}

PetscErrorCode RobinLevelFind(const System *system, double level[]) {
  SCOPED_BY(FloatingPiecesDestroy) FloatingPieces pieces = {0};
  SCOPED_BY(DualProblemDestroy) DualProblem unitAmbient = {0};
  SCOPED double *sums = NULL; /* the loads, then those of the ambient value 1 */
  PetscCall(AllPiecesFind(system->d, system->cells, &system->terms, &pieces));
  PetscCall(PetscCalloc1(2 * pieces.count, &sums));
  FillPieces(&system->numbering, &pieces, NULL, level);
  PetscCall(DualProblemCreate(system, level, &unitAmbient));
  PetscCall(AddLoads(system, &pieces, sums));
  PetscCall(AddLoads(&unitAmbient.system, &pieces, sums + pieces.count));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2 * pieces.count, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  for (int piece = 0; piece < pieces.count; piece++) sums[piece] /= sums[pieces.count + piece];
  FillPieces(&system->numbering, &pieces, sums, level);
  return 0;
}
