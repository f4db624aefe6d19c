#include "linear/coarse.h"

void CoarseSpaceDestroy(CoarseSpace *coarse) {
  (void)PetscFree(coarse->places);
  (void)PetscFree(coarse->groups.items);
}

typedef struct {
  PetscInt row, column;
  double value;
} CoarseEntry;

/* The rows of this rank, in which a column may come more than once, and the entries of other ranks' rows. */
typedef struct {
  const BlockSum *sum;
  const double *numbers; /* for each place: its coarse unknown, or -1 */
  PetscLayout layout;
  size_t *ends;
  PetscInt *columns;
  double *values;
  LIST_OF(CoarseEntry) foreign;
  LIST_OF(PetscMPIInt) owners;
} CoarseRows;

static void CoarseRowsDestroy(CoarseRows *rows) {
  (void)PetscLayoutDestroy(&rows->layout);
  (void)PetscFree(rows->ends);
  (void)PetscFree2(rows->columns, rows->values);
  (void)PetscFree(rows->foreign.items);
  (void)PetscFree(rows->owners.items);
}

static PetscErrorCode NumberCoarse(const BlockSum *sum, double marks[], CoarseSpace *coarse, PetscLayout *layout) {
  for (PetscInt place = 0; place < sum->ownedCount; place++) coarse->count += marks[place] != 0;
  PetscCall(PetscMalloc1(coarse->count + 1, &coarse->places));
  PetscCall(PetscLayoutCreateFromSizes(sum->route.comm, coarse->count, PETSC_DECIDE, 1, layout));
  for (PetscInt place = 0, next = 0; place < sum->ownedCount; place++) {
    if (marks[place] != 0) coarse->places[next] = place;
    marks[place] = marks[place] != 0 ? (double)((*layout)->rstart + next++) : -1;
  }
  PetscCall(BlockSumSpread(sum, marks));
  for (size_t index = 0; index < sum->blocks.count; index++) {
    const PetscInt *places = sum->places.items + sum->blocks.items[index].first;
    for (int column = 0; column < sum->blocks.items[index].size; column++)
      if (places[column] >= 0 && marks[places[column]] >= 0)
        PetscCall(GroupsAppend(&coarse->groups, (PetscInt)index, column, places[column]));
  }
  return 0;
}

/* While there is nowhere to store, an entry of this rank is only counted, and that of another is listed. */
static inline PetscErrorCode AddEntry(CoarseRows *rows, CoarseEntry entry) {
  const PetscInt row = entry.row - rows->layout->rstart;
  const bool owned = row >= 0 && row < rows->layout->n;
  if (owned && rows->columns)
    rows->columns[rows->ends[row]] = entry.column, rows->values[rows->ends[row]++] = entry.value;
  if (rows->columns) return 0;
  if (owned) return rows->ends[row + 1]++, 0;
  PetscMPIInt owner;
  PetscCall(PetscLayoutFindOwner(rows->layout, entry.row, &owner));
  LIST_APPEND(&rows->foreign, entry);
  LIST_APPEND(&rows->owners, owner);
  return 0;
}

/* The entries in one column of a group, from the diagonal down, and their mirror images. */
static PetscErrorCode AddColumn(const ColumnGroup *group, int lane, const ColumnGroup *end, CoarseRows *rows) {
  const SymmetricBlock *block = &rows->sum->blocks.items[group->block];
  const double *values = BlockColumn(block, group->columns[lane]);
  const PetscInt column = (PetscInt)rows->numbers[group->slots[lane]];
  for (const ColumnGroup *below = group; below < end && below->block == group->block; below++)
    for (int k = below == group ? lane : 0; k < GROUP_WIDTH && below->slots[k] >= 0; k++) {
      const PetscInt row = (PetscInt)rows->numbers[below->slots[k]];
      const bool needed = rows->columns || PetscMax(group->slots[lane], below->slots[k]) >= rows->sum->ownedCount;
      const double value = needed ? block->scale * values[below->columns[k]] : 0;
      PetscCall(AddEntry(rows, (CoarseEntry){row, column, value}));
      if (below != group || k != lane) PetscCall(AddEntry(rows, (CoarseEntry){column, row, value}));
    }
  return 0;
}

static PetscErrorCode AddGroups(const ColumnGroups *groups, CoarseRows *rows) {
  for (size_t k = 0; k < groups->count; k++) {
    if (rows->columns && k + GROUPS_AHEAD < groups->count) GroupFetch(rows->sum, &groups->items[k + GROUPS_AHEAD]);
    for (int lane = 0; lane < GROUP_WIDTH && groups->items[k].slots[lane] >= 0; lane++)
      PetscCall(AddColumn(&groups->items[k], lane, groups->items + groups->count, rows));
  }
  return 0;
}

static PetscErrorCode FillRows(const ColumnGroups *groups, CoarseRows *rows) {
  const PetscInt count = rows->layout->n;
  SCOPED CoarseEntry *received = NULL;
  PetscInt receivedCount;
  PetscCall(PetscCalloc1(count + 1, &rows->ends));
  PetscCall(AddGroups(groups, rows));
  PetscCall(ExchangeItems(rows->sum->route.comm, sizeof *received, (PetscInt)rows->foreign.count, rows->owners.items,
                          rows->foreign.items, &receivedCount, &received));
  for (PetscInt k = 0; k < receivedCount; k++) PetscCall(AddEntry(rows, received[k]));
  for (PetscInt row = 0; row < count; row++) rows->ends[row + 1] += rows->ends[row];
  PetscCall(PetscMalloc2(rows->ends[count] + 1, &rows->columns, rows->ends[count] + 1, &rows->values));
  for (PetscInt k = 0; k < receivedCount; k++) PetscCall(AddEntry(rows, received[k]));
  return AddGroups(groups, rows);
}

/* Sorts each row and adds up its repeats, in place. */
static PetscErrorCode CompressRows(CoarseRows *rows, PetscInt starts[]) {
  PetscInt kept = starts[0] = 0;
  for (PetscInt row = 0; row < rows->layout->n; starts[++row] = kept) {
    const size_t first = row ? rows->ends[row - 1] : 0;
    PetscCall(
        PetscSortIntWithScalarArray((PetscInt)(rows->ends[row] - first), rows->columns + first, rows->values + first));
    for (size_t at = first; at < rows->ends[row]; at++)
      if (at > first && rows->columns[at] == rows->columns[kept - 1])
        rows->values[kept - 1] += rows->values[at];
      else
        rows->columns[kept] = rows->columns[at], rows->values[kept++] = rows->values[at];
  }
  return 0;
}

PetscErrorCode CoarseSpaceCreate(const BlockSum *sum, double marks[], CoarseSpace *coarse, Mat *matrix) {
  SCOPED_BY(CoarseRowsDestroy) CoarseRows rows = {.sum = sum, .numbers = marks};
  SCOPED PetscInt *starts = NULL;
  PetscCall(NumberCoarse(sum, marks, coarse, &rows.layout));
  PetscCall(FillRows(&coarse->groups, &rows));
  PetscCall(PetscMalloc1(coarse->count + 1, &starts));
  PetscCall(CompressRows(&rows, starts));
  PetscCall(MatCreate(sum->route.comm, matrix));
  PetscCall(MatSetLayouts(*matrix, rows.layout, rows.layout));
  PetscCall(MatSetType(*matrix, MATAIJ));
  PetscCall(MatSeqAIJSetPreallocationCSR(*matrix, starts, rows.columns, rows.values));
  PetscCall(MatMPIAIJSetPreallocationCSR(*matrix, starts, rows.columns, rows.values));
  return MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE);
}
