/* The operator as an assembled matrix. */
#include "assemble/cellwise.h"

#include "base/event.h"
#include "base/phase.h"
#include "space/sparsity.h"

/* A function of a contact takes up to four unknowns: on each face its own, and its base. */
enum { MOST_UNKNOWNS = 4 };

/* Row `row` of a cell's or an edge's matrix goes, times `sign`, to the unknown `index`. */
typedef struct {
  PetscInt index;
  int row, sign;
} BlockRow;

/* Room for one block of the matrix. */
typedef struct {
  Mat matrix;
  const Numbering *numbering;
  CellVectors vectors;
  int count;
  BlockRow *rows;       /* by ascending index; one may come more than once */
  SparseRows own;       /* the rows and columns of this rank */
  CompactRows *compact; /* if any, it takes the rows that `own` leaves empty */
  Arena arena;
} MatrixBlock;

static void MatrixBlockDestroy(MatrixBlock *block) {
  ArenaDestroy(&block->arena);
  CellVectorsDestroy(&block->vectors);
  (void)PetscFree(block->rows);
}

static void InsertRow(MatrixBlock *block, BlockRow row) {
  if (row.index < 0) return;
  int at = block->count++;
  for (; at > 0 && block->rows[at - 1].index > row.index; at--) block->rows[at] = block->rows[at - 1];
  block->rows[at] = row;
}

/* The rows for the functions `entries`, less the functions `others` unless that is NULL. An unknown that both have
 * drops out here, where rounding plays no part. */
static void ListRows(int count, const PetscInt entries[], const PetscInt others[], MatrixBlock *block) {
  const Numbering *numbering = block->numbering;
  block->count = 0;
  for (int i = 0; i < count; i++) {
    if (entries[i] < 0) continue;
    const PetscInt plus[] = {numbering->globals[entries[i]], NumberingBase(numbering, entries[i])},
                   minus[] = {others ? numbering->globals[others[i]] : -1,
                              others ? NumberingBase(numbering, others[i]) : -1};
    for (int k = 0; k < 2; k++) {
      if (plus[k] != minus[0] && plus[k] != minus[1]) InsertRow(block, (BlockRow){plus[k], i, 1});
      if (minus[k] != plus[0] && minus[k] != plus[1]) InsertRow(block, (BlockRow){minus[k], i, -1});
    }
  }
}

/* Adds `factor` times the symmetric matrix whose lower triangle is given, for the functions in `block->vectors`. */
static PetscErrorCode AddBlock(Dense lower, double factor, bool jumps, MatrixBlock *block) {
  ListRows(lower.columns, block->vectors.entries, jumps ? block->vectors.others : NULL, block);
  const int count = block->count;
  const PetscInt low = block->numbering->layout->rstart;
  PetscInt *indices, *places;
  Dense values;
  if (!count) return 0;
  PetscCall(ArenaTake(&block->arena, count, &indices));
  PetscCall(ArenaTake(&block->arena, count, &places));
  PetscCall(ArenaTake(&block->arena, (size_t)count * (size_t)count, &values.values));
  values = DenseView(count, count, values.values);
  for (int j = 0; j < count; j++) {
    const BlockRow b = block->rows[j];
    indices[j] = b.index;
    for (int i = j; i < count; i++) {
      const BlockRow a = block->rows[i];
      AT(values, i, j) = AT(values, j, i) =
          a.sign * b.sign * factor * AT(lower, PetscMax(a.row, b.row), PetscMin(a.row, b.row));
    }
  }
  if (indices[0] < low || indices[count - 1] >= block->numbering->layout->rend)
    return MatSetValues(block->matrix, count, indices, count, indices, values.values, ADD_VALUES);
  /* Nearly all cells are of this kind, and MatSetValues would search for each entry. */
  for (int k = 0; k < count; k++) indices[k] -= low;
  if (block->compact)
    CompactRowsAdd(block->compact, &block->own, count, indices, values.values, places);
  else
    SparseRowsAdd(&block->own, count, indices, values.values, places);
  return 0;
}

