/* The operator as an assembled matrix, or as a sum of blocks. */
#include "assemble/operator.h"

#include "base/event.h"
#include "base/phase.h"
#include "space/rows.h"

/* A function of a contact takes up to four unknowns: on each face its own, and its base. */
enum { MOST_UNKNOWNS = 4 };

/* Row `row` of a cell's or an edge's matrix goes, times `sign`, to the unknown `index`. */
typedef struct {
  PetscInt index;
  int row, sign;
} BlockRow;

/* Room for one block of the matrix. It goes to `sum` if there is one, else to `matrix`. */
typedef struct {
  BlockSum *sum;
  Mat matrix;
  const Numbering *numbering;
  CellVectors vectors;
  int count;
  BlockRow *rows; /* by ascending index; one may come more than once */
  SparseRows own; /* the rows and columns of this rank */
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

/* `indices` are overwritten. */
static PetscErrorCode AppendCopy(Dense values, PetscInt indices[], BlockSum *sum) {
  double *packed;
  for (int k = 0; k < values.rows; k++) indices[k] = BlockSumPlace(sum, indices[k]);
  PetscCall(BlockSumAppend(sum, values.rows, indices, &packed));
  for (int j = 0; j < values.rows; packed += values.rows - j++)
    PetscCall(PetscArraycpy(packed, &AT(values, j, j), values.rows - j));
  return 0;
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
  if (block->sum) return AppendCopy(values, indices, block->sum);
  if (indices[0] < low || indices[count - 1] >= block->numbering->layout->rend)
    return MatSetValues(block->matrix, count, indices, count, indices, values.values, ADD_VALUES);
  /* Nearly all cells are of this kind, and MatSetValues would search for each entry. */
  for (int k = 0; k < count; k++) indices[k] -= low;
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

/* The record serves as it is, unless some function of the cell takes two unknowns. */
static PetscErrorCode BorrowRecord(const CellState *state, MatrixBlock *block, bool *borrowed) {
  const CellVectors *v = &block->vectors;
  bool anyFree = false;
  for (int i = 0; i < state->record->size; i++) {
    if (NumberingBase(block->numbering, v->entries[i]) >= 0) return 0;
    v->others[i] = BlockSumPlace(block->sum, block->numbering->globals[v->entries[i]]);
    anyFree |= v->others[i] >= 0;
  }
  *borrowed = true;
  return anyFree
             ? BlockSumBorrow(block->sum, state->record->size, v->others, state->diffusion, state->record->stiffness)
             : 0;
}

static PetscErrorCode AddCell(const System *system, PetscInt cell, bool mass, double shift, MatrixBlock *block) {
  const CellState *state = SystemCell(system, cell);
  const Enclosure *enclosure = system->enclosures.ofCell[cell];
  bool borrowed = false;
  Dense lower;
  NumberingCell(&system->numbering, cell, block->vectors.entries);
  if (block->sum && !enclosure && shift == 0) PetscCall(BorrowRecord(state, block, &borrowed));
  if (borrowed) return 0;
  PetscCall(ArenaReset(&block->arena));
  if (mass) return AddBlock(state->record->mass, state->area, false, block);
  PetscCall(EnclosureEliminate(enclosure, state->record, &block->arena, &lower));
  for (int j = 0; j < lower.columns && shift != 0; j++)
    for (int i = j; i < lower.rows; i++)
      AT(lower, i, j) -= shift * state->area / state->diffusion * AT(state->record->mass, i, j);
  return AddBlock(lower, state->diffusion, false, block);
}

static PetscErrorCode AddAll(const System *system, bool mass, double shift, MatrixBlock *block) {
  block->numbering = &system->numbering;
  PetscCall(CellVectorsCreate(system, &block->vectors));
  PetscCall(PetscMalloc1(MOST_UNKNOWNS * ((size_t)system->largestRecord + 2), &block->rows));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) PetscCall(AddCell(system, cell, mass, shift, block));
  for (PetscInt edge = 0; edge < system->mesh->edgeCount && !mass; edge++) PetscCall(AddEdge(system, edge, block));
  return 0;
}

static PetscErrorCode Assemble(const System *system, bool mass, double shift, Mat *matrix) {
  IN_PHASE(PHASE_ASSEMBLE);
  IN_EVENT(EVENT_MATRIX);
  Mat own;
  PetscCall(NumberingCreateMatrix(&system->numbering, matrix));
  SCOPED_BY(MatrixBlockDestroy) MatrixBlock block = {.matrix = *matrix};
  PetscCall(MatGetDiagonalBlock(*matrix, &own));
  PetscCall(SparseRowsGet(own, &block.own));
  PetscCall(AddAll(system, mass, shift, &block));
  PetscCall(SparseRowsRestore(own, &block.own));
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
  return MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE);
}

PetscErrorCode OperatorAssemble(const System *system, bool mass, Mat *matrix) {
  return Assemble(system, mass, 0, matrix);
}

PetscErrorCode OperatorAssembleShifted(const System *system, double shift, Mat *matrix) {
  return Assemble(system, false, shift, matrix);
}

PetscErrorCode OperatorCreateBlocks(const System *system, double shift, BlockSum *sum) {
  IN_PHASE(PHASE_ASSEMBLE);
  IN_EVENT(EVENT_MATRIX);
  SCOPED_BY(MatrixBlockDestroy) MatrixBlock block = {.sum = sum};
  PetscCall(BlockSumCreate(&system->numbering, sum));
  PetscCall(ErrorAgree(system->mesh->comm, AddAll(system, false, shift, &block)));
  return BlockSumCoverOwned(sum);
}
