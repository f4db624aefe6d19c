/* The exact pattern of the matrix. The unknowns of an entity form a block, and so does that of a conductor. Two
 * blocks couple if they share a cell. */
#include "space/numbering.h"

#include "base/arena.h"
#include "base/exchange.h"

/* Up to this length a list is sorted faster by insertion. A large conductor's is far longer. */
enum { SHORT_LIST = 256 };

typedef struct {
  IndexBlock row, column;
} Coupling;

/* The couplings of the rows that this rank owns, by the block's first row, and those to send to other ranks. */
typedef struct {
  PetscInt low, high;
  size_t *ends;
  IndexBlock *columns;
  PetscInt *heights;
  PetscInt foreignCount;
  Coupling *foreign;
  PetscMPIInt *ranks;
} Pattern;

static void PatternDestroy(Pattern *pattern) {
  (void)PetscFree(pattern->ends);
  (void)PetscFree(pattern->columns);
  (void)PetscFree(pattern->heights);
  (void)PetscFree(pattern->foreign);
  (void)PetscFree(pattern->ranks);
}

static int CellBlocks(const Numbering *numbering, PetscInt cell, PetscInt entities[], IndexBlock blocks[]) {
  int count = 0;
  for (int k = 0, n = CellEntities(numbering->space->mesh, cell, entities); k < n; k++) {
    const IndexBlock own = numbering->blocks[entities[k]];
    const PetscInt conductor = NumberingConductor(numbering, entities[k]);
    if (own.count && own.first != conductor) blocks[count++] = own;
    if (conductor >= 0 && (!count || blocks[count - 1].first != conductor))
      blocks[count++] = (IndexBlock){conductor, 1};
  }
  return count;
}

/* Counts while there is nowhere to store, and stores afterwards. */
static void AddOwned(Pattern *pattern, IndexBlock row, int count, const IndexBlock columns[]) {
  size_t *end = &pattern->ends[row.first - pattern->low + !pattern->columns];
  if (pattern->columns) memcpy(pattern->columns + *end, columns, (size_t)count * sizeof *columns);
  *end += (size_t)count;
  pattern->heights[row.first - pattern->low] = row.count;
}

static PetscErrorCode VisitCells(const Numbering *numbering, bool owned, Pattern *pattern) {
  LacunaMesh mesh = numbering->space->mesh;
  SCOPED PetscInt *entities = NULL;
  SCOPED IndexBlock *blocks = NULL;
  PetscCall(PetscMalloc1(MostEntities(mesh), &entities));
  PetscCall(PetscMalloc1(2 * (size_t)MostEntities(mesh), &blocks));
  pattern->foreignCount = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    for (int i = 0, count = CellBlocks(numbering, cell, entities, blocks); i < count; i++) {
      if (blocks[i].first >= pattern->low && blocks[i].first < pattern->high) {
        if (owned) AddOwned(pattern, blocks[i], count, blocks);
        continue;
      }
      for (int j = 0; j < count && !owned; j++) {
        PetscCall(PetscLayoutFindOwner(numbering->layout, blocks[i].first, &pattern->ranks[pattern->foreignCount + j]));
        pattern->foreign[pattern->foreignCount + j] = (Coupling){blocks[i], blocks[j]};
      }
      pattern->foreignCount += count;
    }
  return 0;
}

static PetscErrorCode FindPattern(const Numbering *numbering, Pattern *pattern) {
  SCOPED Coupling *received = NULL;
  PetscInt receivedCount;
  PetscCall(PetscLayoutGetRange(numbering->layout, &pattern->low, &pattern->high));
  const PetscInt rows = pattern->high - pattern->low;
  PetscCall(PetscCalloc1(rows + 1, &pattern->ends));
  PetscCall(PetscCalloc1(rows, &pattern->heights));
  PetscCall(VisitCells(numbering, true, pattern));
  PetscCall(PetscMalloc1(pattern->foreignCount, &pattern->foreign));
  PetscCall(PetscMalloc1(pattern->foreignCount, &pattern->ranks));
  if (pattern->foreignCount) PetscCall(VisitCells(numbering, false, pattern));
  PetscCall(ExchangeItems(numbering->space->mesh->comm, sizeof(Coupling), pattern->foreignCount, pattern->ranks,
                          pattern->foreign, &receivedCount, &received));
  for (PetscInt k = 0; k < receivedCount; k++) AddOwned(pattern, received[k].row, 1, &received[k].column);
  for (PetscInt row = 0; row < rows; row++) pattern->ends[row + 1] += pattern->ends[row];
  PetscCall(PetscMalloc1(pattern->ends[rows] + 1, &pattern->columns));
  for (PetscInt k = 0; k < receivedCount; k++) AddOwned(pattern, received[k].row, 1, &received[k].column);
  return VisitCells(numbering, true, pattern);
}

static int CompareBlocks(const void *left, const void *right) {
  const IndexBlock *a = left, *b = right;
  return (a->first > b->first) - (a->first < b->first);
}

/* Sorts the column blocks of each block of rows and drops repeats; a count of 0 then ends a shorter list. */
static void SortColumns(IndexBlock *first, IndexBlock *end) {
  IndexBlock *kept = first;
  if (end - first > SHORT_LIST) qsort(first, (size_t)(end - first), sizeof *first, CompareBlocks);
  for (const IndexBlock *next = first; next < end; next++) {
    const IndexBlock block = *next;
    IndexBlock *at = kept;
    while (at > first && at[-1].first > block.first) at--;
    if (at > first && at[-1].first == block.first) continue;
    for (IndexBlock *moved = kept++; moved > at; moved--) *moved = moved[-1];
    *at = block;
  }
  if (kept < end) kept->count = 0;
}

