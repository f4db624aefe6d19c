#include "base/dense.h"

#include "base/small_product.h"
#include "base/wide_product.h"
#include <petscblaslapack.h>

PetscErrorCode DenseTake(Arena *arena, int rows, int columns, Dense *a) {
  *a = DenseView(rows, columns, NULL);
  return ArenaTake(arena, (size_t)rows * (size_t)columns, &a->values);
}

PetscErrorCode DenseZeros(Arena *arena, int rows, int columns, Dense *a) {
  *a = DenseView(rows, columns, NULL);
  return ArenaZeros(arena, (size_t)rows * (size_t)columns, &a->values);
}

PetscErrorCode DenseDuplicate(Arena *arena, Dense from, Dense *copy) {
  PetscCall(DenseTake(arena, from.rows, from.columns, copy));
  DenseCopy(from, *copy);
  return 0;
}

void DenseCopy(Dense from, Dense to) {
  if (from.stride == from.rows && to.stride == from.rows && from.columns > 1) {
    memcpy(to.values, from.values, (size_t)from.rows * (size_t)from.columns * sizeof(double));
    return;
  }
  for (int j = 0; j < from.columns; j++)
    memcpy(DenseColumn(to, j), DenseColumn(from, j), (size_t)from.rows * sizeof(double));
}

VECTORISED static void AddScaled(double factor, Dense from, Dense to) {
  for (int j = 0; j < from.columns; j++) {
    const double *restrict x = DenseColumn(from, j);
    double *restrict y = DenseColumn(to, j);
    for (int i = 0; i < from.rows; i++) y[i] += factor * x[i];
  }
}

void DenseAdd(double factor, Dense from, Dense to) {
  AddScaled(factor, from, to);
}

void DenseSymmetrize(Dense a) {
  for (int j = 0; j < a.columns; j++)
    for (int i = 0; i < j; i++) AT(a, i, j) = AT(a, j, i) = (AT(a, i, j) + AT(a, j, i)) / 2;
}

static void Multiply(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c) {
  if (!c.rows || !c.columns) return;
  const PetscBLASInt m = c.rows, n = c.columns, k = b.rows, one = 1;
  const PetscBLASInt lda = PetscMax(a.stride, 1), ldb = PetscMax(b.stride, 1), ldc = c.stride;
  const PetscBLASInt rows = a.rows, columns = a.columns;
  const char *transpose = transposed ? "T" : "N";
  const bool small = SmallProductSuits(b, c);
  if (small && HasWideRegisters() && !(n == 1 && transposed))
    WideProduct(transposed, alpha, a, b, beta, c);
  else if (n == 1 && k > 0)
    BLASgemv_(transpose, &rows, &columns, &alpha, a.values, &lda, b.values, &one, &beta, c.values, &one);
  else if (small)
    SmallProduct(transposed, alpha, a, b, beta, c);
  else
    BLASgemm_(transpose, "N", &m, &n, &k, &alpha, a.values, &lda, b.values, &ldb, &beta, c.values, &ldc);
  (void)PetscLogFlops(2.0 * m * n * k);
}

void DenseProduct(double alpha, Dense a, Dense b, double beta, Dense c) {
  Multiply(false, alpha, a, b, beta, c);
}

void DenseInnerProducts(double alpha, Dense a, Dense b, double beta, Dense c) {
  Multiply(true, alpha, a, b, beta, c);
}

void DenseSubtractOuter(Dense a, Dense c) {
  const PetscBLASInt n = a.rows, k = a.columns, lda = a.stride, ldc = c.stride;
  const double minusOne = -1, one = 1;
  BLASgemm_("N", "T", &n, &n, &k, &minusOne, a.values, &lda, a.values, &lda, &one, c.values, &ldc);
  (void)PetscLogFlops(2.0 * n * n * k);
}

void DenseGram(Dense a, double beta, Dense c) {
  enum { STRIP = 128 };
  for (int first = 0; first < a.columns; first += STRIP) {
    const int rest = a.columns - first, width = PetscMin(STRIP, rest);
    DenseInnerProducts(1, DenseColumns(a, first, rest), DenseColumns(a, first, width), beta,
                       DenseBlock(c, first, first, rest, width));
  }
}

bool DenseCholesky(Dense a) {
  (void)PetscLogFlops(1.0 * a.rows * a.rows * a.rows / 3);
  if (a.rows <= SMALL_CHOLESKY_ROWS) return SmallCholesky(a);
  PetscBLASInt n = a.rows, stride = a.stride, info;
  LAPACKpotrf_("L", &n, a.values, &stride, &info);
  return info == 0 && isfinite(AT(a, n - 1, n - 1));
}

void DenseCholeskySolve(Dense factor, Dense b) {
  if (!b.rows || !b.columns) return;
  PetscBLASInt n = b.rows, columns = b.columns, stride = factor.stride, bStride = b.stride, info;
  LAPACKpotrs_("L", &n, &columns, factor.values, &stride, b.values, &bStride, &info);
  (void)PetscLogFlops(2.0 * n * n * columns);
}

void DenseDivideByTransposed(Dense factor, Dense b) {
  const PetscBLASInt m = b.rows, n = b.columns, stride = factor.stride, bStride = b.stride;
  const double one = 1;
  BLAStrsm_("R", "L", "T", "N", &m, &n, &one, factor.values, &stride, b.values, &bStride);
  (void)PetscLogFlops(1.0 * m * n * n);
}

/* The first function that is not far below the largest. So those left out in the end are late ones. */
static int ChoosePivot(Dense gram, int first, int end, double threshold) {
  for (int k = first; k < end; k++) threshold = PetscMax(threshold, 0.01 * AT(gram, k, k));
  for (int k = first; k < end; k++)
    if (AT(gram, k, k) > threshold) return k;
  return -1;
}

/* Takes function `pivot` out of all the others, in the Gram matrix and in their combinations. */
static void Eliminate(Dense gram, Dense combinations, int pivot) {
  const Dense pivotGram = DenseColumns(gram, pivot, 1), pivotCombination = DenseColumns(combinations, pivot, 1);
  for (int k = 0; k < gram.columns; k++) {
    if (k == pivot || AT(gram, k, k) <= 0) continue;
    const double share = AT(gram, k, pivot) / AT(gram, pivot, pivot);
    AddScaled(-share, pivotGram, DenseColumns(gram, k, 1));
    AddScaled(-share, pivotCombination, DenseColumns(combinations, k, 1));
  }
  AT(gram, pivot, pivot) = 0;
}

PetscErrorCode DenseOrthonormalize(Arena *arena, Dense gram, int leading, double threshold, int *leadingKept,
                                   Dense *basis) {
  const int n = gram.rows, bounds[] = {0, leading, n};
  Dense combinations;
  PetscCall(DenseZeros(arena, n, n, &combinations));
  PetscCall(DenseZeros(arena, n, n, basis));
  for (int k = 0; k < n; k++) AT(combinations, k, k) = 1;
  int kept = 0;
  for (int group = 0; group < 2; group++) {
    if (leadingKept) *leadingKept = kept;
    for (int pivot; (pivot = ChoosePivot(gram, bounds[group], bounds[group + 1], threshold)) >= 0; kept++) {
      AddScaled(1 / sqrt(AT(gram, pivot, pivot)), DenseColumns(combinations, pivot, 1), DenseColumns(*basis, kept, 1));
      Eliminate(gram, combinations, pivot);
    }
  }
  basis->columns = kept;
  return 0;
}
