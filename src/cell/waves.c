#include "cell/waves.h"

#include "cell/fourier.h"
#include "geometry/gauss.h"

/* Let J_m, m >= 1, be the integral of the Legendre polynomial P_m from -1. Their half-plane energies form a matrix
 * L L^T, and wave m + 1 is row m of L^-1 applied to them. Both triangles are packed by rows, and are zero where the
 * parities differ. */
static struct {
  int size;
  double *factor, *inverse;
} energy;

static size_t Packed(int m, int n) {
  return (size_t)m * (size_t)(m - 1) / 2 + (size_t)(n - 1);
}

/* -1/pi times the double integral of P_m(s) P_n(t) ln|s - t|, for even m + n. */
static double HalfPlaneEnergy(int m, int n) {
  return 8 / (PETSC_PI * (m + n) * (m + n + 2) * (1 - (double)(m - n) * (m - n)));
}

static PetscErrorCode FreeEnergy(void) {
  energy.size = 0;
  PetscCall(PetscFree(energy.factor));
  return PetscFree(energy.inverse);
}

static void AppendRow(int m) {
  double *row = energy.factor + Packed(m, 1), *inverse = energy.inverse + Packed(m, 1);
  const int lowest = 2 - m % 2;
  for (int n = 1; n <= m; n++) row[n - 1] = inverse[n - 1] = 0;
  for (int n = lowest; n <= m; n += 2) {
    double rest = HalfPlaneEnergy(m, n);
    for (int k = lowest; k < n; k += 2) rest -= row[k - 1] * energy.factor[Packed(n, k)];
    row[n - 1] = n == m ? sqrt(rest) : rest / energy.factor[Packed(n, n)];
  }
  inverse[m - 1] = 1 / row[m - 1];
  for (int n = lowest; n < m; n += 2)
    for (int k = lowest; k <= n; k += 2) inverse[k - 1] -= row[n - 1] * energy.inverse[Packed(n, k)] / row[m - 1];
}

static PetscErrorCode PrepareDegree(int degree) {
  if (degree - 1 <= energy.size) return 0;
  PetscCheck(degree <= MAX_WAVE_DEGREE, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "no waves of degree %d", degree);
  if (!energy.factor) {
    /* Only the rows in use are ever touched, so this costs address space alone. */
    PetscCall(PetscRegisterFinalize(FreeEnergy));
    PetscCall(PetscMalloc1(Packed(MAX_WAVE_DEGREE, 1), &energy.inverse));
    PetscCall(PetscMalloc1(Packed(MAX_WAVE_DEGREE, 1), &energy.factor));
  }
  while (energy.size < degree - 1) AppendRow(++energy.size);
  return 0;
}

VECTORISED static void TabulatePeriodic(const double x[], const double steps[], Dense values, Dense slopes) {
  const int n = values.rows, degree = values.columns / 2;
  for (int i = 0; i < n; i++) {
    AT(values, i, 0) = 1;
    AT(slopes, i, 0) = 0;
    if (!degree) continue;
    AT(values, i, 1) = cos(2 * PETSC_PI * x[i]) / sqrt(PETSC_PI);
    AT(values, i, 2) = sin(2 * PETSC_PI * x[i]) / sqrt(PETSC_PI);
  }
  for (int k = 1; k <= degree; k++) {
    double *restrict c = DenseColumn(values, 2 * k - 1), *restrict s = DenseColumn(values, 2 * k);
    const double turn = sqrt(PETSC_PI * (k - 1) / k);
    for (int i = 0; i < n && k > 1; i++) {
      c[i] = turn * (AT(values, i, 2 * k - 3) * AT(values, i, 1) - AT(values, i, 2 * k - 2) * AT(values, i, 2));
      s[i] = turn * (AT(values, i, 2 * k - 2) * AT(values, i, 1) + AT(values, i, 2 * k - 3) * AT(values, i, 2));
    }
    for (int i = 0; i < n; i++) {
      AT(slopes, i, 2 * k - 1) = -2 * PETSC_PI * k * steps[i] * s[i];
      AT(slopes, i, 2 * k) = 2 * PETSC_PI * k * steps[i] * c[i];
    }
  }
}

/* Column m + 1 goes from J_m, or its slope, to the wave. Going downwards lets that happen in place. */
VECTORISED static void Orthonormalize(Dense table, int waveCount) {
  for (int m = waveCount - 1; m + 1 < table.columns; m++) {
    const double scale = 1 / sqrt(HalfPlaneEnergy(m, m));
    for (int i = 0; i < table.rows; i++) AT(table, i, m + 1) *= scale;
  }
  for (int m = waveCount - 2; m >= 1; m--) {
    double *restrict wave = DenseColumn(table, m + 1);
    for (int i = 0; i < table.rows; i++) wave[i] *= energy.inverse[Packed(m, m)];
    for (int n = m - 2; n >= 1; n -= 2) {
      const double share = energy.inverse[Packed(m, n)], *restrict lower = DenseColumn(table, n + 1);
      for (int i = 0; i < table.rows; i++) wave[i] += share * lower[i];
    }
  }
}

