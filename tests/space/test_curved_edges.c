/* V_p on every type of curve: it holds the polynomials of degree p, in a basis that is well conditioned. */
#include "support/trial.h"

/* Edges from (0, 0) to (1, 0). */
static const char *const openCurves[] = {
    "'type': 'line'",
    "'type': 'arc', 'angle': 100",
    "'type': 'arc', 'angle': 0.01",
    "'type': 'bezier', 'controls': [[0.3, 0.4], [0.6, -0.3]]",
    "'type': 'bezier', 'controls': [[0.4, 0.4]], 'weights': [1, 2, 1]",
    "'type': 'spline', 'points': [[0.3, 0.1], [0.7, -0.05]]",
    "'type': 'parametric', 'x': 't', 'y': '0.1*sin(2*pi*t)'",
};

static const char *const closedCurves[] = {
    "'type': 'circle', 'center': [0.5, 0], 'radius': 0.3",
    "'type': 'ellipse', 'center': [0.5, 0], 'axes': [0.35, 0.2], 'rotation': 30",
    "'type': 'spline', 'points': [[0.2, 0], [0.5, -0.3], [0.8, -0.1], [0.7, 0.2], [0.4, 0.3]]",
    "'type': 'parametric', 'x': '0.5 + 0.3*cos(2*pi*t)', 'y': '0.3*sin(2*pi*t) + 0.05*sin(4*pi*t)'",
};

enum { OPEN = sizeof openCurves / sizeof *openCurves, CURVES = OPEN + sizeof closedCurves / sizeof *closedCurves };

static const char *Definition(int curve) {
  return curve < OPEN ? openCurves[curve] : closedCurves[curve - OPEN];
}

/* A box that the curve cuts into two cells. */
static LacunaMesh CutBox(int curve) {
  char json[1000];
  (void)snprintf(json, sizeof json,
                 "{'version': 1, 'vertices': [[0, 0], [0, -0.6], [1, -0.6], [1, 0], [1, 0.6], [0, 0.6]], 'edges': ["
                 "{'ends': [0, 1]}, {'ends': [1, 2]}, {'ends': [2, 3]}, {'ends': [3, 4]}, {'ends': [4, 5]},"
                 "{'ends': [5, 0]}, {%s %s}], 'cells': [{'edges': [0, 1, 2, %s]}]}",
                 curve < OPEN ? "'ends': [0, 3]," : "", Definition(curve),
                 curve < OPEN ? "6]}, {'edges': [3, 4, 5, 6" : "3, 4, 5, 6]}, {'edges': [6");
  return Parsed(json, "");
}

/* u = a^p + b^p, for two linear functions whose gradients are orthonormal. */
static const Point directions[] = {0.6 + 0.8 * I, 0.8 - 0.6 * I};

static double Linear(int k, Point z) {
  return Dot(directions[k], z) + (k ? -0.7 : 0.1);
}

static double Polynomial(double x, double y, void *degree) {
  const int p = *(int *)degree;
  return pow(Linear(0, PointAt(x, y)), p) + pow(Linear(1, PointAt(x, y)), p);
}

static double Source(double x, double y, void *degree) {
  const int p = *(int *)degree;
  return -p * (p - 1) * Polynomial(x, y, &(int){PetscMax(p - 2, 0)});
}

/* The largest error in u and its gradient at random points, relative to the largest gradient. */
static double LargestError(const Trial *trial, int p) {
  enum { COUNT = 300 };
  const Box box = trial->problem->mesh->box;
  Point points[COUNT], gradients[COUNT];
  double u[COUNT], error = 0, size = 0;
  uint64_t seed = 1;
  for (int i = 0; i < COUNT; i++) points[i] = (box.low + box.high + cabs(box.high - box.low) * RandomPoint(&seed)) / 2;
  ASSERT_OK(LacunaResultProbe(trial->result, COUNT, (double *)points, u, (double *)gradients));
  int inside = 0;
  for (int i = 0; i < COUNT; i++) {
    if (isnan(u[i])) continue;
    Point exact = 0;
    for (int k = 0; k < 2; k++) exact += p * pow(Linear(k, points[i]), p - 1) * directions[k];
    const double own = fabs(u[i] - Polynomial(creal(points[i]), cimag(points[i]), &p)) + cabs(gradients[i] - exact);
    assert_true(isfinite(own));
    error = PetscMax(error, own);
    size = PetscMax(size, cabs(exact));
    inside++;
  }
  assert_true(inside > 20);
  return error / size;
}

