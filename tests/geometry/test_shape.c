#include "geometry/curves.h"
#include "geometry/gauss.h"
#include "geometry/shape.h"

enum { MAX_SIDES = 128 };

typedef struct {
  Shape shape;
  Side sides[MAX_SIDES];
  Curve curves[MAX_SIDES];
} Figure;

static void AddSide(Figure *figure, Curve curve, bool reversed, bool endsLoop) {
  const int k = figure->shape.sideCount;
  figure->curves[k] = curve;
  figure->sides[k] = (Side){k, reversed, endsLoop};
  figure->shape = (Shape){k + 1, figure->sides, figure->curves};
}

/* A loop of arcs, which are lines where there is no angle. Every other curve runs against the loop. */
static void AddLoop(Figure *figure, int count, const Point corners[], const double angles[]) {
  for (int k = 0; k < count; k++) {
    Curve curve = angles && angles[k] != 0
                      ? CURVE(ARC, .ends = {corners[k], corners[(k + 1) % count]}, VALUES(angles[k]))
                      : CURVE(LINE, .ends = {corners[k], corners[(k + 1) % count]});
    if (k % 2) ASSERT_OK(CurveReverse(&curve));
    AddSide(figure, curve, k % 2, k == count - 1);
  }
}

static void AddHole(Figure *figure, Point centre, double radius) {
  AddSide(figure, CURVE(CIRCLE, VALUES(creal(centre), cimag(centre), radius)), true, true);
}

static void AddSquare(Figure *figure, double half) {
  AddLoop(figure, 4, (Point[]){half * (-1 - I), half * (1 - I), half * (1 + I), half * (-1 + I)}, NULL);
}

static void FigureDestroy(Figure *figure) {
  while (figure->shape.sideCount) CurveDestroy(&figure->curves[--figure->shape.sideCount]);
}

static void AddTile(Figure *figure, Point centre, Point scale) {
  Point corners[6];
  for (int k = 0; k < 6; k++) corners[k] = centre + scale * Polar(1, PI * k / 3);
  AddLoop(figure, 6, corners, NULL);
  AddHole(figure, centre + 0.1 * scale, 0.5 * cabs(scale));
}

/* A star-shaped loop of lines, arcs and cubics around an ellipse. */
static void AddRandomCell(Figure *figure, uint64_t *seed) {
  const int count = 5 + (int)(4 * Random(seed));
  Point corners[9];
  for (int k = 0; k < count; k++) {
    const double radius = 0.8 + 0.4 * Random(seed);
    corners[k] = Polar(radius, 2 * PI * (k + 0.4 * Random(seed)) / count);
  }
  corners[count] = corners[0];
  for (int k = 0; k < count; k++) {
    const Point a = corners[k], b = corners[k + 1];
    const Point p = a + (b - a) * (0.3 + 0.1 * RandomPoint(seed)), q = a + (b - a) * (0.7 + 0.1 * RandomPoint(seed));
    const double kind = Random(seed), angle = 120 * Random(seed) - 40;
    AddSide(figure,
            kind < 0.2   ? CURVE(LINE, .ends = {a, b})
            : kind < 0.6 ? CURVE(ARC, .ends = {a, b}, VALUES(angle))
                         : CURVE(BEZIER, .ends = {a, b}, VALUES(creal(p), cimag(p), creal(q), cimag(q))),
            false, k == count - 1);
  }
  AddSide(figure, CURVE(ELLIPSE, VALUES(0, 0, 0.3, 0.1, 360 * Random(seed))), true, true);
}

static double Distance(const Figure *figure, Point point) {
  double distance = 0;
  ASSERT_OK(ShapeSignedDistance(&figure->shape, 1, &point, &distance));
  return distance;
}

/* The integral of exp(x + 2y), as that of exp(x + 2y) dy around the boundary. */
static double IntegralByGreen(const Shape *shape) {
  const double *nodes, *weights;
  double sum = 0;
  ASSERT_OK(GaussRule(300, &nodes, &weights));
  for (int side = 0; side < shape->sideCount; side++)
    for (int k = 0; k < 300; k++) {
      const Point z = CurvePoint(ShapeCurve(shape, side), nodes[k]);
      const double dy = weights[k] * cimag(CurveTangent(ShapeCurve(shape, side), nodes[k]));
      sum += exp(creal(z) + 2 * cimag(z)) * (shape->sides[side].reversed ? -dy : dy);
    }
  return sum;
}

