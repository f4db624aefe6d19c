#include "geometry/curves.h"
#include "geometry/line_crossings.h"

enum { GALLERY_SIZE = 12 };

static void MakeGallery(Curve curves[GALLERY_SIZE]) {
  const Curve gallery[GALLERY_SIZE] = {
      CURVE(LINE, .ends = {1, 2 + I}),
      CURVE(ARC, .ends = {1, 2 + I}, VALUES(70)),
      CURVE(ARC, .ends = {1, 1.2 + 0.1 * I}, VALUES(-340)),
      CURVE(BEZIER, .ends = {0, 2}, VALUES(0.5, 1, 1.5, -1)),
      CURVE(BEZIER, .ends = {0, 0}, VALUES(2, -1, 2, 1)),
      CURVE(BEZIER, .ends = {0, 2 + I}, VALUES(0, 0, 1, 1)),
      CURVE(BEZIER, .ends = {0, 2}, .weighted = true, VALUES(0.5, 1, 1.5, 1, 1, 5, 0.5, 2)),
      CURVE(SPLINE, .ends = {0, 2}, VALUES(0.2, 0.4, 0.9, 0.5, 1.1, -0.2, 1.7, -0.3)),
      CURVE(PARAMETRIC, .ends = {0, 1}, .x = "t", .y = "0.2*sin(6*pi*T)*sqrt(1+t)"),
      CURVE(CIRCLE, VALUES(1, 0.5, 0.7)),
      CURVE(ELLIPSE, VALUES(1, 0.5, 1, 0.05, 30)),
      CURVE(PARAMETRIC, .closed = true, .x = "(1+0.3*cos(10*pi*t))*cos(2*pi*t)",
            .y = "-(1+0.3*cos(10*pi*t))*sin(2*pi*t)"),
  };
  memcpy(curves, gallery, sizeof gallery);
}

static void CheckGallery(void (*check)(Curve *curve)) {
  Curve curves[GALLERY_SIZE];
  MakeGallery(curves);
  for (int k = 0; k < GALLERY_SIZE; k++) {
    check(&curves[k]);
    CurveDestroy(&curves[k]);
  }
}

static void CheckEndsAndTangents(Curve *curve) {
  if (!curve->closed) assert_true(CurvePoint(curve, 0) == curve->anchors[0]);
  if (!curve->closed) assert_true(CurvePoint(curve, 1) == curve->anchors[1]);
  for (int k = 1; k < 20; k++) {
    const double t = k / 20.0, h = 1e-4;
    const Point near = CurvePoint(curve, t + h) - CurvePoint(curve, t - h);
    const Point far = CurvePoint(curve, t + 2 * h) - CurvePoint(curve, t - 2 * h);
    ASSERT_CLOSE(CurveTangent(curve, t), (8 * near - far) / (12 * h), 1e-9);
    for (int end = 0; end < 2; end++) {
      Point offset, tangent;
      CurveSample(curve, end, 1, &(double){end ? 1 - t : t}, &offset, &tangent);
      ASSERT_CLOSE(curve->anchors[end] + offset, CurvePoint(curve, t), 2e-14);
      ASSERT_CLOSE(tangent, CurveTangent(curve, t), 1e-12);
    }
  }
}

TEST(BothEndsDescribeTheSameCurve) {
  CheckGallery(CheckEndsAndTangents);
}

static void CheckPart(const Curve *curve, double t0, double t1, const Curve *part) {
  for (int k = 0; k <= 23; k++) {
    const double s = k / 23.0, along = t0 + s * (t1 - t0), t = curve->closed ? along - floor(along) : along;
    ASSERT_CLOSE(CurvePoint(part, s), CurvePoint(curve, t), 1e-13);
    ASSERT_CLOSE(CurveTangent(part, s), (t1 - t0) * CurveTangent(curve, t), 1e-10 * fabs(t1 - t0) + 1e-14);
  }
}

