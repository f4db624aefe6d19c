/* Boundary conditions, materials and fluxes, against closed forms. */
#include "support/trial.h"

/* On the plate, u = exp(x) sin y + x^2 y solves -2 Laplace u + 3 u = f. */
#define U "(exp(x)*sin(y) + x^2*y)"
#define UX "(exp(x)*sin(y) + 2*x*y)"
#define UY "(exp(x)*cos(y) + x^2)"
#define MATERIAL "diffusion=2; reaction=3; source=3*" U " - 4*y;"
#define HOLE_FLUX "(-20*((x - 0.25)*" UX " + (y - 0.25)*" UY "))"

static double Exact(double x, double y, void *context) {
  (void)context;
  return exp(x) * sin(y) + x * x * y;
}

static double Source(double x, double y, void *context) {
  return 3 * Exact(x, y, context) - 4 * y;
}

/* The context is the outward normal of a side, or NULL on the hole. */
static double Flux(double x, double y, void *context) {
  const Point normal = context ? *(Point *)context : -10 * PointAt(x - 0.25, y - 0.25);
  return 2 * Dot(normal, PointAt(exp(x) * sin(y) + 2 * x * y, exp(x) * cos(y) + x * x));
}

static double Transfer(double x, double y, void *context) {
  (void)context;
  return 1 + x * y;
}

static double Ambient(double x, double y, void *context) {
  return Exact(x, y, NULL) + Flux(x, y, context) / Transfer(x, y, NULL);
}

static void AssertPlateSolved(Trial *trial) {
  const double e = exp(1);
  ASSERT_OK(TrialSolve(trial));
  ASSERT_NEAR(ErrorsAgainst(trial, U).h1, 0, 1e-5);
  ASSERT_NEAR(ValueAt(trial, 0.7 + 0.2 * I), Exact(0.7, 0.2, NULL), 1e-6);
  ASSERT_NEAR(Reported(trial, "flux.left"), -2 * (1 - cos(1)), 1e-6);
  ASSERT_NEAR(Reported(trial, "flux.right"), 2 * (e * (1 - cos(1)) + 1), 1e-6);
  ASSERT_NEAR(Reported(trial, "flux.bottom"), -2 * (e - 1 + 1.0 / 3), 1e-6);
  ASSERT_NEAR(Reported(trial, "flux.top"), 2 * ((e - 1) * cos(1) + 1.0 / 3), 1e-6);
  ASSERT_NEAR(Reported(trial, "flux.boundary"), -PI / 100, 1e-6);
  TrialDestroy(trial);
}

TEST(DirichletLabelsThatMeetEachGetTheirOwnFlux) {
  Trial trial = Pose(Sketched(PLATE, NULL), MATERIAL "degree=7; dirichlet=" U);
  AssertPlateSolved(&trial);
}

TEST(NeumannDataAloneSufficeWithReaction) {
  Trial trial =
      Pose(Sketched(PLATE, NULL), MATERIAL "degree=6; neumann=" HOLE_FLUX "; neumann_left=-2*" UX
                                           "; neumann_right=2*" UX "; neumann_bottom=-2*" UY "; neumann_top=2*" UY);
  AssertPlateSolved(&trial);
}

TEST(MixedConditionsFromExpressions) {
  static const char *const accuracies[] = {"degree=7", "tol=1e-11"};
  for (int k = 0; k < 2; k++) {
    Trial trial = Pose(Sketched(PLATE, NULL), accuracies[k]);
    TrialSet(&trial, MATERIAL "dirichlet_left=" U "; dirichlet_bottom=0; neumann_top=2*" UY);
    TrialSet(&trial, "robin_right=1 + x*y; ambient_right=" U " + 2*" UX "/(1 + x*y)");
    TrialSet(&trial, "robin=5; ambient=" U " + " HOLE_FLUX "/5");
    AssertPlateSolved(&trial);
  }
}

