/* Periodic problems and effective tensors. */
#include "support/trial.h"

#define WAVE "sin(2*pi*x + 1)*cos(2*pi*y + 2)"

static LacunaMesh Tiles(int columns, int rows, const char *periodic) {
  char options[100];
  (void)snprintf(options, sizeof options, "size=%d,%d; discs=inclusions; periodic=%s", columns, rows, periodic);
  return Loaded("pegboard", options);
}

TEST(AWaveIsPeriodicOnOneCellOrSeveral) {
  for (int tiles = 0; tiles <= 2; tiles++) {
    Trial trial = Solved(tiles ? Tiles(tiles, tiles, "x,y") : Sketched(SQUARE, "x,y"), "tol=1e-8; source=8*pi^2*" WAVE);
    ASSERT_RELATIVE(Reported(&trial, "energy"), 2 * PI * PI, 1e-8);
    ASSERT_NEAR(ValueAt(&trial, 1 + I), sin(1) * cos(2), 1e-3);
    ASSERT_NEAR(ValueAt(&trial, 0.3 * I), ValueAt(&trial, 1 + 0.3 * I), 1e-5);
    TrialDestroy(&trial);
  }
}

/* u = y + sin(2 pi x) sin(pi y), whose flux leaves on the right as it enters on the left. */
TEST(OneDirectionMayBePeriodicAlone) {
  Trial trial = Solved(Sketched(SQUARE, "x"), "tol=1e-10; source=5*pi^2*sin(2*pi*x)*sin(pi*y); dirichlet=y");
  ASSERT_RELATIVE(Reported(&trial, "energy"), 1 + 1.25 * PI * PI, 1e-9);
  ASSERT_NEAR(Reported(&trial, "flux.top"), 1, 1e-6);
  ASSERT_NEAR(Reported(&trial, "flux.right"), 4, 1e-4);
  ASSERT_NEAR(Reported(&trial, "flux.left"), -Reported(&trial, "flux.right"), 1e-12);
  TrialDestroy(&trial);
}

TEST(OnePeriodicCellOfDegreeOneHoldsOnlyConstants) {
  Trial trial = Solved(Sketched(SQUARE, "x,y"), "degree=1; reaction=2; source=6");
  ASSERT_NEAR(Reported(&trial, "dofs"), 1, 0);
  ASSERT_NEAR(Reported(&trial, "integral"), 3, 1e-7);
  TrialDestroy(&trial);
}

typedef struct {
  double xx, xy, yy;
} Tensor;

static Tensor Effective(Trial *trial) {
  ASSERT_OK(TrialHomogenize(trial));
  ASSERT_NEAR(Reported(trial, "effective.0.1"), Reported(trial, "effective.1.0"), 0);
  return (Tensor){Reported(trial, "effective.0.0"), Reported(trial, "effective.0.1"), Reported(trial, "effective.1.1")};
}

static void AssertTensor(Tensor found, Tensor expected, double tolerance) {
  ASSERT_RELATIVE(found.xx, expected.xx, tolerance);
  ASSERT_RELATIVE(found.yy, expected.yy, tolerance);
  ASSERT_NEAR(found.xy, expected.xy, tolerance * sqrt(expected.xx * expected.yy));
}

TEST(AUniformMaterialIsItsOwnEffectiveTensor) {
  static const char *const accuracies[] = {"degree=1", "degree=3", "tol=1e-8"};
  for (int k = 0; k < 6; k++) {
    /* The second mesh has a curved periodic side and a curved interface. */
    Trial trial = Pose(k < 3 ? Sketched("p 1 1 4 1 4 3 1 3", "x,y")
                             : Sketched("v 0 0 1 0 2 0 2 1 1 1 0 1  l 0 1 2 3 4 5 0  a 1 4 70  s .3 .3 .7 .4 .5 .8 "
                                        "c 0 6 4 5 7  c 1 2 3 6  c 7",
                                        "x,y"),
                       accuracies[k % 3]);
    TrialSet(&trial, "diffusion=3,1,2");
    AssertTensor(Effective(&trial), (Tensor){3, 1, 2}, 1e-8);
    TrialDestroy(&trial);
  }
}