/* With y = 2 x - 1: (m + 1) J_m = y (2 m - 1) J_(m-1) - (m - 2) J_(m-2), which keeps the factor x (1 - x) exact. */
VECTORISED static void TabulateIntegrals(const double x[], const double steps[], Dense values, Dense slopes) {
  const int n = values.rows;
  for (int i = 0; i < n; i++) {
    AT(values, i, 0) = 1 - x[i];
    AT(values, i, 1) = x[i];
    AT(slopes, i, 0) = -steps[i];
    AT(slopes, i, 1) = steps[i];
    if (values.columns == 2) continue;
    AT(values, i, 2) = -2 * x[i] * (1 - x[i]);
    AT(slopes, i, 2) = 2 * steps[i] * (2 * x[i] - 1);
  }
  for (int m = 2; m + 1 < values.columns; m++) {
    const double up = (2.0 * m - 1) / (m + 1), back = (m - 2.0) / (m + 1);
    const double slopeUp = (2.0 * m - 1) / m, slopeBack = m == 2 ? 1 : (m - 1.0) / m;
#pragma omp simd
    for (int i = 0; i < n; i++) {
      const double y = 2 * x[i] - 1;
      AT(values, i, m + 1) = up * y * AT(values, i, m) - back * AT(values, i, m - 1);
      AT(slopes, i, m + 1) = slopeUp * y * AT(slopes, i, m) - slopeBack * AT(slopes, i, m - 1);
    }
  }
}

PetscErrorCode WavesTabulate(bool periodic, int waveCount, const double x[], const double steps[], Dense values,
                             Dense slopes) {
  if (periodic) {
    TabulatePeriodic(x, steps, values, slopes);
    return 0;
  }
  PetscCall(PrepareDegree(waveCount - 1));
  TabulateIntegrals(x, steps, values, slopes);
  Orthonormalize(values, waveCount);
  Orthonormalize(slopes, waveCount);
  return 0;
}

/* Stieltjes' recurrence for the polynomials that are orthonormal in the rule. */
VECTORISED static void TabulateOrthonormal(const double x[], const double steps[], Dense q) {
  double norm = 0;
  for (int i = 0; i < q.rows; i++) AT(q, i, 0) = 1;
  for (int m = 0; m + 1 < q.columns; m++) {
    const double *now = DenseColumn(q, m), *before = DenseColumn(q, m ? m - 1 : 0), back = norm;
    double *next = DenseColumn(q, m + 1), centre = 0, squared = 0;
    for (int i = 0; i < q.rows; i++) centre += fabs(steps[i]) * x[i] * now[i] * now[i];
    for (int i = 0; i < q.rows; i++) {
      next[i] = (x[i] - centre) * now[i] - back * before[i];
      squared += fabs(steps[i]) * next[i] * next[i];
    }
    norm = sqrt(squared);
    for (int i = 0; i < q.rows; i++) next[i] /= norm;
  }
}

PetscErrorCode WavesAdaptExtras(Arena *arena, int degree, const double x[], const double steps[], Dense values,
                                Dense slopes) {
  Dense q;
  PetscCall(DenseTake(arena, values.rows, degree + values.columns + 1, &q));
  TabulateOrthonormal(x, steps, q);
  for (int k = 0, m = degree; k < values.columns; k++, m++) {
    const double scale = 1 / sqrt(HalfPlaneEnergy(m, m)), own = 2 * scale / sqrt(2 * m + 1);
    const double above = scale / ((2 * m + 1) * sqrt(2 * m + 3)), below = scale / ((2 * m + 1) * sqrt(2 * m - 1));
    for (int i = 0; i < values.rows; i++) {
      AT(values, i, k) = above * AT(q, i, m + 1) - below * AT(q, i, m - 1);
      AT(slopes, i, k) = own * steps[i] * AT(q, i, m);
    }
  }
  return 0;
}

PetscErrorCode WavesSamplePoints(Arena *arena, bool periodic, int n, const double **x, const double **weights) {
  if (!periodic) return GaussRule(n, x, weights);
  double *rule;
  PetscCall(ArenaTake(arena, 2 * n, &rule));
  for (int i = 0; i < n; i++) {
    rule[i] = (double)i / n;
    rule[n + i] = 1.0 / n;
  }
  *x = rule;
  *weights = rule + n;
  return 0;
}