TEST(MixedConditionsFromCallbacks) {
  Point right = 1, up = I;
  Trial trial = Pose(Sketched(PLATE, NULL), "degree=7; diffusion=2; reaction=3");
  TrialSetFunction(&trial, "source", Source, NULL);
  TrialSetFunction(&trial, "dirichlet", Exact, NULL);
  TrialSetFunction(&trial, "neumann_top", Flux, &up);
  TrialSetFunction(&trial, "neumann_boundary", Flux, NULL);
  TrialSetFunction(&trial, "robin_right", Transfer, NULL);
  TrialSetFunction(&trial, "ambient_right", Ambient, &right);
  AssertPlateSolved(&trial);
}

/* u = U + f / (2 H) + f (1 - r^2) / (4 a) */
TEST(RobinAloneHoldsADisc) {
  Trial trial = Solved(Loaded(MESH_DIR "/drum.json", ""), "diffusion=2; source=8; robin=4; ambient=10");
  ASSERT_NEAR(ValueAt(&trial, 0), 12, 1e-9);
  ASSERT_NEAR(Reported(&trial, "energy"), 4 * PI, 1e-9);
  ASSERT_NEAR(Reported(&trial, "integral"), 11.5 * PI, 1e-9);
  ASSERT_NEAR(Reported(&trial, "flux.rim"), -8 * PI, 1e-9);
  TrialDestroy(&trial);
}

/* The unit square, cut at x = 1/4 into the regions a and b. */
static LacunaMesh Layers(const char *options) {
  return Parsed("{'version': 1, 'vertices': [[0, 0], [0.25, 0], [1, 0], [1, 1], [0.25, 1], [0, 1]], 'edges': ["
                "{'ends': [0, 1]}, {'ends': [1, 2]}, {'ends': [2, 3]}, {'ends': [3, 4]}, {'ends': [4, 5]},"
                "{'ends': [5, 0]}, {'ends': [1, 4], 'label': 'wire'}],"
                "'cells': [{'edges': [0, 6, 4, 5], 'region': 'a'}, {'edges': [1, 2, 3, 6], 'region': 'b'}]}",
                options);
}

/* A disc of radius 1/2 inside the unit disc. */
static LacunaMesh CoatedDisc(void) {
  return Parsed("{'version': 1, 'edges': [{'type': 'circle', 'center': [0, 0], 'radius': 1, 'label': 'rim'},"
                "{'type': 'circle', 'center': [0, 0], 'radius': 0.5, 'label': 'wire'}],"
                "'cells': [{'edges': [0, 1], 'region': 'coat'}, {'edges': [1], 'region': 'core'}]}",
                "");
}

TEST(DirichletDataOnAnInteriorEdge) {
  Trial trial = Solved(Layers(""), "degree=2; dirichlet_left=0; dirichlet_right=0; dirichlet_wire=3");
  ASSERT_NEAR(ValueAt(&trial, 0.5 + 0.3 * I), 2, 1e-8);
  ASSERT_NEAR(Reported(&trial, "energy"), 48, 1e-6);
  ASSERT_NEAR(Reported(&trial, "flux.left"), -12, 1e-6);
  ASSERT_NEAR(Reported(&trial, "flux.wire"), 16, 1e-6);
  /* -dirichlet is for the boundary only. */
  TrialSet(&trial, "dirichlet_left=; dirichlet_right=; dirichlet_wire=; dirichlet=x");
  ASSERT_OK(TrialSolve(&trial));
  ASSERT_NEAR(Reported(&trial, "energy"), 1, 1e-8);
  TrialDestroy(&trial);
}

/* u = 1 + 2 x in the core, and -ln r / ln 2 + (2/3) (1/r - r) cos theta in the coat. */
TEST(DirichletDataOnAnInteriorCircle) {
  Trial trial = Solved(CoatedDisc(), "tol=1e-10; dirichlet=0; dirichlet_wire=1 + 2*x");
  ASSERT_NEAR(ValueAt(&trial, 0.2), 1.4, 1e-8);
  ASSERT_NEAR(ValueAt(&trial, 0.8), -log2(0.8) + 0.3, 1e-8);
  ASSERT_NEAR(Reported(&trial, "flux.wire"), 2 * PI / log(2), 1e-8);
  ASSERT_NEAR(TotalFlux(&trial), 0, 1e-10);
  TrialDestroy(&trial);
}

