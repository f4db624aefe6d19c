/* Orders of convergence under refinement of the mesh. */
#include "support/trial.h"

#define U "sin(3*x + 1)*cos(2*y)"
#define UX "3*cos(3*x + 1)*cos(2*y)"
#define UY "(-2*sin(3*x + 1)*sin(2*y))"

static double Exact(double x, double y, void *context) {
  (void)context;
  return sin(3 * x + 1) * cos(2 * y);
}

static Errors Measure(LacunaMesh mesh, int degree, const char *conditions) {
  Trial trial = Pose(mesh, "source=13*" U);
  TrialSet(&trial, "degree=%d; %s", degree, conditions);
  ASSERT_OK(TrialSolve(&trial));
  Errors errors;
  ASSERT_OK(LacunaResultCompare(trial.result, NULL, Exact, NULL, &errors.l2, &errors.h1));
  TrialDestroy(&trial);
  return errors;
}

TEST(TheH1ErrorHasOrderPOnAJitteredPegboard) {
  for (int p = 1; p <= 4; p++) {
    const Errors coarse = Measure(Loaded("pegboard", "size=4,4; jitter=0.15; seed=1"), p, "dirichlet=" U);
    const Errors fine = Measure(Loaded("pegboard", "size=8,8; jitter=0.15; seed=1"), p, "dirichlet=" U);
    ASSERT_NEAR(log2(coarse.h1 / fine.h1), p, 0.2);
  }
}

/* A quarter of the ring 1 < r < 2, in n by n cells with exact arcs. */
static LacunaMesh QuarterRing(PetscInt n) {
  const double degrees = 90 / (double)n;
  LacunaMesh mesh;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (PetscInt i = 0; i <= n; i++)
    for (PetscInt j = 0; j <= n; j++) {
      const Point z = Polar(1 + (double)i / (double)n, (double)j * degrees * PI / 180);
      ASSERT_OK(LacunaMeshAddVertex(mesh, creal(z), cimag(z)));
    }
  for (PetscInt i = 0; i <= n; i++)
    for (PetscInt v = i * (n + 1); v < i * (n + 1) + n; v++)
      ASSERT_OK(LacunaMeshAddEdge(mesh, "arc", (PetscInt[]){v, v + 1}, 1, &degrees,
                                  i == 0   ? "inner"
                                  : i == n ? "outer"
                                           : NULL));
  for (PetscInt v = 0; v < n * (n + 1); v++)
    ASSERT_OK(LacunaMeshAddEdge(mesh, "line", (PetscInt[]){v, v + n + 1}, 0, NULL, NULL));
  for (PetscInt c = 0; c < n * n; c++) {
    const PetscInt ray = n * (n + 1) + c + c / n;
    ASSERT_OK(LacunaMeshAddCell(mesh, 4, (PetscInt[]){c, c + n, ray, ray + 1}, NULL));
  }
  ASSERT_OK(LacunaMeshSetUp(mesh));
  return mesh;
}

TEST(TheL2ErrorHasOrderPPlusOneWithMixedConditionsOnARing) {
  const char *const conditions = "dirichlet_left=" U "; neumann_bottom=0; neumann_inner=-x*" UX " - y*" UY
                                 "; robin_outer=2; ambient_outer=" U " + (x*" UX " + y*" UY ")/4";
  for (int p = 1; p <= 4; p++) {
    const Errors coarse = Measure(QuarterRing(6), p, conditions), fine = Measure(QuarterRing(12), p, conditions);
    ASSERT_NEAR(log2(coarse.l2 / fine.l2), p + 1, 0.2);
  }
}

TEST_MAIN(cmocka_unit_test(TheH1ErrorHasOrderPOnAJitteredPegboard),
          cmocka_unit_test(TheL2ErrorHasOrderPPlusOneWithMixedConditionsOnARing))