static void CheckParts(Curve *curve) {
  static const double ranges[][2] = {{0, 1}, {0, 0.3}, {0.9, 0.2}, {0.4, 0.400001}, {0.7, 1}, {0.8, 1.7}, {0.3, -0.7}};
  for (int k = 0; k < (curve->closed ? 7 : 5); k++) {
    const double t0 = ranges[k][0], t1 = ranges[k][1];
    SCOPED_BY(CurveDestroy) Curve part = {0}, inner = {0}, copy = {0};
    assert_int_equal(CurvePart(curve, t0, t1, &part), 0);
    CheckPart(curve, t0, t1, &part);
    assert_int_equal(CurvePart(&part, 0.25, 1, &inner), 0);
    CheckPart(curve, t0 + 0.25 * (t1 - t0), t1, &inner);
    const CurveDefinition definition = CurveGetDefinition(&part);
    assert_int_equal(CurveCreate(&definition, &copy), 0);
    assert_int_equal(CurveReverse(&copy), 0);
    CheckPart(curve, t1, t0, &copy);
  }
}

TEST(APartFollowsItsCurve) {
  CheckGallery(CheckParts);
}

static void CheckCrossings(Curve *curve) {
  enum { STEPS = 4000 };
  SCOPED_BY(LineCrossingsDestroy) LineCrossings crossings = {0};
  for (int k = 0; k < 7; k++) {
    const Point onLine = CurvePoint(curve, 0.11 + 0.12 * k) + 0.003, direction = cexp(I * (0.1 + 0.9 * k));
    assert_int_equal(CurveCrossLine(curve, onLine, direction, &crossings), 0);
    int found = 0;
    for (int j = 0; j < STEPS; j++) {
      const double before = Cross(direction, CurvePoint(curve, (double)j / STEPS) - onLine);
      if ((before < 0) == (Cross(direction, CurvePoint(curve, (j + 1.0) / STEPS) - onLine) < 0)) continue;
      assert_true(found < crossings.count);
      const double t = crossings.parameters[found++];
      assert_true(fabs(t * STEPS - j - 0.5) <= 0.5 + 1e-9);
      assert_true(fabs(Cross(direction, CurvePoint(curve, t) - onLine)) < 1e-14);
    }
    assert_int_equal(found, crossings.count);
  }
}

TEST(EveryCrossingOfALineIsFound) {
  CheckGallery(CheckCrossings);
}

static void CheckMeasures(Curve *curve) {
  enum { STEPS = 20000 };
  Point previous = CurvePoint(curve, 0);
  Box box = {previous, previous};
  double length = 0, area = 0;
  for (int k = 1; k <= STEPS; k++) {
    const Point point = CurvePoint(curve, (double)k / STEPS);
    length += cabs(point - previous);
    area += Cross(previous - curve->anchors[0], point - previous) / 2;
    box = BoxWith(box, point);
    previous = point;
  }
  ASSERT_NEAR(CurveLength(curve), length, 1e-6);
  ASSERT_NEAR(CurveSweptArea(curve), area, 1e-6);
  ASSERT_CLOSE(CurveBounds(curve).low, box.low, 1e-6);
  ASSERT_CLOSE(CurveBounds(curve).high, box.high, 1e-6);
}

TEST(MeasuresMatchAFinePolygon) {
  CheckGallery(CheckMeasures);
}

static void CheckClosest(Curve *curve) {
  enum { STEPS = 1000 };
  Point samples[STEPS + 1];
  uint64_t seed = 1;
  for (int j = 0; j <= STEPS; j++) samples[j] = CurvePoint(curve, (double)j / STEPS);
  for (int k = 0; k < 1500; k++) {
    const Point point = 1 + 2 * RandomPoint(&seed);
    const double distance = Length(CurvePoint(curve, CurveClosest(curve, point)) - point), t = Random(&seed);
    for (int j = 0; j <= STEPS; j++)
      if (distance > Length(samples[j] - point) + 1e-14) fail_msg("%s has a closer point", curveTypeNames[curve->type]);
    ASSERT_NEAR(CurveClosest(curve, CurvePoint(curve, t)), t, 1e-12);
  }
}

TEST(NoPointIsCloserThanTheClosest) {
  CheckGallery(CheckClosest);
}