static void CountDisagreements(LacunaNotice kind, const char *text, void *count) {
  *(int *)count += kind == LACUNA_WARNING && strstr(text, "values step");
}

/* The four rotations of this problem add up to u = 1. */
TEST(DisagreeingDirichletValuesTakeTheirMeanAndWarn) {
  static int warnings;
  LacunaSetListener(CountDisagreements, &warnings);
  Trial trial = Solved(Sketched(SQUARE, NULL), "degree=4; dirichlet=0; dirichlet_top=1");
  ASSERT_NEAR(ValueAt(&trial, I), 0.5, 1e-8);
  ASSERT_NEAR(ValueAt(&trial, 0.5 + 0.5 * I), 0.25, 1e-8);
  TrialSet(&trial, "dirichlet_top=sin(pi*x)");
  ASSERT_OK(TrialSolve(&trial));
  MPI_Allreduce(MPI_IN_PLACE, &warnings, 1, MPI_INT, MPI_SUM, PETSC_COMM_WORLD);
  assert_int_equal(warnings, 1);
  LacunaSetListener(NULL, NULL);

  double series = 0;
  for (int n = 1; n < 60; n += 2) series += 4 / (n * PI) * sin(0.3 * n * PI) * sinh(0.6 * n * PI) / sinh(n * PI);
  TrialSet(&trial, "dirichlet_top=1; degree=; tol=1e-4");
  ASSERT_OK(TrialSolve(&trial));
  assert_true(isinf(Reported(&trial, "energy")));
  ASSERT_NEAR(ValueAt(&trial, 0.3 + 0.6 * I), series, 1e-4);
  TrialDestroy(&trial);
}

/* With u = x^2 + x y, a grad u = (7 x + 3 y, 4 x + y). */
TEST(TensorDiffusion) {
  Trial trial = Solved(Sketched(PLATE, NULL), "degree=2; quadrature_tol=1e-11; diffusion=3,1,2; source=-8;"
                                              "dirichlet=x^2 + x*y; neumann_right=7*x + 3*y; neumann_top=4*x + y");
  ASSERT_NEAR(ErrorsAgainst(&trial, "x^2 + x*y").h1, 0, 1e-7);
  ASSERT_NEAR(Reported(&trial, "flux.left"), -1.5, 1e-8);
  ASSERT_NEAR(Reported(&trial, "flux.bottom"), -2, 1e-8);
  ASSERT_NEAR(Reported(&trial, "flux.boundary"), -8 * PI / 100, 1e-8);
  TrialDestroy(&trial);
}

/* The gradients (1, 1) and (3, 1) give the same flux 4 across x = 1/4. */
TEST(EachRegionHasItsOwnTensorReactionAndSource) {
  Trial trial = Solved(Layers(""), "degree=1; quadrature_tol=1e-11; diffusion_a=3,1,2; diffusion_b=2,-2,5;"
                                   "reaction_a=7; source_a=7*(x + y); dirichlet=y + max(x, 3*x - 0.5);"
                                   "neumann_top=x < 0.25 ? 3 : -1");
  ASSERT_CLOSE(GradientAt(&trial, 0.1 + 0.8 * I), 1 + I, 1e-7);
  ASSERT_CLOSE(GradientAt(&trial, 0.6 + 0.8 * I), 3 + I, 1e-7);
  ASSERT_NEAR(Reported(&trial, "flux.right"), 4, 1e-7);
  TrialDestroy(&trial);
}