/* Returns the number of points. */
static int CheckRule(const Figure *figure, int density, double tolerance) {
  SCOPED_BY(AreaRuleDestroy) AreaRule rule = {0};
  SCOPED double *depths = NULL;
  ASSERT_OK(ShapeAreaRule(&figure->shape, density, &rule));
  ASSERT_OK(PetscMalloc1(rule.count, &depths));
  ASSERT_OK(ShapeSignedDistance(&figure->shape, rule.count, rule.points, depths));
  double area = 0, integral = 0;
  for (int k = 0; k < rule.count; k++) {
    assert_true(rule.weights[k] > 0 && depths[k] > 0);
    area += rule.weights[k];
    integral += rule.weights[k] * exp(creal(rule.points[k]) + 2 * cimag(rule.points[k]));
  }
  ASSERT_NEAR(area / ShapeArea(&figure->shape), 1, tolerance);
  ASSERT_NEAR(integral / IntegralByGreen(&figure->shape), 1, tolerance);
  return rule.count;
}

static void CheckConvergence(Figure *figure) {
  CheckRule(figure, 4, 1e-3);
  CheckRule(figure, 8, 1e-6);
  CheckRule(figure, 20, 1e-12);
  FigureDestroy(figure);
}

TEST(TileAtAnyScaleAndPlace) {
  SCOPED_BY(AreaRuleDestroy) AreaRule rule = {0};
  for (int trial = 0; trial < 6; trial++) {
    const double scale = pow(1e9, trial % 3 - 1), error = trial < 3 ? 1e-14 : 2e-9, exact = 1.5 * sqrt(3) - PI / 4;
    const Point centre = trial < 3 ? 0 : scale * (1e6 - 1e6 * I);
    Figure tile = {0};
    AddTile(&tile, centre, Polar(scale, trial));
    ASSERT_NEAR(ShapeArea(&tile.shape) / (scale * scale), exact, error);
    ASSERT_OK(ShapeAreaRule(&tile.shape, 16, &rule));
    double area = 0;
    for (int k = 0; k < rule.count; k++) {
      area += rule.weights[k] / (scale * scale);
      assert_true(Distance(&tile, rule.points[k]) > 0);
    }
    ASSERT_NEAR(area, exact, 10 * error);
    ASSERT_NEAR(Distance(&tile, centre) / scale, -0.4, error);
  }
}

TEST(RuleOnATileIsSmall) {
  Figure tile = {0};
  AddTile(&tile, 0, 1);
  assert_in_range(CheckRule(&tile, 4, 1e-4), 16, 250);
  assert_in_range(CheckRule(&tile, 65, 1e-13), 65 * 65, 4 * 65 * 65);
  ASSERT_CLOSE(ShapeBounds(&tile.shape).high, PointAt(1, sqrt(0.75)), 1e-15);
}

TEST(RuleConvergesOnCurvedShapes) {
  Figure figure = {0};
  AddSide(&figure, CURVE(CIRCLE, VALUES(0, 0, 1)), false, true);
  CheckConvergence(&figure);
  AddSide(&figure, CURVE(CIRCLE, VALUES(0, 0, 1)), false, true);
  AddHole(&figure, 0.4999, 0.5);
  CheckConvergence(&figure);
  AddSide(&figure, CURVE(CIRCLE, VALUES(0, 0, 1)), false, true);
  AddHole(&figure, 0, 0.99);
  CheckConvergence(&figure);
  AddLoop(&figure, 3, (Point[]){0, Polar(1, PI / 6), Polar(1, -PI / 6)}, (double[]){0, 300, 0});
  CheckConvergence(&figure);
  AddSide(&figure, CURVE(BEZIER, .ends = {0, 0}, VALUES(2, -1, 2, 1)), false, true);
  CheckConvergence(&figure);
  AddSide(&figure, CURVE(PARAMETRIC, .ends = {0, 1}, .x = "t^2", .y = "0.1*t*sin(6*pi*t)"), false, false);
  AddSide(&figure, CURVE(ARC, .ends = {1, 0}, VALUES(200)), false, true);
  CheckConvergence(&figure);
  AddSide(&figure,
          CURVE(PARAMETRIC, .closed = true, .x = "(1+0.4*cos(10*pi*t))*cos(2*pi*t)",
                .y = "-(1+0.4*cos(10*pi*t))*sin(2*pi*t)"),
          true, true);
  CheckConvergence(&figure);
}

