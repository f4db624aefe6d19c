#include "linear/border.h"

void BorderDestroy(SmootherBorder *border) {
  (void)PetscFree(border->sent.items);
  (void)PetscFree(border->values);
  RouteDestroy(&border->route);
  BlockSumDestroy(&border->received);
  IterateDestroy(&border->iterate);
  SweepDestroy(&border->sweep);
}

/* A column of a part of a block, in global unknowns. */
typedef struct {
  PetscInt unknown, partSize;
  PatchLeaders leaders; /* of the patches that the receiver sweeps at this stage */
} BorderColumn;

/* What this rank sends. */
typedef struct {
  const BlockSum *sum;
  const Patches *patches;
  int stage;
  LIST_OF(BorderColumn) columns;
  LIST_OF(PetscMPIInt) columnRanks, partRanks;
  LIST_OF(double) entries;
  LIST_OF(size_t) starts; /* of each part's entries, in bytes */
} BorderParts;

static void BorderPartsDestroy(BorderParts *parts) {
  (void)PetscFree(parts->columns.items);
  (void)PetscFree(parts->columnRanks.items);
  (void)PetscFree(parts->partRanks.items);
  (void)PetscFree(parts->entries.items);
  (void)PetscFree(parts->starts.items);
}

/* The rank that sweeps the first or second patch of a place at this stage, or -1. */
static PetscMPIInt SweepingRank(const BorderParts *parts, PetscInt place, int which) {
  const PetscInt leader = place < 0 ? -1 : parts->patches->leaders[place][which];
  return leader >= 0 && parts->patches->turns[leader].stage == parts->stage ? parts->patches->turns[leader].rank : -1;
}

/* The highest rank below `limit` that sweeps some of a block, or -1. */
static PetscMPIInt NextRank(const BorderParts *parts, const SymmetricBlock *block, PetscMPIInt limit) {
  PetscMPIInt highest = -1;
  for (int column = 0; column < block->size; column++)
    for (int k = 0; k < 2; k++) {
      const PetscMPIInt rank = SweepingRank(parts, parts->sum->places.items[block->first + (size_t)column], k);
      if (rank < limit) highest = PetscMax(highest, rank);
    }
  return highest;
}

/* `chosen` is room for the block's columns. */
static PetscErrorCode AddPart(PetscInt index, PetscMPIInt rank, int chosen[], BorderParts *parts, ColumnGroups *sent) {
  const BlockSum *sum = parts->sum;
  const SymmetricBlock *block = &sum->blocks.items[index];
  const PetscInt *places = sum->places.items + block->first;
  int size = 0;
  for (int column = 0; column < block->size; column++)
    if (SweepingRank(parts, places[column], 0) == rank || SweepingRank(parts, places[column], 1) == rank)
      chosen[size++] = column;
  for (int j = 0; j < size; j++) {
    const PetscInt place = places[chosen[j]];
    BorderColumn column = {BlockSumUnknown(sum, place), size, {-1, -1}};
    for (int k = 0; k < 2; k++)
      if (SweepingRank(parts, place, k) == rank)
        column.leaders[k] = BlockSumUnknown(sum, parts->patches->leaders[place][k]);
    PetscCall(GroupsAppend(sent, index, chosen[j], (PetscInt)parts->columns.count));
    LIST_APPEND(&parts->columns, column);
    LIST_APPEND(&parts->columnRanks, rank);
    for (int i = j; i < size; i++)
      LIST_APPEND(&parts->entries, block->scale * BlockColumn(block, (size_t)chosen[j])[chosen[i]]);
  }
  LIST_APPEND(&parts->partRanks, rank);
  LIST_APPEND(&parts->starts, parts->entries.count * sizeof(double));
  return 0;
}