static void AssertReproduced(LacunaMesh mesh, int p, const char *name) {
  Trial trial = Pose(mesh, "quadrature_tol=1e-11");
  TrialSet(&trial, "degree=%d", p);
  TrialSetFunction(&trial, "dirichlet", Polynomial, &p);
  TrialSetFunction(&trial, "source", Source, &p);
  if (TrialSolve(&trial)) fail_msg("%s, degree %d: %s", name, p, LacunaErrorMessage());
  const double error = LargestError(&trial, p);
  if (!(error < 1e-8)) fail_msg("%s, degree %d: the relative error is %g", name, p, error);
  TrialDestroy(&trial);
}

TEST(PolynomialsAreReproducedAcrossEveryCurve) {
  for (int curve = 0; curve < CURVES; curve++)
    for (int p = 1; p <= 4; p++) AssertReproduced(CutBox(curve), p, Definition(curve));
}

TEST(AndAtTheHighestDegree) {
  for (int curve = 0; curve < CURVES; curve++) AssertReproduced(CutBox(curve), 12, Definition(curve));
}

TEST(AndOnCellsWithSharpCornersAndCurvedHoles) {
  static const char *const cells[] = {MESH_DIR "/ghost.json", MESH_DIR "/pacman.json",
                                      MESH_DIR "/square-in-square.json"};
  for (int k = 0; k < 3; k++) AssertReproduced(Loaded(cells[k], ""), 3, cells[k]);
  AssertReproduced(Sketched("v 0 0  b 0 0 2 -1 2 1  c 0", NULL), 3, "teardrop");
}

/* In a ring, some polynomials are very nearly harmonic, and so have faint bubbles. */
TEST(AndOnAThinRing) {
  for (int p = 6; p <= 8; p++) AssertReproduced(Sketched("o 0 0 1  o 0 0 .8  c 0 1", NULL), p, "ring");
}

/* With no scaling at all. Monomials on a straight edge alone would pass 1e16 at degree 12. */
TEST(TheStiffnessMatrixIsWellConditionedUpToDegreeTwelve) {
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  for (int curve = 0; curve < CURVES; curve++)
    for (int p = 4; p <= 12; p += 8) {
      Trial trial = Pose(CutBox(curve), "dirichlet_left=0; quadrature_tol=1e-6");
      Mat stiffness;
      Dense vectors;
      double *values;
      TrialSet(&trial, "degree=%d", p);
      ASSERT_OK(LacunaProblemAssemble(trial.problem, &stiffness, NULL, NULL));
      Spectrum(&arena, stiffness, &values, &vectors);
      if (!(values[vectors.rows - 1] < 1000 * values[0]))
        fail_msg("curve %d, degree %d: eigenvalues from %g to %g", curve, p, values[0], values[vectors.rows - 1]);
      ASSERT_OK(MatDestroy(&stiffness));
      TrialDestroy(&trial);
    }
}

TEST_MAIN(cmocka_unit_test(PolynomialsAreReproducedAcrossEveryCurve), cmocka_unit_test(AndAtTheHighestDegree),
          cmocka_unit_test(AndOnCellsWithSharpCornersAndCurvedHoles), cmocka_unit_test(AndOnAThinRing),
          cmocka_unit_test(TheStiffnessMatrixIsWellConditionedUpToDegreeTwelve))
