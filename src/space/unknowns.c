/* Which local entries have unknowns, and the numbers of those. */
#include "space/numbering.h"

#include "base/grow.h"

typedef enum { ENTRY_FREE, ENTRY_HELD, ENTRY_ON_CONDUCTOR } EntryRole;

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
      total = FirstSector(numbering->sectors, entity + 1);
    else if (entity < CellEntity(mesh, 0)) {
      const EdgeTraces traces = SpaceEdge(numbering->space, entity - mesh->vertexCount);
      total += (PetscInt64)FaceCount(numbering->sectors, entity - mesh->vertexCount) * TracesCount(&traces);
    } else if (interiorCounts)
      total += interiorCounts[entity - CellEntity(mesh, 0)];
    PetscCall(RefuseOverflow(total));
    numbering->firsts[entity + 1] = (PetscInt)total;
  }
  numbering->localSize = (PetscInt)total;
  return PetscMalloc1(numbering->localSize, &numbering->globals);
}

/* `place` counts the entity's local entries from 0. */
static EntryRole FindRole(const Discretization *d, const NumberingChoices *choices, PetscInt entity, PetscInt place) {
  if (entity >= CellEntity(d->mesh, 0)) return ENTRY_FREE;
  const PetscInt edge = entity - d->mesh->vertexCount;
  const VertexState *sector = edge < 0 ? &d->sectorStates[FirstSector(&d->sectors, entity) + place] : NULL;
  if (sector ? sector->held : IsDirichlet(EdgeCondition(d, edge)) || (choices->eliminated && choices->eliminated[edge]))
    return ENTRY_HELD;
  const bool pinned = choices->pinned && choices->pinned[entity];
  const ConductorPart *conductor = ConductorAt(&d->conductors, entity);
  if (!conductor) return pinned && !place ? ENTRY_HELD : ENTRY_FREE;
  if (sector && !sector->conducting) return ENTRY_FREE;
  return pinned || conductor->grounded ? ENTRY_HELD : ENTRY_ON_CONDUCTOR;
}

/* Leaves each entry's role in `globals`. */
static void CountUnknowns(const Discretization *d, const NumberingChoices *choices, Numbering *numbering) {
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++) {
    const PetscInt first = numbering->firsts[entity], end = numbering->firsts[entity + 1];
    IndexBlock *block = &numbering->blocks[entity];
    *block = (IndexBlock){-1, 0};
    for (PetscInt entry = first; entry < end; entry++) {
      /* On an edge only the first entry can differ from the rest. */
      const bool repeats = entity >= d->mesh->vertexCount && entry > first + 1;
      numbering->globals[entry] =
          repeats ? numbering->globals[entry - 1] : (PetscInt)FindRole(d, choices, entity, entry - first);
      block->count += numbering->globals[entry] == ENTRY_FREE;
    }
    if (entity < CellEntity(d->mesh, 0) && LeadsConductor(d->mesh, &d->conductors, entity))
      block->count = FindRole(d, choices, entity, 0) == ENTRY_ON_CONDUCTOR;
  }
}

/* Numbers this rank's masters from 0, in the order that its cells reach them, which keeps the matrix banded. */
static PetscErrorCode NumberMasters(Numbering *numbering, PetscInt *count) {
  LacunaMesh mesh = numbering->space->mesh;
  SCOPED PetscInt *entities = NULL;
  PetscCall(PetscMalloc1(MostEntities(mesh), &entities));
  *count = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    for (int k = 0, n = CellEntities(mesh, cell, entities); k < n; k++) {
      IndexBlock *block = &numbering->blocks[entities[k]];
      if (block->first >= 0 || !EntityIsMaster(mesh, entities[k])) continue;
      block->first = *count;
      *count += block->count;
    }
  return 0;
}

static PetscErrorCode NumberBlocks(Numbering *numbering) {
  LacunaMesh mesh = numbering->space->mesh;
  PetscInt owned, first;
  PetscCall(NumberMasters(numbering, &owned));
  PetscInt64 total = owned;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPIU_INT64, MPI_SUM, mesh->comm));
  PetscCall(RefuseOverflow(total));
  PetscCall(PetscLayoutCreateFromSizes(mesh->comm, owned, (PetscInt)total, 1, &numbering->layout));
  PetscCall(PetscLayoutGetRange(numbering->layout, &first, NULL));
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++) numbering->blocks[entity].first += first;
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_INT, 2, MPI_REPLACE, numbering->blocks));
  return MeshShare(mesh->edgeCopies, MPIU_INT, 2, MPI_REPLACE, numbering->blocks + mesh->vertexCount);
}

static PetscErrorCode NumberConductors(const Discretization *d, Numbering *numbering) {
  const PetscInt count = CellEntity(d->mesh, 0);
  SCOPED double *plusOne = NULL;
  PetscCall(PetscCalloc1(count, &plusOne));
  PetscCall(PetscMalloc1(count + 1, &numbering->conductors));
  for (PetscInt entity = 0; entity < count; entity++)
    if (LeadsConductor(d->mesh, &d->conductors, entity) && numbering->blocks[entity].count)
      plusOne[entity] = (double)numbering->blocks[entity].first + 1;
  PetscCall(ConductorsSum(d->mesh, &d->conductors, plusOne));
  for (PetscInt entity = 0; entity < count; entity++) numbering->conductors[entity] = (PetscInt)plusOne[entity] - 1;
  return 0;
}

