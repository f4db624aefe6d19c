#include "space/numbering.h"

void NumberingDestroy(Numbering *numbering) {
  (void)PetscFree(numbering->firsts);
  (void)PetscFree(numbering->globals);
  (void)PetscLayoutDestroy(&numbering->layout);
  (void)PetscSFDestroy(&numbering->scatter);
}

int MostEntities(LacunaMesh mesh) {
  int sides = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) sides = PetscMax(sides, mesh->cells[cell].sideCount);
  return 2 * sides + 1;
}

int CellEntities(LacunaMesh mesh, PetscInt cell, PetscInt entities[]) {
  const Shape shape = MeshShape(mesh, cell);
  int count = 0;
  for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
    const PetscInt vertex = mesh->edges[side->edge].ends[side->reversed];
    if (vertex >= 0) entities[count++] = vertex;
    entities[count++] = EdgeEntity(mesh, side->edge);
  }
  entities[count++] = CellEntity(mesh, cell);
  return count;
}

static PetscInt *AppendEntity(const Numbering *numbering, PetscInt entity, PetscInt *next) {
  for (PetscInt entry = numbering->firsts[entity]; entry < numbering->firsts[entity + 1]; entry++) *next++ = entry;
  return next;
}

void NumberingCell(const Numbering *numbering, PetscInt cell, PetscInt entries[]) {
  LacunaMesh mesh = numbering->space->mesh;
  const Shape shape = MeshShape(mesh, cell);
  for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
    const PetscInt vertex = mesh->edges[side->edge].ends[side->reversed];
    if (vertex >= 0) *entries++ = vertex;
    entries = AppendEntity(numbering, EdgeEntity(mesh, side->edge), entries);
  }
  (void)AppendEntity(numbering, CellEntity(mesh, cell), entries);
}

void NumberingEdge(const Numbering *numbering, PetscInt edge, PetscInt entries[]) {
  LacunaMesh mesh = numbering->space->mesh;
  entries[0] = mesh->edges[edge].ends[0];
  entries[1] = mesh->edges[edge].ends[1];
  (void)AppendEntity(numbering, EdgeEntity(mesh, edge), entries + 2);
}

const double *NumberingEdgeValues(const Numbering *numbering, PetscInt edge, const double local[], double vertices[2]) {
  LacunaMesh mesh = numbering->space->mesh;
  for (int end = 0; end < 2; end++)
    vertices[end] = mesh->edges[edge].ends[end] < 0 ? 0 : local[mesh->edges[edge].ends[end]];
  return local + numbering->firsts[EdgeEntity(mesh, edge)];
}

int NumberingCoarseCount(const Numbering *numbering, PetscInt entity) {
  LacunaMesh mesh = numbering->space->mesh;
  if (entity < mesh->vertexCount) return 1;
  if (entity >= CellEntity(mesh, 0)) return 0;
  const EdgeTraces traces = SpaceEdge(numbering->space, entity - mesh->vertexCount);
  return TracesJointCount(&traces);
}

static PetscErrorCode RefuseOverflow(PetscInt64 count) {
  REQUIRE(count <= PETSC_MAX_INT,
          "%lld functions overflow this PETSc's 32-bit indices; ask for less accuracy, or build against a PETSc "
          "configured --with-64-bit-indices",
          (long long)count);
  return 0;
}

static PetscErrorCode CountLocal(const int interiorCounts[], Numbering *numbering) {
  LacunaMesh mesh = numbering->space->mesh;
  PetscInt64 total = 0;
  PetscCall(PetscCalloc1(numbering->entityCount + 1, &numbering->firsts));
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++) {
    if (entity < mesh->vertexCount)
      total++;
    else if (entity < CellEntity(mesh, 0)) {
      const EdgeTraces traces = SpaceEdge(numbering->space, entity - mesh->vertexCount);
      total += TracesCount(&traces);
    } else if (interiorCounts)
      total += interiorCounts[entity - CellEntity(mesh, 0)];
    PetscCall(RefuseOverflow(total));
    numbering->firsts[entity + 1] = (PetscInt)total;
  }
  numbering->localSize = (PetscInt)total;
  return PetscMalloc1(numbering->localSize, &numbering->globals);
}

bool EntityIsMaster(LacunaMesh mesh, PetscInt entity) {
  if (entity < mesh->vertexCount) return mesh->vertices[entity].master;
  return entity >= CellEntity(mesh, 0) || mesh->edges[entity - mesh->vertexCount].master;
}

