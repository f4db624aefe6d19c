#include "support/testing.h"

#include "problem/problem.h"

static LacunaProblem problem;

/* Two unit squares side by side, with a labelled seam between them. */
static void Pose(const char *periodic) {
  static const double points[6][2] = {{0, 0}, {1, 0}, {2, 0}, {2, 1}, {1, 1}, {0, 1}};
  LacunaMesh mesh;
  ASSERT_OK(LacunaProblemDestroy(&problem));
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  if (periodic) ASSERT_OK(LacunaMeshSet(mesh, "periodic", periodic));
  for (int k = 0; k < 6; k++) ASSERT_OK(LacunaMeshAddVertex(mesh, points[k][0], points[k][1]));
  for (int k = 0; k < 6; k++) ASSERT_OK(LacunaMeshAddEdge(mesh, "line", (PetscInt[]){k, (k + 1) % 6}, 0, NULL, NULL));
  ASSERT_OK(LacunaMeshAddEdge(mesh, "line", (PetscInt[]){1, 4}, 0, NULL, "seam"));
  ASSERT_OK(LacunaMeshAddCell(mesh, 4, (PetscInt[]){0, 6, 4, 5}, "Cast Iron"));
  ASSERT_OK(LacunaMeshAddCell(mesh, 4, (PetscInt[]){1, 2, 3, 6}, "glass"));
  ASSERT_OK(LacunaMeshSetUp(mesh));
  ASSERT_OK(LacunaProblemCreate(mesh, &problem));
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

static void Set(const char *name, const char *value) {
  ASSERT_OK(LacunaProblemSet(problem, name, value));
}

static const Material *MaterialOf(const char *region) {
  ASSERT_OK(ProblemResolve(problem));
  return &problem->materials[NamesFind(&problem->mesh->regions, region)];
}

static const Condition *ConditionOn(const char *label) {
  ASSERT_OK(ProblemResolve(problem));
  return &problem->conditions[NamesFind(&problem->mesh->labels, label)];
}

TEST(RegionOutranksEverywhereAndLaterOutranksEarlier) {
  Pose(NULL);
  Set("diffusion_cast_iron", "7");
  Set("DIFFUSION_Cast Iron", "3,max(1,0),2");
  Set("diffusion", "1/4");
  Set("source", "2*pi");
  assert_true(MaterialOf("Cast Iron")->diffusion[0] == 3 && MaterialOf("Cast Iron")->diffusion[1] == 1);
  assert_true(MaterialOf("glass")->diffusion[2] == 0.25 && MaterialOf("glass")->diffusion[1] == 0);
  assert_null(MaterialOf("glass")->source.function);
  ASSERT_NEAR(MaterialOf("glass")->source.value, 2 * M_PI, 1e-15);
  assert_true(problem->degree == 0 && problem->tolerance == 1e-6 && problem->reuseCells && !problem->kress);
  ASSERT_OK(LacunaProblemDestroy(&problem));
}

TEST(GeneralConditionFillsOnlyTheRestOfTheBoundary) {
  Pose(NULL);
  Set("dirichlet_left", "y");
  Set("robin", "3");
  Set("ambient", "4");
  Set("ambient_top", "5");
  Set("robin_bottom", "0");
  assert_int_equal(ConditionOn("left")->kind, CONDITION_DIRICHLET);
  assert_int_equal(ConditionOn("seam")->kind, CONDITION_NONE);
  assert_int_equal(ConditionOn("bottom")->kind, CONDITION_NEUMANN);
  assert_true(ConditionOn("right")->ambient.value == 4 && ConditionOn("top")->ambient.value == 5);
  Set("dirichlet_seam", "1");
  assert_true(ConditionOn("seam")->own);
  ASSERT_OK(LacunaProblemDestroy(&problem));
}

TEST(BadValuesAreRefusedAndChangeNothing) {
  static const char *const cases[][3] = {{"degree", "13", "from 1 to 12"},
                                         {"degree", "2.5", "whole number"},
                                         {"tol", "0", "above 0"},
                                         {"diffusion", "-1", "positive"},
                                         {"diffusion", "1,5", "xx,xy,yy"},
                                         {"diffusion", "1,1,1", "positive definite"},
                                         {"reaction", "-1", "negative"},
                                         {"robin", "-1", "negative"},
                                         {"source", "1/0", "infinite"},
                                         {"quadrature", "gauss", "auto or kress"},
                                         {"kress_sigma", "1", "from 2"},
                                         {"reuse_cells", "2", "0 or 1"},
                                         {"source_glas", "1", "did you mean \"glass\""},
                                         {"neumann_inlet", "1", "seam"},
                                         {"degre", "1", "did you mean -degree"}};
  Pose(NULL);
  Set("degree", "3");
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
    ASSERT_REFUSED(LacunaProblemSet(problem, cases[k][0], cases[k][1]), cases[k][2]);
  ASSERT_REFUSED(LacunaProblemSetReal(problem, "reaction", NAN), "NaN");
  assert_true(MaterialOf("glass")->diffusion[0] == 1 && problem->degree == 3);
  ASSERT_OK(LacunaProblemDestroy(&problem));
}

TEST(ContradictionsAreRefusedUntilWithdrawn) {
  static const char *const cases[][3] = {{"tol", "1e-3", "only one"},
                                         {"neumann_top", "1", "two conditions"},
                                         {"ambient", "1", "Robin"},
                                         {"ambient_top", "1", "-robin_top"},
                                         {"neumann_seam", "1", "only interior edges"},
                                         {"dirichlet_left", "1", "periodic"},
                                         {"kress_n", "16", "-quadrature kress"}};
  Pose("x");
  Set("degree", "2");
  Set("dirichlet_top", "0");
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
    Set(cases[k][0], cases[k][1]);
    ASSERT_REFUSED(ProblemResolve(problem), cases[k][2]);
    Set(cases[k][0], NULL);
    ASSERT_OK(ProblemResolve(problem));
  }
  ASSERT_OK(LacunaProblemDestroy(&problem));
}