/* Turns the roles into unknowns. */
static void NumberEntries(Numbering *numbering) {
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++) {
    PetscInt next = numbering->blocks[entity].first;
    for (PetscInt entry = numbering->firsts[entity]; entry < numbering->firsts[entity + 1]; entry++) {
      const PetscInt role = numbering->globals[entry];
      numbering->globals[entry] = role == ENTRY_FREE   ? next++
                                  : role == ENTRY_HELD ? -1
                                                       : NumberingConductor(numbering, entity);
    }
  }
}

/* Gives the two sectors at each end of a tight edge the lesser of their keys. Returns whether any changed. */
static bool JoinTightSectors(const Sectors *sectors, const bool tight[], double keys[]) {
  bool changed = false;
  for (PetscInt edge = 0; edge < sectors->mesh->edgeCount; edge++)
    for (int end = 0; end < 2 && tight[edge] && sectors->mesh->edges[edge].ends[0] >= 0; end++) {
      double *left = &keys[SectorAtEnd(sectors, edge, 0, end)], *right = &keys[SectorAtEnd(sectors, edge, 1, end)];
      changed |= *left != *right;
      *left = *right = PetscMin(*left, *right);
    }
  return changed;
}

/* Sectors that tight contacts join have one base: a held one if they can, else a conductor, else the first. A key is
 * that unknown, with a conductor's put below all others but -1. */
static PetscErrorCode FindSectorBases(const bool tight[], Numbering *numbering) {
  const Sectors *sectors = numbering->sectors;
  const double shift = (double)numbering->layout->N;
  SCOPED double *keys = NULL;
  PetscCall(PetscMalloc1(SectorCount(sectors) + 1, &keys));
  for (PetscInt vertex = 0; vertex < sectors->mesh->vertexCount; vertex++)
    for (PetscInt sector = numbering->firsts[vertex]; sector < numbering->firsts[vertex + 1]; sector++) {
      const PetscInt own = numbering->globals[sector];
      keys[sector] = (double)own + (own < 0 || own == NumberingConductor(numbering, vertex) ? 0 : shift);
    }
  for (int changed = 1; changed;) {
    changed = JoinTightSectors(sectors, tight, keys);
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, sectors->mesh->comm));
    PetscCall(SectorsShare(sectors, 1, MPI_MIN, keys));
  }
  for (PetscInt sector = 0; sector < SectorCount(sectors); sector++) {
    const PetscInt base = (PetscInt)(keys[sector] < shift ? keys[sector] : keys[sector] - shift);
    if (base != numbering->globals[sector]) numbering->bases[sector] = base;
  }
  return 0;
}

static PetscErrorCode FindBases(const bool tight[], Numbering *numbering) {
  LacunaMesh mesh = numbering->space->mesh;
  PetscCall(PetscMalloc1(numbering->localSize + 1, &numbering->bases));
  for (PetscInt entry = 0; entry < numbering->localSize; entry++) numbering->bases[entry] = -1;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const PetscInt *firsts = numbering->firsts + EdgeEntity(mesh, edge);
    for (PetscInt entry = firsts[0]; entry < firsts[1] && tight[edge]; entry += 2)
      numbering->bases[entry + 1] = numbering->globals[entry];
  }
  return FindSectorBases(tight, numbering);
}

static PetscErrorCode CreateScatter(const Numbering *numbering, const PetscInt unknowns[], PetscSF *scatter) {
  SCOPED LIST_OF(PetscInt) leaves = {0}, roots = {0};
  for (PetscInt entry = 0; entry < numbering->localSize; entry++) {
    if (unknowns[entry] < 0 || NumberingOwns(numbering, unknowns[entry])) continue;
    LIST_APPEND(&leaves, entry);
    LIST_APPEND(&roots, unknowns[entry]);
  }
  PetscCall(PetscSFCreate(numbering->space->mesh->comm, scatter));
  return PetscSFSetGraphLayout(*scatter, numbering->layout, (PetscInt)leaves.count, leaves.items, PETSC_COPY_VALUES,
                               roots.items);
}

PetscErrorCode NumberingCreate(const Discretization *d, const NumberingChoices *choices, Numbering *numbering) {
  LacunaMesh mesh = d->mesh;
  *numbering =
      (Numbering){.space = &d->space, .sectors = &d->sectors, .entityCount = CellEntity(mesh, mesh->cellCount)};
  PetscCall(ErrorAgree(mesh->comm, CountLocal(choices->interiorCounts, numbering)));
  PetscCall(PetscMalloc1(numbering->entityCount + 1, &numbering->blocks));
  CountUnknowns(d, choices, numbering);
  PetscCall(NumberBlocks(numbering));
  if (d->conductors.parts) PetscCall(NumberConductors(d, numbering));
  NumberEntries(numbering);
  PetscCall(CreateScatter(numbering, numbering->globals, &numbering->scatters[0]));
  if (!choices->tight) return 0;
  PetscCall(FindBases(choices->tight, numbering));
  return CreateScatter(numbering, numbering->bases, &numbering->scatters[1]);
}