/* Numbers this rank's masters from 0, in the order that its cells reach them, which keeps the matrix banded. */
static PetscErrorCode NumberMasters(const Numbering *numbering, const int held[], PetscInt starts[], PetscInt *count) {
  LacunaMesh mesh = numbering->space->mesh;
  SCOPED PetscInt *entities = NULL;
  PetscCall(PetscMalloc1(MostEntities(mesh), &entities));
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++) starts[entity] = -1;
  *count = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    for (int k = 0, n = CellEntities(mesh, cell, entities); k < n; k++) {
      const PetscInt entity = entities[k];
      if (starts[entity] >= 0 || !EntityIsMaster(mesh, entity)) continue;
      starts[entity] = *count;
      *count += numbering->firsts[entity + 1] - numbering->firsts[entity] - held[entity];
    }
  return 0;
}

static PetscErrorCode CreateScatter(Numbering *numbering) {
  SCOPED PetscInt *leaves = NULL, *roots = NULL;
  PetscInt count = 0;
  PetscCall(PetscMalloc1(numbering->localSize, &leaves));
  PetscCall(PetscMalloc1(numbering->localSize, &roots));
  for (PetscInt entry = 0; entry < numbering->localSize; entry++)
    if (numbering->globals[entry] >= 0) leaves[count] = entry, roots[count++] = numbering->globals[entry];
  PetscCall(PetscSFCreate(numbering->space->mesh->comm, &numbering->scatter));
  return PetscSFSetGraphLayout(numbering->scatter, numbering->layout, count, leaves, PETSC_COPY_VALUES, roots);
}

PetscErrorCode NumberingCreate(const Space *space, const int interiorCounts[], HeldCount *heldCount,
                               const void *context, Numbering *numbering) {
  LacunaMesh mesh = space->mesh;
  SCOPED PetscInt *starts = NULL;
  SCOPED int *held = NULL;
  PetscInt owned, first;
  *numbering = (Numbering){.space = space, .entityCount = CellEntity(mesh, mesh->cellCount)};
  PetscCall(ErrorAgree(mesh->comm, CountLocal(interiorCounts, numbering)));
  PetscCall(PetscMalloc1(numbering->entityCount, &starts));
  PetscCall(PetscCalloc1(numbering->entityCount, &held));
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++)
    held[entity] = heldCount(entity, (int)(numbering->firsts[entity + 1] - numbering->firsts[entity]), context);
  PetscCall(NumberMasters(numbering, held, starts, &owned));

  PetscInt64 total = owned;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPIU_INT64, MPI_SUM, mesh->comm));
  PetscCall(RefuseOverflow(total));
  PetscCall(PetscLayoutCreateFromSizes(mesh->comm, owned, (PetscInt)total, 1, &numbering->layout));
  PetscCall(PetscLayoutGetRange(numbering->layout, &first, NULL));
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++) starts[entity] += first;
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_INT, 1, MPI_REPLACE, starts));
  PetscCall(MeshShare(mesh->edgeCopies, MPIU_INT, 1, MPI_REPLACE, starts + mesh->vertexCount));
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++)
    for (PetscInt entry = numbering->firsts[entity], k = -held[entity]; entry < numbering->firsts[entity + 1];
         entry++, k++)
      numbering->globals[entry] = k < 0 ? -1 : starts[entity] + k;
  return CreateScatter(numbering);
}

PetscErrorCode NumberingGather(const Numbering *numbering, const double local[], Vec global) {
  double *values;
  PetscCall(VecSet(global, 0));
  PetscCall(VecGetArray(global, &values));
  PetscCall(PetscSFReduceBegin(numbering->scatter, MPIU_REAL, local, values, MPIU_SUM));
  PetscCall(PetscSFReduceEnd(numbering->scatter, MPIU_REAL, local, values, MPIU_SUM));
  return VecRestoreArray(global, &values);
}

PetscErrorCode NumberingAddTo(const Numbering *numbering, Vec global, double local[]) {
  const double *values;
  PetscCall(VecGetArrayRead(global, &values));
  PetscCall(PetscSFBcastBegin(numbering->scatter, MPIU_REAL, values, local, MPIU_SUM));
  PetscCall(PetscSFBcastEnd(numbering->scatter, MPIU_REAL, values, local, MPIU_SUM));
  return VecRestoreArrayRead(global, &values);
}
