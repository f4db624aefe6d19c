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
  if (DenseCholesky(block)) DenseCholeskySolve(block, inverse);
}

static PetscErrorCode FillBlock(Sweep *sweep, const SparseRows *matrix, SweepBlock *block) {
  const PetscInt *columns = matrix->columns + matrix->starts[block->first];
  double storage[TALLEST_BLOCK * TALLEST_BLOCK];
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
  int widest = 0;
  for (PetscInt row = 0; row < matrix->count; row += SparseRowsAlike(matrix, row, TALLEST_BLOCK)) sweep->blockCount++;
  PetscCall(ArenaTake(&sweep->memory, sweep->blockCount, &sweep->blocks));
  sweep->scale = matrix->count ? 1 / matrix->values[0] : 1;
  for (PetscInt k = 0, row = 0; k < sweep->blockCount; row += sweep->blocks[k++].height) {
    sweep->blocks[k] = (SweepBlock){.first = row, .height = SparseRowsAlike(matrix, row, TALLEST_BLOCK)};
    PetscCall(FillBlock(sweep, matrix, &sweep->blocks[k]));
    widest = PetscMax(widest, sweep->blocks[k].width);
  }
  PetscCall(ArenaTake(&sweep->memory, widest, &sweep->gathered));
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
static inline void AddSolution(const SweepBlock *block, double sign, const double *restrict t, double *restrict x) {
  for (int i = 0; i < block->height; i++) {
    double sum = 0;
    for (int j = 0; j < block->height; j++) sum += block->inverse[i * block->height + j] * t[j];
    x[block->first + i] += sign * sum;
  }
}

VECTORISED static void SweepForward(const Sweep *sweep, const double b[], double x[]) {
  double *restrict gathered = sweep->gathered, t[TALLEST_BLOCK];
  for (const SweepBlock *block = sweep->blocks; block < sweep->blocks + sweep->blockCount; block++) {
    const float *restrict lower = block->lower;
    for (int k = 0; k < block->width; k++) gathered[k] = x[block->columns[k]];
    for (int i = 0; i < block->height; i++, lower += block->width) {
      double sums[LANES] = {0};
      for (int k = 0; k < block->width; k += LANES)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++) sums[lane] += lower[k + lane] * gathered[k + lane];
      t[i] = sweep->scale * b[block->first + i] - ((sums[0] + sums[1]) + (sums[2] + sums[3]));
      x[block->first + i] = 0;
    }
    AddSolution(block, 1, t, x);
  }
}

/* L^T is at hand by columns, so each finished block passes its part on to the rows before it. */
VECTORISED static void SweepBackward(const Sweep *sweep, double x[]) {
  double *restrict gathered = sweep->gathered, *pending = sweep->pending;
  memset(pending, 0, (size_t)sweep->rows * sizeof *pending);
  for (PetscInt index = sweep->blockCount - 1; index >= 0; index--) {
    const SweepBlock *block = &sweep->blocks[index];
    /* The processor does not foresee blocks that are read forwards in a backward order. */
    for (const char *at = (const char *)block[index > 2 ? -3 : 0].inverse,
                    *end = (const char *)block[index > 2 ? -2 : 0].inverse;
         at < end && end - at < 4096; at += 64)
      __builtin_prefetch(at);
    AddSolution(block, -1, pending + block->first, x);
    for (int k = 0; k < block->width; k += LANES) {
      double sums[LANES] = {0};
      for (int i = 0; i < block->height; i++)
#pragma omp simd
        for (int lane = 0; lane < LANES; lane++)
          sums[lane] += block->lower[i * block->width + k + lane] * x[block->first + i];
      for (int lane = 0; lane < LANES; lane++) gathered[k + lane] = sums[lane];
    }
    for (int k = 0; k < block->width; k++) pending[block->columns[k]] += gathered[k];
  }
}

void SweepApply(const Sweep *sweep, const double b[], double x[]) {
  SweepForward(sweep, b, x);
  SweepBackward(sweep, x);
}