static void CheckReverse(Curve *curve) {
  const CurveDefinition definition = CurveGetDefinition(curve);
  Curve copy = MakeCurve(&definition);
  assert_true(CurvePoint(&copy, 0.3) == CurvePoint(curve, 0.3));
  if (!curve->closed) {
    ASSERT_OK(CurveReverse(&copy));
    for (int k = 0; k <= 10; k++) ASSERT_CLOSE(CurvePoint(&copy, k / 10.0), CurvePoint(curve, 1 - k / 10.0), 2e-14);
    ASSERT_CLOSE(CurveEndDirection(&copy, 1), -CurveEndDirection(curve, 0), 1e-11);
  }
  CurveDestroy(&copy);
}

TEST(CopiesAndReversalsFollowTheCurve) {
  CheckGallery(CheckReverse);
}

static void CheckDegree(Curve *curve) {
  if (curve->closed) return;
  const int n = CurveDegree(curve, 1e-8);
  for (int k = 0; k < 30; k++) { /* barycentric interpolation at Chebyshev points */
    const double t = (k + 0.37) / 30;
    Point top = 0;
    double bottom = 0;
    for (int j = 0; j <= n; j++) {
      const double node = (1 - cos(PI * j / n)) / 2, weight = (j % 2 ? -1 : 1) * (j % n ? 1 : 0.5) / (t - node);
      top += weight * CurvePoint(curve, node);
      bottom += weight;
    }
    ASSERT_CLOSE(top / bottom, CurvePoint(curve, t), 2e-8 * CurveLength(curve));
  }
  assert_in_range(n, 1, 80);
}

TEST(DegreeIsEnough) {
  CheckGallery(CheckDegree);
  Curve star = CURVE(PARAMETRIC, .closed = true, .x = "cos(2*pi*t) + 1e-3*cos(14*pi*t)", .y = "sin(2*pi*t)");
  assert_int_equal(CurveDegree(&star, 1e-2), 1);
  assert_int_equal(CurveDegree(&star, 0), 7);
  CurveDestroy(&star);
}

TEST(ArcsFromFlatToNearlyFull) {
  const double angles[] = {1e-200, 1e-12, -1e-5, 0.5, 90, -180, 300, 359.9999};
  for (size_t k = 0; k < sizeof angles / sizeof *angles; k++) {
    const Curve arc = CURVE(ARC, .ends = {-1, 1}, VALUES(angles[k]));
    const long double half = angles[k] * (acosl(-1) / 360);
    const double sag = (double)tanl(half / 2), length = (double)(2 * half / sinl(half));
    const double digits = fabs(angles[k]) > 359 ? 1e-12 : 2e-15; /* the reference is the limit there */
    ASSERT_NEAR(cimag(CurvePoint(&arc, 0.5)), -sag, digits * fabs(sag) + 1e-100);
    ASSERT_NEAR(CurveLength(&arc), length, digits * length);
    ASSERT_NEAR(CurveClosest(&arc, CurvePoint(&arc, 0.3)), 0.3, 1e-14);
    ASSERT_CLOSE(CurveEndDirection(&arc, 1), Polar(1, (double)half), 1e-15);
    if (fabs(angles[k]) < 1e-3) ASSERT_NEAR(CurveSweptArea(&arc), 4 * sag / 3, 1e-13 * fabs(sag) + 1e-100);
  }
}

