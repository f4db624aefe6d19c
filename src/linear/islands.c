#include "linear/islands.h"

#include "linear/linear.h"

void IslandsDestroy(Islands *islands) {
  (void)PetscFree(islands->ofEntry);
  (void)KSPDestroy(&islands->ksp);
  (void)MatDestroy(&islands->matrix);
  (void)VecDestroy(&islands->imbalances);
  (void)VecDestroy(&islands->steps);
}

/* A rank also has the sectors and faces that only the cells of other ranks reach. */
static PetscErrorCode MarkEntries(const System *system, const FloatingPieces *pieces, int ofEntry[]) {
  LacunaMesh mesh = system->mesh;
  const Sectors *sectors = &system->d->sectors;
  const Numbering *numbering = &system->numbering;
  SCOPED double *sectorsPlusOne = NULL;
  SCOPED int(*facesPlusOne)[2] = NULL;
  PetscCall(PetscCalloc1(SectorCount(sectors), &sectorsPlusOne));
  PetscCall(PetscCalloc1(mesh->edgeCount, &facesPlusOne));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const int plusOne = pieces->ofEntity[CellEntity(mesh, cell)] + 1;
      facesPlusOne[side->edge][SideFace(sectors, *side)] = plusOne;
      if (SideSector(sectors, *side) >= 0) sectorsPlusOne[SideSector(sectors, *side)] = plusOne;
    }
  }
  PetscCall(SectorsShare(sectors, 1, MPI_MAX, sectorsPlusOne));
  PetscCall(MeshShare(mesh->edgeCopies, MPI_INT, 2, MPI_MAX, facesPlusOne));
  for (PetscInt entry = 0; entry < numbering->localSize; entry++)
    ofEntry[entry] = entry < SectorCount(sectors) ? (int)sectorsPlusOne[entry] - 1 : -1;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (int k = 0, count = NumberingCoarseCount(numbering, EdgeEntity(mesh, edge)); k < count; k++)
      ofEntry[numbering->firsts[EdgeEntity(mesh, edge)] + k] = facesPlusOne[edge][k % FaceCount(sectors, edge)] - 1;
  return 0;
}

/* Whether this copy of the edge adds a contact between two islands, or an island and the rest (-1). */
static bool LinksIslands(const Islands *islands, const System *system, PetscInt edge, PetscInt pair[2]) {
  if (!ContactAt(&system->contacts, edge) || !system->mesh->edges[edge].master) return false;
  for (int face = 0; face < 2; face++) {
    const PetscInt sector = SectorAtEnd(&system->d->sectors, edge, face, 0);
    pair[face] =
        islands->ofEntry[sector < 0 ? system->numbering.firsts[EdgeEntity(system->mesh, edge)] + face : sector];
  }
  return pair[0] != pair[1];
}

/* The whole flux through a contact for this jump. */
static double TotalFlux(const System *system, PetscInt edge, const double jump[]) {
  const int joints = NumberingCoarseCount(&system->numbering, EdgeEntity(system->mesh, edge)) / 2;
  double flux = 0;
  for (int row = 0; row < 2 + joints; row++) flux += ContactFlux(ContactAt(&system->contacts, edge), row, jump);
  return flux;
}

static PetscErrorCode AddLinks(const Islands *islands, const System *system, Mat matrix) {
  PetscInt pair[2];
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    if (!LinksIslands(islands, system, edge, pair)) continue;
    const Contact *contact = ContactAt(&system->contacts, edge);
    const double link = contact->conductance * contact->mass.size, block[] = {link, -link, -link, link};
    PetscCall(MatSetValues(matrix, 2, pair, 2, pair, block, ADD_VALUES));
  }
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

static void MatrixRelease(Mat *matrix) {
  (void)MatDestroy(matrix);
}

static PetscErrorCode CreateMatrix(MPI_Comm comm, int size, MatType type, Mat *matrix) {
  PetscCall(MatCreate(comm, matrix));
  PetscCall(MatSetSizes(*matrix, PETSC_DECIDE, PETSC_DECIDE, size, size));
  return MatSetType(*matrix, type);
}

static PetscErrorCode CreateSolver(const System *system, Islands *islands) {
  MPI_Comm comm = system->mesh->comm;
  SCOPED_BY(MatrixRelease) Mat pattern = NULL;
  PetscCall(CreateMatrix(comm, islands->count, MATPREALLOCATOR, &pattern));
  PetscCall(CreateMatrix(comm, islands->count, MATAIJ, &islands->matrix));
  PetscCall(MatSetUp(pattern));
  PetscCall(AddLinks(islands, system, pattern));
  PetscCall(MatPreallocatorPreallocate(pattern, PETSC_TRUE, islands->matrix));
  PetscCall(AddLinks(islands, system, islands->matrix));
  PetscCall(MatSetOption(islands->matrix, MAT_SPD, PETSC_TRUE));
  PetscCall(MatCreateVecs(islands->matrix, &islands->steps, &islands->imbalances));
  PetscCall(VecSetOption(islands->imbalances, VEC_IGNORE_NEGATIVE_INDICES, PETSC_TRUE));
  PetscCall(KSPCreate(comm, &islands->ksp));
  PetscCall(KSPSetOptionsPrefix(islands->ksp, "island_"));
  PetscCall(KSPSetOperators(islands->ksp, islands->matrix, islands->matrix));
  return UseDirectSolver(islands->ksp);
}

