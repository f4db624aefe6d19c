/* A wrong factorisation would only slow the cell solver down, so no other test would see it. */
#include "cell/small_lu.h"
#include "support/testing.h"

static void Recover(int rows, int columns, bool wide) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  Dense a, x, b, found;
  SmallLu lu;
  ASSERT_OK(DenseTake(&arena, rows, rows, &a));
  ASSERT_OK(DenseTake(&arena, rows, columns, &x));
  ASSERT_OK(DenseTake(&arena, rows, columns, &b));
  ASSERT_OK(DenseTake(&arena, rows, columns, &found));
  for (int i = 0; i < rows; i++) {
    for (int j = 0; j < rows; j++) AT(a, i, j) = 2.0 * (i == j) + sin(1 + i * i + 3 * j) / rows;
    for (int j = 0; j < columns; j++) AT(x, i, j) = cos(i + 7 * j);
  }
  DenseProduct(1, a, x, 0, b);
  ASSERT_OK(SmallLuCreateTiled(&arena, a, wide, &lu));
  SmallLuSolve(&lu, b, found);
  for (int k = 0; k < rows * columns; k++) ASSERT_NEAR(found.values[k], x.values[k], 1e-13);
}

TEST(BothTilesSolveAnyShape) {
  for (int wide = 0; wide < 2; wide++)
    for (int rows = 1; rows < 40; rows++) Recover(rows, 1 + rows % 11, wide);
}

TEST_MAIN(cmocka_unit_test(BothTilesSolveAnyShape))
