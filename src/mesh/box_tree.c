/* Node k covers a range of entries; nodes 2k and 2k + 1 cover its halves, split at the median of the longer axis. */
#include "mesh/box_tree.h"

#include "base/grow.h"

enum { LEAF_SIZE = 16, DEEPEST = 64 };

typedef struct {
  size_t node;
  PetscInt first, end;
} EntryRange;

PetscErrorCode BoxTreeAdd(BoxTree *tree, Box box, PetscInt item) {
  PetscCall(GROW(tree->entries, tree->room, tree->count + 1));
  PetscCall(GROW(tree->found, tree->foundRoom, tree->count + 1));
  tree->entries[tree->count++] = (BoxEntry){box, item};
  return 0;
}

static double Centre(const BoxEntry *entry, int axis) {
  return Coordinate(entry->box.low + entry->box.high, axis);
}

/* Hoare's selection: afterwards no entry before `middle` lies beyond one after it. */
static void SplitAt(BoxEntry entries[], PetscInt low, PetscInt high, PetscInt middle, int axis) {
  while (low < high) {
    const double pivot = Centre(&entries[middle], axis);
    PetscInt i = low, j = high;
    while (i <= j) {
      while (Centre(&entries[i], axis) < pivot) i++;
      while (Centre(&entries[j], axis) > pivot) j--;
      if (i > j) break;
      const BoxEntry moved = entries[i];
      entries[i++] = entries[j];
      entries[j--] = moved;
    }
    if (j < middle) low = i;
    if (middle < i) high = j;
  }
}

static int PushHalves(EntryRange range, EntryRange stack[], int depth) {
  const PetscInt middle = range.first + (range.end - range.first) / 2;
  stack[depth] = (EntryRange){2 * range.node + 1, middle, range.end};
  stack[depth + 1] = (EntryRange){2 * range.node, range.first, middle};
  return depth + 2;
}

PetscErrorCode BoxTreeBuild(BoxTree *tree) {
  const size_t nodeCount = 4 * (size_t)tree->count / LEAF_SIZE + 4;
  PetscCall(GROW(tree->nodes, tree->nodeRoom, nodeCount));
  EntryRange stack[DEEPEST] = {{1, 0, tree->count}};
  for (int depth = 1; depth > 0;) {
    const EntryRange range = stack[--depth];
    Box bounds = BoxEmpty(), centres = BoxEmpty();
    for (PetscInt k = range.first; k < range.end; k++) {
      const Box box = tree->entries[k].box;
      bounds = BoxUnion(bounds, box);
      centres = BoxUnion(centres, (Box){box.low + box.high, box.low + box.high});
    }
    tree->nodes[range.node] = bounds;
    if (range.end - range.first <= LEAF_SIZE) continue;
    const Point spread = centres.high - centres.low;
    depth = PushHalves(range, stack, depth);
    SplitAt(tree->entries, range.first, range.end - 1, stack[depth - 1].end, cimag(spread) > creal(spread));
  }
  return 0;
}

void BoxTreeSearch(BoxTree *tree, Box box) {
  EntryRange stack[DEEPEST];
  stack[0] = (EntryRange){1, 0, tree->count};
  tree->foundCount = 0;
  for (int depth = 1; depth > 0;) {
    const EntryRange range = stack[--depth];
    if (!BoxesMeet(tree->nodes[range.node], box)) continue;
    if (range.end - range.first > LEAF_SIZE) {
      depth = PushHalves(range, stack, depth);
      continue;
    }
    for (PetscInt k = range.first; k < range.end; k++)
      if (BoxesMeet(tree->entries[k].box, box)) tree->found[tree->foundCount++] = tree->entries[k].item;
  }
}

void BoxTreeClear(BoxTree *tree) {
  tree->count = tree->foundCount = 0;
}

void BoxTreeDestroy(BoxTree *tree) {
  (void)PetscFree(tree->entries);
  (void)PetscFree(tree->found);
  (void)PetscFree(tree->nodes);
  *tree = (BoxTree){0};
}
