/* A fit has some 40 terms and 120 samples. At that size BLAS and LAPACK spend most of their time outside the
 * arithmetic, so the normal equations are formed and solved here, four numbers at a time. */
#include "result/harmonic_series.h"

/* Keeps the normal equations definite on a thin cell. */
static const double ridge = 1e-13;

#define QUAD_AT(pointer) (*(Quad *)(pointer))

/* Fills the columns from `column` on with Re w^k and -Im w^k, where the first two hold Re w and -Im w already. */
INLINE int RaisePowers(Dense terms, int column, int powers) {
  const double *x = DenseColumn(terms, column), *y = DenseColumn(terms, column + 1);
  for (int k = column + 2; k < column + 2 * powers; k += 2)
    for (int i = 0; i < terms.rows; i += QUAD) {
      const Quad real = QUAD_AT(&AT(terms, i, k - 2)), imag = QUAD_AT(&AT(terms, i, k - 1));
      QUAD_AT(&AT(terms, i, k)) = real * QUAD_AT(x + i) - imag * QUAD_AT(y + i);
      QUAD_AT(&AT(terms, i, k + 1)) = real * QUAD_AT(y + i) + imag * QUAD_AT(x + i);
    }
  return column + 2 * powers;
}

/* The values are the last column. Rows and columns that only fill a Quad are zero. */
VECTORISED static void TabulateTerms(const HarmonicSeries *series, const PointValues *samples, Dense terms) {
  const int count = samples->count;
  for (int i = 0; i < terms.rows; i++) {
    const double kept = i < count;
    AT(terms, i, 0) = kept, AT(terms, i, 1) = kept * samples->x[i], AT(terms, i, 2) = -kept * samples->y[i];
    AT(terms, i, terms.columns - 1) = kept * samples->values[i];
  }
  int column = RaisePowers(terms, 1, series->powers);
  for (const HoleSeries *hole = series->holes; hole < series->holes + series->holeCount; hole++) {
    double *restrict logs = DenseColumn(terms, column), *restrict real = logs + terms.stride,
                     *restrict imag = real + terms.stride;
    const double radius = hole->radius;
    for (int i = 0; i < count; i++) {
      const double x = (samples->x[i] - creal(hole->centre)) / radius,
                   y = (samples->y[i] - cimag(hole->centre)) / radius;
      logs[i] = x * x + y * y;
      real[i] = x / logs[i], imag[i] = y / logs[i];
    }
    for (int i = 0; i < count; i++) logs[i] = log(logs[i]) / 2;
    for (int i = count; i < terms.rows; i++) logs[i] = real[i] = imag[i] = 0;
    column = RaisePowers(terms, column + 1, hole->powers);
  }
  memset(DenseColumn(terms, column), 0, (size_t)(terms.columns - 1 - column) * (size_t)terms.stride * sizeof(double));
}

/* The blocks on and below the diagonal of terms^T terms. */
VECTORISED static void FormNormalEquations(Dense terms, Dense normal) {
  enum { WIDTH = 3 }; /* twelve sums and their factors fill the registers */
  for (int next = 0; next < terms.columns; next += WIDTH)
    for (int j = PetscMin(next, terms.columns - WIDTH), i = next - next % QUAD; i < terms.columns; i += QUAD) {
      Quad sums[WIDTH][QUAD] = {{{0}}};
      for (int row = 0; row < terms.rows; row += QUAD)
        for (int a = 0; a < QUAD; a++)
          for (int b = 0; b < WIDTH; b++)
            sums[b][a] += QUAD_AT(&AT(terms, row, i + a)) * QUAD_AT(&AT(terms, row, j + b));
      for (int b = 0; b < WIDTH; b++) {
        const Quad *s = sums[b];
        const Quad low = (Quad){s[0][0], s[1][0], s[0][2], s[1][2]} + (Quad){s[0][1], s[1][1], s[0][3], s[1][3]};
        const Quad high = (Quad){s[2][0], s[3][0], s[2][2], s[3][2]} + (Quad){s[2][1], s[3][1], s[2][3], s[3][3]};
        QUAD_AT(&AT(normal, i, j + b)) =
            (Quad){low[0], low[1], high[0], high[1]} + (Quad){low[2], low[3], high[2], high[3]};
      }
    }
}

/* Cholesky's factor L, but for its last column. Since the right side is the last row, that row becomes L^-1 times it.
 */
VECTORISED static bool FactorNormalEquations(Dense a) {
  for (int j = 0; j < a.rows; j += QUAD) {
    for (int i = j; i < a.rows; i += QUAD) {
      Quad sums[QUAD] = {{0}};
      for (int k = 0; k < j; k++)
        for (int b = 0; b < QUAD; b++) sums[b] += QUAD_AT(&AT(a, i, k)) * AT(a, j + b, k);
      for (int b = 0; b < QUAD; b++) QUAD_AT(&AT(a, i, j + b)) -= sums[b];
    }
    for (int k = j; k < j + QUAD && k < a.rows - 1; k++) {
      if (!(AT(a, k, k) > 0)) return false;
      const double scale = 1 / sqrt(AT(a, k, k));
      for (int i = j; i < a.rows; i += QUAD) QUAD_AT(&AT(a, i, k)) *= scale;
      for (int later = k + 1; later < j + QUAD; later++) {
        const double factor = AT(a, later, k);
        for (int i = j; i < a.rows; i += QUAD) QUAD_AT(&AT(a, i, later)) -= factor * QUAD_AT(&AT(a, i, k));
      }
    }
  }
  return true;
}

