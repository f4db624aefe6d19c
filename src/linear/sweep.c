#include "linear/sweep.h"

#include "linear/patch_factor.h"

typedef struct SweepPatch {
  ColumnGroup *groups, *end;
  PatchFactor factor;
} SweepPatch;

void SweepDestroy(Sweep *sweep) {
  ArenaDestroy(&sweep->memory);
}

/* What is counted of a patch before there is room for it. */
typedef struct {
  PetscInt size, groupCount, lastBlock, spareLanes;
} PatchCount;

typedef struct {
  PatchLeaders *patchesOf; /* for each place: the numbers of its patches, or -1 */
  PatchLeaders *slots;     /* and where it is in them */
  PatchCount *counts;
} Membership;

static void MembershipDestroy(Membership *members) {
  (void)PetscFree(members->slots);
  (void)PetscFree(members->counts);
}

/* Turns the leaders into the numbers of their patches. */
static PetscErrorCode NumberPatches(PetscInt placeCount, Membership *members, PetscInt *patchCount) {
  SCOPED PetscInt *numbers = NULL;
  PetscCall(PetscMalloc1(placeCount + 1, &numbers));
  for (PetscInt place = 0; place < placeCount; place++)
    if (members->patchesOf[place][0] == place || members->patchesOf[place][1] == place)
      numbers[place] = (*patchCount)++;
  PetscCall(PetscMalloc1(placeCount + 1, &members->slots));
  PetscCall(PetscCalloc1(*patchCount + 1, &members->counts));
  for (PetscInt place = 0; place < placeCount; place++)
    for (int k = 0; k < 2; k++) {
      PetscInt *patch = &members->patchesOf[place][k];
      if (*patch >= 0) *patch = numbers[*patch], members->slots[place][k] = members->counts[*patch].size++;
    }
  return 0;
}

static void CountColumn(PetscInt block, PatchCount *count) {
  const bool fits = count->spareLanes && count->lastBlock == block;
  count->groupCount += !fits;
  count->spareLanes = (fits ? count->spareLanes : GROUP_WIDTH) - 1;
  count->lastBlock = block;
}

/* Gives each column to its patches, or only counts it while there are none. */
static void DealColumns(const BlockSum *sum, const Membership *members, SweepPatch patches[]) {
  for (PetscInt block = 0; block < (PetscInt)sum->blocks.count; block++) {
    const PetscInt *places = sum->places.items + sum->blocks.items[block].first;
    for (int column = 0, size = sum->blocks.items[block].size; column < size; column++)
      for (int k = 0; k < 2 && places[column] >= 0; k++) {
        const PetscInt patch = members->patchesOf[places[column]][k];
        if (patch >= 0 && !patches) CountColumn(block, &members->counts[patch]);
        if (patch < 0 || !patches) continue;
        patches[patch].end =
            GroupsAdd(patches[patch].groups, patches[patch].end, block, column, members->slots[places[column]][k]);
      }
  }
}

static PetscErrorCode AllocatePatches(const PatchCount counts[], Sweep *sweep, int *widest) {
  size_t groupCount = 0, tileCount = 0;
  ColumnGroup *groups;
  float(*tiles)[TILE][TILE];
  PetscCall(ArenaTake(&sweep->memory, sweep->patchCount, &sweep->patches));
  for (PetscInt k = 0; k < sweep->patchCount; k++) {
    const int tileRows = sweep->patches[k].factor.tileRows = (int)(counts[k].size + TILE - 1) / TILE;
    groupCount += (size_t)counts[k].groupCount, tileCount += TileCount(tileRows);
    *widest = PetscMax(*widest, TILE * tileRows);
  }
  PetscCall(ArenaTake(&sweep->memory, TILE + *widest, &sweep->residual));
  sweep->residual += TILE;
  PetscCall(ArenaTake(&sweep->memory, groupCount, &groups));
  PetscCall(ArenaTake(&sweep->memory, tileCount, &tiles));
  for (PetscInt k = 0; k < sweep->patchCount; k++) {
    SweepPatch *patch = &sweep->patches[k];
    patch->groups = patch->end = groups, patch->factor.tiles = tiles;
    groups += counts[k].groupCount, tiles += TileCount(patch->factor.tileRows);
  }
  return 0;
}

