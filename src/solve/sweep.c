#include "solve/sweep.h"

#include "base/dense.h"
#include "space/rows.h"

enum { TALLEST_BLOCK = 32, LANES = 4 };

/* Consecutive rows with the same columns. Those left of the block are padded to a multiple of LANES. */
typedef struct SweepBlock {
  PetscInt first;
  int height, width;
  PetscInt *columns;
  float *lower;    /* row by row */
  double *inverse; /* of the diagonal block */
} SweepBlock;

void SweepDestroy(Sweep *sweep) {
  ArenaDestroy(&sweep->memory);
}

static void Invert(Dense block, Dense inverse) {
  for (int i = 0; i < block.rows; i++) AT(inverse, i, i) = 1;
  if (block.rows == 1)
    inverse.values[0] = 1 / block.values[0];
  else if (DenseCholesky(block))
    DenseCholeskySolve(block, inverse);
}

static PetscErrorCode FillBlock(Sweep *sweep, const SparseRows *matrix, SweepBlock *block) {
  const PetscInt *columns = matrix->columns + matrix->starts[block->first];
  double storage[TALLEST_BLOCK * TALLEST_BLOCK];
  storage[0] = 1;
  const Dense diagonal = DenseView(block->height, block->height, storage);
  int count = 0;
  while (columns[count] < block->first) count++;
  block->width = (count + LANES - 1) / LANES * LANES;
  PetscCall(ArenaZeros(&sweep->memory, block->height * block->height, &block->inverse));
  PetscCall(ArenaTake(&sweep->memory, block->width, &block->columns));
  PetscCall(ArenaTake(&sweep->memory, block->height * block->width, &block->lower));
  for (int k = 0; k < block->width; k++) block->columns[k] = columns[PetscMin(k, count - 1)];
  for (int i = 0; i < block->height; i++) {
    const double *row = matrix->values + matrix->starts[block->first + i];
    float *lower = block->lower + (size_t)i * (size_t)block->width;
    for (int k = 0; k < count; k++) lower[k] = (float)(sweep->scale * row[k]);
    for (int k = count; k < block->width; k++) lower[k] = 0;
    for (int j = 0; j < block->height; j++) AT(diagonal, i, j) = sweep->scale * row[count + j];
  }
  Invert(diagonal, DenseView(block->height, block->height, block->inverse));
  return 0;
}

static PetscErrorCode FillBlocks(const SparseRows *matrix, Sweep *sweep) {

  for (PetscInt row = 0; row < matrix->count; row += SparseRowsAlike(matrix, row, TALLEST_BLOCK)) sweep->blockCount++;
  PetscCall(ArenaTake(&sweep->memory, sweep->blockCount, &sweep->blocks));
  sweep->scale = matrix->count ? 1 / matrix->values[0] : 1;
  for (PetscInt k = 0, row = 0; k < sweep->blockCount; row += sweep->blocks[k++].height) {
    sweep->blocks[k] = (SweepBlock){.first = row, .height = SparseRowsAlike(matrix, row, TALLEST_BLOCK)};
    PetscCall(FillBlock(sweep, matrix, &sweep->blocks[k]));
  }

  return ArenaTake(&sweep->memory, matrix->count, &sweep->pending);
}

PetscErrorCode SweepCreate(Mat matrix, Sweep *sweep) {
  SparseRows rows;
  PetscCall(SparseRowsGet(matrix, &rows));
  sweep->rows = rows.count;
  PetscCall(FillBlocks(&rows, sweep));
  return SparseRowsRestore(matrix, &rows);
}

/* x_B += sign D^-1 t */
INLINE void AddSolution(const SweepBlock *block, double sign, const double *restrict t, double *restrict x) {
  for (int i = 0; i < block->height; i++) {
    double sum = 0;
    for (int j = 0; j < block->height; j++) sum += block->inverse[i * block->height + j] * t[j];
    x[block->first + i] += sign * sum;
  }
}

/* A macro, since a function that returns a Quad would depend on the instruction set. */
#define WIDEN(entries) ((Quad){(entries)[0], (entries)[1], (entries)[2], (entries)[3]})