TEST(RuleConvergesOnRandomCells) {
  uint64_t seed = 11;
  for (int trial = 0; trial < 20; trial++) {
    Figure figure = {0};
    AddRandomCell(&figure, &seed);
    CheckConvergence(&figure);
  }
}

TEST(SliversPutNoPointOnTheBoundary) {
  for (int power = -14; power <= -8; power++) {
    const double tiny = pow(10, power);
    Figure figure = {0};
    AddLoop(&figure, 4, (Point[]){0, 2, 2 + tiny + I, I}, (double[]){0, 0, 0, 100 * tiny});
    CheckRule(&figure, 20, 1e-13);
  }
}

TEST(RuleWithAHundredHoles) {
  uint64_t seed = 2;
  for (int jittered = 0; jittered < 2; jittered++) {
    Figure plate = {0};
    AddSquare(&plate, 0.5);
    for (int row = 0; row < 10; row++)
      for (int column = 0; column < 10; column++)
        AddHole(&plate, (PointAt(column - 4.5, row - 4.5) + 0.15 * jittered * RandomPoint(&seed)) / 10, 0.03);
    ASSERT_NEAR(ShapeArea(&plate.shape), 1 - 0.09 * PI, 1e-14);
    assert_in_range(CheckRule(&plate, 4, 1e-3), 1, 6000);
    assert_in_range(CheckRule(&plate, 20, 1e-11), 1, 40000);
  }
}

TEST(ThinCellHasRowsAcrossIt) {
  const Point along = Polar(1, 0.7), across = 1e-6 * I * along;
  Figure strip = {0};
  SCOPED_BY(AreaRuleDestroy) AreaRule rule = {0};
  AddLoop(&strip, 4, (Point[]){0, along, along + across, across}, NULL);
  assert_in_range(CheckRule(&strip, 10, 1e-9), 100, 150);
  ASSERT_OK(ShapeAreaRule(&strip.shape, 10, &rule));
  double moment = 0;
  for (int k = 0; k < rule.count; k++) moment += 1e6 * rule.weights[k] * pow(1e6 * Cross(along, rule.points[k]), 19);
  ASSERT_NEAR(moment, 1 / 20.0, 1e-9);
}

/* Around a corner, the inside is the wedge between the two directions of the boundary. */
TEST(SignIsRightNextToTheBoundary) {
  uint64_t seed = 7;
  for (int trial = 0; trial < 40; trial++) {
    Figure figure = {0};
    if (trial == 0) AddLoop(&figure, 3, (Point[]){0, 1, 1 + 0.02 * I}, NULL);
    if (trial == 1) AddLoop(&figure, 3, (Point[]){0, Polar(1, 0.01), Polar(1, -0.01)}, (double[]){0, 358, 0});
    if (trial == 2) AddLoop(&figure, 4, (Point[]){0, 0.5, 1, 0.5 + 0.5 * I}, (double[]){0, 0, 90, 90});
    if (trial > 2) AddRandomCell(&figure, &seed);
    for (int side = 0; side < figure.shape.sideCount; side++) {
      const Curve *curve = &figure.curves[side];
      const bool reversed = figure.sides[side].reversed;
      const double t = Random(&seed), sign = reversed ? -1 : 1;
      const Point inward = sign * I * CurveTangent(curve, t) / cabs(CurveTangent(curve, t));
      ASSERT_NEAR(Distance(&figure, CurvePoint(curve, t) + 1e-12 * inward), 1e-12, 1e-14);
      ASSERT_NEAR(Distance(&figure, CurvePoint(curve, t) - 1e-12 * inward), -1e-12, 1e-14);
      if (curve->closed) continue;
      const int before = side ? side - 1 : ShapeLoopEnd(&figure.shape, 0) - 1, flipped = figure.sides[before].reversed;
      const Point out = sign * CurveEndDirection(curve, reversed);
      const Point back = (flipped ? 1 : -1) * CurveEndDirection(&figure.curves[before], !flipped);
      const double wedge = PI + carg(-back / out);
      ASSERT_NEAR(Distance(&figure, curve->anchors[reversed]), 0, 0);
      for (int k = 0; k < 48; k++) {
        const double angle = PI * k / 24 + 0.005;
        const double distance = Distance(&figure, curve->anchors[reversed] + out * Polar(1e-12, angle));
        if (fabs(angle - wedge) > 1e-3) assert_int_equal(distance > 0, angle < wedge);
      }
    }
    FigureDestroy(&figure);
  }
}

