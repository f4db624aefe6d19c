#include "space/numbering.h"

void NumberingDestroy(Numbering *numbering) {
  (void)PetscFree(numbering->firsts);
  (void)PetscFree(numbering->globals);
  (void)PetscFree(numbering->bases);
  (void)PetscFree(numbering->blocks);
  (void)PetscFree(numbering->conductors);
  (void)PetscLayoutDestroy(&numbering->layout);
  for (int k = 0; k < 2; k++) (void)PetscSFDestroy(&numbering->scatters[k]);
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

/* The faces of an edge take turns, so that the joints of both come first. */
static PetscInt *AppendEntity(const Numbering *numbering, PetscInt entity, int face, int faceCount, PetscInt *next) {
  for (PetscInt entry = numbering->firsts[entity] + face; entry < numbering->firsts[entity + 1]; entry += faceCount)
    *next++ = entry;
  return next;
}

void NumberingCell(const Numbering *numbering, PetscInt cell, PetscInt entries[]) {
  LacunaMesh mesh = numbering->space->mesh;
  const Sectors *sectors = numbering->sectors;
  const Shape shape = MeshShape(mesh, cell);
  for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
    const PetscInt sector = SideSector(sectors, *side);
    if (sector >= 0) *entries++ = sector;
    entries = AppendEntity(numbering, EdgeEntity(mesh, side->edge), SideFace(sectors, *side),
                           FaceCount(sectors, side->edge), entries);
  }
  (void)AppendEntity(numbering, CellEntity(mesh, cell), 0, 1, entries);
}

int NumberingEdge(const Numbering *numbering, PetscInt edge, int face, PetscInt entries[]) {
  const Sectors *sectors = numbering->sectors;
  for (int end = 0; end < 2; end++) entries[end] = SectorAtEnd(sectors, edge, face, end);
  return (int)(AppendEntity(numbering, EdgeEntity(sectors->mesh, edge), face, FaceCount(sectors, edge), entries + 2) -
               entries);
}

int NumberingCoarseCount(const Numbering *numbering, PetscInt entity) {
  LacunaMesh mesh = numbering->space->mesh;
  if (entity < mesh->vertexCount) return (int)(numbering->firsts[entity + 1] - numbering->firsts[entity]);
  if (entity >= CellEntity(mesh, 0)) return 0;
  const EdgeTraces traces = SpaceEdge(numbering->space, entity - mesh->vertexCount);
  return FaceCount(numbering->sectors, entity - mesh->vertexCount) * TracesJointCount(&traces);
}

PetscErrorCode NumberingGather(const Numbering *numbering, const double local[], Vec global) {
  double *values;
  PetscCall(VecSet(global, 0));
  PetscCall(VecGetArray(global, &values));
  for (int k = 0; k < 2 && numbering->scatters[k]; k++) {
    const PetscInt *unknowns = k ? numbering->bases : numbering->globals;
    for (PetscInt entry = 0; entry < numbering->localSize; entry++)
      if (NumberingOwns(numbering, unknowns[entry]))
        values[unknowns[entry] - numbering->layout->rstart] += local[entry];
    PetscCall(PetscSFReduceBegin(numbering->scatters[k], MPIU_REAL, local, values, MPIU_SUM));
    PetscCall(PetscSFReduceEnd(numbering->scatters[k], MPIU_REAL, local, values, MPIU_SUM));
  }
  return VecRestoreArray(global, &values);
}

PetscErrorCode NumberingAddTo(const Numbering *numbering, Vec global, double local[]) {
  const double *values;
  PetscCall(VecGetArrayRead(global, &values));
  for (int k = 0; k < 2 && numbering->scatters[k]; k++) {
    const PetscInt *unknowns = k ? numbering->bases : numbering->globals;
    for (PetscInt entry = 0; entry < numbering->localSize; entry++)
      if (NumberingOwns(numbering, unknowns[entry]))
        local[entry] += values[unknowns[entry] - numbering->layout->rstart];
    PetscCall(PetscSFBcastBegin(numbering->scatters[k], MPIU_REAL, values, local, MPIU_SUM));
    PetscCall(PetscSFBcastEnd(numbering->scatters[k], MPIU_REAL, values, local, MPIU_SUM));
  }
  return VecRestoreArrayRead(global, &values);
}