/* With b = (k - 1) / (k + 1), the core has the uniform gradient (1 - b) / (1 - b / 4). */
TEST(InclusionsOfAnyContrast) {
  for (int power = -8; power <= 8; power += 4) {
    const double k = pow(10, power), b = (k - 1) / (k + 1);
    Trial trial = Pose(CoatedDisc(), "tol=1e-10; dirichlet=x");
    TrialSet(&trial, "diffusion_core=%g", k);
    ASSERT_OK(TrialSolve(&trial));
    ASSERT_RELATIVE(Reported(&trial, "energy"), PI * (4 + b) / (4 - b), 1e-10);
    ASSERT_RELATIVE(creal(GradientAt(&trial, 0.1 * I)), 8 / (k + 1) / (4 - b), 1e-6);
    TrialDestroy(&trial);
  }
}

TEST(LayersOfAnyContrastCarryOneFlux) {
  for (int power = -8; power <= 8; power += 4) {
    const double k = pow(10, power), flux = 1 / (0.25 + 0.75 / k);
    Trial trial = Pose(Layers(""), "tol=1e-8; dirichlet_left=0; dirichlet_right=1");
    TrialSet(&trial, "diffusion_b=%g", k);
    ASSERT_OK(TrialSolve(&trial));
    ASSERT_RELATIVE(Reported(&trial, "energy"), flux, 1e-8);
    ASSERT_RELATIVE(Reported(&trial, "flux.left"), -flux, 1e-7);
    ASSERT_RELATIVE(Reported(&trial, "flux.right"), flux, 1e-7);
    TrialDestroy(&trial);
  }
}

/* However coarse the space, and whichever solver its size calls for. */
TEST(FluxesBalanceTheSourceAndTheReaction) {
  static const char *const sizes[] = {"size=3,3; jitter=0.2; seed=1", "size=24,24"};
  for (int k = 0; k < 2; k++) {
    Trial trial = Solved(Loaded("pegboard", sizes[k]), "degree=3; quadrature_tol=1e-11; source=5; reaction=2;"
                                                       "dirichlet_left=y; dirichlet_bottom=x^2; neumann_top=x;"
                                                       "robin_holes=3; ambient_holes=y");
    ASSERT_NEAR(TotalFlux(&trial), 2 * Reported(&trial, "integral") - 5 * Reported(&trial, "area"), 1e-9);
    ASSERT_NEAR(Reported(&trial, "flux.top"), 0.5, 1e-13);
    ASSERT_NEAR(Reported(&trial, "flux.right"), 0, 0);
    assert_true((Reported(&trial, "iterations") > 4) == k);
    TrialDestroy(&trial);
  }
}

TEST(NothingNeedBeFree) {
  Trial trial = Solved(Sketched(SQUARE, NULL), "degree=1; dirichlet=x*y");
  ASSERT_NEAR(Reported(&trial, "unknowns"), 0, 0);
  ASSERT_NEAR(Reported(&trial, "energy"), 2.0 / 3, 1e-8);
  ASSERT_NEAR(Reported(&trial, "flux.top"), 0.5, 1e-7);
  ASSERT_NEAR(ValueAt(&trial, 0.3 + 0.6 * I), 0.18, 1e-8);
  TrialDestroy(&trial);
}

TEST_MAIN(cmocka_unit_test(DirichletLabelsThatMeetEachGetTheirOwnFlux),
          cmocka_unit_test(NeumannDataAloneSufficeWithReaction), cmocka_unit_test(MixedConditionsFromExpressions),
          cmocka_unit_test(MixedConditionsFromCallbacks), cmocka_unit_test(RobinAloneHoldsADisc),
          cmocka_unit_test(DirichletDataOnAnInteriorEdge), cmocka_unit_test(DirichletDataOnAnInteriorCircle),
          cmocka_unit_test(DisagreeingDirichletValuesTakeTheirMeanAndWarn), cmocka_unit_test(TensorDiffusion),
          cmocka_unit_test(EachRegionHasItsOwnTensorReactionAndSource), cmocka_unit_test(InclusionsOfAnyContrast),
          cmocka_unit_test(LayersOfAnyContrastCarryOneFlux), cmocka_unit_test(FluxesBalanceTheSourceAndTheReaction),
          cmocka_unit_test(NothingNeedBeFree))
