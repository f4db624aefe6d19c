/* Properties of random curved meshes that hold wherever, and however, they are drawn. */
#include "analysis/handle.h"
#include "support/random_mesh.h"

static const View plain = {.factor = 1};
static const View views[] = {
    {.factor = 1, .shift = 1e6 - 7e5 * I},
    {.factor = 0.28 + 0.96 * I},
    {.factor = 1, .mirrored = true},
    {.factor = 1e-9},
    {.factor = 1e9},
    {.factor = 1, .renumbered = true},
    {.factor = 1, .reversed = true},
    {.factor = 6e-7 - 8e-7 * I, .shift = 1e-3, .mirrored = true, .renumbered = true, .reversed = true},
};

enum { VIEW_COUNT = sizeof views / sizeof *views };

static const Point inside = 0.2 + 0.5 * I;

/* A function of the plain coordinates, in a view. Data with a unit of length to the -power scale with it. */
typedef struct {
  const View *view;
  double (*plain)(double x, double y);
  int power;
} Viewed;

static double Evaluate(double x, double y, void *context) {
  const Viewed *datum = context;
  const Point z = ViewInverse(datum->view, PointAt(x, y));
  return datum->plain(creal(z), cimag(z)) / pow(cabs(datum->view->factor), datum->power);
}

static double Wave(double x, double y) {
  return 2 + sin(x + 2 * y);
}

/* The tensor with the eigenvalue 5 along (0.6, 0.8) and 2 across it. */
static void SetTensor(Trial *trial, const char *name, const View *view) {
  const Point axis = view->factor / cabs(view->factor) * PointAt(0.6, view->mirrored ? -0.8 : 0.8);
  const double c = creal(axis), s = cimag(axis);
  TrialSet(trial, "%s=%.17g,%.17g,%.17g", name, 2 + 3 * c * c, 3 * c * s, 2 + 3 * s * s);
}

enum { ENERGY, INTEGRAL, FLUX, VALUE, DIMENSION, ANSWER_COUNT };

static void Answer(int seed, const View *view, const char *accuracy, double answers[ANSWER_COUNT]) {
  const double area = Dot(view->factor, view->factor);
  Viewed value = {view, Wave, 0}, flux = {view, Wave, 1}, source = {view, Wave, 2};
  Trial trial = Pose(RandomMesh((uint64_t)seed, 2, view), accuracy);
  SetTensor(&trial, "diffusion_filling", view);
  TrialSet(&trial, "reaction_filling=%.17g", 3 / area);
  TrialSet(&trial, "source=%.17g", 2 / area);
  if (seed % 3 == 0) TrialSetFunction(&trial, "source_filling", Evaluate, &source);
  TrialSetFunction(&trial, "dirichlet_ends", Evaluate, &value);
  TrialSetFunction(&trial, "neumann_north", Evaluate, &flux);
  TrialSetFunction(&trial, "robin_holes", Evaluate, &flux);
  TrialSetFunction(&trial, "ambient_holes", Evaluate, &value);
  if (TrialSolve(&trial)) fail_msg("seed %d at scale %g: %s", seed, sqrt(area), LacunaErrorMessage());
  answers[ENERGY] = Reported(&trial, "energy");
  answers[INTEGRAL] = Reported(&trial, "integral") / area;
  answers[FLUX] = Reported(&trial, "flux.ends");
  answers[VALUE] = ValueAt(&trial, ViewPoint(view, inside));
  answers[DIMENSION] = Reported(&trial, "dofs");
  TrialDestroy(&trial);
}

static void AssertInvariant(int seed, int view, const char *accuracy, const double tolerances[ANSWER_COUNT]) {
  double expected[ANSWER_COUNT], found[ANSWER_COUNT];
  Answer(seed, &plain, accuracy, expected);
  Answer(seed, &views[view], accuracy, found);
  for (int k = 0; k < ANSWER_COUNT; k++)
    if (!(fabs(found[k] / expected[k] - 1) <= tolerances[k]))
      fail_msg("seed %d, view %d: answer %d is %.15g, not %.15g", seed, view, k, found[k], expected[k]);
}

/* Coordinates near 1e6 are rounded to 1e-10. */
TEST(AFixedDegreeGivesOneAnswerInEveryView) {
  for (int seed = 0; seed < 2 * VIEW_COUNT; seed++) {
    char accuracy[100];
    (void)snprintf(accuracy, sizeof accuracy, "degree=%d; quadrature_tol=1e-9", 1 + seed % 3);
    AssertInvariant(seed, seed / 2, accuracy, (double[]){2e-8, 2e-8, 2e-8, 2e-8, 0});
  }
}

/* The spaces may differ, so point values agree only to twice the error in the energy norm. */
TEST(AToleranceGivesOneAnswerInEveryView) {
  for (int view = 0; view < VIEW_COUNT; view++)
    AssertInvariant(30 + view, view, "tol=1e-5", (double[]){2e-5, 2e-5, 2e-5, 2 * sqrt(1e-5), INFINITY});
}