static PetscErrorCode ListParts(BorderParts *parts, ColumnGroups *sent) {
  SCOPED int *chosen = NULL;
  PetscCall(PetscMalloc1(parts->sum->largest + 1, &chosen));
  LIST_APPEND(&parts->starts, 0);
  for (PetscInt index = 0; index < (PetscInt)parts->sum->blocks.count; index++)
    for (PetscMPIInt rank = INT_MAX; (rank = NextRank(parts, &parts->sum->blocks.items[index], rank)) >= 0;)
      PetscCall(AddPart(index, rank, chosen, parts, sent));
  return 0;
}

/* In the received sum every unknown is a ghost. */
static PetscErrorCode ReceiveParts(const BorderColumn columns[], const Rows *entries, SmootherBorder *border) {
  const PetscInt count = border->route.receivedCount;
  BlockSum *sum = &border->received;
  SCOPED PetscInt *places = NULL;
  SCOPED PatchLeaders *leaders = NULL;
  PetscCall(PetscMalloc1(count + 1, &sum->ghosts));
  PetscCall(PetscMalloc1(count + 1, &places));
  PetscCall(PetscMalloc1(count + 1, &leaders));
  for (PetscInt k = 0; k < count; k++) sum->ghosts[k] = columns[k].unknown;
  sum->placeCount = count;
  PetscCall(PetscSortRemoveDupsInt(&sum->placeCount, sum->ghosts));
  for (PetscInt k = 0; k < count; k++) {
    places[k] = BlockSumPlace(sum, columns[k].unknown);
    for (int which = 0; which < 2; which++) leaders[places[k]][which] = BlockSumPlace(sum, columns[k].leaders[which]);
  }
  for (PetscInt part = 0, first = 0; part < entries->count; part++, first += columns[first].partSize) {
    double *lower;
    PetscCall(BlockSumAppend(sum, (int)columns[first].partSize, places + first, &lower));
    memcpy(lower, entries->bytes + entries->starts[part], entries->starts[part + 1] - entries->starts[part]);
  }
  PetscCall(IterateCreate(sum, &border->iterate));
  return SweepCreate(sum, leaders, &border->sweep);
}

PetscErrorCode BorderCreate(const BlockSum *sum, const Patches *patches, int stage, SmootherBorder *border) {
  MPI_Comm comm = sum->route.comm;
  SCOPED_BY(BorderPartsDestroy) BorderParts parts = {.sum = sum, .patches = patches, .stage = stage};
  SCOPED_BY(RowsDestroy) Rows entries = {0};
  SCOPED BorderColumn *columns = NULL;
  PetscCall(ListParts(&parts, &border->sent));
  PetscCall(PetscMalloc1(parts.columns.count + 1, &border->values));
  PetscCall(RouteCreate(comm, (PetscInt)parts.columns.count, parts.columnRanks.items, &border->route));
  PetscCall(PetscMalloc1(border->route.receivedCount + 1, &columns));
  PetscCall(RouteSend(&border->route, sizeof *columns, parts.columns.items, columns));
  const Rows sent = {(PetscInt)parts.partRanks.count, parts.starts.items, (char *)parts.entries.items};
  PetscCall(ExchangeRowsTo(comm, parts.partRanks.items, &sent, &entries));
  return ReceiveParts(columns, &entries, border);
}

PetscErrorCode BorderRelax(const SmootherBorder *border, bool forward, bool backward, const BlockIterate *iterate,
                           double *gain) {
  double *values = border->values + 1;
  PetscCall(PetscArrayzero(values, border->route.sentCount));
  IterateResidual(iterate, GroupsFrom(&border->sent, 0), GroupsFrom(&border->sent, GROUPS_AHEAD), values);
  PetscCall(RouteSend(&border->route, sizeof *values, values, border->iterate.s));
  PetscCall(PetscArrayzero(border->iterate.x, border->route.receivedCount));
  if (forward) *gain += SweepRun(&border->sweep, true, &border->iterate);
  if (backward) *gain += SweepRun(&border->sweep, false, &border->iterate);
  PetscCall(RouteAnswer(&border->route, sizeof *values, border->iterate.x, values));
  IterateStep(iterate, GroupsFrom(&border->sent, 0), GroupsFrom(&border->sent, GROUPS_AHEAD), values);
  return 0;
}
