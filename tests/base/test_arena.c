#include "base/arena.h"
#include "support/testing.h"

TEST(PiecesAreAlignedAndKeepTheirContents) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  unsigned char *pieces[60];
  for (size_t k = 0; k < 60; k++) {
    ASSERT_OK(ArenaTake(&arena, k * k * k, &pieces[k]));
    assert_int_equal((uintptr_t)pieces[k] % 64, 0);
    memset(pieces[k], (int)k, k * k * k);
  }
  for (size_t k = 0; k < 60; k++)
    for (size_t i = 0; i < k * k * k; i++) assert_int_equal(pieces[k][i], k);
}

TEST(AfterAResetTheSameWorkFitsInOneBlock) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (int turn = 0; turn < 3; turn++) {
    ASSERT_OK(ArenaReset(&arena));
    const Arena before = arena;
    for (int k = 1; k <= 20; k++) {
      double *values;
      ASSERT_OK(ArenaZeros(&arena, 3000 * k, &values));
      assert_true(values[k] == 0);
      values[k] = 1;
    }
    assert_true((arena.blocks == before.blocks && arena.size == before.size) == (turn > 0));
  }
}

TEST(ReleasingReturnsToTheMark) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  int *kept, *first, *large, *again;
  ASSERT_OK(ArenaTake(&arena, 1, &kept));
  *kept = 7;
  const ArenaMark mark = ArenaGetMark(&arena);
  ASSERT_OK(ArenaTake(&arena, 10, &first));
  ASSERT_OK(ArenaZeros(&arena, 1000000, &large));
  ArenaRelease(&arena, mark);
  ASSERT_OK(ArenaZeros(&arena, 10, &again));
  assert_ptr_equal(again, first);
  assert_int_equal(arena.size, mark.size);
  assert_int_equal(*kept, 7);
}

TEST(AGrowingArrayKeepsItsItems) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  int *items = NULL, capacity = 0;
  for (int k = 0; k < 50000; k++) {
    ASSERT_OK(ArenaGrow(&arena, k, &capacity, &items));
    items[k] = 3 * k;
  }
  for (int k = 0; k < 50000; k++) assert_int_equal(items[k], 3 * k);
}

TEST_MAIN(cmocka_unit_test(PiecesAreAlignedAndKeepTheirContents),
          cmocka_unit_test(AfterAResetTheSameWorkFitsInOneBlock), cmocka_unit_test(ReleasingReturnsToTheMark),
          cmocka_unit_test(AGrowingArrayKeepsItsItems))