static double Cubic(double x, double y) {
  return x * x * x - 2 * x * y * y + y;
}

/* -div(a grad u) + 3 u, where a is 3.08, 1.44, 3.92. */
static double CubicSource(double x, double y) {
  return 3 * Cubic(x, y) - (3.08 * 6 * x - 2 * 1.44 * 4 * y - 3.92 * 4 * x);
}

TEST(PolynomialsAreReproducedInEveryView) {
  for (int k = 0; k < VIEW_COUNT; k++) {
    const View *view = &views[k];
    Viewed value = {view, Cubic, 0}, source = {view, CubicSource, 2};
    Trial trial = Pose(RandomMesh(10 + (uint64_t)k, 2, view), "degree=3; quadrature_tol=1e-9");
    SetTensor(&trial, "diffusion", view);
    TrialSet(&trial, "reaction=%.17g", 3 / Dot(view->factor, view->factor));
    TrialSetFunction(&trial, "source", Evaluate, &source);
    TrialSetFunction(&trial, "dirichlet", Evaluate, &value);
    if (TrialSolve(&trial)) fail_msg("view %d: %s", k, LacunaErrorMessage());
    for (int j = 0; j < 4; j++) {
      const Point z = inside + 0.65 * (j % 3) + 0.02 * j;
      if (j != 1) ASSERT_NEAR(ValueAt(&trial, ViewPoint(view, z)), Cubic(creal(z), cimag(z)), 1e-7);
    }
    TrialDestroy(&trial);
  }
}

/* Assembly takes the symmetric part of each cell's matrix, so the part that it leaves out is checked here. */
static void AssertCellsSymmetric(const Cells *cells) {
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    const Record *record = cells->states[cell].record;
    SCOPED double *unit = NULL, *skew = NULL;
    ASSERT_OK(PetscCalloc1(record->size, &unit));
    ASSERT_OK(PetscCalloc1(record->size, &skew));
    for (int j = 0; j < record->size; unit[j++] = 0) {
      unit[j] = 1;
      RecordMultiplySkew(record, unit, skew);
      for (int i = 0; i < j; i++)
        ASSERT_NEAR(skew[i], 0, 1e-7 * sqrt((0.1 + RecordColumn(record, i)[i]) * (0.1 + RecordColumn(record, j)[j])));
    }
  }
}

/* The function with these coefficients is a constant, whose square the mass matrix integrates. */
static void AssertConstant(Trial *trial, const View *view, Mat mass, const double coefficients[]) {
  Vec u, product;
  double square;
  ASSERT_OK(MatCreateVecs(mass, &u, &product));
  ASSERT_OK(VecPlaceArray(u, coefficients));
  ASSERT_OK(MatMult(mass, u, product));
  ASSERT_OK(VecDot(u, product, &square));
  ASSERT_OK(LacunaProblemMakeResult(trial->problem, u, &trial->result));
  const double value = ValueAt(trial, ViewPoint(view, inside)), area = trial->problem->mesh->area;
  ASSERT_RELATIVE(Reported(trial, "integral"), value * area, 1e-7);
  ASSERT_RELATIVE(square, value * value * area, 1e-7);
  ASSERT_OK(VecResetArray(u));
  ASSERT_OK(VecDestroy(&u));
  ASSERT_OK(VecDestroy(&product));
}

TEST(StiffnessIsSemiDefiniteAndMassIsDefinite) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (int k = 0; k < 2 * VIEW_COUNT; k++) {
    const View *view = &views[k / 2];
    Trial trial = Pose(RandomMesh(20 + (uint64_t)k, 1 + k % 2, view), "");
    Mat stiffness, mass;
    Dense vectors;
    double *values;
    TrialSet(&trial, "degree=%d", 1 + k % 5);
    ASSERT_OK(LacunaProblemAssemble(trial.problem, &stiffness, &mass, NULL));
    AssertCellsSymmetric(&HandleOf(trial.problem)->assembly.cells);
    Spectrum(&arena, stiffness, &values, &vectors);
    ASSERT_NEAR(values[0], 0, 1e-11);
    assert_true(values[1] > 1e-3);
    AssertConstant(&trial, view, mass, vectors.values);
    Spectrum(&arena, mass, &values, &vectors);
    assert_true(values[0] > 1e-10 * values[vectors.rows - 1]);
    ASSERT_OK(MatDestroy(&stiffness));
    ASSERT_OK(MatDestroy(&mass));
    TrialDestroy(&trial);
  }
}

TEST_MAIN(cmocka_unit_test(AFixedDegreeGivesOneAnswerInEveryView),
          cmocka_unit_test(AToleranceGivesOneAnswerInEveryView), cmocka_unit_test(PolynomialsAreReproducedInEveryView),
          cmocka_unit_test(StiffnessIsSemiDefiniteAndMassIsDefinite))
