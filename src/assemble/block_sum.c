#include "assemble/block_sum.h"

void BlockSumDestroy(BlockSum *sum) {
  (void)PetscFree(sum->blocks.items);
  (void)PetscFree(sum->places.items);
  (void)PetscFree(sum->ghosts);
  (void)PetscFree(sum->sharedPlaces);
  RouteDestroy(&sum->route);
  ArenaDestroy(&sum->memory);
  *sum = (BlockSum){0};
}

static PetscErrorCode ListGhosts(const Numbering *numbering, BlockSum *sum) {
  SCOPED LIST_OF(PetscInt) ghosts = {0};
  PetscCall(LIST_RESERVE(&ghosts, 1));
  for (PetscInt entry = 0; entry < numbering->localSize; entry++) {
    const PetscInt unknowns[] = {numbering->globals[entry], NumberingBase(numbering, entry)};
    for (int k = 0; k < 2; k++)
      if (unknowns[k] >= 0 && !NumberingOwns(numbering, unknowns[k])) LIST_APPEND(&ghosts, unknowns[k]);
  }
  PetscInt count = (PetscInt)ghosts.count;
  PetscCall(PetscSortRemoveDupsInt(&count, ghosts.items));
  sum->placeCount = sum->ownedCount + count;
  sum->ghosts = ghosts.items, ghosts.items = NULL;
  return 0;
}

PetscErrorCode BlockSumCreate(const Numbering *numbering, BlockSum *sum) {
  SCOPED PetscMPIInt *owners = NULL;
  *sum = (BlockSum){.low = numbering->layout->rstart, .ownedCount = numbering->layout->n};
  PetscCall(ListGhosts(numbering, sum));
  const PetscInt count = sum->placeCount - sum->ownedCount;
  PetscCall(PetscMalloc1(count + 1, &owners));
  for (PetscInt k = 0; k < count; k++) PetscCall(PetscLayoutFindOwner(numbering->layout, sum->ghosts[k], &owners[k]));
  PetscCall(RouteCreate(numbering->space->mesh->comm, count, owners, &sum->route));
  PetscCall(PetscMalloc1(sum->route.receivedCount + 1, &sum->sharedPlaces));
  PetscCall(RouteSend(&sum->route, sizeof *sum->ghosts, sum->ghosts, sum->sharedPlaces));
  for (PetscInt k = 0; k < sum->route.receivedCount; k++) sum->sharedPlaces[k] -= sum->low;
  return 0;
}

PetscInt BlockSumPlace(const BlockSum *sum, PetscInt unknown) {
  PetscInt ghost = 0;
  if (unknown < 0) return -1;
  if (unknown >= sum->low && unknown < sum->low + sum->ownedCount) return unknown - sum->low;
  (void)PetscFindInt(unknown, sum->placeCount - sum->ownedCount, sum->ghosts, &ghost);
  return sum->ownedCount + ghost;
}

PetscErrorCode BlockSumBorrow(BlockSum *sum, int size, const PetscInt places[], double scale, const double lower[]) {
  LIST_APPEND(&sum->blocks, (SymmetricBlock){lower, scale, sum->places.count, size});
  PetscCall(LIST_RESERVE(&sum->places, sum->places.count + (size_t)size));
  PetscCall(PetscArraycpy(sum->places.items + sum->places.count, places, size));
  sum->places.count += (size_t)size;
  sum->largest = PetscMax(sum->largest, size);
  return 0;
}

PetscErrorCode BlockSumAppend(BlockSum *sum, int size, const PetscInt places[], double **lower) {
  PetscCall(ArenaTake(&sum->memory, BLOCK_MARGIN + (size_t)size * (size_t)(size + 1) / 2, lower));
  for (int k = 0; k < BLOCK_MARGIN; k++) *(*lower)++ = 0;
  return BlockSumBorrow(sum, size, places, 1, *lower);
}

PetscErrorCode BlockSumCoverOwned(BlockSum *sum) {
  SCOPED bool *covered = NULL;
  PetscCall(PetscCalloc1(sum->placeCount + 1, &covered));
  for (size_t position = 0; position < sum->places.count; position++) covered[sum->places.items[position] + 1] = true;
  for (PetscInt place = 0; place < sum->ownedCount; place++) {
    double *entry;
    if (covered[place + 1]) continue;
    PetscCall(BlockSumAppend(sum, 1, &place, &entry));
    *entry = 0;
  }
  return 0;
}

PetscErrorCode BlockSumSpread(const BlockSum *sum, double values[]) {
  SCOPED double *shared = NULL;
  PetscCall(PetscMalloc1(sum->route.receivedCount + 1, &shared));
  for (PetscInt k = 0; k < sum->route.receivedCount; k++) shared[k] = values[sum->sharedPlaces[k]];
  return RouteAnswer(&sum->route, sizeof *shared, shared, values + sum->ownedCount);
}

PetscErrorCode BlockSumCollect(const BlockSum *sum, double values[]) {
  SCOPED double *shared = NULL;
  PetscCall(PetscMalloc1(sum->route.receivedCount + 1, &shared));
  PetscCall(RouteSend(&sum->route, sizeof *shared, values + sum->ownedCount, shared));
  for (PetscInt k = 0; k < sum->route.receivedCount; k++) values[sum->sharedPlaces[k]] += shared[k];
  return 0;
}