/* Adds up the patch's matrix. `a` has room for a row -1, which takes the columns to spare. */
static void GatherMatrix(const BlockSum *sum, const SweepPatch *patch, Dense a) {
  const ptrdiff_t stride = a.stride;
  for (const ColumnGroup *group = patch->groups; group < patch->end; group++) {
    const SymmetricBlock *block = &sum->blocks.items[group->block];
    const double scale = block->scale;
    for (int k = 0; k < GROUP_WIDTH && group->slots[k] >= 0; k++) {
      const double *column = BlockColumn(block, group->columns[k]);
      double *sums = a.values + group->slots[k] * stride;
      sums[group->slots[k]] += scale / 2 * column[group->columns[k]];
      for (int i = k + 1; i < GROUP_WIDTH; i++) sums[group->slots[i]] += scale * column[group->columns[i]];
      for (const ColumnGroup *below = group + 1; below < patch->end && below->block == group->block; below++)
#pragma GCC unroll 4
        for (int i = 0; i < GROUP_WIDTH; i++) sums[below->slots[i]] += scale * column[below->columns[i]];
    }
  }
  for (int j = 0; j < a.columns; j++)
    for (int i = j; i < a.rows; i++) AT(a, i, j) += AT(a, j, i);
}

PetscErrorCode SweepCreate(const BlockSum *sum, PatchLeaders leaders[], Sweep *sweep) {
  SCOPED_BY(MembershipDestroy) Membership members = {.patchesOf = leaders};
  SCOPED double *room = NULL;
  int widest = 0;
  PetscCall(NumberPatches(sum->placeCount, &members, &sweep->patchCount));
  DealColumns(sum, &members, NULL);
  PetscCall(AllocatePatches(members.counts, sweep, &widest));
  DealColumns(sum, &members, sweep->patches);
  PetscCall(PetscMalloc1((size_t)(widest + 1) * (size_t)(widest + 1), &room));
  for (SweepPatch *patch = sweep->patches; patch < sweep->patches + sweep->patchCount; patch++) {
    const int width = TILE * patch->factor.tileRows;
    const Dense a = {width, width, width + 1, room + 1};
    PetscCall(PetscArrayzero(room, (size_t)width * (size_t)a.stride));
    GatherMatrix(sum, patch, a);
    if (patch + 1 < sweep->patches + sweep->patchCount)
      for (const ColumnGroup *group = patch[1].groups; group < patch[1].end; group++) GroupFetch(sum, group);
    PatchFactorCompute(a, &patch->factor);
  }
  return 0;
}

/* The patch of the k-th turn, or of the last. */
static const SweepPatch *PatchOfTurn(const Sweep *sweep, bool forward, PetscInt k) {
  k = PetscMin(k, sweep->patchCount - 1);
  return &sweep->patches[forward ? k : sweep->patchCount - 1 - k];
}

double SweepRun(const Sweep *sweep, bool forward, const BlockIterate *iterate) {
  /* Memory answers in about the time of two patches. Their groups, which say what to fetch, are needed earlier. */
  enum { COLUMNS_AHEAD = 2, LISTS_AHEAD = 5 };
  double gain = 0;
  for (PetscInt k = 0; k < sweep->patchCount; k++) {
    const SweepPatch *patch = PatchOfTurn(sweep, forward, k), *next = PatchOfTurn(sweep, forward, k + COLUMNS_AHEAD);
    const SweepPatch *later = PatchOfTurn(sweep, forward, k + LISTS_AHEAD);
    FetchAhead(later->groups, later->end);
    const GroupRange groups = {patch->groups, patch->end};
    memset(sweep->residual, 0, (size_t)patch->factor.tileRows * TILE * sizeof *sweep->residual);
    IterateResidual(iterate, groups, (GroupRange){next->groups, next->end}, sweep->residual);
    gain += PatchFactorSolve(&patch->factor, sweep->residual);
    FetchAhead(next->factor.tiles, next->factor.tiles + TileCount(next->factor.tileRows));
    IterateStep(iterate, groups, (GroupRange){0}, sweep->residual);
  }
  return gain;
}
