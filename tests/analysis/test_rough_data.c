/* Data with jumps, kinks and poles. The error in integrating them must not count as an imbalance. */
#include "support/trial.h"

/* The slope of u falls from 0 to -0.21 at x = 0.3, and rises to 0 again. */
TEST(ASourceWithAJumpMayBalance) {
  Trial trial = Solved(Sketched(SQUARE, NULL), "degree=6; source=x < 0.3 ? 0.7 : -0.3");
  ASSERT_RELATIVE(Reported(&trial, "energy"), 0.21 * 0.21 / 3, 1e-2);
  ASSERT_NEAR(Reported(&trial, "integral"), 0, 1e-12);
  TrialDestroy(&trial);
}

TEST(FluxesWithJumpsOrKinksMayBalance) {
  static const char *const data[] = {"neumann_top=x < 0.3 ? 0.7 : -0.3", "neumann_top=abs(x - 0.3) - 0.29",
                                     "neumann_holes=sign(sin(6*pi*x))"};
  for (int k = 0; k < 3; k++) {
    Trial trial = Pose(Loaded("pegboard", "size=3,3"), data[k]);
    TrialSet(&trial, "degree=3");
    ASSERT_OK(TrialSolve(&trial));
    ASSERT_NEAR(Reported(&trial, "integral"), 0, 1e-12);
    TrialSet(&trial, "neumann_left=0.1");
    ASSERT_REFUSED(TrialSolve(&trial), "imbalance");
    TrialDestroy(&trial);
  }
}

/* u = 1 / rho, with rho the distance from the centre of the hole. */
TEST(ASourceMayBeSingularInsideAHole) {
  Trial trial = Solved(Loaded(MESH_DIR "/eccentric-annulus.json", ""),
                       "tol=1e-6; source=-((x - 0.5)^2 + y^2)^(-1.5); dirichlet=((x - 0.5)^2 + y^2)^(-0.5)");
  ASSERT_NEAR(ErrorsAgainst(&trial, "((x - 0.5)^2 + y^2)^(-0.5)").h1, 0, sqrt(1e-6 * Reported(&trial, "energy")));
  ASSERT_RELATIVE(Reported(&trial, "flux.inner"), 2 * PI / 0.3, 1e-5);
  TrialDestroy(&trial);
}

TEST_MAIN(cmocka_unit_test(ASourceWithAJumpMayBalance), cmocka_unit_test(FluxesWithJumpsOrKinksMayBalance),
          cmocka_unit_test(ASourceMayBeSingularInsideAHole))
