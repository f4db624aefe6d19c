#include "cell/polynomials.h"

#include "cell/moments.h"
#include "geometry/gauss.h"

static PetscErrorCode Tabulate(Arena *arena, const Boundary *boundary, int columns, Dense *table) {
  PetscCall(DenseTake(arena, boundary->count, columns, table));
  ZernikeTabulate(boundary->z, *table);
  return 0;
}

PetscErrorCode PolynomialsTrace(Arena *arena, const Boundary *boundary, Dense coefficients, PolynomialTraces *traces) {
  const int m = coefficients.columns;
  Dense table, stacked, all;
  PetscCall(Tabulate(arena, boundary, coefficients.rows, &table));
  PetscCall(DenseTake(arena, coefficients.rows, 3 * m, &stacked));
  PetscCall(DenseTake(arena, boundary->count, 3 * m, &all));
  DenseCopy(coefficients, stacked);
  ZernikeGradient(coefficients, DenseColumns(stacked, m, m), DenseColumns(stacked, 2 * m, m));
  DenseProduct(1, table, stacked, 0, all);
  *traces = (PolynomialTraces){DenseColumns(all, 0, m), DenseColumns(all, m, m), DenseColumns(all, 2 * m, m)};
  for (int j = 0; j < m; j++)
    for (int i = 0; i < boundary->count; i++) {
      const Point gradient = PointAt(AT(traces->along, i, j), AT(traces->across, i, j));
      AT(traces->along, i, j) = Dot(gradient, boundary->w[i]);
      AT(traces->across, i, j) = Cross(gradient, boundary->w[i]);
    }
  return 0;
}

static double LargestNorm(Dense coefficients) {
  double largest = 0;
  for (int j = 0; j < coefficients.columns; j++) {
    double sum = 0;
    for (int i = 0; i < coefficients.rows; i++) sum += AT(coefficients, i, j) * AT(coefficients, i, j);
    largest = PetscMax(largest, sum);
  }
  return sqrt(largest);
}

/* Many times faster than from values, but rounding grows with the coefficients of both factors at once. */
static PetscErrorCode IntegrateByMoments(Arena *arena, const Boundary *boundary, Dense left, Dense right,
                                         Dense products) {
  Dense gram, half;
  PetscCall(DenseTake(arena, left.rows, right.rows, &gram));
  PetscCall(DenseTake(arena, left.rows, right.columns, &half));
  PetscCall(ZernikeGram(arena, boundary, gram));
  DenseProduct(1, gram, right, 0, half);
  DenseInnerProducts(1, left, half, 0, products);
  return 0;
}

/* The integral of p over the cell is the contour integral of (z x dz) times the integral of p(s z) s from 0 to 1. */
PetscErrorCode PolynomialsIntegrate(Arena *arena, const Boundary *boundary, Dense left, Dense right, Dense products) {
  if (boundary->productError > 0 && left.rows && right.rows &&
      PETSC_MACHINE_EPSILON * LargestNorm(left) * LargestNorm(right) < boundary->productError)
    return IntegrateByMoments(arena, boundary, left, right, products);
  const int n = boundary->count, rings = (ZernikeDegree(left.rows) + ZernikeDegree(right.rows) + 3) / 2;
  const double *s, *weights;
  Point *points;
  Dense table, leftValues, rightValues;
  PetscCall(GaussRule(PetscMax(rings, 1), &s, &weights));
  PetscCall(ArenaTake(arena, n, &points));
  PetscCall(DenseTake(arena, n, PetscMax(left.rows, right.rows), &table));
  PetscCall(DenseTake(arena, n, left.columns, &leftValues));
  PetscCall(DenseTake(arena, n, right.columns, &rightValues));
  for (int ring = 0; ring < PetscMax(rings, 1); ring++) {
    for (int i = 0; i < n; i++) points[i] = s[ring] * boundary->z[i];
    ZernikeTabulate(points, table);
    DenseProduct(1, DenseColumns(table, 0, left.rows), left, 0, leftValues);
    DenseProduct(1, DenseColumns(table, 0, right.rows), right, 0, rightValues);
    for (int j = 0; j < right.columns; j++)
      for (int i = 0; i < n; i++) AT(rightValues, i, j) *= Cross(boundary->z[i], boundary->w[i]);
    DenseInnerProducts(weights[ring] * s[ring], leftValues, rightValues, ring > 0, products);
  }
  return 0;
}

PetscErrorCode PolynomialsStiffness(Arena *arena, const Boundary *boundary, Dense coefficients,
                                    const PolynomialTraces *traces, Dense products) {
  Dense laplacians;
  PetscCall(DenseTake(arena, ZernikeCount(ZernikeDegree(coefficients.rows) - 2), coefficients.columns, &laplacians));
  ZernikeLaplacian(coefficients, laplacians);
  PetscCall(PolynomialsIntegrate(arena, boundary, coefficients, laplacians, products));
  DenseInnerProducts(1, traces->values, traces->across, -1, products);
  DenseSymmetrize(products);
  return 0;
}

