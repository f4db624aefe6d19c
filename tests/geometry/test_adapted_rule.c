/* Rules that follow jumps, against closed forms. */
#include "geometry/adapted_rule.h"
#include "geometry/intervals.h"
#include "support/trial.h"

static PetscErrorCode Staircase(void *context, int count, const double x[], double values[]) {
  (void)context;
  for (int k = 0; k < count; k++) values[k] = exp(x[k]) + (x[k] > 0.3) - 2 * (x[k] > 0.99999) + sqrt(fabs(x[k] - 0.6));
  return 0;
}

TEST(JumpsAreFoundAndCuspsAreNotJumps) {
  SCOPED SmoothIntervals intervals = {0};
  double integral = 0, heights = 0, moment = 0;
  ASSERT_OK(IntervalsFind(&(LineFunction){Staircase, NULL, 1e-14}, 1, 1e-11, &intervals));
  for (const SmoothInterval *found = intervals.items; found < intervals.items + intervals.count; found++) {
    integral += found->integral;
    if (found->jumpAtStart > 1e-6) heights += found->jumpAtStart, moment += found->jumpAtStart * found->start;
  }
  ASSERT_NEAR(heights, 3, 1e-10);
  ASSERT_NEAR(moment, 0.3 + 2 * 0.99999, 1e-10);
  ASSERT_NEAR(integral, exp(1) - 1 + 0.7 - 2e-5 + (pow(0.6, 1.5) + pow(0.4, 1.5)) / 1.5, 1e-10);
}

/* `context` is the centre of a disc of radius 0.2. */
static PetscErrorCode InDisc(void *context, int count, const Point points[], double values[]) {
  for (int k = 0; k < count; k++) values[k] = Length(points[k] - *(const Point *)context) < 0.2;
  return 0;
}

/* The second disc reaches 1e-4 into the square, which no Gauss point sees. Of the first, the two segments whose
 * chords c fit between the points of a column may be lost, c^3 / 12 R each. */
TEST(ADiscAndASliverOfOneHaveTheirAreas) {
  LacunaMesh mesh = Sketched(SQUARE, NULL);
  const Shape shape = MeshShape(mesh, 0);
  const double half = acos(1 - 1e-4 / 0.2), areas[] = {0.04 * PI, 0.04 * (half - sin(2 * half) / 2)};
  Point centres[] = {0.4 + 0.55 * I, 0.41 - 0.1999 * I};
  for (int k = 0; k < 2; k++) {
    SCOPED_BY(AreaRuleDestroy) AreaRule rule = {0};
    double error, area = 0;
    ASSERT_OK(ShapeAdaptedRule(&shape, &(AreaIntegrand){InDisc, &centres[k], 200, 1e-7, 1e-11}, &rule, &error));
    for (int i = 0; i < rule.count; i++) area += rule.weights[i] * (Length(rule.points[i] - centres[k]) < 0.2);
    ASSERT_NEAR(area, areas[k], k ? 1e-9 : 2 * pow(1.5 / 200, 3) / (12 * 0.2));
  }
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST_MAIN(cmocka_unit_test(JumpsAreFoundAndCuspsAreNotJumps), cmocka_unit_test(ADiscAndASliverOfOneHaveTheirAreas))
