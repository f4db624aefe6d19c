#include "cell/gauss_calculus.h"

#include "geometry/gauss.h"

typedef PetscErrorCode MatrixFiller(Arena *scratch, const double x[], const double weights[], Dense matrix);

typedef struct KeptMatrix {
  MatrixFiller *fill;
  Dense matrix;
  struct KeptMatrix *next;
} KeptMatrix;

static KeptMatrix *keptMatrices;
static Arena matrixMemory;

static PetscErrorCode FreeMatrices(void) {
  keptMatrices = NULL;
  ArenaDestroy(&matrixMemory);
  return 0;
}

static PetscErrorCode FindMatrix(Arena *scratch, MatrixFiller *fill, int n, Dense *matrix) {
  for (const KeptMatrix *kept = keptMatrices; kept; kept = kept->next)
    if (kept->matrix.rows == n && kept->fill == fill) {
      *matrix = kept->matrix;
      return 0;
    }
  const double *x, *weights;
  KeptMatrix *entry;
  PetscCall(GaussRule(n, &x, &weights));
  if (!matrixMemory.blocks) PetscCall(PetscRegisterFinalize(FreeMatrices));
  PetscCall(ArenaTake(&matrixMemory, 1, &entry));
  PetscCall(DenseTake(&matrixMemory, n, n, matrix));
  PetscCall(fill(scratch, x, weights, *matrix));
  *entry = (KeptMatrix){fill, *matrix, keptMatrices};
  keptMatrices = entry;
  return 0;
}

/* Weights of the barycentric formula. */
static double Barycentric(const double x[], const double weights[], int n, int j) {
  return (j % 2 ? -1 : 1) * sqrt(x[j] * x[n - 1 - j] * weights[j]);
}

static PetscErrorCode FillDifferentiation(Arena *scratch, const double x[], const double weights[], Dense matrix) {
  const int n = matrix.rows;
  double *barycentric;
  PetscCall(ArenaTake(scratch, n, &barycentric));
  for (int j = 0; j < n; j++) barycentric[j] = Barycentric(x, weights, n, j);
  for (int i = 0; i < n; i++) {
    double sum = 0;
    for (int j = 0; j < n; j++)
      if (j != i) sum += AT(matrix, i, j) = weights[i] * barycentric[j] / (barycentric[i] * (x[i] - x[j]));
    AT(matrix, i, i) = -sum;
  }
  return 0;
}

PetscErrorCode GaussDifferentiationMatrix(Arena *scratch, int n, Dense *matrix) {
  return FindMatrix(scratch, FillDifferentiation, n, matrix);
}

/* x_i + the sum over k of P_k(y_j) (P_(k+1) - P_(k-1))(y_i) / 2, with y = 2 x - 1. */
static PetscErrorCode FillIntegration(Arena *scratch, const double x[], const double weights[], Dense matrix) {
  const int n = matrix.rows;
  Dense legendre, integrals;
  (void)weights;
  PetscCall(DenseTake(scratch, n + 1, n, &legendre));
  PetscCall(DenseTake(scratch, n, n, &integrals));
  for (int i = 0; i < n; i++) {
    LegendreValues(n, 2 * x[i] - 1, DenseColumn(legendre, i));
    AT(integrals, 0, i) = x[i];
    for (int k = 1; k < n; k++) AT(integrals, k, i) = (AT(legendre, k + 1, i) - AT(legendre, k - 1, i)) / 2;
  }
  DenseInnerProducts(1, DenseRows(legendre, 0, n), integrals, 0, matrix);
  return 0;
}

PetscErrorCode GaussIntegrationMatrix(Arena *scratch, int n, Dense *matrix) {
  return FindMatrix(scratch, FillIntegration, n, matrix);
}

PetscErrorCode GaussInterpolate(int n, const Point values[], int fineCount, Point fine[]) {
  const double *x, *weights, *fineX, *fineWeights;
  PetscCall(GaussRule(n, &x, &weights));
  PetscCall(GaussRule(fineCount, &fineX, &fineWeights));
  for (int i = 0; i < fineCount; i++) {
    Point sum = 0;
    double total = 0;
    for (int j = 0; j < n; j++) {
      const double share = Barycentric(x, weights, n, j) / (fineX[i] == x[j] ? 1e-100 : fineX[i] - x[j]);
      sum += share * values[j];
      total += share;
    }
    fine[i] = sum / total;
  }
  return 0;
}