/* The compressed rows of the owned columns, and of the others. The matrix borrows them. */
typedef struct {
  PetscInt *starts[2], *columns[2];
  double *values[2];
  Arena memory;
} Storage;

static PetscErrorCode StorageDestroy(void *storage) {
  ArenaDestroy(&((Storage *)storage)->memory);
  return PetscFree(storage);
}

/* The columns of a block of rows: those that this rank owns, counted from its first, and the others. */
typedef struct {
  PetscInt lengths[2], *columns[2];
} ColumnLists;

static IndexBlock *FirstColumnBlock(const Pattern *pattern, PetscInt row) {
  return pattern->columns + (row ? pattern->ends[row - 1] : 0);
}

/* They are only counted while there is no room for them. */
static void ListColumns(const Pattern *pattern, PetscInt row, ColumnLists *lists) {
  const IndexBlock *end = pattern->columns + pattern->ends[row];
  lists->lengths[0] = lists->lengths[1] = 0;
  for (const IndexBlock *block = FirstColumnBlock(pattern, row); block < end && block->count; block++) {
    const int part = block->first < pattern->low || block->first >= pattern->high;
    for (PetscInt k = 0; lists->columns[part] && k < block->count; k++)
      lists->columns[part][lists->lengths[part] + k] = block->first + k - (part ? 0 : pattern->low);
    lists->lengths[part] += block->count;
  }
}

static PetscErrorCode LayOutRows(const Pattern *pattern, PetscInt longest, Storage *storage) {
  SCOPED PetscInt *room = NULL;
  PetscCall(PetscMalloc1(2 * (size_t)longest + 1, &room));
  ColumnLists lists = {.columns = {room, room + longest}};
  for (PetscInt first = 0; first < pattern->high - pattern->low; first += pattern->heights[first]) {
    ListColumns(pattern, first, &lists);
    for (PetscInt row = first; row < first + pattern->heights[first]; row++)
      for (int part = 0; part < 2; part++) {
        const PetscInt start = storage->starts[part][row], length = lists.lengths[part];
        if (length) memcpy(storage->columns[part] + start, lists.columns[part], (size_t)length * sizeof *room);
        storage->starts[part][row + 1] = start + length;
      }
  }
  return 0;
}

static PetscErrorCode FillStorage(const Pattern *pattern, Storage *storage) {
  PetscInt64 totals[2] = {0, 0};
  PetscInt longest = 0;
  for (PetscInt first = 0; first < pattern->high - pattern->low; first += pattern->heights[first]) {
    ColumnLists lists = {0};
    SortColumns(FirstColumnBlock(pattern, first), pattern->columns + pattern->ends[first]);
    ListColumns(pattern, first, &lists);
    longest = PetscMax(longest, lists.lengths[0] + lists.lengths[1]);
    for (int part = 0; part < 2; part++) totals[part] += (PetscInt64)pattern->heights[first] * lists.lengths[part];
  }
  REQUIRE(PetscMax(totals[0], totals[1]) <= PETSC_MAX_INT,
          "%lld matrix entries on one rank overflow this PETSc's 32-bit indices; use more ranks, or build against a "
          "PETSc configured --with-64-bit-indices",
          (long long)(totals[0] + totals[1]));
  for (int part = 0; part < 2; part++) {
    PetscCall(ArenaZeros(&storage->memory, pattern->high - pattern->low + 1, &storage->starts[part]));
    PetscCall(ArenaTake(&storage->memory, totals[part], &storage->columns[part]));
    PetscCall(ArenaZeros(&storage->memory, totals[part], &storage->values[part]));
  }
  return LayOutRows(pattern, longest, storage);
}

static void ReleaseContainer(PetscContainer *container) {
  (void)PetscContainerDestroy(container);
}

#if PETSC_VERSION_GE(3, 23, 0)
static PetscErrorCode StorageRelease(void **storage) {
  return StorageDestroy(*storage);
}
#endif

PetscErrorCode NumberingCreateMatrix(const Numbering *numbering, Mat *matrix) {
  MPI_Comm comm = numbering->space->mesh->comm;
  SCOPED_BY(PatternDestroy) Pattern pattern = {0};
  SCOPED_BY(ReleaseContainer) PetscContainer container = NULL;
  Storage *s;
  int ranks;
  PetscCall(PetscContainerCreate(PETSC_COMM_SELF, &container));
  PetscCall(PetscNew(&s));
  PetscCall(PetscContainerSetPointer(container, s));
#if PETSC_VERSION_GE(3, 23, 0)
  PetscCall(PetscContainerSetCtxDestroy(container, (PetscCtxDestroyFn *)StorageRelease));
#else
  PetscCall(PetscContainerSetUserDestroy(container, StorageDestroy));
#endif
  PetscCall(FindPattern(numbering, &pattern));
  PetscCall(ErrorAgree(comm, FillStorage(&pattern, s)));
  const PetscInt rows = pattern.high - pattern.low;
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  if (ranks == 1)
    PetscCall(MatCreateSeqAIJWithArrays(comm, rows, rows, s->starts[0], s->columns[0], s->values[0], matrix));
  else
    PetscCall(MatCreateMPIAIJWithSplitArrays(comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, s->starts[0],
                                             s->columns[0], s->values[0], s->starts[1], s->columns[1], s->values[1],
                                             matrix));
  return PetscObjectCompose((PetscObject)*matrix, "Lacuna storage", (PetscObject)container);
}
