/* An approximate solution x of A x = b, kept block by block so that Gauss-Seidel can work from the blocks alone.
 *
 * Each block K = L + D + L^T has its own copy of x, and the sums s = (its share of b) - L x. Its part of the residual
 * in row j is then s_j - ((D + L^T) x)_j. That, and a change to x_j, both need just column j of the packed triangle. */
#ifndef LACUNA_LINEAR_ITERATE_H
#define LACUNA_LINEAR_ITERATE_H

#include "assemble/block_sum.h"

#include <stdint.h>

/* Start from {0}. */
typedef struct {
  const BlockSum *sum;
  double *x, *s; /* for each position */
  double *memory;
} BlockIterate;

PetscErrorCode IterateCreate(const BlockSum *sum, BlockIterate *iterate);
void IterateDestroy(BlockIterate *iterate);

enum { GROUP_WIDTH = 4 };

/* Ascending columns of one block, and the slots of a vector that they stand for. Those to spare repeat the last column,
 * with the slot -1. */
typedef struct {
  PetscInt block, slots[GROUP_WIDTH];
  uint16_t columns[GROUP_WIDTH];
} ColumnGroup;

/* Adds a column to the groups that end at `end`, of which there are none yet if that is `first`. Returns their new end.
 */
static inline ColumnGroup *GroupsAdd(const ColumnGroup *first, ColumnGroup *end, PetscInt block, int column,
                                     PetscInt slot) {
  int lane = 0;
  if (end > first && end[-1].block == block && end[-1].slots[GROUP_WIDTH - 1] < 0)
    while (end[-1].slots[lane] >= 0) lane++;
  else
    *end++ = (ColumnGroup){block, {-1, -1, -1, -1}, {0}};
  end[-1].slots[lane] = slot;
  for (; lane < GROUP_WIDTH; lane++) end[-1].columns[lane] = (uint16_t)column;
  return end;
}

typedef LIST_OF(ColumnGroup) ColumnGroups;
PetscErrorCode GroupsAppend(ColumnGroups *groups, PetscInt block, int column, PetscInt slot);

typedef struct {
  const ColumnGroup *first, *end;
} GroupRange;

static inline GroupRange GroupsFrom(const ColumnGroups *groups, size_t first) {
  return groups->count > first ? (GroupRange){groups->items + first, groups->items + groups->count} : (GroupRange){0};
}

/* The columns are scattered, so the processor does not fetch them ahead by itself. */
INLINE void GroupFetch(const BlockSum *sum, const ColumnGroup *group) {
  const SymmetricBlock *block = &sum->blocks.items[group->block];
  const uint16_t *columns = group->columns, last = columns[GROUP_WIDTH - 1];
  if (last - columns[0] < GROUP_WIDTH)
    FetchAhead(BlockColumn(block, columns[0]) + columns[0], BlockColumn(block, last) + block->size);
  else
    for (int k = 0; k < GROUP_WIDTH; k++)
      if (group->slots[k] >= 0)
        FetchAhead(BlockColumn(block, columns[k]) + columns[k], BlockColumn(block, columns[k]) + block->size);
}

/* With each of `groups`, these two functions fetch one of `next`. In a long list, that should be so many further on. */
enum { GROUPS_AHEAD = 8 };

/* Adds each column's part of the residual to its slot. residual[-1] is overwritten. */
void IterateResidual(const BlockIterate *iterate, GroupRange groups, GroupRange next, double residual[]);
/* Adds each slot's step to x in its columns. Sets steps[-1] to 0. */
void IterateStep(const BlockIterate *iterate, GroupRange groups, GroupRange next, double steps[]);

#endif