static PetscErrorCode FitPeriodic(Arena *arena, Dense samples, Dense waves) {
  Point *spectrum;
  PetscCall(ArenaTake(arena, samples.rows, &spectrum));
  for (int j = 0; j < samples.columns; j++) {
    for (int i = 0; i < samples.rows; i++) spectrum[i] = AT(samples, i, j);
    PetscCall(FourierAnalyse(samples.rows, spectrum));
    AT(waves, 0, j) = creal(spectrum[0]);
    for (int k = 1; 2 * k < samples.rows; k++) {
      AT(waves, 2 * k - 1, j) = 2 * sqrt(PETSC_PI * k) * creal(spectrum[k]);
      AT(waves, 2 * k, j) = -2 * sqrt(PETSC_PI * k) * cimag(spectrum[k]);
    }
  }
  return 0;
}

/* Less its linear part, g is the sum of d_m J_m, with d_m = -(2 m + 1) / 2 times the integral of g P_m'. The waves'
 * coefficients are L^T d. */
static PetscErrorCode FitPolynomial(Arena *arena, int waveCount, Dense samples, Dense waves) {
  const int n = samples.rows;
  const double *x, *weights;
  Dense moments, inner, d;
  double *legendre;
  PetscCall(PrepareDegree(waveCount - 1));
  PetscCall(GaussRule(n, &x, &weights));
  PetscCall(DenseTake(arena, n - 2, n, &moments));
  PetscCall(DenseTake(arena, n, samples.columns, &inner));
  PetscCall(ArenaTake(arena, n, &legendre));
  for (int i = 0; i < n; i++) {
    double slopes[2] = {0, 0};
    LegendreValues(n - 2, 2 * x[i] - 1, legendre);
    for (int m = 1; m <= n - 2; m++) {
      slopes[m % 2] += (2 * m - 1) * legendre[m - 1];
      AT(moments, m - 1, i) = -(2 * m + 1) * weights[i] * slopes[m % 2];
    }
    for (int j = 0; j < samples.columns; j++)
      AT(inner, i, j) = AT(samples, i, j) - AT(waves, 0, j) - x[i] * (AT(waves, 1, j) - AT(waves, 0, j));
  }
  d = DenseRows(waves, 2, n - 2);
  DenseProduct(1, moments, inner, 0, d);
  for (int j = 0; j < d.columns; j++)
    for (int k = 1; k <= n - 2; k++) {
      double sum = k > waveCount - 2 ? sqrt(HalfPlaneEnergy(k, k)) * AT(d, k - 1, j) : 0;
      for (int m = k; m <= waveCount - 2; m += 2) sum += energy.factor[Packed(m, k)] * AT(d, m - 1, j);
      AT(d, k - 1, j) = sum;
    }
  return 0;
}

PetscErrorCode WavesFit(Arena *arena, bool periodic, int waveCount, Dense samples, Dense waves) {
  return periodic ? FitPeriodic(arena, samples, waves) : FitPolynomial(arena, waveCount, samples, waves);
}

PetscErrorCode WavesToSeries(bool periodic, int degree, const double waves[], double series[]) {
  if (periodic) {
    series[0] = waves[0];
    for (int k = 1; k <= degree; k++)
      for (int j = 2 * k - 1; j <= 2 * k; j++) series[j] = waves[j] / sqrt(PETSC_PI * k);
    return 0;
  }
  PetscCall(PrepareDegree(degree));
  PetscCall(PetscArrayzero(series, degree + 1));
  series[0] = (waves[0] + waves[1]) / 2;
  series[1] = (waves[1] - waves[0]) / 2;
  for (int n = 1; n < degree; n++) {
    double share = 0;
    for (int m = n; m < degree; m += 2) share += energy.inverse[Packed(m, n)] * waves[m + 1];
    /* J_n = (P_(n+1) - P_(n-1)) / (2 n + 1) */
    series[n + 1] += share / (2 * n + 1);
    series[n - 1] -= share / (2 * n + 1);
  }
  return 0;
}

double SeriesEvaluate(bool periodic, int degree, const double series[], double x, double *slope) {
  double value = series[0];
  *slope = 0;
  if (periodic) {
    const Point turn = cexp(PointAt(0, 2 * PETSC_PI * x));
    Point wave = 1;
    for (int k = 1, j = 1; k <= degree; k++, j += 2) {
      wave *= turn;
      value += Dot(PointAt(series[j], series[j + 1]), wave);
      *slope += 2 * PETSC_PI * k * Cross(wave, PointAt(series[j], series[j + 1]));
    }
    return value;
  }
  double previous = 0, legendre = 1, derivative = 0;
  for (int k = 1; k <= degree; k++) {
    const double y = 2 * x - 1, next = ((2 * k - 1) * y * legendre - (k - 1) * previous) / k;
    derivative = k * legendre + y * derivative;
    previous = legendre;
    legendre = next;
    value += series[k] * legendre;
    *slope += 2 * series[k] * derivative;
  }
  return value;
}