static double ScaledLogarithm(double x, double y, void *scale) {
  return *(double *)scale * x * log(y);
}

TEST(DataWrapInPeriodicDirectionsAndMustBeFinite) {
  double scale = 2, values[2];
  Pose("x");
  ASSERT_OK(LacunaProblemSetFunction(problem, "source", ScaledLogarithm, &scale));
  ASSERT_REFUSED(LacunaProblemSetFunction(problem, "tol", ScaledLogarithm, &scale), "constant");
  const Datum *source = &MaterialOf("glass")->source;
  ASSERT_OK(DatumEvaluate(source, problem->mesh, 2, (Point[]){PointAt(2.5, M_E), PointAt(-0.5, M_E)}, values));
  ASSERT_NEAR(values[0], 1, 1e-15);
  ASSERT_NEAR(values[1], 3, 1e-15);
  ASSERT_REFUSED(DatumEvaluate(source, problem->mesh, 1, (Point[]){PointAt(1, 0)}, values), "infinite at (1, 0)");
  Set("robin_top", "x - 1");
  ASSERT_REFUSED(DatumEvaluate(&ConditionOn("top")->value, problem->mesh, 1, (Point[]){PointAt(0, 1)}, values),
                 "-robin_top must not be negative");
  ASSERT_OK(LacunaProblemDestroy(&problem));
}

TEST_MAIN(cmocka_unit_test(RegionOutranksEverywhereAndLaterOutranksEarlier),
          cmocka_unit_test(GeneralConditionFillsOnlyTheRestOfTheBoundary),
          cmocka_unit_test(BadValuesAreRefusedAndChangeNothing),
          cmocka_unit_test(ContradictionsAreRefusedUntilWithdrawn),
          cmocka_unit_test(DataWrapInPeriodicDirectionsAndMustBeFinite))
