#include "geometry/curves.h"

/* An open spline takes its ends from the list. */
static Curve SplineThrough(int count, const Point points[], bool closed) {
  Curve curve = CURVE(SPLINE, .closed = closed, .ends = {points[0], points[count - 1]},
                      .valueCount = 2 * (closed ? count : count - 2), .values = (const double *)(points + !closed));
  const double rounding = 1e-13 * CurveLength(&curve) + 1e-15 * cabs(points[0]);
  for (int k = 0; k < count; k++)
    ASSERT_CLOSE(CurvePoint(&curve, CurveClosest(&curve, points[k])), points[k], rounding);
  return curve;
}

static double DistanceFromUnitCircle(const Curve *curve) {
  double worst = 0;
  for (int k = 0; k < 997; k++) worst = fmax(worst, fabs(cabs(CurvePoint(curve, k / 997.0)) - 1));
  return worst;
}

TEST(EvenPointsOnACircleGiveTheCircle) {
  const int counts[] = {5, 6, 8, 33, 300};
  Point points[301];
  for (int c = 0; c < 5; c++)
    for (int repeated = 0; repeated < 2; repeated++) {
      for (int k = 0; k <= counts[c]; k++) points[k] = Polar(1, -2 * PI * k / counts[c]);
      Curve curve = SplineThrough(counts[c] + repeated, points, true);
      ASSERT_NEAR(DistanceFromUnitCircle(&curve), 0, 1e-13);
      ASSERT_NEAR(CurveSweptArea(&curve), -PI, 1e-13);
      assert_int_equal(CurveDegree(&curve, 1e-12), 1);
      CurveDestroy(&curve);
    }
}

/* A cubic spline with steps h is off a unit circle by about h^4 / 384, and by ten times that next to an open end. */
TEST(UnevenPointsOnACircleStayNearIt) {
  uint64_t seed = 5;
  Point points[200];
  for (int count = 12; count < 200; count *= 4)
    for (int closed = 0; closed < 2; closed++) {
      const double step = (closed ? 2 * PI : 3) / count;
      for (int k = 0; k < count; k++) points[k] = Polar(1, step * (k + 0.9 * Random(&seed)));
      Curve curve = SplineThrough(count, points, closed);
      ASSERT_NEAR(DistanceFromUnitCircle(&curve), 0, pow(2 * step, 4) / 30);
      assert_in_range(CurveDegree(&curve, 0), 1, 3 * count);
      CurveDestroy(&curve);
    }
}

TEST(FewPointsGiveLowDegrees) {
  Curve line = SplineThrough(2, (Point[]){0, 1 + I}, false), bow = SplineThrough(3, (Point[]){-1, I, 1}, false);
  Curve cubic = SplineThrough(4, (Point[]){0, 1 + I, 1.1 + I, 3}, false);
  Curve straight = SplineThrough(7, (Point[]){0, 0, 0.001, 0.002, 0.9, 1, 1}, false);
  ASSERT_CLOSE(CurvePoint(&line, 0.25), 0.25 + 0.25 * I, 1e-15);
  ASSERT_CLOSE(CurvePoint(&bow, 0.25), -0.5 + 0.75 * I, 1e-15);
  assert_int_equal(CurveDegree(&cubic, 0), 3);
  ASSERT_CLOSE(CurvePoint(&straight, 0.4), 0.4, 1e-10);
  CurveDestroy(&line);
  CurveDestroy(&bow);
  CurveDestroy(&cubic);
  CurveDestroy(&straight);
}

TEST(AStepDoesNotRing) {
  Point points[41];
  for (int k = 0; k <= 40; k++) points[k] = PointAt(k, k > 20);
  Curve curve = SplineThrough(41, points, false);
  for (int k = 0; k < 300; k++) ASSERT_NEAR(cimag(CurvePoint(&curve, k / 1000.0)), 0, 1e-3);
  ASSERT_NEAR(cimag(CurveBounds(&curve).high), 1, 0.12);
  CurveDestroy(&curve);
}

/* A NACA 0012 section, whose steps differ 40 to 1. */
TEST(AnAerofoilKeepsItsArea) {
  Point points[121];
  for (int k = 0; k <= 120; k++) {
    const double root = cos(PI * k / 120), x = root * root;
    points[k] = PointAt(
        x, 0.6 * copysign(0.2969 * fabs(root) + x * (-0.126 + x * (-0.3516 + x * (0.2843 - 0.1036 * x))), root));
  }
  points[0] = points[120] = 1;
  Curve curve = SplineThrough(121, points, false);
  ASSERT_NEAR(CurveSweptArea(&curve), 1.2 * (0.2969 / 1.5 - 0.126 / 2 - 0.3516 / 3 + 0.2843 / 4 - 0.1036 / 5), 1e-6);
  CurveDestroy(&curve);
}

TEST(ShapeIgnoresPlaceScaleStartAndDirection) {
  enum { COUNT = 15 };
  uint64_t seed = 3;
  Point points[COUNT], moved[COUNT];
  for (int k = 0; k < COUNT; k++) {
    const double radius = 1 + 0.4 * Random(&seed);
    points[k] = Polar(radius, 2 * PI * (k + 0.7 * Random(&seed)) / COUNT);
  }
  Curve curve = SplineThrough(COUNT, points, true);
  for (int trial = 0; trial < 4; trial++) {
    const double scale = trial % 2 ? 1e9 : 1e-9, shift = trial / 2 ? 1e6 : 0;
    for (int k = 0; k < COUNT; k++) moved[k] = Polar(scale, 1) * (shift + points[(2 * COUNT - k - trial) % COUNT]);
    Curve other = SplineThrough(COUNT, moved, true);
    ASSERT_NEAR(CurveSweptArea(&other) / (scale * scale), -CurveSweptArea(&curve), shift > 0 ? 1e-8 : 1e-13);
    CurveDestroy(&other);
  }
  CurveDestroy(&curve);
}

TEST(ATinyZigzagIsRefused) {
  Curve curve;
  const CurveDefinition *definition =
      DEFINITION(SPLINE, .ends = {0, 2}, VALUES(0.5, 0, 1, 0, 1.000001, 1e-6, 1.000002, 0, 1.000003, 1e-6, 1.5, 0));
  ASSERT_REFUSED(CurveCreate(definition, &curve), "too fine for its length");
}

TEST_MAIN(cmocka_unit_test(EvenPointsOnACircleGiveTheCircle), cmocka_unit_test(UnevenPointsOnACircleStayNearIt),
          cmocka_unit_test(FewPointsGiveLowDegrees), cmocka_unit_test(AStepDoesNotRing),
          cmocka_unit_test(AnAerofoilKeepsItsArea), cmocka_unit_test(ShapeIgnoresPlaceScaleStartAndDirection),
          cmocka_unit_test(ATinyZigzagIsRefused))
