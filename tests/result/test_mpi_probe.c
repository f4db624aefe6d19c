#include "support/known_result.h"

static int warnings;
static char lastWarning[512];

static void Listen(LacunaNotice kind, const char *text, void *context) {
  (void)context;
  if (kind != LACUNA_WARNING) return;
  warnings++;
  (void)snprintf(lastWarning, sizeof lastWarning, "%s", text);
}

/* Its Laplacian is 2. */
static double Cubic(Point z, int mode) {
  return (mode + 1) * creal(z * z * z) + creal(z) * creal(z);
}

static Point CubicGradient(Point z, int mode) {
  return (mode + 1) * conj(3 * z * z) + 2 * creal(z);
}

static double Roof(Point z, int mode) {
  (void)mode;
  return fabs(creal(z) - 0.5);
}

static double Ramp(Point z, int mode) {
  return mode ? cimag(z) : creal(z);
}

static LacunaMesh Tiles(void) {
  return LoadMesh("pegboard", (const char *[]){"size", "2,2", NULL});
}

typedef struct {
  double u;
  Point gradient;
} Reading;

static Reading Probe(LacunaResult result, Point point) {
  Reading reading;
  ASSERT_OK(LacunaResultProbe(result, 1, (double *)&point, &reading.u, (double *)&reading.gradient));
  return reading;
}

TEST(EachRankGetsItsOwnPoints) {
  enum { MOST = 300 };
  LacunaResult result = KnownResult(LoadMesh("pegboard", (const char *[]){"size", "5,5", NULL}), 2, Cubic, 2, 4);
  const int count = PetscGlobalRank == 1 ? 0 : MOST;
  Point points[MOST], gradients[MOST];
  double u[MOST];
  for (int k = 0; k < count; k++)
    points[k] = PointAt(fmod(0.7548777 * (k + 1), 1), fmod(0.5698403 * k + 0.1 * PetscGlobalRank, 1));
  ASSERT_OK(LacunaResultSet(result, "mode", "2"));
  ASSERT_OK(LacunaResultProbe(result, count, (double *)points, u, (double *)gradients));
  for (int k = 0; k < count; k++) {
    const Point inTile = PointAt(fmod(5 * creal(points[k]), 1) - 0.5, fmod(5 * cimag(points[k]), 1) - 0.5);
    assert_int_equal(!!isnan(u[k]), Length(inTile) < 0.25);
    if (isnan(u[k])) continue;
    ASSERT_NEAR(u[k], Cubic(points[k], 1), 1e-9);
    ASSERT_NEAR(Length(gradients[k] - CubicGradient(points[k], 1)), 0, 1e-7);
  }
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(EdgesAndVerticesHaveValues) {
  LacunaResult result = KnownResult(Tiles(), 1, Cubic, 2, 4);
  const Point rim = cexp(0.7 * I), centre = 0.25 + 0.25 * I;
  const Point points[] = {0,   1 + I,           0.5 + 0.5 * I,        0.5 + 0.3 * I,
                          0.3, 0.3 + 1e-12 * I, centre + 0.125 * rim, centre + (0.125 + 1e-12) * rim};
  for (size_t k = 0; k < sizeof points / sizeof *points; k++) {
    const Reading reading = Probe(result, points[k]);
    ASSERT_NEAR(reading.u, Cubic(points[k], 0), 1e-9);
    ASSERT_NEAR(Length(reading.gradient - CubicGradient(points[k], 0)), 0, 1e-6);
  }
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(InterfacesHaveTwoSidesAndBelongToTheFirstCell) {
  LacunaResult result = KnownResult(LoadMesh("pegboard", (const char *[]){"size", "2,1", NULL}), 1, Roof, 0, 2);
  ASSERT_NEAR(creal(Probe(result, 0.5 - 1e-12 + 0.2 * I).gradient), -1, 1e-7);
  ASSERT_NEAR(creal(Probe(result, 0.5 + 1e-12 + 0.2 * I).gradient), 1, 1e-7);
  ASSERT_NEAR(creal(Probe(result, 0.5 + 0.2 * I).gradient), -1, 1e-7);
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(PointsOutsideGiveNanAndOneWarning) {
  LacunaResult result = KnownResult(Tiles(), 1, Cubic, 2, 4);
  const double points[] = {0.25, 0.25, 0.375 - 1e-12, 0.25, -1e-12, 0.4, 1e300, 0, NAN, 0.5};
  double u[5], gradients[10];
  warnings = 0;
  LacunaSetListener(Listen, NULL);
  ASSERT_OK(LacunaResultProbe(result, 5, points, u, gradients));
  LacunaSetListener(NULL, NULL);
  for (size_t k = 0; k < 5; k++) assert_true(isnan(u[k]) && isnan(gradients[2 * k]) && isnan(gradients[2 * k + 1]));
  assert_int_equal(warnings, PetscGlobalRank == 0);
  if (warnings) assert_non_null(strstr(lastWarning, "(0.25, 0.25)"));
  ASSERT_REFUSED(LacunaResultProbe(result, PetscGlobalRank ? 0 : 1, NULL, u, NULL), "array of points");
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(PeriodsAddTheDrift) {
  const char *const options[] = {"size", "6", "fraction", "0.3", "periodic", "x,y", "discs", "inclusions", NULL};
  LacunaResult result = KnownResult(LoadMesh("random", options), 2, Ramp, 0, 1);
  result->drifts[0] = 1, result->drifts[1] = I;
  const Point points[] = {0, 1 + I, 0.01 + 0.99 * I, 0.99 + 0.01 * I, 0.5, -3.3 + 7.6 * I};
  for (size_t k = 0; k < 2 * sizeof points / sizeof *points; k++) {
    ASSERT_OK(LacunaResultSet(result, "mode", k % 2 ? "2" : "1"));
    ASSERT_NEAR(Probe(result, points[k / 2]).u, Ramp(points[k / 2], (int)(k % 2)), 1e-9);
  }
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST_MAIN(cmocka_unit_test(EachRankGetsItsOwnPoints), cmocka_unit_test(EdgesAndVerticesHaveValues),
          cmocka_unit_test(InterfacesHaveTwoSidesAndBelongToTheFirstCell),
          cmocka_unit_test(PointsOutsideGiveNanAndOneWarning), cmocka_unit_test(PeriodsAddTheDrift))
