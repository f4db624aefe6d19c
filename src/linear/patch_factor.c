#include "linear/patch_factor.h"

#include <float.h>

/* Raising the diagonal by this share keeps a solve from overshooting, whatever the factor's rounding. */
static const double diagonalShift = 32 * FLT_EPSILON;

#define WIDEN(floats) ((Quad){(floats)[0], (floats)[1], (floats)[2], (floats)[3]})
#define QUAD_AT(a, row, column) (*(Quad *)&AT(a, row, column))

/* Takes the product of the columns before `first` out of the tile at (row, first). */
INLINE void ReduceTile(Dense a, int row, int first, Quad tile[TILE]) {
#pragma GCC unroll 4
  for (int k = 0; k < TILE; k++) tile[k] = QUAD_AT(a, row, first + k);
  for (int j = 0; j < first; j++)
#pragma GCC unroll 4
    for (int k = 0; k < TILE; k++) tile[k] -= QUAD_AT(a, row, j) * AT(a, first + k, j);
}

/* The columns of the inverse of the tile's Cholesky factor. */
INLINE void InvertFactor(Quad tile[TILE], Quad inverse[TILE]) {
  Quad rows[TILE] = {{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}};
#pragma GCC unroll 4
  for (int k = 0; k < TILE; k++) {
    const double reciprocal = tile[k][k] > 0 ? 1 / tile[k][k] : 0;
#pragma GCC unroll 4
    for (int j = k + 1; j < TILE; j++) {
      const double share = tile[k][j] * reciprocal;
      tile[j] -= share * tile[k], rows[j] -= share * rows[k];
    }
    rows[k] *= sqrt(reciprocal);
  }
#pragma GCC unroll 4
  for (int k = 0; k < TILE; k++) inverse[k] = (Quad){rows[0][k], rows[1][k], rows[2][k], rows[3][k]};
}

INLINE void Narrow(const Quad tile[TILE], double factor, float narrow[TILE][TILE]) {
  typedef float FourFloats __attribute__((vector_size(TILE * sizeof(float)), aligned(sizeof(float)), may_alias));
#pragma GCC unroll 4
  for (int k = 0; k < TILE; k++) *(FourFloats *)narrow[k] = __builtin_convertvector(factor * tile[k], FourFloats);
}

VECTORISED static void FactorTiles(Dense a, const PatchFactor *factor) {
  const double root = sqrt(factor->scale), inverseRoot = 1 / root;
  for (int column = 0; column < factor->tileRows; column++) {
    Quad tile[TILE] = {{0}}, inverse[TILE] = {{0}};
    ReduceTile(a, TILE * column, TILE * column, tile);
    InvertFactor(tile, inverse);
    Narrow(inverse, inverseRoot, factor->tiles[TileCount(column) + (size_t)column]);
    for (int row = column + 1; row < factor->tileRows; row++) {
      ReduceTile(a, TILE * row, TILE * column, tile);
#pragma GCC unroll 4
      for (int k = TILE - 1; k >= 0; k--) {
        tile[k] *= inverse[k][k];
#pragma GCC unroll 4
        for (int j = 0; j < k; j++) tile[k] += tile[j] * inverse[j][k];
        QUAD_AT(a, TILE * row, TILE * column + k) = tile[k];
      }
      Narrow(tile, root, factor->tiles[TileCount(row) + (size_t)column]);
    }
  }
}

void PatchFactorCompute(Dense a, PatchFactor *factor) {
  double largest = 0;
  for (int k = 0; k < a.rows; k++) AT(a, k, k) *= 1 + diagonalShift, largest = PetscMax(largest, AT(a, k, k));
  factor->scale = largest > 0 ? 1 / largest : 1;
  FactorTiles(a, factor);
}

/* The sum of each of four vectors. */
#define SUMS(q)                                                                                                        \
  ((Quad){(q)[0][0] + (q)[0][1], (q)[1][0] + (q)[1][1], (q)[2][0] + (q)[2][1], (q)[3][0] + (q)[3][1]} +                \
   (Quad){(q)[0][2] + (q)[0][3], (q)[1][2] + (q)[1][3], (q)[2][2] + (q)[2][3], (q)[3][2] + (q)[3][3]})

VECTORISED static double SolveTiles(const PatchFactor *factor, double x[]) {
  Quad *parts = (Quad *)x, squares = {0};
  float(*tile)[TILE][TILE] = factor->tiles;
  for (int row = 0; row < factor->tileRows; row++, tile++) {
    Quad sums[TILE] = {{0}};
    for (const double *known = x; known < (const double *)(parts + row); known += TILE, tile++)
#pragma GCC unroll 4
      for (int k = 0; k < TILE; k++) sums[k] += WIDEN((*tile)[k]) * known[k];
    const Quad rest = factor->scale * parts[row] - ((sums[0] + sums[1]) + (sums[2] + sums[3]));
    parts[row] = (WIDEN((*tile)[0]) * rest[0] + WIDEN((*tile)[1]) * rest[1]) +
                 (WIDEN((*tile)[2]) * rest[2] + WIDEN((*tile)[3]) * rest[3]);
    squares += parts[row] * parts[row];
  }
  for (int column = factor->tileRows - 1; column >= 0; column--) {
    Quad sums[TILE] = {{0}};
    for (int row = factor->tileRows - 1; row > column; row--)
#pragma GCC unroll 4
      for (int k = 0; k < TILE; k++) sums[k] += WIDEN(factor->tiles[TileCount(row) + (size_t)column][k]) * parts[row];
    const Quad rest = parts[column] - SUMS(sums);
#pragma GCC unroll 4
    for (int k = 0; k < TILE; k++) sums[k] = WIDEN(factor->tiles[TileCount(column) + (size_t)column][k]) * rest;
    parts[column] = SUMS(sums);
  }
  return (squares[0] + squares[1] + squares[2] + squares[3]) / factor->scale;
}

double PatchFactorSolve(const PatchFactor *factor, double x[]) {
  return SolveTiles(factor, x);
}
