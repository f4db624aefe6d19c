#include "cell/bivariate.h"

void MonomialsTabulate(const Point points[], Dense table) {
  for (int row = 0; row < table.rows && table.columns; row++) AT(table, row, 0) = 1;
  for (int n = 1; ZernikeCount(n) <= table.columns; n++)
    for (int j = 0; j <= n; j++) {
      const double *lower = DenseColumn(table, j < n ? BivariateIndex(n - 1 - j, j) : BivariateIndex(0, n - 1));
      const double *coordinates = (const double *)points + (j == n);
      double *column = DenseColumn(table, BivariateIndex(n - j, j));
      for (size_t row = 0; row < (size_t)table.rows; row++) column[row] = lower[row] * coordinates[2 * row];
    }
}

enum { LANES = 16 };

/* Horner's rule in x, within Horner's rule in y. */
VECTORISED static void EvaluateLanes(Bivariate p, int degree, const double x[], const double y[], double values[]) {
  double sum[LANES] = {0};
  for (int j = degree; j >= 0; j--) {
    double inner[LANES] = {0};
    for (int i = degree - j; i >= 0; i--) {
      const double term = p.terms[BivariateIndex(i, j)];
#pragma omp simd
      for (int k = 0; k < LANES; k++) inner[k] = inner[k] * x[k] + term;
    }
    for (int k = 0; k < LANES; k++) sum[k] = sum[k] * y[k] + inner[k];
  }
  memcpy(values, sum, sizeof sum);
}

void BivariateEvaluate(Bivariate p, int count, const Point points[], double values[]) {
  const int degree = BivariateDegree(p);
  for (int first = 0; first < count; first += LANES) {
    const int n = PetscMin(LANES, count - first);
    double x[LANES] = {0}, y[LANES] = {0}, lanes[LANES];
    for (int k = 0; k < n; k++) x[k] = creal(points[first + k]), y[k] = cimag(points[first + k]);
    EvaluateLanes(p, degree, x, y, lanes);
    memcpy(values + first, lanes, (size_t)n * sizeof *values);
  }
}

/* Moves the sum to new memory, with room for terms of `degree`. */
static PetscErrorCode Widen(Arena *arena, int degree, Bivariate *sum) {
  const Bivariate old = *sum;
  sum->count = PetscMax(old.count, degree < 0 ? 0 : ZernikeCount(degree));
  PetscCall(ArenaZeros(arena, sum->count, &sum->terms));
  for (int k = 0; k < old.count; k++) sum->terms[k] = old.terms[k];
  return 0;
}

PetscErrorCode BivariateAdd(Arena *arena, double factor, Bivariate p, Bivariate *sum) {
  return BivariateAddDerivative(arena, factor, p, 0, 0, sum);
}

PetscErrorCode BivariateAddProduct(Arena *arena, Bivariate p, Bivariate q, Bivariate *sum) {
  if (!p.count || !q.count) return 0;
  const int first = BivariateDegree(p), second = BivariateDegree(q);
  PetscCall(Widen(arena, first + second, sum));
  for (int i = 0; i <= first; i++)
    for (int j = 0; i + j <= first; j++)
      for (int k = 0; k <= second; k++)
        for (int l = 0; k + l <= second; l++)
          sum->terms[BivariateIndex(i + k, j + l)] += p.terms[BivariateIndex(i, j)] * q.terms[BivariateIndex(k, l)];
  return 0;
}

PetscErrorCode BivariateAddDerivative(Arena *arena, double factor, Bivariate p, int inX, int inY, Bivariate *sum) {
  const int degree = BivariateDegree(p) - inX - inY;
  PetscCall(Widen(arena, degree, sum));
  for (int i = 0; i <= degree; i++)
    for (int j = 0; i + j <= degree; j++) {
      double term = factor * p.terms[BivariateIndex(i + inX, j + inY)];
      for (int k = 1; k <= inX; k++) term *= i + k;
      for (int k = 1; k <= inY; k++) term *= j + k;
      sum->terms[BivariateIndex(i, j)] += term;
    }
  return 0;
}

/* The polynomials up to `degree`, in a matrix that has one in each row. */
static Dense UpTo(Dense transposed, int degree) {
  return DenseColumns(transposed, 0, ZernikeCount(degree));
}

/* All as rows, so that each step works on all the polynomials at once. `powers` holds the factors times each y^j. */
static void MultiplyByHorner(Bivariate p, int known, const Dense powers[], Dense *sum, Dense *spare) {
  const int degree = BivariateDegree(p);
  for (int i = degree; i >= 0; i--) {
    const Dense former = *sum;
    ZernikeMultiplyRows(UpTo(former, i < degree ? known + degree - i - 1 : -1), 1, UpTo(*spare, known + degree - i));
    *sum = *spare, *spare = former;
    for (int j = 0; i + j <= degree; j++) {
      const int size = powers[j].rows * powers[j].columns;
      DenseAdd(p.terms[BivariateIndex(i, j)], DenseView(size, 1, powers[j].values), DenseView(size, 1, sum->values));
    }
  }
}

