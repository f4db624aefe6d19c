/* Polynomials in the Zernike basis of the unit disc, which stays well conditioned at any degree. They are ordered by
 * degree n, then by l = n mod 2, ..., n, with R_n^l cos(l theta) before R_n^l sin(l theta) and no sine for l = 0. A
 * matrix of coefficients holds one polynomial in each column. */
#ifndef LACUNA_CELL_ZERNIKE_H
#define LACUNA_CELL_ZERNIKE_H

#include "base/dense.h"
#include "geometry/point.h"

static inline int ZernikeCount(int degree) {
  return (degree + 1) * (degree + 2) / 2;
}

/* The degree that has `count` coefficients; -1 for none. */
static inline int ZernikeDegree(int count) {
  int degree = -1;
  while (ZernikeCount(degree) < count) degree++;
  return degree;
}

static inline int ZernikeCosine(int n, int l) {
  return n * (n + 1) / 2 + (l ? l - 1 : 0);
}

static inline int ZernikeSine(int n, int l) {
  return n * (n + 1) / 2 + l;
}

/* Fills a table of one row for each point, with as many polynomials as it has columns: a whole degree. */
void ZernikeTabulate(const Point points[], Dense table);

/* Each output has as many rows as its degree needs, or more. */
void ZernikeGradient(Dense coefficients, Dense dx, Dense dy);
void ZernikeLaplacian(Dense coefficients, Dense laplacians);
void ZernikeAntiLaplacian(Dense laplacians, Dense coefficients);

/* Here each row is a polynomial. `products` gets them times Re(direction z), and has one degree more. */
void ZernikeMultiplyRows(Dense factors, Point direction, Dense products);

/* The index of the k-th harmonic one: 1, Re z, Im z, Re z^2, ... */
static inline int ZernikeHarmonic(int k) {
  const int n = (k + 1) / 2;
  return k ? ZernikeCount(n) - 1 - k % 2 : 0;
}

#endif
