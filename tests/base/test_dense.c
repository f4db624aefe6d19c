#include "base/small_product.h"
#include "base/wide_product.h"
#include "geometry/curves.h"

/* A block of a larger matrix, so that its stride is not its height. */
static Dense RandomBlock(Arena *arena, int rows, int columns, uint64_t seed) {
  Dense a;
  ASSERT_OK(DenseTake(arena, rows + 3, columns + 1, &a));
  for (int k = 0; k < a.rows * a.columns; k++) a.values[k] = 2 * Random(&seed) - 1;
  return DenseBlock(a, 2, 1, rows, columns);
}

static double ColumnProduct(Dense a, int i, Dense b, int j) {
  double sum = 0;
  for (int k = 0; k < a.rows; k++) sum += AT(a, k, i) * AT(b, k, j);
  return sum;
}

typedef void ProductKernel(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c);

static void ChosenProduct(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c) {
  (transposed ? DenseInnerProducts : DenseProduct)(alpha, a, b, beta, c);
}

/* The rows and the column round the product must keep their values. With beta = 0, its own may be anything. */
static void CheckProduct(ProductKernel *multiply, bool transposed, int m, int n, int depth, double beta) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const Dense a = RandomBlock(&arena, depth, m, 1), b = RandomBlock(&arena, depth, n, 2);
  const Dense flipped = RandomBlock(&arena, m, depth, 3), before = RandomBlock(&arena, m + 8, n + 1, 4);
  const Dense after = RandomBlock(&arena, m + 8, n + 1, 4);
  for (int i = 0; i < m; i++) {
    for (int k = 0; k < depth; k++) AT(flipped, i, k) = AT(a, k, i);
    for (int j = 0; j < n && beta == 0; j++) AT(after, i, j) = NAN;
  }
  multiply(transposed, 2, transposed ? a : flipped, b, beta, DenseBlock(after, 0, 0, m, n));
  for (int i = 0; i < after.rows; i++)
    for (int j = 0; j < after.columns; j++) {
      const double expected =
          i < m && j < n ? 2 * ColumnProduct(a, i, b, j) + beta * AT(before, i, j) : AT(before, i, j);
      ASSERT_NEAR(AT(after, i, j), expected, 1e-14 * PetscMax(1, depth / 3));
    }
}

/* The rows and columns reach every kind of tile, and the last depth takes two strips. */
static void CheckEverySmallSize(ProductKernel *multiply, int firstDepth) {
  enum { ROWS = 58, COLUMNS = 17 };
  const int depths[] = {0, 1, 2, 3, 9, 200};
  for (size_t k = firstDepth; k < sizeof depths / sizeof *depths; k++)
    for (int size = 0; size < ROWS * COLUMNS; size++)
      for (int transposed = 0; transposed < 2; transposed++)
        CheckProduct(multiply, transposed, size % ROWS, size / ROWS, depths[k], size % 3 ? -3 : 0);
}

TEST(ProductsMatchTheirSumsAtEverySmallSize) {
  CheckEverySmallSize(ChosenProduct, 0);
  CheckEverySmallSize(SmallProduct, 1);
  if (HasWideRegisters()) CheckEverySmallSize(WideProduct, 1);
}

TEST(NormalEquationsRecoverASolution) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const Dense a = RandomBlock(&arena, 300, 140, 1), x = RandomBlock(&arena, 140, 2, 2);
  const Dense gram = RandomBlock(&arena, 140, 140, 3), b = RandomBlock(&arena, 300, 2, 4);
  const Dense found = RandomBlock(&arena, 140, 2, 5);
  DenseProduct(1, a, x, 0, b);
  DenseInnerProducts(1, a, b, 0, found);
  DenseGram(a, 0, gram);
  assert_true(DenseCholesky(gram));
  DenseCholeskySolve(gram, found);
  DenseAdd(-1, x, found);
  for (int j = 0; j < 2; j++) ASSERT_NEAR(sqrt(ColumnProduct(found, j, found, j)), 0, 1e-12);
}

TEST(ACholeskyFactorGivesItsMatrixBack) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (int n = 1; n < 20; n++) {
    const Dense a = RandomBlock(&arena, 2 * n, n, 1), factor = RandomBlock(&arena, n, n, 2);
    DenseInnerProducts(1, a, a, 0, factor);
    assert_true(DenseCholesky(factor));
    for (int j = 0; j < n; j++)
      for (int i = j; i < n; i++) {
        double sum = 0;
        for (int k = 0; k <= j; k++) sum += AT(factor, i, k) * AT(factor, j, k);
        ASSERT_NEAR(sum, ColumnProduct(a, i, a, j), 1e-13);
      }
  }
}

TEST(CholeskyRejectsWhatIsNotDefinite) {
  assert_false(DenseCholesky(DenseView(2, 2, (double[]){1, 2, 2, 1})));
  assert_false(DenseCholesky(DenseView(2, 2, (double[]){1, NAN, NAN, 1})));
}

TEST(OrthonormalizingDropsDependentFunctions) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  const Dense a = RandomBlock(&arena, 20, 7, 1), gram = RandomBlock(&arena, 7, 7, 2), q = RandomBlock(&arena, 20, 5, 3);
  Dense basis;
  int leading;
  for (int i = 0; i < 20; i++) AT(a, i, 2) = AT(a, i, 0) - AT(a, i, 1), AT(a, i, 5) = 9 * AT(a, i, 0) + AT(a, i, 6);
  DenseInnerProducts(1, a, a, 0, gram);
  ASSERT_OK(DenseOrthonormalize(&arena, gram, 3, 1e-9, &leading, &basis));
  assert_int_equal(leading, 2);
  assert_int_equal(basis.columns, 5);
  DenseProduct(1, a, basis, 0, q);
  for (int j = 0; j < 5; j++)
    for (int i = 0; i < 5; i++) ASSERT_NEAR(ColumnProduct(q, i, q, j), i == j, 1e-12);
  for (int j = 0; j < leading; j++)
    for (int i = 3; i < 7; i++) assert_true(AT(basis, i, j) == 0);
}

TEST_MAIN(cmocka_unit_test(ProductsMatchTheirSumsAtEverySmallSize), cmocka_unit_test(NormalEquationsRecoverASolution),
          cmocka_unit_test(ACholeskyFactorGivesItsMatrixBack), cmocka_unit_test(CholeskyRejectsWhatIsNotDefinite),
          cmocka_unit_test(OrthonormalizingDropsDependentFunctions))
