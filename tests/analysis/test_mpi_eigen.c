/* Eigenvalues that are known in closed form, each as often as it occurs. */
#include "support/trial.h"

static void AssertEigenvalues(Trial *trial, int count, const double expected[], double unit, double tolerance) {
  ASSERT_OK(TrialEigen(trial, count));
  for (int k = 0; k < count; k++)
    ASSERT_NEAR(Reported(trial, "eigenvalues.%d", k) / unit, expected[k], tolerance * PetscMax(expected[k], 1));
}

/* Newton's method for a zero of the Bessel function J_n. */
static double BesselZero(int n, double x) {
  for (int step = 0; step < 8; step++) x -= 2 * jn(n, x) / (jn(n - 1, x) - jn(n + 1, x));
  return x;
}

TEST(ADiscHasTheSquaresOfBesselZeros) {
  static const int orders[] = {0, 1, 1, 2, 2, 0, 3, 3};
  static const double guesses[] = {2.4, 3.8, 3.8, 5.1, 5.1, 5.5, 6.4, 6.4};
  static const char *const discs[] = {"o 0 0 1  c 0",
                                      "v 0 0 1 0 0 1 -1 0  a 1 2 90  a 2 3 90  a 3 1 180  l 1 0 2  l 0 3 "
                                      "c 0 3 4  c 1 4 5  c 2 3 5"};
  double squares[8];
  for (int k = 0; k < 8; k++) squares[k] = pow(BesselZero(orders[k], guesses[k]), 2);
  for (int k = 0; k < 2; k++) {
    Trial trial = Pose(Sketched(discs[k], NULL), "degree=12; dirichlet=0");
    AssertEigenvalues(&trial, 8, squares, 1, 1e-6);
    /* The first mode has the L2 norm 1 and is positive. */
    ASSERT_NEAR(ValueAt(&trial, 0.3 * I), jn(0, 0.3 * sqrt(squares[0])) / sqrt(PI) / jn(1, sqrt(squares[0])), 1e-6);
    TrialDestroy(&trial);
  }
}

TEST(AnInsulatedSquareStartsAtZero) {
  Trial trial = Pose(Loaded("pegboard", "size=2,2; discs=inclusions"), "degree=8");
  AssertEigenvalues(&trial, 8, (double[]){0, 1, 1, 2, 4, 4, 5, 5}, PI * PI, 1e-7);
  TrialDestroy(&trial);
}

TEST(ATorusHasFourfoldEigenvalues) {
  Trial trial = Pose(Loaded("pegboard", "size=3,3; discs=inclusions; periodic=x,y"), "degree=7");
  AssertEigenvalues(&trial, 9, (double[]){0, 1, 1, 1, 1, 2, 2, 2, 2}, 4 * PI * PI, 1e-6);
  TrialDestroy(&trial);
  trial = Pose(Sketched(SQUARE, "x,y"), "degree=12");
  AssertEigenvalues(&trial, 5, (double[]){0, 1, 1, 1, 1}, 4 * PI * PI, 1e-6);
  TrialDestroy(&trial);
}

TEST(EachSeparatePieceHasItsOwnZero) {
  Trial trial = Pose(Sketched(SQUARE " p 2 0 3 0 3 1 2 1  p 4 0 5 0 5 1 4 1", NULL), "degree=8");
  AssertEigenvalues(&trial, 10, (double[]){0, 0, 0, 1, 1, 1, 1, 1, 1, 2}, PI * PI, 1e-6);
  TrialDestroy(&trial);
}

/* pi^2 (2 m^2 + 5 n^2 + 3) for m >= 1 and n >= 0, whatever the data. */
TEST(MaterialsCountAndDataDoNot) {
  Trial trial = Pose(Sketched(SQUARE, NULL), "degree=12; diffusion=2,0,5; reaction=3*pi^2; source=x;"
                                             "dirichlet_left=1; dirichlet_right=y; neumann_top=2");
  AssertEigenvalues(&trial, 4, (double[]){5, 10, 11, 16}, PI * PI, 1e-7);
  TrialDestroy(&trial);
}

/* J_0(r) meets the condition if H = J_1(1) / J_0(1). */
TEST(RobinConditionsCount) {
  Trial trial = Pose(Loaded(MESH_DIR "/drum.json", ""), "degree=8; ambient=3");
  TrialSet(&trial, "robin=%.17g", jn(1, 1) / jn(0, 1));
  AssertEigenvalues(&trial, 1, (double[]){1}, 1, 1e-8);
  TrialDestroy(&trial);
}

TEST(EigenvaluesScaleWithTheDomain) {
  static const char *const squares[] = {"p 0 0 1e-9 0 1e-9 1e-9 0 1e-9", "p 0 0 1e9 0 1e9 1e9 0 1e9"};
  for (int k = 0; k < 2; k++) {
    Trial trial = Pose(Sketched(squares[k], NULL), "degree=12; dirichlet=0");
    AssertEigenvalues(&trial, 3, (double[]){2, 5, 5}, PI * PI * (k ? 1e-18 : 1e18), 1e-6);
    TrialDestroy(&trial);
  }
}

/* The one bubble of V_2 on the unit disc is 1 - r^2, with the Rayleigh quotient 6. */
TEST(ThereAreAsManyEigenvaluesAsUnknowns) {
  Trial trial = Pose(Loaded(MESH_DIR "/drum.json", ""), "degree=2; dirichlet=0");
  AssertEigenvalues(&trial, 1, (double[]){6}, 1, 1e-8);
  ASSERT_REFUSED(TrialEigen(&trial, 2), "raise -degree");
  TrialDestroy(&trial);
}

TEST(IterationFindsTheSameEigenvalues) {
  UsePetscOptions("-ksp_type cg");
  ADiscHasTheSquaresOfBesselZeros(state);
  AnInsulatedSquareStartsAtZero(state);
  ATorusHasFourfoldEigenvalues(state);
  EachSeparatePieceHasItsOwnZero(state);
  MaterialsCountAndDataDoNot(state);
  EigenvaluesScaleWithTheDomain(state);
  Trial trial = Pose(Loaded("pegboard", "size=6,6; radius=0"), "tol=1e-7");
  AssertEigenvalues(&trial, 6, (double[]){0, 1, 1, 2, 4, 4}, PI * PI, 1e-7);
  TrialDestroy(&trial);
  /* The shift is then far from 0, and so is the scale of the mass matrix from 1. */
  trial = Pose(Loaded("pegboard", "size=6,6; radius=0; scale=100"), "tol=1e-7; reaction=1");
  AssertEigenvalues(&trial, 2, (double[]){1, 1 + PI * PI / 1e4}, 1, 1e-7);
  TrialDestroy(&trial);
  UsePetscOptions("");
}

TEST_MAIN(cmocka_unit_test(IterationFindsTheSameEigenvalues), cmocka_unit_test(ADiscHasTheSquaresOfBesselZeros),
          cmocka_unit_test(AnInsulatedSquareStartsAtZero), cmocka_unit_test(ATorusHasFourfoldEigenvalues),
          cmocka_unit_test(EachSeparatePieceHasItsOwnZero), cmocka_unit_test(MaterialsCountAndDataDoNot),
          cmocka_unit_test(RobinConditionsCount), cmocka_unit_test(EigenvaluesScaleWithTheDomain),
          cmocka_unit_test(ThereAreAsManyEigenvaluesAsUnknowns))
