/* Crout's method on blocks of 8 by 8. U has unit diagonal blocks, and those of L are stored as their inverses, negated.
 * Then every step is one kernel: a tile of 8 by 4 or 8, held in registers, less a strip times a panel. */
#include "cell/small_lu.h"

enum { BLOCK = 8, HALF = 4, NARROW_TILE = 4, WIDE_TILE = 8 };

typedef double Octet __attribute__((vector_size(BLOCK * sizeof(double)), aligned(sizeof(double)), may_alias));

/* tile -= strip panel over `count` columns of the strip. Panels and tiles have columns `stride` apart. */
INLINE void SubtractNarrow(size_t count, const double *strip, const double *panel, size_t stride, bool fromZero,
                           double *tile) {
  Quad low[NARROW_TILE], high[NARROW_TILE];
#pragma GCC unroll 4
  for (size_t j = 0; j < NARROW_TILE; j++) {
    low[j] = fromZero ? (Quad){0} : *(Quad *)(tile + j * stride);
    high[j] = fromZero ? (Quad){0} : *(Quad *)(tile + j * stride + HALF);
  }
#pragma GCC unroll 2
  for (size_t k = 0; k < count; k++) {
    const Quad a = *(const Quad *)(strip + BLOCK * k), b = *(const Quad *)(strip + BLOCK * k + HALF);
#pragma GCC unroll 4
    for (size_t j = 0; j < NARROW_TILE; j++) {
      low[j] -= a * panel[j * stride + k];
      high[j] -= b * panel[j * stride + k];
    }
  }
#pragma GCC unroll 4
  for (size_t j = 0; j < NARROW_TILE; j++) {
    *(Quad *)(tile + j * stride) = low[j];
    *(Quad *)(tile + j * stride + HALF) = high[j];
  }
}

INLINE void SubtractWide(size_t count, const double *strip, const double *panel, size_t stride, bool fromZero,
                         double *tile) {
  Octet sums[WIDE_TILE];
#pragma GCC unroll 8
  for (size_t j = 0; j < WIDE_TILE; j++) sums[j] = fromZero ? (Octet){0} : *(Octet *)(tile + j * stride);
  for (size_t k = 0; k < count; k++) {
    const Octet a = *(const Octet *)(strip + BLOCK * k);
#pragma GCC unroll 8
    for (size_t j = 0; j < WIDE_TILE; j++) sums[j] -= a * panel[j * stride + k];
  }
#pragma GCC unroll 8
  for (size_t j = 0; j < WIDE_TILE; j++) *(Octet *)(tile + j * stride) = sums[j];
}

INLINE void Subtract(size_t width, size_t count, const double *strip, const double *panel, size_t stride, bool fromZero,
                     double *tile) {
  if (width == WIDE_TILE)
    SubtractWide(count, strip, panel, stride, fromZero, tile);
  else
    SubtractNarrow(count, strip, panel, stride, fromZero, tile);
}

INLINE size_t PaddedRows(const SmallLu *lu) {
  return (size_t)lu->blocks * BLOCK;
}

/* The entries of a block of rows, from the column `column` on. */
INLINE double *Strip(const SmallLu *lu, size_t block, size_t column) {
  return lu->strips + BLOCK * (block * PaddedRows(lu) + column);
}

/* Eliminates the first `known` blocks from the panel. */
INLINE void Forward(const SmallLu *lu, size_t known) {
  const size_t n = PaddedRows(lu);
  for (size_t block = 0; block < (size_t)lu->blocks; block++) {
    double *tile = lu->panel + BLOCK * block;
    Subtract(lu->width, BLOCK * PetscMin(block, known), Strip(lu, block, 0), lu->panel, n, false, tile);
    if (block < known) Subtract(lu->width, BLOCK, Strip(lu, block, BLOCK * block), tile, n, true, tile);
  }
}

