/* Exact row lengths. The free functions of an entity form a block, and two blocks couple if they share a cell. */
#include "space/numbering.h"

#include "base/exchange.h"

typedef struct {
  PetscInt first, count;
} Block;

typedef struct {
  Block row, column;
} Coupling;

/* The couplings of the rows that this rank owns, by the block's first row, and those to send to other ranks. */
typedef struct {
  PetscInt low, high;
  size_t *ends;
  Block *columns;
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

static int CellBlocks(const Numbering *numbering, PetscInt cell, PetscInt entities[], Block blocks[]) {
  int count = 0;
  for (int k = 0, n = CellEntities(numbering->space->mesh, cell, entities); k < n; k++) {
    PetscInt entry = numbering->firsts[entities[k]];
    const PetscInt end = numbering->firsts[entities[k] + 1];
    while (entry < end && numbering->globals[entry] < 0) entry++;
    if (entry < end) blocks[count++] = (Block){numbering->globals[entry], end - entry};
  }
  return count;
}

/* Counts while there is nowhere to store, and stores afterwards. */
static void AddOwned(Pattern *pattern, Block row, int count, const Block columns[]) {
  size_t *end = &pattern->ends[row.first - pattern->low + !pattern->columns];
  if (pattern->columns) memcpy(pattern->columns + *end, columns, (size_t)count * sizeof *columns);
  *end += (size_t)count;
  pattern->heights[row.first - pattern->low] = row.count;
}

static PetscErrorCode VisitCells(const Numbering *numbering, bool owned, Pattern *pattern) {
  LacunaMesh mesh = numbering->space->mesh;
  SCOPED PetscInt *entities = NULL;
  SCOPED Block *blocks = NULL;
  PetscCall(PetscMalloc1(MostEntities(mesh), &entities));
  PetscCall(PetscMalloc1(MostEntities(mesh), &blocks));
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

/* Owned columns are told apart by the last row that saw them; the few others by searching. */
static PetscErrorCode CountRows(const Pattern *pattern, PetscInt diagonal[], PetscInt offDiagonal[]) {
  const PetscInt rows = pattern->high - pattern->low;
  SCOPED PetscInt *seenBy = NULL;
  PetscInt64 total = 0;
  PetscCall(PetscCalloc1(rows, &seenBy));
  for (PetscInt row = 0; row < rows; row += pattern->heights[row]) {
    PetscInt own = 0, other = 0;
    const Block *first = pattern->columns + (row ? pattern->ends[row - 1] : 0);
    for (const Block *column = first; column < pattern->columns + pattern->ends[row]; column++) {
      if (column->first >= pattern->low && column->first < pattern->high) {
        if (seenBy[column->first - pattern->low] != row + 1) own += column->count;
        seenBy[column->first - pattern->low] = row + 1;
        continue;
      }
      const Block *earlier = first;
      while (earlier->first != column->first) earlier++;
      if (earlier == column) other += column->count;
    }
    for (PetscInt k = row; k < row + pattern->heights[row]; k++) diagonal[k] = own, offDiagonal[k] = other;
    total += (PetscInt64)PetscMax(own, other) * pattern->heights[row];
  }
  REQUIRE(total <= PETSC_MAX_INT,
          "%lld matrix entries on one rank overflow this PETSc's 32-bit indices; use more ranks, or build against a "
          "PETSc configured --with-64-bit-indices",
          (long long)total);
  return 0;
}

PetscErrorCode NumberingCreateMatrix(const Numbering *numbering, Mat *matrix) {
  MPI_Comm comm = numbering->space->mesh->comm;
  SCOPED_BY(PatternDestroy) Pattern pattern = {0};
  SCOPED PetscInt *diagonal = NULL, *offDiagonal = NULL;
  PetscCall(FindPattern(numbering, &pattern));
  const PetscInt rows = pattern.high - pattern.low;
  PetscCall(PetscMalloc1(rows + 1, &diagonal));
  PetscCall(PetscMalloc1(rows + 1, &offDiagonal));
  PetscCall(ErrorAgree(comm, CountRows(&pattern, diagonal, offDiagonal)));
  PetscCall(MatCreateAIJ(comm, rows, rows, PETSC_DETERMINE, PETSC_DETERMINE, 0, diagonal, 0, offDiagonal, matrix));
  PetscCall(MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE));
  return MatSetOption(*matrix, MAT_SYMMETRY_ETERNAL, PETSC_TRUE);
}