/* Green's identity with R, whose Laplacian is P. */
PetscErrorCode PolynomialsTimesHarmonics(Arena *arena, const Boundary *boundary, Dense coefficients,
                                         const Harmonics *harmonics, Dense products) {
  Dense potentials;
  PolynomialTraces traces;
  PetscCall(DenseTake(arena, ZernikeCount(ZernikeDegree(coefficients.rows) + 2), coefficients.columns, &potentials));
  PetscCall(PolynomialsFromLaplacians(arena, boundary, coefficients, potentials));
  PetscCall(PolynomialsTrace(arena, boundary, potentials, &traces));
  for (int j = 0; j < products.columns; j++) PetscCall(PetscArrayzero(DenseColumn(products, j), products.rows));
  PetscCall(HarmonicsAddFluxes(arena, boundary, harmonics, 0, traces.values, traces.along, products));
  DenseInnerProducts(1, traces.across, harmonics->phi, -1, products);
  return 0;
}

PetscErrorCode PolynomialsFromLaplacians(Arena *arena, const Boundary *boundary, Dense laplacians, Dense coefficients) {
  const int n = boundary->count, m = coefficients.columns, count = 2 * ZernikeDegree(coefficients.rows) + 1;
  Dense table, weighted, normal;
  ZernikeAntiLaplacian(laplacians, coefficients);
  PetscCall(Tabulate(arena, boundary, coefficients.rows, &table));
  PetscCall(DenseTake(arena, n, count + m, &weighted));
  PetscCall(DenseTake(arena, count, count + m, &normal));
  for (int k = 0; k < count; k++) DenseCopy(DenseColumns(table, ZernikeHarmonic(k), 1), DenseColumns(weighted, k, 1));
  DenseProduct(1, table, coefficients, 0, DenseColumns(weighted, count, m));
  for (int i = 0; i < n; i++) {
    const double root = sqrt(Length(boundary->w[i]));
    for (int k = 0; k < count + m; k++) AT(weighted, i, k) *= root;
  }
  DenseInnerProducts(1, DenseColumns(weighted, 0, count), weighted, 0, normal);
  /* Any fit will do, so damp it enough to keep its coefficients modest. */
  const Dense gram = DenseColumns(normal, 0, count), fit = DenseColumns(normal, count, m);
  for (int k = count - 1; k >= 0; k--) AT(gram, k, k) += 1e-12 * AT(gram, 0, 0);
  if (!DenseCholesky(gram)) return 0;
  DenseCholeskySolve(gram, fit);
  for (int j = 0; j < m; j++)
    for (int k = 0; k < count; k++) AT(coefficients, ZernikeHarmonic(k), j) -= AT(fit, k, j);
  return 0;
}

/* A polynomial that is orthonormal on a flat cell can have a huge constant, which its bubble's mass would have to
 * cancel. The basis has the values `values` times `combinations`. */
static PetscErrorCode RemoveMeans(Arena *arena, Dense values, Dense combinations, Dense basis) {
  Dense means;
  PetscCall(DenseZeros(arena, values.columns, 1, &means));
  for (int k = 0; k < values.columns; k++)
    for (int i = 0; i < values.rows; i++) means.values[k] += AT(values, i, k) / values.rows;
  for (int j = 0; j < basis.columns; j++)
    for (int k = 0; k < values.columns; k++) AT(basis, 0, j) -= means.values[k] * AT(combinations, k, j);
  return 0;
}

PetscErrorCode PolynomialsNonHarmonic(Arena *arena, const Boundary *boundary, int degree, Dense *basis) {
  const int size = ZernikeCount(degree), harmonicCount = 2 * degree;
  Dense ordered, gram, combinations;
  PolynomialTraces traces;
  PetscCall(DenseZeros(arena, size, size - 1, &ordered));
  PetscCall(DenseTake(arena, size - 1, size - 1, &gram));
  for (int k = 1, harmonic = 0, other = harmonicCount; k < size; k++) {
    const bool isHarmonic = ZernikeHarmonic(harmonic + 1) == k;
    AT(ordered, k, isHarmonic ? harmonic++ : other++) = 1;
  }
  PetscCall(PolynomialsTrace(arena, boundary, ordered, &traces));
  PetscCall(PolynomialsStiffness(arena, boundary, ordered, &traces, gram));
  double largest = 0;
  for (int k = 0; k < gram.rows; k++) largest = PetscMax(largest, AT(gram, k, k));
  int kept;
  PetscCall(DenseOrthonormalize(arena, gram, harmonicCount, 1e-12 * largest, &kept, &combinations));
  PetscCall(DenseTake(arena, size, combinations.columns - kept, basis));
  const Dense chosen = DenseColumns(combinations, kept, basis->columns);
  DenseProduct(1, ordered, chosen, 0, *basis);
  return RemoveMeans(arena, traces.values, chosen, *basis);
}
