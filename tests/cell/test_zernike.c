#include "cell/zernike.h"
#include "geometry/curves.h"
#include "geometry/gauss.h"

static Dense Tabulate(Arena *arena, int count, const Point points[], int degree) {
  Dense table;
  ASSERT_OK(DenseTake(arena, count, ZernikeCount(degree), &table));
  ZernikeTabulate(points, table);
  return table;
}

static double Evaluate(Arena *arena, Dense coefficients, Point z) {
  double value;
  DenseProduct(1, Tabulate(arena, 1, &z, ZernikeDegree(coefficients.rows)), coefficients, 0, DenseView(1, 1, &value));
  return value;
}

static Dense RandomPolynomial(Arena *arena, int degree, uint64_t seed) {
  Dense coefficients;
  ASSERT_OK(DenseTake(arena, ZernikeCount(degree), 1, &coefficients));
  for (int k = 0; k < coefficients.rows; k++) coefficients.values[k] = 2 * Random(&seed) - 1;
  return coefficients;
}

TEST(TheFirstOnesHaveTheirClosedForms) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const Point z = 0.3 - 0.6 * I;
  const double x = creal(z), y = cimag(z), s = Dot(z, z);
  const double expected[] = {1,
                             x,
                             y,
                             2 * s - 1,
                             x * x - y * y,
                             2 * x * y,
                             (3 * s - 2) * x,
                             (3 * s - 2) * y,
                             creal(z * z * z),
                             cimag(z * z * z),
                             6 * s * s - 6 * s + 1};
  const Dense table = Tabulate(&arena, 1, &z, 20);
  for (int k = 0; k < 11; k++) ASSERT_NEAR(table.values[k], expected[k], 1e-15);
  for (int n = 1; n <= 20; n++)
    ASSERT_CLOSE(PointAt(table.values[ZernikeHarmonic(2 * n - 1)], table.values[ZernikeHarmonic(2 * n)]), cpow(z, n),
                 1e-15);
}

/* The square integral is pi / (n + 1) for l = 0, and half that otherwise. */
TEST(TheyAreOrthogonalOnTheDisc) {
  enum { DEGREE = 16, RADII = DEGREE + 1, ANGLES = 2 * DEGREE + 1, POINTS = RADII * ANGLES };
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const double *radii, *weights;
  Point points[POINTS];
  ASSERT_OK(GaussRule(RADII, &radii, &weights));
  for (int k = 0; k < POINTS; k++) points[k] = Polar(radii[k / ANGLES], 2 * PI * k / ANGLES);
  const Dense table = Tabulate(&arena, POINTS, points, DEGREE);
  for (int i = 0; i < table.columns; i++)
    for (int j = 0; j <= i; j++) {
      const int n = ZernikeDegree(i + 1);
      const bool radial = n % 2 == 0 && i == ZernikeCount(n - 1);
      double integral = 0;
      for (int k = 0; k < POINTS; k++)
        integral += AT(table, k, i) * AT(table, k, j) * radii[k / ANGLES] * weights[k / ANGLES] * 2 * PI / ANGLES;
      ASSERT_NEAR(integral, i == j ? PI / (n + 1) / (radial ? 1 : 2) : 0, 1e-13);
    }
}

TEST(TheGradientIntegratesToTheChangeInValue) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const Dense p = RandomPolynomial(&arena, 15, 1), dx = RandomPolynomial(&arena, 14, 2),
              dy = RandomPolynomial(&arena, 14, 3);
  const Point start = -0.7 + 0.2 * I, step = 1.1 + 0.6 * I;
  const double *t, *weights;
  double change = 0;
  ZernikeGradient(p, dx, dy);
  ASSERT_OK(GaussRule(8, &t, &weights));
  for (int k = 0; k < 8; k++) {
    const Point z = start + t[k] * step;
    change += weights[k] * Dot(step, PointAt(Evaluate(&arena, dx, z), Evaluate(&arena, dy, z)));
  }
  ASSERT_NEAR(change, Evaluate(&arena, p, start + step) - Evaluate(&arena, p, start), 1e-12);
}

TEST(TheLaplacianIsTheDivergenceOfTheGradient) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  Dense gradient, dx, dy, laplacian;
  const Dense p = RandomPolynomial(&arena, 15, 1);
  ASSERT_OK(DenseTake(&arena, p.rows, 2, &gradient));
  ASSERT_OK(DenseTake(&arena, p.rows, 2, &dx));
  ASSERT_OK(DenseTake(&arena, p.rows, 2, &dy));
  ASSERT_OK(DenseTake(&arena, p.rows, 1, &laplacian));
  ZernikeGradient(p, DenseColumns(gradient, 0, 1), DenseColumns(gradient, 1, 1));
  ZernikeGradient(gradient, dx, dy);
  ZernikeLaplacian(p, laplacian);
  for (int k = 0; k < p.rows; k++) ASSERT_NEAR(laplacian.values[k], AT(dx, k, 0) + AT(dy, k, 1), 1e-10);
}

TEST(TheLaplacianUndoesTheAntiLaplacian) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (int degree = 0; degree <= 64; degree = 2 * degree + 1) {
    const Dense f = RandomPolynomial(&arena, degree, 1), p = RandomPolynomial(&arena, degree + 2, 2);
    const Dense back = RandomPolynomial(&arena, degree, 3);
    ZernikeAntiLaplacian(f, p);
    ZernikeLaplacian(p, back);
    for (int k = 0; k < f.rows; k++) ASSERT_NEAR(back.values[k], f.values[k], 1e-12);
  }
}

TEST_MAIN(cmocka_unit_test(TheFirstOnesHaveTheirClosedForms), cmocka_unit_test(TheyAreOrthogonalOnTheDisc),
          cmocka_unit_test(TheGradientIntegratesToTheChangeInValue),
          cmocka_unit_test(TheLaplacianIsTheDivergenceOfTheGradient),
          cmocka_unit_test(TheLaplacianUndoesTheAntiLaplacian))