TEST(BeyondTheTipOfACusp) {
  Figure horn = {0}, heart = {0};
  AddLoop(&horn, 3, (Point[]){0, 1, 1 + I}, (double[]){0, 0, -90});
  AddLoop(&heart, 3, (Point[]){0, -2, 2}, (double[]){180, 180, 180});
  ASSERT_NEAR(Distance(&horn, -0.1), -0.1, 1e-16);
  ASSERT_NEAR(Distance(&heart, -0.1 * I), 0.1, 1e-16);
}

TEST(ManyDistancesMatchTheFormula) {
  enum { COUNT = 2000 };
  uint64_t seed = 9;
  Figure figure = {0};
  Point points[COUNT];
  double distances[COUNT];
  AddSquare(&figure, 1);
  AddHole(&figure, 0.2, 0.5);
  for (int k = 0; k < COUNT; k++) points[k] = 2 * RandomPoint(&seed);
  ASSERT_OK(ShapeSignedDistance(&figure.shape, COUNT, points, distances));
  for (int k = 0; k < COUNT; k++) {
    const double x = fabs(creal(points[k])) - 1, y = fabs(cimag(points[k])) - 1;
    const double inSquare = x > 0 && y > 0 ? -hypot(x, y) : -fmax(x, y);
    ASSERT_NEAR(distances[k], fmin(inSquare, cabs(points[k] - 0.2) - 0.5), 1e-15);
  }
}

static void CheckHoleDepth(Figure *figure, double deepest) {
  Point point = 0;
  ASSERT_OK(ShapeHolePoint(&figure->shape, 4, &point));
  ASSERT_NEAR(Distance(figure, point), -deepest, 0.15 * deepest);
  FigureDestroy(figure);
}

TEST(HolePointsAreDeep) {
  Figure figure = {0};
  AddSquare(&figure, 3);
  AddSide(&figure, CURVE(ELLIPSE, VALUES(1, 0, 1, 0.1, 20)), true, true);
  CheckHoleDepth(&figure, 0.1);
  for (int k = 1; k <= 4; k++) { /* a letter C */
    const double inner = 1 - pow(10, -k);
    AddSquare(&figure, 3);
    AddLoop(&figure, 4, (Point[]){1, inner, -inner * I, -I}, (double[]){0, 270, 0, -270});
    CheckHoleDepth(&figure, (1 - inner) / 2);
  }
  AddSquare(&figure, 3);
  AddLoop(&figure, 3, (Point[]){0, 0.3 * I, 0.4}, NULL);
  CheckHoleDepth(&figure, 0.1);
  AddSquare(&figure, 3);
  AddLoop(&figure, 4, (Point[]){0, 1e-5 * I, 2 + 1e-5 * I, 2}, NULL);
  Point point = 0;
  ASSERT_OK(ShapeHolePoint(&figure.shape, 4, &point));
  ASSERT_CLOSE(point, 1 + 5e-6 * I, 1e-12);
}

TEST_MAIN(cmocka_unit_test(TileAtAnyScaleAndPlace), cmocka_unit_test(RuleOnATileIsSmall),
          cmocka_unit_test(RuleConvergesOnCurvedShapes), cmocka_unit_test(RuleConvergesOnRandomCells),
          cmocka_unit_test(SliversPutNoPointOnTheBoundary), cmocka_unit_test(RuleWithAHundredHoles),
          cmocka_unit_test(ThinCellHasRowsAcrossIt), cmocka_unit_test(SignIsRightNextToTheBoundary),
          cmocka_unit_test(ManyDistancesMatchTheFormula), cmocka_unit_test(BeyondTheTipOfACusp),
          cmocka_unit_test(HolePointsAreDeep))