/* t[row...] -= L x, for a number of rows that is known when compiling, so that their sums stay in registers. */
INLINE void SubtractRows(const SweepBlock *block, int row, int rows, const double x[], double t[]) {
  const float *lower = block->lower + (size_t)row * (size_t)block->width;
  Quad sums[LANES] = {{0}};
  for (int k = 0; k < block->width; k += LANES) {
    const PetscInt *columns = block->columns + k;
    const Quad gathered = {x[columns[0]], x[columns[1]], x[columns[2]], x[columns[3]]};
    for (int i = 0; i < rows; i++) sums[i] += WIDEN(lower + i * block->width + k) * gathered;
  }
  for (int i = 0; i < rows; i++) t[row + i] -= (sums[i][0] + sums[i][1]) + (sums[i][2] + sums[i][3]);
}

/* pending += L^T x, likewise. */
INLINE void PassOnRows(const SweepBlock *block, int row, int rows, const double *restrict x, double *restrict pending) {
  const float *lower = block->lower + (size_t)row * (size_t)block->width;
  for (int k = 0; k < block->width; k += LANES) {
    Quad sum = {0};
    for (int i = 0; i < rows; i++) sum += WIDEN(lower + i * block->width + k) * x[block->first + row + i];
    for (int lane = 0; lane < LANES; lane++) pending[block->columns[k + lane]] += sum[lane];
  }
}

/* The blocks are small and far apart in time, so the processor does not fetch them ahead by itself. */
INLINE void Prefetch(const Sweep *sweep, PetscInt index) {
  if (index < 0 || index >= sweep->blockCount) return;
  const SweepBlock *block = &sweep->blocks[index];
  const char *start = (const char *)block->inverse;
  const size_t bytes =
      (size_t)block->height * (sizeof(double) * (size_t)block->height + sizeof(float) * (size_t)block->width) +
      sizeof(PetscInt) * (size_t)block->width;
  for (size_t at = 0; at < bytes + 64; at += 64) __builtin_prefetch(start + at);
}

VECTORISED static void SweepForward(const Sweep *sweep, const double b[], double x[]) {
  double t[TALLEST_BLOCK];
  for (PetscInt index = 0; index < sweep->blockCount; index++) {
    const SweepBlock *block = &sweep->blocks[index];
    int row = 0;
    Prefetch(sweep, index + 4);
    for (int i = 0; i < block->height; i++) t[i] = sweep->scale * b[block->first + i], x[block->first + i] = 0;
    for (; row + 4 <= block->height; row += 4) SubtractRows(block, row, 4, x, t);
    if (block->height - row == 3) SubtractRows(block, row, 3, x, t);
    if (block->height - row == 2) SubtractRows(block, row, 2, x, t);
    if (block->height - row == 1) SubtractRows(block, row, 1, x, t);
    AddSolution(block, 1, t, x);
  }
}

/* L^T is at hand by columns, so each finished block passes its part on to the rows before it. */
VECTORISED static void SweepBackward(const Sweep *sweep, double x[]) {
  memset(sweep->pending, 0, (size_t)sweep->rows * sizeof *sweep->pending);
  for (PetscInt index = sweep->blockCount - 1; index >= 0; index--) {
    const SweepBlock *block = &sweep->blocks[index];
    int row = 0;
    Prefetch(sweep, index - 4);
    AddSolution(block, -1, sweep->pending + block->first, x);
    for (; row + 4 <= block->height; row += 4) PassOnRows(block, row, 4, x, sweep->pending);
    if (block->height - row == 3) PassOnRows(block, row, 3, x, sweep->pending);
    if (block->height - row == 2) PassOnRows(block, row, 2, x, sweep->pending);
    if (block->height - row == 1) PassOnRows(block, row, 1, x, sweep->pending);
  }
}

void SweepApply(const Sweep *sweep, const double b[], double x[]) {
  SweepForward(sweep, b, x);
  SweepBackward(sweep, x);
}
