/* Data with jumps, kinks and poles. The error in integrating them must not count as an imbalance. */
#include "support/trial.h"

/* The slope of u falls from 0 to -0.21 at x = 0.3, and rises to 0 again. */
TEST(ASourceWithAJumpMayBalance) {
  Trial trial = Solved(Sketched(SQUARE, NULL), "degree=6; source=x < 0.3 ? 0.7 : -0.3");
  ASSERT_RELATIVE(Reported(&trial, "energy"), 0.21 * 0.21 / 3, 1e-2);
  ASSERT_RELATIVE(ValueAt(&trial, PointAt(0, 0.5)) - ValueAt(&trial, PointAt(1, 0.5)), 0.21 / 2, 2e-2);
  TrialDestroy(&trial);
}

static void AssertImbalanceIsRefused(Trial *trial) {
  TrialSet(trial, "neumann_left=0.1");
  ASSERT_REFUSED(TrialSolve(trial), "imbalance");
  TrialDestroy(trial);
}

/* The flux g = sum of g_n cos(k x) through the top of the unit square, with k = n pi, has the energy sum of
 * g_n^2 coth(k) / (2 k). */
TEST(FluxesWithJumpsOrKinksMayBalance) {
  static const char *const data[] = {"x < 0.3 ? 0.7 : -0.3", "abs(x - 0.3) - 0.29"};
  for (int kinked = 0; kinked < 2; kinked++) {
    double energy = 0;
    for (int n = 1; n < 1000; n++) {
      const double k = n * PI, g = kinked ? 2 * (1 + cos(k) - 2 * cos(0.3 * k)) / (k * k) : 2 * sin(0.3 * k) / k;
      energy += g * g / tanh(k) / (2 * k);
    }
    Trial trial = Pose(Loaded("pegboard", "size=3,3; discs=inclusions"), "degree=6");
    TrialSet(&trial, "neumann_top=%s", data[kinked]);
    ASSERT_OK(TrialSolve(&trial));
    ASSERT_RELATIVE(Reported(&trial, "energy"), energy, 1e-2);
    AssertImbalanceIsRefused(&trial);
  }
}

/* Heat enters through the left half of each hole and leaves through the right, so u is odd about x = 1/2. */
TEST(FluxesWithJumpsOnHolesMayBalance) {
  Trial trial = Solved(Loaded("pegboard", "size=3,3"), "degree=3; neumann_holes=sign(sin(6*pi*x))");
  const double left = ValueAt(&trial, PointAt(0.05, 0.5));
  assert_true(left > 0);
  ASSERT_RELATIVE(ValueAt(&trial, PointAt(0.95, 0.5)), -left, 1e-2);
  AssertImbalanceIsRefused(&trial);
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
          cmocka_unit_test(FluxesWithJumpsOnHolesMayBalance), cmocka_unit_test(ASourceMayBeSingularInsideAHole))
