#include "base/small_product.h"

/* A tile of 12 by 4 takes 12 of AVX2's 16 registers, and its factors the rest. A strip of a stays in the first cache.
 */
enum { LANES = 4, QUADS = 3, HEIGHT = QUADS * LANES, WIDTH = 4, DEPTH = 192 };

/* Measured on Zen 3 and Zen 5: beyond a cube of about 160, OpenBLAS's packing pays for itself. */
static const double mostMultiplications = 4e6;

bool SmallProductSuits(Dense b, Dense c) {
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
  return b.rows > 0 && (double)c.rows * c.columns * b.rows <= mostMultiplications && __builtin_cpu_supports("fma");
#else
  (void)b, (void)c;
  return false;
#endif
}

/* Rows of a, padded with zeros to whole quads. */
typedef struct {
  int rows, depth;
  Quad entries[DEPTH * QUADS];
} ProductStrip;

INLINE void PackStrip(int quads, bool transposed, Dense a, int row, int first, ProductStrip *strip) {
  double *entries = (double *)strip->entries;
  const int rows = strip->rows, whole = transposed ? 0 : rows / LANES;
  for (int k = 0; k < strip->depth; k++)
    for (int q = 0; q < quads; q++)
      strip->entries[k * quads + q] = q < whole ? *(const Quad *)&AT(a, row + q * LANES, first + k) : (Quad){0};
  for (int i = whole * LANES; i < rows; i++) {
    const double *from = transposed ? &AT(a, first, row + i) : &AT(a, row + i, first);
    const size_t step = transposed ? 1 : (size_t)a.stride;
    for (int k = 0; k < strip->depth; k++) entries[k * quads * LANES + i] = from[(size_t)k * step];
  }
}

INLINE void MultiplyTile(int quads, int width, const ProductStrip *strip, double alpha, Dense b, double beta, Dense c) {
  Quad sums[WIDTH][QUADS] = {{{0}}};
  for (int k = 0; k < strip->depth; k++)
#pragma GCC unroll 4
    for (int j = 0; j < width; j++)
#pragma GCC unroll 3
      for (int q = 0; q < quads; q++) sums[j][q] += strip->entries[k * quads + q] * AT(b, k, j);
  const int rest = strip->rows - (quads - 1) * LANES;
#pragma GCC unroll 4
  for (int j = 0; j < width; j++)
#pragma GCC unroll 3
    for (int q = 0; q < quads; q++) {
      double *to = &AT(c, q * LANES, j);
      Quad sum = alpha * sums[j][q];
      if (q + 1 < quads || rest == LANES) {
        if (beta != 0) sum += beta * *(Quad *)to;
        *(Quad *)to = sum;
        continue;
      }
#pragma GCC unroll 3
      for (int i = 0; i < LANES - 1; i++)
        if (i < rest) to[i] = beta == 0 ? sum[i] : sum[i] + beta * to[i];
    }
}

INLINE void MultiplyStrip(int quads, const ProductStrip *strip, double alpha, Dense b, double beta, Dense c) {
  int j = 0;
  for (; j + WIDTH <= c.columns; j += WIDTH)
    MultiplyTile(quads, WIDTH, strip, alpha, DenseColumns(b, j, WIDTH), beta, DenseColumns(c, j, WIDTH));
  for (; j + 2 <= c.columns; j += 2)
    MultiplyTile(quads, 2, strip, alpha, DenseColumns(b, j, 2), beta, DenseColumns(c, j, 2));
  if (j < c.columns) MultiplyTile(quads, 1, strip, alpha, DenseColumns(b, j, 1), beta, DenseColumns(c, j, 1));
}

VECTORISED static void MultiplyAll(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c) {
  ProductStrip strip __attribute__((aligned(64)));
  for (int first = 0; first < b.rows; first += DEPTH, beta = 1)
    for (int row = 0; row < c.rows; row += strip.rows) {
      /* A last strip of one quad would leave the multipliers idle, so the last two share their rows. */
      const int left = c.rows - row;
      strip.rows = left <= HEIGHT ? left : left <= HEIGHT + LANES ? 2 * LANES : HEIGHT;
      strip.depth = PetscMin(DEPTH, b.rows - first);
      const Dense factor = DenseRows(b, first, strip.depth), product = DenseRows(c, row, strip.rows);
      if (strip.rows > 2 * LANES)
        PackStrip(3, transposed, a, row, first, &strip), MultiplyStrip(3, &strip, alpha, factor, beta, product);
      else if (strip.rows > LANES)
        PackStrip(2, transposed, a, row, first, &strip), MultiplyStrip(2, &strip, alpha, factor, beta, product);
      else
        PackStrip(1, transposed, a, row, first, &strip), MultiplyStrip(1, &strip, alpha, factor, beta, product);
    }
}

void SmallProduct(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c) {
  MultiplyAll(transposed, alpha, a, b, beta, c);
}

/* Each column less those before it, four of them at a time. */
VECTORISED static bool FactorLower(Dense a) {
  for (int j = 0; j < a.rows; j++) {
    double *restrict column = DenseColumn(a, j);
    int k = 0;
    for (; k + 4 <= j; k += 4) {
      const double *p = DenseColumn(a, k), *q = p + a.stride, *r = q + a.stride, *s = r + a.stride;
      const double pj = p[j], qj = q[j], rj = r[j], sj = s[j];
#pragma omp simd
      for (int i = j; i < a.rows; i++) column[i] -= (p[i] * pj + q[i] * qj) + (r[i] * rj + s[i] * sj);
    }
    for (; k < j; k++) {
      const double *p = DenseColumn(a, k), pj = p[j];
#pragma omp simd
      for (int i = j; i < a.rows; i++) column[i] -= p[i] * pj;
    }
    if (!(column[j] > 0 && column[j] < INFINITY)) return false;
    const double scale = 1 / sqrt(column[j]);
    for (int i = j; i < a.rows; i++) column[i] *= scale;
  }
  return true;
}

bool SmallCholesky(Dense a) {
  return FactorLower(a);
}