INLINE void LoadPanel(const SmallLu *lu, Dense from, size_t first) {
  const size_t n = PaddedRows(lu);
  for (size_t j = 0; j < lu->width; j++) {
    const size_t rows = first + j < (size_t)from.columns ? (size_t)lu->rows : 0;
    double *column = lu->panel + j * n;
    if (rows) memcpy(column, &AT(from, 0, first + j), rows * sizeof(double));
    for (size_t i = rows; i < n; i++) column[i] = 0;
  }
}

/* Gauss-Jordan by columns. Unrolled, the block stays in registers, where single entries cost no trip through memory. */
INLINE void InvertAndNegate(Quad block[BLOCK][2]) {
  Quad a[BLOCK][2];
  memcpy(a, block, sizeof a);
#pragma GCC unroll 8
  for (int k = 0; k < BLOCK; k++) {
    const double inverse = 1 / a[k][k / HALF][k % HALF];
    a[k][k / HALF][k % HALF] = 1;
    a[k][0] *= inverse, a[k][1] *= inverse;
#pragma GCC unroll 8
    for (int j = 0; j < BLOCK; j++) {
      if (j == k) continue;
      const double share = a[j][k / HALF][k % HALF];
      a[j][k / HALF][k % HALF] = 0;
      a[j][0] -= share * a[k][0], a[j][1] -= share * a[k][1];
    }
  }
  for (int j = 0; j < BLOCK; j++) block[j][0] = -a[j][0], block[j][1] = -a[j][1];
}

VECTORISED static void Factor(const SmallLu *lu, Dense matrix) {
  const size_t n = PaddedRows(lu);
  for (size_t first = 0; first < n; first += lu->width) {
    const size_t own = first / BLOCK;
    LoadPanel(lu, matrix, first);
    for (size_t j = PetscMax(first, (size_t)lu->rows); j < first + lu->width; j++) lu->panel[(j - first) * n + j] = 1;
    Forward(lu, own);
    for (size_t block = 0; block < (size_t)lu->blocks; block++)
      for (size_t j = 0; j < lu->width; j++)
        memcpy(Strip(lu, block, first + j), lu->panel + j * n + BLOCK * block, BLOCK * sizeof(double));
    if ((first + lu->width) % BLOCK == 0) InvertAndNegate((Quad(*)[2])Strip(lu, own, BLOCK * own));
  }
}

PetscErrorCode SmallLuCreateTiled(Arena *arena, Dense matrix, bool wide, SmallLu *lu) {
  *lu = (SmallLu){
      .rows = matrix.rows, .blocks = (matrix.rows + BLOCK - 1) / BLOCK, .width = wide ? WIDE_TILE : NARROW_TILE};
  PetscCall(ArenaTake(arena, PaddedRows(lu) * PaddedRows(lu), &lu->strips));
  PetscCall(ArenaTake(arena, PaddedRows(lu) * lu->width, &lu->panel));
  Factor(lu, matrix);
  return 0;
}

/* With registers of 8 numbers, it takes a tile of 8 columns to keep the multipliers busy. */
PetscErrorCode SmallLuCreate(Arena *arena, Dense matrix, SmallLu *lu) {
  return SmallLuCreateTiled(arena, matrix, HasWideRegisters(), lu);
}

VECTORISED static void Solve(const SmallLu *lu, Dense rightSides, Dense solutions) {
  const size_t n = PaddedRows(lu);
  for (size_t first = 0; first < (size_t)rightSides.columns; first += lu->width) {
    LoadPanel(lu, rightSides, first);
    Forward(lu, (size_t)lu->blocks);
    for (size_t next = n - BLOCK; next > 0; next -= BLOCK)
      Subtract(lu->width, (size_t)lu->rows - next, Strip(lu, next / BLOCK - 1, next), lu->panel + next, n, false,
               lu->panel + next - BLOCK);
    for (size_t j = first; j < PetscMin(first + lu->width, (size_t)solutions.columns); j++)
      memcpy(&AT(solutions, 0, j), lu->panel + (j - first) * n, (size_t)lu->rows * sizeof(double));
  }
}

void SmallLuSolve(const SmallLu *lu, Dense rightSides, Dense solutions) {
  Solve(lu, rightSides, solutions);
}
