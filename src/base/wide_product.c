#include "base/wide_product.h"

#include "base/small_product.h"

#ifdef __x86_64__
#include <immintrin.h>

/* A tile of 24 by 8 takes 24 of the 32 registers. A strip of a stays in the first cache. */
enum { LANES = 8, OCTETS = 3, HEIGHT = OCTETS * LANES, WIDTH = 8, DEPTH = 128 };

WIDE INLINE __mmask8 FirstLanes(int count) {
  return (__mmask8)(count >= LANES ? 0xFF : (1U << (unsigned)count) - 1);
}

WIDE INLINE void MultiplyTile(int octets, int width, double alpha, Dense a, Dense b, double beta, Dense c) {
  const __mmask8 last = FirstLanes(a.rows - (octets - 1) * LANES);
  __m512d sums[WIDTH][OCTETS] = {{{0}}};
  for (int k = 0; k < a.columns; k++) {
    __m512d column[OCTETS];
#pragma GCC unroll 3
    for (int q = 0; q < octets; q++)
      column[q] = _mm512_maskz_loadu_pd(q + 1 < octets ? 0xFF : last, &AT(a, q * LANES, k));
#pragma GCC unroll 8
    for (int j = 0; j < width; j++)
#pragma GCC unroll 3
      for (int q = 0; q < octets; q++) sums[j][q] += column[q] * AT(b, k, j);
  }
#pragma GCC unroll 8
  for (int j = 0; j < width; j++)
#pragma GCC unroll 3
    for (int q = 0; q < octets; q++) {
      const __mmask8 rows = q + 1 < octets ? 0xFF : last;
      __m512d sum = alpha * sums[j][q];
      if (beta != 0) sum += beta * _mm512_maskz_loadu_pd(rows, &AT(c, q * LANES, j));
      _mm512_mask_storeu_pd(&AT(c, q * LANES, j), rows, sum);
    }
}

WIDE INLINE void MultiplyStrip(int octets, double alpha, Dense a, Dense b, double beta, Dense c) {
  int j = 0;
#pragma GCC unroll 4
  for (int width = WIDTH; width > 0; width /= 2)
    for (; j + width <= c.columns; j += width)
      MultiplyTile(octets, width, alpha, a, DenseColumns(b, j, width), beta, DenseColumns(c, j, width));
}

/* Three rounds, which exchange single numbers, pairs and fours. */
WIDE INLINE void TransposeBlock(__m512d block[LANES]) {
  const __m512i lanes = {0, 1, 2, 3, 4, 5, 6, 7};
#pragma GCC unroll 3
  for (int step = 1; step < LANES; step *= 2) {
    const __m512i low = lanes + (((lanes & step) != 0) & (LANES - step)), high = low + step;
#pragma GCC unroll 8
    for (int i = 0; i < LANES; i++) {
      if (i & step) continue;
      const __m512d first = block[i], second = block[i + step];
      block[i] = _mm512_permutex2var_pd(first, low, second);
      block[i + step] = _mm512_permutex2var_pd(first, high, second);
    }
  }
}

/* `room` takes whole blocks of 8 by 8. */
WIDE INLINE Dense Transposed(Dense a, double room[]) {
  const Dense strip = {a.columns, a.rows, HEIGHT, room};
  for (int i = 0; i < a.columns; i += LANES)
    for (int k = 0; k < a.rows; k += LANES) {
      __m512d block[LANES];
#pragma GCC unroll 8
      for (int j = 0; j < LANES; j++)
        block[j] = _mm512_maskz_loadu_pd(FirstLanes(a.rows - k), &AT(a, k, PetscMin(i + j, a.columns - 1)));
      TransposeBlock(block);
#pragma GCC unroll 8
      for (int j = 0; j < LANES; j++) _mm512_store_pd(&AT(strip, i, k + j), block[j]);
    }
  return strip;
}

WIDE void WideProduct(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c) {
  double room[HEIGHT * DEPTH] __attribute__((aligned(64)));
  for (int first = 0; first < b.rows; first += DEPTH, beta = 1)
    for (int row = 0, rows; row < c.rows; row += rows) {
      /* A last strip of one octet would leave the multipliers idle, so the last two share their rows. */
      const int left = c.rows - row, depth = PetscMin(DEPTH, b.rows - first);
      rows = left <= HEIGHT ? left : left <= HEIGHT + LANES ? 2 * LANES : HEIGHT;
      const Dense strip = transposed ? Transposed(DenseBlock(a, first, row, depth, rows), room)
                                     : DenseBlock(a, row, first, rows, depth);
      const Dense factor = DenseRows(b, first, depth), product = DenseRows(c, row, rows);
      if (rows > 2 * LANES)
        MultiplyStrip(3, alpha, strip, factor, beta, product);
      else if (rows > LANES)
        MultiplyStrip(2, alpha, strip, factor, beta, product);
      else
        MultiplyStrip(1, alpha, strip, factor, beta, product);
    }
}
#else
void WideProduct(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c) {
  SmallProduct(transposed, alpha, a, b, beta, c);
}
#endif