TEST(OffsetsKeepRelativeAccuracy) {
  const Point far = 1e6 + 2e6 * I;
  Curve cubic = CURVE(BEZIER, .ends = {far, far + 3}, VALUES(1e6 + 1, 2e6 + 1, 1e6 + 3, 2e6));
  Curve wave = CURVE(PARAMETRIC, .ends = {1, 2}, .x = "1 + t^2", .y = "t*sin(pi*t)");
  const Curve arc = CURVE(ARC, .ends = {far + 1, far + I}, VALUES(90));
  for (int k = 1; k <= 16; k++) {
    const double s = pow(10, -k);
    Point offset, tangent;
    CurveSample(&cubic, 0, 1, &s, &offset, &tangent);
    ASSERT_CLOSE(offset, 3 * s * (1 - s) * (1 - s) * (1 + I) + 9 * s * s * (1 - s) + 3 * s * s * s, 1e-14 * s);
    CurveSample(&cubic, 1, 1, &s, &offset, &tangent);
    ASSERT_CLOSE(offset, 3 * s * s * (1 - s) * (-2 + I) - 3 * s * s * s, 1e-14 * s * s);
    ASSERT_CLOSE(tangent, -(6 * s - 9 * s * s) * (-2 + I) + 9 * s * s, 1e-13 * s);
    CurveSample(&wave, 0, 1, &s, &offset, &tangent);
    ASSERT_CLOSE(offset, PointAt(s * s, s * sin(PI * s)), 1e-10 * s * s);
    CurveSample(&wave, 1, 1, &s, &offset, &tangent);
    ASSERT_CLOSE(offset, PointAt(s * (s - 2), (1 - s) * sin(PI * s)), 1e-12 * s);
    CurveSample(&arc, 0, 1, &s, &offset, &tangent);
    ASSERT_CLOSE(offset, PointAt(-2 * pow(sin(PI * s / 4), 2), sin(PI * s / 2)), 2e-15 * s);
  }
  ASSERT_CLOSE(CurveEndDirection(&cubic, 1), (2 - I) / sqrt(5), 1e-14);
  ASSERT_CLOSE(CurveEndDirection(&wave, 0), (1 + PI * I) / hypot(1, PI), 1e-10);
  CurveDestroy(&cubic);
  CurveDestroy(&wave);
}

TEST(RationalBezierIsACircle) {
  Curve arc = CURVE(BEZIER, .ends = {1, I}, .weighted = true, VALUES(1, 1, 1, sqrt(0.5), 1));
  for (int k = 0; k <= 50; k++) ASSERT_NEAR(cabs(CurvePoint(&arc, k / 50.0)), 1, 2e-15);
  ASSERT_NEAR(CurveLength(&arc), PI / 2, 4e-15);
  CurveDestroy(&arc);
}

/* With control points w^k, the binomial theorem gives z(t) = (1 - t + t w)^n. */
TEST(BezierOfHighDegree) {
  for (int n = 1; n <= CURVE_MAX_BEZIER_DEGREE; n += 7)
    for (int weighted = 0; weighted < 2; weighted++) {
      const Point w = Polar(1, 2.5 / n);
      double values[3 * CURVE_MAX_BEZIER_DEGREE];
      for (int k = 1; k < n; k++) values[2 * k - 2] = cos(2.5 * k / n), values[2 * k - 1] = sin(2.5 * k / n);
      for (int k = 0; k <= n; k++) values[2 * n - 2 + k] = 3;
      Curve curve = CURVE(BEZIER, .ends = {1, Polar(1, 2.5)}, .weighted = weighted, .values = values,
                          .valueCount = 2 * n - 2 + weighted * (n + 1));
      for (int k = 0; k <= 16; k++) ASSERT_CLOSE(CurvePoint(&curve, k / 16.0), cpow(1 + k / 16.0 * (w - 1), n), 2e-14);
      CurveDestroy(&curve);
    }
}

TEST(ShallowWigglesAreTurns) {
  Curve curve = CURVE(PARAMETRIC, .ends = {-0.064 + 4e-5, 0.216 - 6e-5 + I}, .x = "(t-0.4)^3 - 1e-4*(t-0.4)", .y = "t");
  const double first = CurveNextTurn(&curve, 1, 0), second = CurveNextTurn(&curve, 1, first);
  ASSERT_NEAR(first, 0.4 - sqrt(1e-4 / 3), 1e-12);
  ASSERT_NEAR(second, 0.4 + sqrt(1e-4 / 3), 1e-12);
  ASSERT_NEAR(CurveNextTurn(&curve, 1, second), 1, 0);
  CurveDestroy(&curve);
}