static PetscErrorCode AddEdge(const System *system, PetscInt edge, MatrixBlock *block) {
  const EdgeTerm *term = system->terms.ofEdge[edge];
  const Contact *contact = system->mesh->edges[edge].master ? ContactAt(&system->contacts, edge) : NULL;
  if (!contact && !(term && term->matrix.values)) return 0;
  PetscCall(ArenaReset(&block->arena));
  (void)NumberingEdge(&system->numbering, edge, 0, block->vectors.entries);
  if (!contact) return AddBlock(term->matrix, 1, false, block);
  (void)NumberingEdge(&system->numbering, edge, 1, block->vectors.others);
  return AddBlock(contact->mass.matrix, contact->assembled, true, block);
}

static PetscErrorCode AddEntries(const System *system, bool mass, Mat matrix, CompactRows *compact) {
  SCOPED_BY(MatrixBlockDestroy)
  MatrixBlock block = {.matrix = matrix, .numbering = &system->numbering, .compact = compact};
  Mat own;
  PetscCall(CellVectorsCreate(system, &block.vectors));
  PetscCall(PetscMalloc1(MOST_UNKNOWNS * ((size_t)system->largestRecord + 2), &block.rows));
  PetscCall(MatGetDiagonalBlock(matrix, &own));
  PetscCall(SparseRowsGet(own, &block.own));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const CellState *state = SystemCell(system, cell);
    Dense lower = state->record->mass;
    NumberingCell(&system->numbering, cell, block.vectors.entries);
    PetscCall(ArenaReset(&block.arena));
    if (!mass) PetscCall(EnclosureEliminate(system->enclosures.ofCell[cell], state->record, &block.arena, &lower));
    PetscCall(AddBlock(lower, mass ? state->area : state->diffusion, false, &block));
  }
  for (PetscInt edge = 0; edge < system->mesh->edgeCount && !mass; edge++) PetscCall(AddEdge(system, edge, &block));
  PetscCall(SparseRowsRestore(own, &block.own));
  PetscCall(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY);
}

PetscErrorCode OperatorAssemble(const System *system, bool mass, Mat *matrix) {
  IN_PHASE(PHASE_ASSEMBLE);
  IN_EVENT(EVENT_MATRIX);
  PetscCall(NumberingCreateMatrix(&system->numbering, matrix));
  PetscCall(AddEntries(system, mass, *matrix, NULL));
  return MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE);
}

/* A cell with an unknown of another rank goes through MatSetValues, so all its rows have to be there. */
static PetscErrorCode MarkSharedCells(const System *system, Vec marks) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  const Numbering *numbering = &system->numbering;
  PetscLayout layout = numbering->layout;
  PetscCall(CellVectorsCreate(system, &work));
  for (PetscInt cell = 0; cell < system->mesh->cellCount && layout->n < layout->N; cell++) {
    bool shared = false;
    int count = 0;
    NumberingCell(numbering, cell, work.entries);
    for (int i = 0; i < SystemCell(system, cell)->record->size; i++) {
      const PetscInt unknown = numbering->globals[work.entries[i]];
      if (unknown < 0) continue;
      shared |= unknown < layout->rstart || unknown >= layout->rend;
      work.others[count] = unknown, work.g[count++] = 1;
    }
    if (shared) PetscCall(VecSetValues(marks, count, work.others, work.g, ADD_VALUES));
  }
  PetscCall(VecAssemblyBegin(marks));
  return VecAssemblyEnd(marks);
}

static double TypicalDiffusion(const System *system) {
  double least = INFINITY, most = 0;
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const double diffusion = SystemCell(system, cell)->diffusion;
    least = PetscMin(least, diffusion), most = PetscMax(most, diffusion);
  }
  return most > 0 ? sqrt(least) * sqrt(most) : 1;
}

PetscErrorCode OperatorAssembleRows(const System *system, Vec marks, Mat *rows, CompactRows *compact) {
  IN_PHASE(PHASE_ASSEMBLE);
  IN_EVENT(EVENT_MATRIX);
  const double *values;
  Mat own;
  SparseRows precise;
  PetscCall(MarkSharedCells(system, marks));
  PetscCall(VecGetArrayRead(marks, &values));
  const PetscErrorCode code = NumberingCreateRows(&system->numbering, values, rows, compact);
  PetscCall(VecRestoreArrayRead(marks, &values));
  PetscCall(code);
  compact->unit = TypicalDiffusion(system);
  PetscCall(AddEntries(system, false, *rows, compact));
  PetscCall(MatGetDiagonalBlock(*rows, &own));
  PetscCall(SparseRowsGet(own, &precise));
  CompactRowsCopy(&precise, compact);
  return SparseRowsRestore(own, &precise);
}