PetscErrorCode BivariateMultiplyZernike(Arena *arena, Bivariate p, Dense factors, Dense sums) {
  if (!p.count || !factors.rows || !factors.columns) return 0;
  const ArenaMark mark = ArenaGetMark(arena);
  const int degree = BivariateDegree(p), known = ZernikeDegree(factors.rows), m = factors.columns;
  Dense *powers, sum, spare;
  PetscCall(ArenaTake(arena, degree + 1, &powers));
  for (int j = 0; j <= degree; j++) PetscCall(DenseTake(arena, m, ZernikeCount(known + j), &powers[j]));
  PetscCall(DenseTake(arena, m, ZernikeCount(known + degree), &sum));
  PetscCall(DenseTake(arena, m, sum.columns, &spare));
  for (int column = 0; column < m; column++)
    for (int k = 0; k < factors.rows; k++) AT(powers[0], column, k) = AT(factors, k, column);
  for (int j = 1; j <= degree; j++) ZernikeMultiplyRows(powers[j - 1], -I, powers[j]);
  MultiplyByHorner(p, known, powers, &sum, &spare);
  for (int column = 0; column < m; column++)
    for (int k = 0; k < sum.columns; k++) AT(sums, k, column) += AT(sum, column, k);
  ArenaRelease(arena, mark);
  return 0;
}

static PetscErrorCode ComplexZeros(Arena *arena, int degree, Point centre, ComplexBivariate *p) {
  *p = (ComplexBivariate){.degree = PetscMax(degree, -1), .centre = centre};
  return ArenaZeros(arena, ZernikeCount(p->degree), &p->terms);
}

/* In place, times Re(direction z), up to the terms of `degree`. */
static void MultiplyByCoordinate(Point direction, int degree, ComplexBivariate *p) {
  const double shift = creal(direction * p->centre);
  for (int n = degree; n >= 0; n--)
    for (int k = 0; k <= n; k++) {
      Point *term = &p->terms[BivariateIndex(n - k, k)];
      *term *= shift;
      if (k < n) *term += direction / 2 * p->terms[BivariateIndex(n - k - 1, k)];
      if (k > 0) *term += conj(direction) / 2 * p->terms[BivariateIndex(n - k, k - 1)];
    }
}

PetscErrorCode BivariateToComplex(Arena *arena, Bivariate p, Point centre, ComplexBivariate *result) {
  const int degree = BivariateDegree(p);
  ComplexBivariate inner;
  PetscCall(ComplexZeros(arena, degree, centre, result));
  PetscCall(ComplexZeros(arena, degree, centre, &inner));
  for (int j = degree; j >= 0; j--) {
    const int count = ZernikeCount(degree - j);
    PetscCall(PetscArrayzero(inner.terms, count));
    for (int i = degree - j; i >= 0; i--) {
      MultiplyByCoordinate(1, degree - j - i, &inner);
      inner.terms[0] += p.terms[BivariateIndex(i, j)];
    }
    MultiplyByCoordinate(-I, degree - j, result);
    for (int k = 0; k < count; k++) result->terms[k] += inner.terms[k];
  }
  return 0;
}

Point ComplexBivariateValue(const ComplexBivariate *p, Point z) {
  const Point d = z - p->centre;
  Point sum = 0;
  for (int k = p->degree; k >= 0; k--) {
    Point inner = 0;
    for (int j = p->degree - k; j >= 0; j--) inner = inner * d + p->terms[BivariateIndex(j, k)];
    sum = sum * conj(d) + inner;
  }
  return sum;
}

PetscErrorCode ComplexBivariateDerivative(Arena *arena, const ComplexBivariate *p, bool conjugate,
                                          ComplexBivariate *derivative) {
  PetscCall(ComplexZeros(arena, p->degree - 1, p->centre, derivative));
  for (int j = 0; j < p->degree; j++)
    for (int k = 0; j + k < p->degree; k++)
      derivative->terms[BivariateIndex(j, k)] =
          (1.0 + (conjugate ? k : j)) * p->terms[BivariateIndex(j + !conjugate, k + conjugate)];
  return 0;
}

PetscErrorCode ComplexBivariatePrimitive(Arena *arena, const ComplexBivariate *p, ComplexBivariate *primitive) {
  PetscCall(ComplexZeros(arena, p->degree + 1, p->centre, primitive));
  for (int j = 0; j <= p->degree; j++)
    for (int k = 0; j + k <= p->degree; k++)
      primitive->terms[BivariateIndex(j, k + 1)] = p->terms[BivariateIndex(j, k)] / (k + 1.0);
  return 0;
}