TEST(ParametricAtAnyScaleAndPlace) {
  for (int power = -9; power <= 9; power += 9)
    for (int far = 0; far < 2; far++) {
      const double scale = pow(10, power), shift = far * 1e6 * scale, error = far ? 2e-9 : 2e-14;
      char x[100], y[100];
      (void)snprintf(x, sizeof x, "%.17g + %.17g*t^2", shift, scale);
      (void)snprintf(y, sizeof y, "%.17g + %.17g*t*sin(3*pi*t)", shift, scale);
      Curve curve = CURVE(PARAMETRIC, .ends = {shift * (1 + I), shift * (1 + I) + scale}, .x = x, .y = y);
      for (int k = 0; k <= 20; k++) {
        const double t = k / 20.0;
        ASSERT_CLOSE((CurvePoint(&curve, t) - curve.anchors[0]) / scale, PointAt(t * t, t * sin(3 * PI * t)), error);
      }
      ASSERT_CLOSE(CurveEndDirection(&curve, 0), (1 + 3 * PI * I) / hypot(1, 3 * PI), 1e4 * error);
      assert_in_range(CurveDegree(&curve, 0), 15, 30);
      CurveDestroy(&curve);
    }
}

TEST(HardButSmoothFormulas) {
  const char *const heights[] = {"0.01*sin(512*pi*t)", "0.01*exp(-1e5*(t-0.3)^2)", "t*(1-t)/(1+400*(t-0.5)^2)",
                                 "(1e3+sin(pi*t))-1e3"};
  for (int k = 0; k < 4; k++) {
    Curve curve = CURVE(PARAMETRIC, .ends = {0, 1}, .x = "t", .y = heights[k]);
    const double t = 0.301, expected[] = {0.01 * sin(512 * PI * t), 0.01 * exp(-0.1),
                                          t * (1 - t) / (1 + 400 * pow(t - 0.5, 2)), sin(PI * t)};
    ASSERT_CLOSE(CurvePoint(&curve, t), PointAt(t, expected[k]), 1e-12);
    CurveDestroy(&curve);
  }
  Curve gear = CURVE(PARAMETRIC, .closed = true, .x = "cos(2*pi*t) + 1e-4*sin(1024*pi*t)", .y = "sin(2*pi*t)");
  assert_int_equal(CurveDegree(&gear, 1e-10), 512);
  CurveDestroy(&gear);
}

TEST(TypedDigitsAreAbsorbed) {
  Curve open = CURVE(PARAMETRIC, .ends = {1, 0.707107 + 0.707107 * I}, .x = "cos(pi*t/4)", .y = "sin(pi*t/4)");
  Curve closed = CURVE(PARAMETRIC, .closed = true, .x = "cos(6.283185*t)", .y = "sin(6.283185*t)");
  ASSERT_CLOSE(CurvePoint(&open, 1 - 1e-12), open.anchors[1], 1e-12);
  ASSERT_NEAR(CurveSweptArea(&closed), PI, 2e-6);
  assert_in_range(CurveDegree(&closed, 0), 1, 3);
  CurveDestroy(&open);
  CurveDestroy(&closed);
}

#define ASSERT_NO_CURVE(words, kind, ...) AssertNoCurve(DEFINITION(kind, __VA_ARGS__), words)
static void AssertNoCurve(const CurveDefinition *definition, const char *words) {
  Curve curve;
  ASSERT_REFUSED(CurveCreate(definition, &curve), words);
  assert_null(curve.series);
}

TEST(BadNumbersAreRefused) {
  ASSERT_NO_CURVE("zero length", LINE, .ends = {1, 1});
  ASSERT_NO_CURVE("not finite", LINE, .ends = {1, NAN});
  ASSERT_NO_CURVE("too large", LINE, .ends = {1, 1e200});
  ASSERT_NO_CURVE("two ends", LINE, .closed = true);
  ASSERT_NO_CURVE("use a circle", ARC, .ends = {1, 1}, VALUES(90));
  ASSERT_NO_CURVE("360", ARC, .ends = {0, 1}, VALUES(-360));
  ASSERT_NO_CURVE("use a line", ARC, .ends = {0, 1}, VALUES(0));
  ASSERT_NO_CURVE("one angle", ARC, .ends = {0, 1});
  ASSERT_NO_CURVE("radius", CIRCLE, VALUES(0, 0, -1));
  ASSERT_NO_CURVE("not finite", CIRCLE, VALUES(0, INFINITY, 1));
  ASSERT_NO_CURVE("semi-axes", ELLIPSE, VALUES(0, 0, 1, 0, 0));
  ASSERT_NO_CURVE("positive", BEZIER, .ends = {0, 1}, .weighted = true, VALUES(1, 1, 1, 0, 1));
  ASSERT_NO_CURVE("every control", BEZIER, .ends = {0, 1}, .weighted = true, VALUES(1, 1, 1));
  ASSERT_NO_CURVE("uneven", BEZIER, .ends = {0, 1}, .weighted = true, VALUES(1, 1, 1, 1e9, 1));
  ASSERT_NO_CURVE("zero length", BEZIER, .ends = {1, 1}, VALUES(1, 0));
  ASSERT_NO_CURVE("limit is 64", BEZIER, .ends = {0, 1}, .valueCount = 128, .values = (double[128]){0});
  ASSERT_NO_CURVE("3 different", SPLINE, .closed = true, VALUES(0, 0, 1, 0, 0, 0));
  ASSERT_NO_CURVE("3 different", SPLINE, .closed = true);
  ASSERT_NO_CURVE("limit is 1000", SPLINE, .closed = true, .valueCount = 2002, .values = (double[2002]){0});
}

