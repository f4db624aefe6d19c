#include "cell/deviator.h"

/* On the nodes: B, and its derivatives in z and conj(z). */
typedef struct {
  Point *value, *slope, *beta;
} DeviatorPrimitive;

static PetscErrorCode TracePrimitive(Arena *arena, const Boundary *boundary, const Bivariate parts[2],
                                     DeviatorPrimitive *b) {
  Point **const outputs[] = {&b->value, &b->slope, &b->beta};
  for (int k = 0; k < 3; k++) PetscCall(ArenaZeros(arena, boundary->count, outputs[k]));
  for (int part = 0; part < 2; part++) {
    ComplexBivariate value, slope, beta;
    const ComplexBivariate *const inputs[] = {&value, &slope, &beta};
    PetscCall(BivariateToComplex(arena, parts[part], 0, &beta));
    PetscCall(ComplexBivariatePrimitive(arena, &beta, &value));
    PetscCall(ComplexBivariateDerivative(arena, &value, false, &slope));
    for (int k = 0; k < 3; k++)
      for (int i = 0; i < boundary->count; i++)
        (*outputs[k])[i] += (part ? I : 1) * ComplexBivariateValue(inputs[k], boundary->z[i]);
  }
  return 0;
}

/* Below this distance, the cube root of rounding, the derivatives at both ends give the quotient more exactly. */
static const double closeNodes = 6e-6;

static Point DividedDifference(const Boundary *boundary, const DeviatorPrimitive *b, int i, int j) {
  Point d = PointAt((boundary->anchorX[i] - boundary->anchorX[j]) + (boundary->offsetX[i] - boundary->offsetX[j]),
                    (boundary->anchorY[i] - boundary->anchorY[j]) + (boundary->offsetY[i] - boundary->offsetY[j]));
  if (Dot(d, d) > closeNodes * closeNodes) return (b->value[i] - b->value[j]) * conj(d) * (1 / Dot(d, d));
  if (d == 0) d = boundary->w[i];
  return (b->slope[i] + b->slope[j] + (b->beta[i] + b->beta[j]) * conj(d * d) * (1 / Dot(d, d))) / 2;
}

static PetscErrorCode AddDoubleSums(Arena *arena, const Boundary *boundary, const DeviatorPrimitive *b, Dense along,
                                    Dense across, Dense products) {
  enum { STRIP = 96 };
  const int n = boundary->count;
  Dense real, imaginary, applied;
  PetscCall(DenseTake(arena, n, STRIP, &real));
  PetscCall(DenseTake(arena, n, STRIP, &imaginary));
  PetscCall(DenseTake(arena, STRIP, along.columns, &applied));
  for (int first = 0; first < n; first += STRIP) {
    const int rows = real.columns = imaginary.columns = applied.rows = PetscMin(STRIP, n - first);
    for (int i = 0; i < rows; i++)
      for (int j = 0; j < n; j++) {
        const Point kernel = DividedDifference(boundary, b, first + i, j);
        AT(real, j, i) = creal(kernel), AT(imaginary, j, i) = cimag(kernel);
      }
    DenseInnerProducts(1, real, along, 0, applied);
    DenseInnerProducts(-1, imaginary, across, 1, applied);
    DenseInnerProducts(1 / (4 * PETSC_PI), DenseRows(along, first, rows), applied, 1, products);
    DenseInnerProducts(1, real, across, 0, applied);
    DenseInnerProducts(1, imaginary, along, 1, applied);
    DenseInnerProducts(-1 / (4 * PETSC_PI), DenseRows(across, first, rows), applied, 1, products);
  }
  return 0;
}

PetscErrorCode DeviatorAddProducts(Arena *arena, const Boundary *boundary, const Bivariate beta[2], Dense along,
                                   Dense across, Dense products) {
  DeviatorPrimitive b;
  if (!beta[0].count && !beta[1].count) return 0;
  PetscCall(TracePrimitive(arena, boundary, beta, &b));
  return AddDoubleSums(arena, boundary, &b, along, across, products);
}

/* For smooth functions the single contour integral of B F' dG / 2i is far more accurate, and serves as the truth. */
PetscErrorCode DeviatorDefect(Arena *arena, const Boundary *boundary, const Bivariate beta[2], double *defect) {
  enum { TESTS = 6 };
  *defect = 0;
  if (!beta[0].count && !beta[1].count) return 0;
  DeviatorPrimitive b;
  Dense along, across, errors;
  double area = 0;
  PetscCall(TracePrimitive(arena, boundary, beta, &b));
  PetscCall(DenseTake(arena, boundary->count, TESTS, &along));
  PetscCall(DenseTake(arena, boundary->count, TESTS, &across));
  PetscCall(DenseZeros(arena, TESTS, TESTS, &errors));
  for (int i = 0; i < boundary->count; i++) {
    const Point z = boundary->z[i], w = boundary->w[i], slopes[TESTS] = {1, I, z, I * z, z * z, I * z * z};
    area += Cross(z, w) / 2;
    for (int j = 0; j < TESTS; j++) {
      AT(along, i, j) = creal(slopes[j] * w), AT(across, i, j) = cimag(slopes[j] * w);
      for (int k = 0; k < TESTS; k++) AT(errors, j, k) -= cimag(b.value[i] * slopes[j] * slopes[k] * w) / 2;
    }
  }
  PetscCall(AddDoubleSums(arena, boundary, &b, along, across, errors));
  for (int k = 0; k < TESTS * TESTS; k++) *defect = fmax(*defect, fabs(errors.values[k]) / area);
  return 0;
}
