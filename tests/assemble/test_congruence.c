/* Cells that look alike share their matrices, and others do not. */
#include "analysis/handle.h"
#include "support/trial.h"

static int CountRecords(const Trial *trial) {
  const Cells *cells = &HandleOf(trial->problem)->assembly.cells;
  int count = 0;
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    PetscInt first = 0;
    while (cells->states[first].record != cells->states[cell].record) first++;
    count += first == cell;
  }
  return count;
}

/* Returns the number of cells that were built, having checked the answer against building all. */
static int CountBuilt(LacunaMesh mesh, const char *options) {
  Trial trial = Solved(mesh, options);
  const int built = CountRecords(&trial);
  const double energy = Reported(&trial, "energy"), integral = Reported(&trial, "integral");
  TrialSet(&trial, "reuse_cells=0");
  ASSERT_OK(TrialSolve(&trial));
  assert_int_equal(CountRecords(&trial), Reported(&trial, "cells"));
  ASSERT_RELATIVE(Reported(&trial, "energy"), energy, 1e-11);
  ASSERT_RELATIVE(Reported(&trial, "integral"), integral, 1e-11);
  TrialDestroy(&trial);
  return built;
}

TEST(EqualTilesAreBuiltOnce) {
  const char *const data = "degree=3; source=1; reaction=2; robin=1; ambient=x*y";
  assert_int_equal(CountBuilt(Loaded("pegboard", "size=7,5"), data), 1);
  assert_int_equal(CountBuilt(Loaded("pegboard", "size=7,5; discs=inclusions"), data), 2);
  assert_int_equal(CountBuilt(Loaded("pegboard", "size=3,3; jitter=1e-9"), data), 9);
}

/* The interior, four sides and four corners. */
TEST(WallsAddOnlyAFewKinds) {
  assert_in_range(CountBuilt(Loaded("pegboard", "size=8,8"), "degree=2; source=1; dirichlet=0"), 1, 9);
  assert_in_range(CountBuilt(Loaded("pegboard", "size=8,8"), "tol=1e-4; source=1; dirichlet_holes=0"), 1, 9);
}

/* A triangle, its image under z -> 5 + 2 i z, and its mirror image. */
#define TRIANGLES "p 0 0 2 0 .5 1  p 5 0 5 4 3 1  p 8 0 10 0 8.5 -1"

TEST(SimilarCellsShareUnlessTheMaterialTellsThemApart) {
  assert_int_equal(CountBuilt(Sketched(TRIANGLES, NULL), "degree=3; source=1; robin=1; ambient=x"), 2);
  assert_int_equal(CountBuilt(Sketched(TRIANGLES, NULL), "degree=3; source=1; robin=1; ambient=x; reaction=1"), 3);
  assert_int_equal(CountBuilt(Sketched(TRIANGLES, NULL), "degree=3; source=1; robin=1; diffusion=1,0,3"), 3);
  assert_int_equal(CountBuilt(Sketched(TRIANGLES, NULL), "degree=3; source=x*y; robin=1"), 3);
}

TEST(CurvesWithTheSameEndsAreToldApart) {
  assert_int_equal(
      CountBuilt(Sketched("v 0 0 1 0 2 0 3 0 4 0 5 0  l 0 1  a 1 0 90  l 2 3  a 3 2 90  l 4 5  a 5 4 90.001 "
                          "c 0 1  c 2 3  c 4 5",
                          NULL),
                 "degree=3; source=1; robin=1"),
      2);
}

TEST_MAIN(cmocka_unit_test(EqualTilesAreBuiltOnce), cmocka_unit_test(WallsAddOnlyAFewKinds),
          cmocka_unit_test(SimilarCellsShareUnlessTheMaterialTellsThemApart),
          cmocka_unit_test(CurvesWithTheSameEndsAreToldApart))