TEST(IrregularCurvesAreRefused) {
  ASSERT_NO_CURVE("cusp, or comes to a stop, at t = 0.5", BEZIER, .ends = {0, 1}, VALUES(1, 1, 0, 1));
  ASSERT_NO_CURVE("at t = 0.6667", BEZIER, .ends = {0, 1}, VALUES(2, 0));
  ASSERT_NO_CURVE("at t = 0.3,", PARAMETRIC, .ends = {-0.027, 0.343}, .x = "(t-0.3)^3", .y = "0");
  ASSERT_NO_CURVE("cusp", PARAMETRIC, .closed = true, .x = "cos(2*pi*t)^3", .y = "sin(2*pi*t)^3");
  ASSERT_NO_CURVE("misses its ends: at t = 1", PARAMETRIC, .ends = {0, 1.0001}, .x = "t", .y = "0");
  ASSERT_NO_CURVE("wrong order", PARAMETRIC, .ends = {1, 0}, .x = "t", .y = "0");
  ASSERT_NO_CURVE("must be closed", PARAMETRIC, .closed = true, .x = "cos(6*t)", .y = "sin(6*t)");
  ASSERT_NO_CURVE("where it closes", PARAMETRIC, .closed = true, .x = "sin(pi*t)", .y = "sin(2*pi*t)");
  ASSERT_NO_CURVE("near t = 0.3 ", PARAMETRIC, .ends = {0.3 * I, 1 + 0.7 * I}, .x = "t", .y = "abs(t-0.3)");
  ASSERT_NO_CURVE("at t = 1, where", PARAMETRIC, .ends = {I, 1}, .x = "t", .y = "sqrt(1-t^2)");
  ASSERT_NO_CURVE("not finite at t = 0", PARAMETRIC, .ends = {0, 1}, .x = "t", .y = "t*log(t)");
  ASSERT_NO_CURVE("zero length", PARAMETRIC, .ends = {1, 1}, .x = "1", .y = "0");
  ASSERT_NO_CURVE("y: unknown name 'x'", PARAMETRIC, .ends = {0, 1}, .x = "t", .y = "x");
}

TEST_MAIN(cmocka_unit_test(APartFollowsItsCurve), cmocka_unit_test(EveryCrossingOfALineIsFound),
          cmocka_unit_test(BothEndsDescribeTheSameCurve), cmocka_unit_test(MeasuresMatchAFinePolygon),
          cmocka_unit_test(NoPointIsCloserThanTheClosest), cmocka_unit_test(CopiesAndReversalsFollowTheCurve),
          cmocka_unit_test(DegreeIsEnough), cmocka_unit_test(ArcsFromFlatToNearlyFull),
          cmocka_unit_test(OffsetsKeepRelativeAccuracy), cmocka_unit_test(RationalBezierIsACircle),
          cmocka_unit_test(BezierOfHighDegree), cmocka_unit_test(ShallowWigglesAreTurns),
          cmocka_unit_test(ParametricAtAnyScaleAndPlace), cmocka_unit_test(HardButSmoothFormulas),
          cmocka_unit_test(TypedDigitsAreAbsorbed), cmocka_unit_test(BadNumbersAreRefused),
          cmocka_unit_test(IrregularCurvesAreRefused))