TEST(LayersGiveTheHarmonicAndArithmeticMeans) {
  Trial trial = Pose(Parsed("{'version': 1, 'vertices': [[0, 0], [1, 0], [4, 0], [4, 2], [1, 2], [0, 2]], 'edges': ["
                            "{'ends': [0, 1]}, {'ends': [1, 2]}, {'ends': [2, 3]}, {'ends': [3, 4]},"
                            "{'ends': [4, 5]}, {'ends': [5, 0]}, {'ends': [1, 4]}],"
                            "'cells': [{'edges': [0, 6, 4, 5], 'region': 'thin'}, {'edges': [1, 2, 3, 6]}]}",
                            "periodic=x,y"),
                     "tol=1e-8");
  for (int power = -8; power <= 8; power += 4) {
    const double k = pow(10, power);
    TrialSet(&trial, "diffusion_thin=%g", k);
    AssertTensor(Effective(&trial), (Tensor){4 / (3 + 1 / k), 0, (3 + k) / 4}, 1e-8);
  }
  TrialDestroy(&trial);
}

/* Rayleigh's series for a square array, as extended by Perrins, McKenzie and McPhedran. It errs by about f^12. */
static Tensor SquareArray(double k) {
  const double f = PI / 16, t = (1 + k) / (1 - k);
  const double a =
      1 - 2 * f / (t + f - 0.305827 * pow(f, 4) * t / (t * t - 1.402958 * pow(f, 8)) - 0.013362 * pow(f, 8) / t);
  return (Tensor){a, 0, a};
}

TEST(ASquareArrayFollowsRayleigh) {
  Trial holes = Pose(Loaded("pegboard", "size=1,1; periodic=x,y"), "tol=1e-9");
  AssertTensor(Effective(&holes), SquareArray(0), 1e-8);
  TrialDestroy(&holes);
  Trial fibres = Pose(Tiles(3, 2, "x,y"), "tol=1e-9");
  for (int power = -8; power <= 8; power += 3 + (power == -2)) {
    TrialSet(&fibres, "diffusion_inclusions=1e%d", power);
    AssertTensor(Effective(&fibres), SquareArray(pow(10, power)), 1e-8);
  }
  TrialDestroy(&fibres);
}

/* Inverting every conductivity turns the effective tensor K into K / det K. */
TEST(ARandomCompositeObeysKellersIdentity) {
  Trial trial =
      Pose(Loaded("random", "size=12; fraction=0.45; gap=0.1; seed=3; discs=inclusions; periodic=x,y"), "tol=1e-8");
  for (int power = 1; power <= 8; power += 7) {
    TrialSet(&trial, "diffusion_inclusions=1e%d", power);
    const Tensor k = Effective(&trial);
    const double determinant = k.xx * k.yy - k.xy * k.xy;
    assert_true(fabs(k.xy) > 1e-3 && k.xx > 2);
    TrialSet(&trial, "diffusion_inclusions=1e%d", -power);
    AssertTensor(Effective(&trial), (Tensor){k.xx / determinant, k.xy / determinant, k.yy / determinant}, 2e-8);
  }
  TrialDestroy(&trial);
}

TEST(HomogenizingRefusesWhatItWouldIgnore) {
  Trial trial = Pose(Loaded("pegboard", "size=1,1; periodic=x,y"), "source=1");
  ASSERT_REFUSED(TrialHomogenize(&trial), "no source or reaction");
  TrialSet(&trial, "source=; dirichlet_holes=0");
  ASSERT_REFUSED(TrialHomogenize(&trial), "no boundary condition");
  TrialDestroy(&trial);
  trial = Pose(Sketched(SQUARE, "x"), "");
  ASSERT_REFUSED(TrialHomogenize(&trial), "periodic in x and y");
  TrialDestroy(&trial);
}

TEST_MAIN(cmocka_unit_test(AWaveIsPeriodicOnOneCellOrSeveral), cmocka_unit_test(OneDirectionMayBePeriodicAlone),
          cmocka_unit_test(OnePeriodicCellOfDegreeOneHoldsOnlyConstants),
          cmocka_unit_test(AUniformMaterialIsItsOwnEffectiveTensor),
          cmocka_unit_test(LayersGiveTheHarmonicAndArithmeticMeans), cmocka_unit_test(ASquareArrayFollowsRayleigh),
          cmocka_unit_test(ARandomCompositeObeysKellersIdentity),
          cmocka_unit_test(HomogenizingRefusesWhatItWouldIgnore))