PetscErrorCode IslandsCreate(const System *system, Islands *islands) {
  SCOPED_BY(FloatingPiecesDestroy) FloatingPieces pieces = {0};
  if (!system->contacts.anyWeak) return 0;
  PetscCall(
      FloatingIslandsFind(system->d, system->cells, &system->terms, &system->contacts, &system->floating, &pieces));
  islands->count = pieces.count;
  if (!islands->count) return 0;
  PetscCall(PetscMalloc1(system->numbering.localSize, &islands->ofEntry));
  PetscCall(MarkEntries(system, &pieces, islands->ofEntry));
  return CreateSolver(system, islands);
}

/* The cells' own fluxes add up to zero on an island, and are left out for their rounding. */
static PetscErrorCode FindImbalances(const Islands *islands, const System *system, const double densities[],
                                     const double u[]) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  SCOPED double *zero = NULL, *loads = NULL;
  Totals totals;
  PetscInt pair[2];
  PetscCall(CellVectorsCreate(system, &work));
  PetscCall(PetscCalloc1(system->numbering.localSize, &zero));
  PetscCall(PetscMalloc1(system->numbering.localSize, &loads));
  PetscCall(OperatorResidual(system, zero, densities, loads, &totals));
  PetscCall(VecSet(islands->imbalances, 0));
  for (PetscInt entry = 0; entry < system->numbering.localSize; entry++)
    if (loads[entry] != 0)
      PetscCall(VecSetValue(islands->imbalances, islands->ofEntry[entry], loads[entry], ADD_VALUES));
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    if (!LinksIslands(islands, system, edge, pair)) continue;
    (void)JumpVectorsGather(system, edge, u, &work);
    const double flux = TotalFlux(system, edge, work.g);
    PetscCall(VecSetValues(islands->imbalances, 2, pair, (double[]){-flux, flux}, ADD_VALUES));
  }
  PetscCall(VecAssemblyBegin(islands->imbalances));
  return VecAssemblyEnd(islands->imbalances);
}

PetscErrorCode IslandsRelax(const Islands *islands, const System *system, const double densities[], double u[]) {
  SCOPED double *all = NULL;
  const double *own;
  PetscInt low, high;
  KSPConvergedReason reason;
  if (!islands->count) return 0;
  PetscCall(FindImbalances(islands, system, densities, u));
  PetscCall(KSPSolve(islands->ksp, islands->imbalances, islands->steps));
  PetscCall(KSPGetConvergedReason(islands->ksp, &reason));
  if (reason < 0)
    return ErrorRaise(LACUNA_NOT_CONVERGED, "the largest contact resistances differ by more than double precision");
  PetscCall(PetscCalloc1(islands->count, &all));
  PetscCall(VecGetOwnershipRange(islands->steps, &low, &high));
  PetscCall(VecGetArrayRead(islands->steps, &own));
  PetscCall(PetscArraycpy(all + low, own, high - low));
  PetscCall(VecRestoreArrayRead(islands->steps, &own));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, all, islands->count, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  for (PetscInt entry = 0; entry < system->numbering.localSize; entry++)
    if (islands->ofEntry[entry] >= 0) u[entry] += all[islands->ofEntry[entry]];
  return 0;
}

PetscErrorCode IslandsGatherResidual(const Islands *islands, const Numbering *numbering, const double residual[],
                                     Vec b) {
  SCOPED double(*totals)[2] = NULL;
  SCOPED double *centred = NULL;
  if (!islands->count) return NumberingGather(numbering, residual, b);
  PetscCall(PetscMalloc1(numbering->localSize, &centred));
  PetscCall(PetscCalloc1(islands->count, &totals));
  for (PetscInt entry = 0; entry < numbering->localSize; entry++) {
    const int island = islands->ofEntry[entry];
    if (island >= 0 && numbering->globals[entry] >= 0) totals[island][0] += residual[entry], totals[island][1]++;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, totals, 2 * islands->count, MPI_DOUBLE, MPI_SUM, numbering->layout->comm));
  for (PetscInt entry = 0; entry < numbering->localSize; entry++) {
    const int island = islands->ofEntry[entry];
    centred[entry] = residual[entry];
    if (island >= 0 && numbering->globals[entry] >= 0) centred[entry] -= totals[island][0] / totals[island][1];
  }
  return NumberingGather(numbering, centred, b);
}