/* Solves L^T c = the last row of L, and returns the largest entry of terms c - values. */
VECTORISED static double Substitute(Dense factor, Dense terms, double c[]) {
  const int last = factor.rows - 1;
  double *restrict residuals = DenseColumn(terms, last), misfit = 0;
  for (int k = 0; k < last; k++) c[k] = AT(factor, last, k);
  for (int k = last - 1; k >= 0; k--) {
    const double own = c[k] /= AT(factor, k, k);
    for (int j = 0; j < k; j++) c[j] -= own * AT(factor, k, j);
    for (int i = 0; i < terms.rows; i += QUAD) QUAD_AT(residuals + i) -= own * QUAD_AT(&AT(terms, i, k));
  }
  for (int i = 0; i < terms.rows; i++) misfit = isnan(residuals[i]) ? INFINITY : PetscMax(misfit, fabs(residuals[i]));
  return misfit;
}

PetscErrorCode HarmonicSeriesFit(Arena *arena, const PointValues *samples, HarmonicSeries *series, double *misfit) {
  const int size = InWholeQuads(HarmonicSeriesTermCount(series) + 1);
  Dense terms, normal;
  PetscCall(ArenaZeros(arena, size, &series->coefficients));
  PetscCall(DenseTake(arena, InWholeQuads(samples->count), size, &terms));
  PetscCall(DenseTake(arena, size, size, &normal));
  TabulateTerms(series, samples, terms);
  FormNormalEquations(terms, normal);
  for (int k = 0; k < size; k++) AT(normal, k, k) += ridge * samples->count;
  *misfit = FactorNormalEquations(normal) ? Substitute(normal, terms, series->coefficients) : INFINITY;
  return 0;
}

/* Four complex numbers. */
typedef struct {
  Quad x, y;
} QuadPoint;

INLINE void MultiplyQuadPoint(QuadPoint *a, const QuadPoint *b) {
  *a = (QuadPoint){a->x * b->x - a->y * b->y, a->x * b->y + a->y * b->x};
}

/* Adds Re sum c_k w^k from k = 1, by Horner's rule, and gives the sum's derivative unless that is NULL. */
INLINE void AddPowers(const QuadPoint *w, int powers, const double c[], double values[], QuadPoint *derivative) {
  QuadPoint sum = {{0}, {0}}, slope = {{0}, {0}};
  for (const double *pair = c + 2 * (size_t)powers; pair > c; pair -= 2) {
    sum.x += pair[-2], sum.y += pair[-1];
    MultiplyQuadPoint(&slope, w);
    slope.x += sum.x, slope.y += sum.y;
    MultiplyQuadPoint(&sum, w);
  }
  QUAD_AT(values) += sum.x;
  if (derivative) *derivative = slope;
}

INLINE void AddQuad(const HarmonicSeries *series, const PointValues *at, int i, double dx[], double dy[]) {
  const double *c = series->coefficients;
  const QuadPoint z = {QUAD_AT(at->x + i), QUAD_AT(at->y + i)};
  QuadPoint slope;
  QUAD_AT(at->values + i) += c[0];
  AddPowers(&z, series->powers, c + 1, at->values + i, dx ? &slope : NULL);
  if (dx) QUAD_AT(dx + i) += slope.x, QUAD_AT(dy + i) -= slope.y;
  c += 1 + 2 * series->powers;
  for (const HoleSeries *hole = series->holes; hole < series->holes + series->holeCount; hole++) {
    const double inverse = 1 / hole->radius;
    const Quad x = (z.x - creal(hole->centre)) * inverse, y = (z.y - cimag(hole->centre)) * inverse;
    const Quad square = x * x + y * y;
    const QuadPoint w = {x / square, -y / square};
    for (int k = 0; k < QUAD; k++) at->values[i + k] += c[0] * log(square[k]) / 2;
    AddPowers(&w, hole->powers, c + 1, at->values + i, dx ? &slope : NULL);
    if (dx) { /* d/dz = (a - w d/dw) w / r */
      MultiplyQuadPoint(&slope, &w);
      slope = (QuadPoint){c[0] - slope.x, -slope.y};
      MultiplyQuadPoint(&slope, &w);
      QUAD_AT(dx + i) += inverse * slope.x, QUAD_AT(dy + i) -= inverse * slope.y;
    }
    c += 1 + 2 * hole->powers;
  }
}

VECTORISED static void AddAllQuads(const HarmonicSeries *series, const PointValues *at, double dx[], double dy[]) {
  for (int i = 0; i < at->count && dx; i += QUAD) AddQuad(series, at, i, dx, dy);
  for (int i = 0; i < at->count && !dx; i += QUAD) AddQuad(series, at, i, NULL, NULL);
}

void HarmonicSeriesAdd(const HarmonicSeries *series, const PointValues *at, double dx[], double dy[]) {
  AddAllQuads(series, at, dx, dy);
}
