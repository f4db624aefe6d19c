#include "space/space.h"

#include "base/exchange.h"
#include "base/grow.h"

void SpaceDestroy(Space *space) {
  (void)PetscFree(space->firstSpans);
  (void)PetscFree(space->spans);
  (void)PetscFree(space->bases);
  ArenaDestroy(&space->basisMemory);
  space->spanCapacity = 0;
}

EdgeTraces SpaceEdge(const Space *space, PetscInt edge) {
  const int spanCount = (int)(space->firstSpans[edge + 1] - space->firstSpans[edge]);
  const bool mirror = space->transmissions && space->transmissions[edge] != NO_MIRROR && spanCount == 1;
  return (EdgeTraces){.closed = space->mesh->edges[edge].ends[0] < 0,
                      .fixed = space->fixed && space->fixed[edge],
                      .mirror = mirror,
                      .spanCount = spanCount,
                      .transmission = mirror ? space->transmissions[edge] : 0,
                      .spans = space->spans + space->firstSpans[edge],
                      .basis = space->bases ? space->bases[edge] : (Dense){0}};
}

PetscErrorCode SpaceCell(Arena *arena, const Space *space, PetscInt cell, EdgeTraces **traces) {
  const Shape shape = MeshShape(space->mesh, cell);
  PetscCall(ArenaTake(arena, shape.sideCount, traces));
  for (int side = 0; side < shape.sideCount; side++) (*traces)[side] = SpaceEdge(space, shape.sides[side].edge);
  return 0;
}

static PetscErrorCode StartSpans(Space *space) {
  return space->firstSpans ? 0 : PetscCalloc1(space->mesh->edgeCount + 1, &space->firstSpans);
}

PetscErrorCode SpaceAddSpan(Space *space, PetscInt edge, Span span) {
  PetscCall(StartSpans(space));
  const PetscInt count = PetscMax(space->firstSpans[edge], space->firstSpans[edge + 1]);
  PetscCall(GROW(space->spans, space->spanCapacity, PetscMax(count + 1, space->mesh->edgeCount)));
  space->spans[count] = span;
  space->firstSpans[edge + 1] = count + 1;
  return 0;
}

void SpaceTakeSpans(Space *space, Space *other) {
  if (!other->firstSpans) return;
  SpaceDestroy(space);
  space->firstSpans = other->firstSpans;
  space->spans = other->spans;
  space->spanCapacity = other->spanCapacity;
  *other = (Space){.mesh = other->mesh};
}

PetscErrorCode SpaceUniform(Space *space, int degree) {
  PetscCall(StartSpans(space));
  for (PetscInt edge = 0; edge < space->mesh->edgeCount; edge++)
    PetscCall(SpaceAddSpan(space, edge, (Span){0, 1, degree}));
  return 0;
}

static PetscErrorCode EdgeIds(LacunaMesh mesh, PetscInt **ids) {
  PetscCall(PetscMalloc1(mesh->edgeCount, ids));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) (*ids)[edge] = mesh->edges[edge].id;
  return 0;
}

PetscErrorCode SpaceMove(const Space *space, Space *moved) {
  LacunaMesh from = space->mesh, to = moved->mesh;
  SCOPED PetscInt *offeredIds = NULL, *wantedIds = NULL;
  SCOPED size_t *starts = NULL;
  SCOPED_BY(RowsDestroy) Rows fetched = {0};
  PetscCall(EdgeIds(from, &offeredIds));
  PetscCall(EdgeIds(to, &wantedIds));
  PetscCall(PetscMalloc1(from->edgeCount + 1, &starts));
  for (PetscInt edge = 0; edge <= from->edgeCount; edge++)
    starts[edge] = (size_t)space->firstSpans[edge] * sizeof(Span);
  const Rows offered = {from->edgeCount, starts, (char *)space->spans};
  PetscCall(ExchangeRows(from->comm, from->globalEdgeCount, offeredIds, &offered, to->edgeCount, wantedIds, &fetched));
  PetscCall(StartSpans(moved));
  for (PetscInt edge = 0; edge < to->edgeCount; edge++)
    for (size_t at = fetched.starts[edge]; at < fetched.starts[edge + 1]; at += sizeof(Span)) {
      Span span;
      memcpy(&span, fetched.bytes + at, sizeof span);
      PetscCall(SpaceAddSpan(moved, edge, span));
    }
  return 0;
}

static void DestroyForest(PetscSF *forest) {
  (void)PetscSFDestroy(forest);
}

PetscErrorCode EdgeRowsShare(LacunaMesh mesh, const PetscInt starts[], MPI_Op op, double data[]) {
  PetscInt copyCount, leafCount = 0, *leaves;
  const PetscInt *copies;
  const PetscSFNode *masters;
  PetscSFNode *roots;
  SCOPED PetscInt *masterStarts = NULL;
  SCOPED_BY(DestroyForest) PetscSF forest = NULL;
  PetscCall(PetscMalloc1(mesh->edgeCount, &masterStarts));
  PetscCall(PetscArraycpy(masterStarts, starts, mesh->edgeCount));
  PetscCall(MeshShare(mesh->edgeCopies, MPIU_INT, 1, MPI_REPLACE, masterStarts));
  PetscCall(PetscSFGetGraph(mesh->edgeCopies, NULL, &copyCount, &copies, &masters));
  for (PetscInt k = 0; k < copyCount; k++)
    leafCount += starts[(copies ? copies[k] : k) + 1] - starts[copies ? copies[k] : k];
  PetscCall(PetscSFCreate(mesh->comm, &forest));
  PetscCall(PetscMalloc1(leafCount, &leaves));
  PetscCall(PetscMalloc1(leafCount, &roots));
  for (PetscInt k = 0, leaf = 0; k < copyCount; k++) {
    const PetscInt edge = copies ? copies[k] : k;
    for (PetscInt at = starts[edge]; at < starts[edge + 1]; at++, leaf++) {
      leaves[leaf] = at;
      roots[leaf] = (PetscSFNode){masters[k].rank, masterStarts[edge] + at - starts[edge]};
    }
  }
  PetscCall(
      PetscSFSetGraph(forest, starts[mesh->edgeCount], leafCount, leaves, PETSC_OWN_POINTER, roots, PETSC_OWN_POINTER));
  return MeshShare(forest, MPIU_REAL, 1, op, data);
}
