#include "linear/iterate.h"

#include "base/dense.h"

/* The columns are read in fours of rows that end with the block, so the first four may begin above it. */
PetscErrorCode IterateCreate(const BlockSum *sum, BlockIterate *iterate) {
  const size_t length = BLOCK_MARGIN + sum->places.count;
  PetscCheck(sum->largest <= UINT16_MAX, PETSC_COMM_SELF, PETSC_ERR_SUP, "a cell has %d functions", sum->largest);
  PetscCall(PetscCalloc1(2 * length, &iterate->memory));
  iterate->sum = sum;
  iterate->x = iterate->memory + BLOCK_MARGIN, iterate->s = iterate->x + length;
  return 0;
}

void IterateDestroy(BlockIterate *iterate) {
  (void)PetscFree(iterate->memory);
}

PetscErrorCode GroupsAppend(ColumnGroups *groups, PetscInt block, int column, PetscInt slot) {
  PetscCall(LIST_RESERVE(groups, groups->count + 1));
  groups->count =
      (size_t)(GroupsAdd(groups->items, groups->items + groups->count, block, column, slot) - groups->items);
  return 0;
}

typedef int64_t QuadMask __attribute__((vector_size(sizeof(Quad)), aligned(sizeof(double)), may_alias));

/* The rows i to i + 3 of a column, with 0 for those above `top`. `rows` has their numbers. */
#define ROWS_FROM(top, column, i, rows) ((Quad)(*(const QuadMask *)((column) + (i)) & (QuadMask)((rows) >= (top))))

/* A group's columns, from the row `start`. */
typedef struct {
  const double *columns[GROUP_WIDTH];
  double tops[GROUP_WIDTH];
  ptrdiff_t start;
} GroupRows;

INLINE GroupRows FindRows(const SymmetricBlock *block, const ColumnGroup *group, int belowDiagonal) {
  GroupRows rows;
#pragma GCC unroll 4
  for (int k = 0; k < GROUP_WIDTH; k++)
    rows.columns[k] = BlockColumn(block, group->columns[k]), rows.tops[k] = group->columns[k] + belowDiagonal;
  rows.start = block->size - ((block->size - group->columns[0] + 3) & ~3);
  return rows;
}

/* A group's columns, and its block's copy of the iterate from their first row. */
INLINE void FetchWithIterate(const BlockIterate *iterate, const ColumnGroup *group) {
  const SymmetricBlock *block = &iterate->sum->blocks.items[group->block];
  const size_t first = block->first + group->columns[0], end = block->first + (size_t)block->size;
  FetchAhead(iterate->x + first, iterate->x + end);
  FetchAhead(iterate->s + first, iterate->s + end);
  GroupFetch(iterate->sum, group);
}

VECTORISED static void AddResiduals(const BlockIterate *iterate, GroupRange groups, GroupRange next,
                                    double residual[]) {
  for (const ColumnGroup *group = groups.first; group < groups.end; group++) {
    if (next.first < next.end) FetchWithIterate(iterate, next.first++);
    const SymmetricBlock *block = &iterate->sum->blocks.items[group->block];
    const double *x = iterate->x + block->first, *s = iterate->s + block->first;
    const GroupRows a = FindRows(block, group, 0);
    Quad sums[GROUP_WIDTH] = {{0}}, rows = (Quad){0, 1, 2, 3} + (double)a.start;
    for (ptrdiff_t i = a.start; i < block->size; i += 4, rows += 4)
#pragma GCC unroll 4
      for (int k = 0; k < GROUP_WIDTH; k++)
        sums[k] += ROWS_FROM(a.tops[k], a.columns[k], i, rows) * *(const Quad *)(x + i);
#pragma GCC unroll 4
    for (int k = 0; k < GROUP_WIDTH; k++)
      residual[group->slots[k]] +=
          s[group->columns[k]] - block->scale * ((sums[k][0] + sums[k][2]) + (sums[k][1] + sums[k][3]));
  }
}

void IterateResidual(const BlockIterate *iterate, GroupRange groups, GroupRange next, double residual[]) {
  residual[-1] = 0;
  AddResiduals(iterate, groups, next, residual);
}

VECTORISED static void AddSteps(const BlockIterate *iterate, GroupRange groups, GroupRange next, const double steps[]) {
  for (const ColumnGroup *group = groups.first; group < groups.end; group++) {
    if (next.first < next.end) GroupFetch(iterate->sum, next.first++);
    const SymmetricBlock *block = &iterate->sum->blocks.items[group->block];
    double *x = iterate->x + block->first, *s = iterate->s + block->first, factors[GROUP_WIDTH];
    const GroupRows a = FindRows(block, group, 1);
    const ptrdiff_t size = block->size;
    Quad rows = (Quad){0, 1, 2, 3} + (double)a.start;
#pragma GCC unroll 4
    for (int k = 0; k < GROUP_WIDTH; k++)
      factors[k] = block->scale * steps[group->slots[k]], x[group->columns[k]] += steps[group->slots[k]];
    for (ptrdiff_t i = a.start; i < size; i += 4, rows += 4) {
      Quad sum = *(Quad *)(s + i);
#pragma GCC unroll 4
      for (int k = 0; k < GROUP_WIDTH; k++) sum -= ROWS_FROM(a.tops[k], a.columns[k], i, rows) * factors[k];
      *(Quad *)(s + i) = sum;
    }
  }
}

void IterateStep(const BlockIterate *iterate, GroupRange groups, GroupRange next, double steps[]) {
  steps[-1] = 0;
  AddSteps(iterate, groups, next, steps);
}
