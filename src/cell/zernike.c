#include "cell/zernike.h"

static void Clear(Dense a) {
  for (int j = 0; j < a.columns; j++) memset(DenseColumn(a, j), 0, (size_t)a.rows * sizeof(double));
}

/* Z_n^l = z Z_(n-1)^(l-1) + conj(z) Z_(n-1)^(l+1) - Z_(n-2)^l, with Z_n^l = R_n^l exp(i l theta). */
VECTORISED static void TabulateDegree(const Point points[], Dense table, int n) {
  const double *xy = (const double *)points;
  const size_t count = (size_t)table.rows;
  for (int l = n % 2; l <= n; l += 2) {
    double *restrict c = DenseColumn(table, ZernikeCosine(n, l));
    const double *aboveC = DenseColumn(table, l < n ? ZernikeCosine(n - 1, l + 1) : 0);
    const double *aboveS = DenseColumn(table, l < n ? ZernikeSine(n - 1, l + 1) : 0);
    const double *oldC = DenseColumn(table, l < n ? ZernikeCosine(n - 2, l) : 0);
    if (l == 0) {
      for (size_t i = 0; i < count; i++) c[i] = 2 * (xy[2 * i] * aboveC[i] + xy[2 * i + 1] * aboveS[i]) - oldC[i];
      continue;
    }
    double *restrict s = DenseColumn(table, ZernikeSine(n, l));
    const double *belowC = DenseColumn(table, ZernikeCosine(n - 1, l - 1)),
                 *belowS = DenseColumn(table, ZernikeSine(n - 1, l - 1));
    const double *oldS = DenseColumn(table, l < n ? ZernikeSine(n - 2, l) : 0);
    const double inner = l<n, hasSine = l> 1;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
      const double x = xy[2 * i], y = xy[2 * i + 1];
      c[i] = x * belowC[i] - hasSine * y * belowS[i] + inner * (x * aboveC[i] + y * aboveS[i] - oldC[i]);
      s[i] = y * belowC[i] + hasSine * x * belowS[i] + inner * (x * aboveS[i] - y * aboveC[i] - oldS[i]);
    }
  }
}

void ZernikeTabulate(const Point points[], Dense table) {
  if (!table.columns) return;
  for (int i = 0; i < table.rows; i++) AT(table, i, 0) = 1;
  for (int n = 1; ZernikeCount(n) <= table.columns; n++) TabulateDegree(points, table, n);
}

/* Adds Re(factor Z_n^l), for l of either sign. */
static void AddTerm(double coefficients[], int n, int l, Point factor) {
  coefficients[ZernikeCosine(n, abs(l))] += creal(factor);
  if (l) coefficients[ZernikeSine(n, abs(l))] += l > 0 ? -cimag(factor) : cimag(factor);
}

/* d/dz Z_n^l = sum over m = n - 1, n - 3, ... of (m + 1) Z_m^(l-1), and d/d(conj z) likewise with l + 1. */
void ZernikeGradient(Dense coefficients, Dense dx, Dense dy) {
  Clear(dx);
  Clear(dy);
  const int degree = ZernikeDegree(coefficients.rows);
  for (int j = 0; j < coefficients.columns; j++)
    for (int l = 0; l <= degree; l++) {
      Point c = 0;
      for (int n = degree - (degree - l) % 2; n >= l; n -= 2) {
        c += PointAt(AT(coefficients, ZernikeCosine(n, l), j), l ? -AT(coefficients, ZernikeSine(n, l), j) : 0);
        for (int step = -1; step <= 1; step += 2) {
          if (n - 1 < abs(l + step)) continue;
          AddTerm(DenseColumn(dx, j), n - 1, l + step, (double)n * c);
          AddTerm(DenseColumn(dy, j), n - 1, l + step, (double)n * c * PointAt(0, -step));
        }
      }
    }
}

/* AddTerm, with a multiple for each row. */
INLINE void AddTermToRows(Dense to, int n, int l, Point factor, const double *restrict multiples) {
  const double parts[] = {creal(factor), l > 0 ? -cimag(factor) : l < 0 ? cimag(factor) : 0};
  for (int part = 0; part < 2; part++) {
    if (parts[part] == 0) continue;
    double *restrict column = DenseColumn(to, part ? ZernikeSine(n, abs(l)) : ZernikeCosine(n, abs(l)));
    for (int i = 0; i < to.rows; i++) column[i] += parts[part] * multiples[i];
  }
}

/* 2 (n + 1) z Z_n^l = (n + l + 2) Z_(n+1)^(l+1) + (n - l) Z_(n-1)^(l+1), and likewise for conj(z) with -l. */
VECTORISED static void MultiplyDegree(Dense factors, int n, Point direction, Dense products) {
  for (int l = n % 2; l <= n; l += 2)
    for (int sine = 0; sine <= (l > 0); sine++)
      for (int step = -1; step <= 1; step += 2) {
        const double *multiples = DenseColumn(factors, sine ? ZernikeSine(n, l) : ZernikeCosine(n, l));
        const Point c = (sine ? -I : 1) * (step > 0 ? direction : conj(direction)) / (4.0 * (n + 1));
        AddTermToRows(products, n + 1, l + step, (n + step * l + 2.0) * c, multiples);
        if (n > step * l) AddTermToRows(products, n - 1, l + step, (double)(n - step * l) * c, multiples);
      }
}

void ZernikeMultiplyRows(Dense factors, Point direction, Dense products) {
  Clear(products);
  for (int n = 0; ZernikeCount(n) <= factors.columns; n++) MultiplyDegree(factors, n, direction, products);
}

/* Adds `factor` times the coefficients of degree n and order l to those of degree m. */
static void AddShifted(Dense from, int n, int l, double factor, int m, Dense to) {
  for (int j = 0; j < from.columns; j++) {
    AT(to, ZernikeCosine(m, l), j) += factor * AT(from, ZernikeCosine(n, l), j);
    if (l) AT(to, ZernikeSine(m, l), j) += factor * AT(from, ZernikeSine(n, l), j);
  }
}

/* Laplace Z_n^l = sum over m = l, l + 2, ..., n - 2 of (m + 1)(n + m + 2)(n - m) Z_m^l. */
void ZernikeLaplacian(Dense coefficients, Dense laplacians) {
  Clear(laplacians);
  for (int n = 2; ZernikeCount(n) <= coefficients.rows; n++)
    for (int l = n % 2; l < n; l += 2)
      for (int m = l; m < n; m += 2) AddShifted(coefficients, n, l, (m + 1.0) * (n + m + 2) * (n - m), m, laplacians);
}

/* Z_n = Laplace of Z_(n+2) / (4 (n + 1)(n + 2)) - Z_n / (2 n (n + 2)) + Z_(n-2) / (4 n (n + 1)), less harmonic terms.
 */
void ZernikeAntiLaplacian(Dense laplacians, Dense coefficients) {
  Clear(coefficients);
  for (int n = 0; ZernikeCount(n) <= laplacians.rows; n++)
    for (int l = n % 2; l <= n; l += 2) {
      AddShifted(laplacians, n, l, 1 / (4.0 * (n + 1) * (n + 2)), n + 2, coefficients);
      if (n > l) AddShifted(laplacians, n, l, -1 / (2.0 * n * (n + 2)), n, coefficients);
      if (n - 2 > l) AddShifted(laplacians, n, l, 1 / (4.0 * n * (n + 1)), n - 2, coefficients);
    }
}
