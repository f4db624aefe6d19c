/* Pieces of a domain on which nothing fixes the constant. */
#include "support/trial.h"

/* Two rectangles of two cells each, a disc of radius 1/2 at (7, 1/2) around an inclusion, and a square at the right. */
#define ISLANDS                                                                                                        \
  "v 0 0 .8 0 2 0 2 1 1.1 1 0 1  3 0 4 0 5 0 5 1 4 1 3 1  l 0 1 2 3 4 5 0  l 1 4  l 6 7 8 9 10 11 6  a 7 10 40 "       \
  "o 7 .5 .5  o 7.1 .5 .2  c 0 6 4 5  c 7 13 11 12  c 14 15  c 1 2 3 6  c 8 9 10 13  c 15  p 9 0 10 0 10 1 9 1"

/* u is cos(pi x) / pi^2 on the rectangles, and (3/4 - r^2) (x - 7) / 8 on the disc. */
TEST(EachFloatingPieceGetsMeanZero) {
  static const char *const accuracies[] = {"degree=10", "tol=1e-11"};
  for (int k = 0; k < 2; k++) {
    Trial trial = Pose(Sketched(ISLANDS, NULL), "source=abs(x - 7) < 1 ? x - 7 : cos(pi*x); dirichlet_right=5");
    TrialSet(&trial, "%s", accuracies[k]);
    ASSERT_OK(TrialSolve(&trial));
    ASSERT_NEAR(ValueAt(&trial, 0.3 + 0.4 * I), cos(0.3 * PI) / PI / PI, 1e-6);
    ASSERT_NEAR(ValueAt(&trial, 4.8 + 0.4 * I), cos(4.8 * PI) / PI / PI, 1e-6);
    ASSERT_NEAR(ValueAt(&trial, 7.2 + 0.5 * I), 0.71 * 0.2 / 8, 1e-6);
    ASSERT_NEAR(ValueAt(&trial, 9.5 + 0.4 * I), 5 - 1 / PI / PI, 1e-6);
    ASSERT_NEAR(Reported(&trial, "integral"), 5 - 1 / PI / PI, 1e-7);
    TrialDestroy(&trial);
  }
}

TEST(PiecesCannotBalanceEachOther) {
  Trial trial = Pose(Sketched(ISLANDS, NULL), "degree=2; source=x < 2.5 ? 1.5 : x < 6 ? -1.5 : 0; dirichlet_right=0");
  ASSERT_REFUSED(TrialSolve(&trial), "imbalance is ");
  assert_null(trial.result);
  assert_true(strstr(LacunaErrorMessage(), "is 3.") || strstr(LacunaErrorMessage(), "is -3."));
  assert_non_null(strstr(LacunaErrorMessage(), "-dirichlet"));
  TrialDestroy(&trial);
}

/* u = (1/2 - r^2) / 2 */
TEST(BoundaryFluxMayBalanceTheSource) {
  Trial trial = Solved(Loaded(MESH_DIR "/drum.json", ""), "source=2; neumann=-1");
  ASSERT_NEAR(ValueAt(&trial, 0), 0.25, 1e-9);
  ASSERT_NEAR(Reported(&trial, "energy"), PI / 2, 1e-9);
  ASSERT_NEAR(Reported(&trial, "integral"), 0, 1e-12);
  TrialSet(&trial, "neumann=-1.0001");
  ASSERT_REFUSED(TrialSolve(&trial), "imbalance is -0.000628");
  TrialDestroy(&trial);
}

TEST(ASmallImbalanceInAnExpressionIsRefused) {
  Trial trial = Pose(Sketched(SQUARE, NULL), "tol=1e-10; source=cos(pi*x) + 1e-5");
  ASSERT_REFUSED(TrialSolve(&trial), "imbalance");
  TrialSet(&trial, "source=; neumann_top=cos(pi*x) + 1e-5");
  ASSERT_REFUSED(TrialSolve(&trial), "imbalance");
  TrialDestroy(&trial);
}

TEST(ReactionOrRobinInOnePlaceHoldsAPiece) {
  Trial trial =
      Solved(Loaded("pegboard", "size=3,2; discs=inclusions"), "degree=2; reaction_inclusions=2; source_inclusions=6");
  ASSERT_NEAR(ValueAt(&trial, 0), 3, 1e-6);
  TrialSet(&trial, "reaction_inclusions=; source_inclusions=; robin_top=x < 1/3 ? 1 : 0; ambient=4");
  ASSERT_OK(TrialSolve(&trial));
  ASSERT_NEAR(ValueAt(&trial, 0), 4, 1e-6);
  TrialSet(&trial, "robin_top=0*x; source=1");
  ASSERT_REFUSED(TrialSolve(&trial), "imbalance is 0.666");
  TrialDestroy(&trial);
}

/* u = x - 1/2, on enough unknowns for the iterative solver. */
TEST(ALargeMeshFloats) {
  Trial trial =
      Solved(Loaded("pegboard", "size=24,24; discs=inclusions"), "degree=3; neumann_left=-1; neumann_right=1");
  assert_true(Reported(&trial, "iterations") > 4);
  ASSERT_NEAR(Reported(&trial, "energy"), 1, 1e-8);
  ASSERT_NEAR(ValueAt(&trial, 0.9 + 0.2 * I), 0.4, 1e-8);
  TrialDestroy(&trial);
}

TEST(NoDataGiveZero) {
  Trial trial = Solved(Sketched(PLATE, NULL), "");
  ASSERT_NEAR(Reported(&trial, "energy"), 0, 0);
  ASSERT_NEAR(ValueAt(&trial, 0.9 + 0.2 * I), 0, 1e-50);
  TrialDestroy(&trial);
}

TEST_MAIN(cmocka_unit_test(EachFloatingPieceGetsMeanZero), cmocka_unit_test(PiecesCannotBalanceEachOther),
          cmocka_unit_test(BoundaryFluxMayBalanceTheSource), cmocka_unit_test(ASmallImbalanceInAnExpressionIsRefused),
          cmocka_unit_test(ReactionOrRobinInOnePlaceHoldsAPiece), cmocka_unit_test(ALargeMeshFloats),
          cmocka_unit_test(NoDataGiveZero))
