/* Gauss rules on the trapezoids of a shape. Columns of points stand at Gauss points in the parameter of the steeper
 * rail, in which the height stays analytic even where that rail turns vertical. */
#include "base/grow.h"
#include "geometry/columns.h"
#include "geometry/gauss.h"

#include <float.h>

enum { MAX_DENSITY = 512, MAX_COLUMNS = 2048, MAX_SPLITS = 24, MOMENT_COUNT = 3 };

typedef struct {
  const Trapezoids *trapezoids;
  int density;
  double diameter, tallest;
  double tolerance;   /* for the area of a trapezoid */
  double leastWeight; /* a lighter point adds only rounding error, and may round onto the boundary */
} Plan;

/* Points for a stretch that is a given share of the whole. A short one needs more than its share. */
static int PointCount(const Plan *plan, double share) {
  const double count = plan->density * (share < 1 ? pow(share, 0.75) : share);
  return (int)ceil(fmin(fmax(count, sqrt(plan->density)), MAX_COLUMNS / 2.0) - 0.01) + 1;
}

/* The integrals of 1, exp(rate x) and exp(rate y), which stand for all smooth integrands. */
static PetscErrorCode Moments(const Plan *plan, const Trapezoid *trapezoid, int leader, int count, double moments[]) {
  const double *nodes, *weights, rate = 4 / plan->diameter;
  PetscCall(GaussRule(count, &nodes, &weights));
  const RuleColumn middle = ColumnAt(plan->trapezoids, trapezoid, leader, 0.5);
  moments[0] = moments[1] = moments[2] = 0;
  for (int j = 0; j < count; j++) {
    const RuleColumn column = ColumnAt(plan->trapezoids, trapezoid, leader, nodes[j]);
    const double area = weights[j] * column.width * (column.high - column.low);
    moments[0] += area;
    moments[1] += area * exp(rate * (column.x - middle.x)) / 4;
    moments[2] += area * exp(rate * (column.low + column.high - middle.low - middle.high) / 2) / 4;
  }
  return 0;
}

/* Raises *count, at most to about three times, until more columns no longer change the moments. */
static PetscErrorCode ResolveRails(const Plan *plan, const Trapezoid *trapezoid, int leader, int *count,
                                   bool *resolved) {
  double coarse[MOMENT_COUNT], fine[MOMENT_COUNT];
  PetscCall(Moments(plan, trapezoid, leader, *count, coarse));
  for (int round = 0; round < 4; round++) {
    const int more = *count + 2 + *count / 4;
    PetscCall(Moments(plan, trapezoid, leader, more, fine));
    *resolved = true;
    for (int k = 0; k < MOMENT_COUNT; k++) *resolved &= fabs(fine[k] - coarse[k]) <= plan->tolerance;
    if (*resolved) break;
    *count = more;
    memcpy(coarse, fine, sizeof coarse);
  }
  return 0;
}

static PetscErrorCode Reserve(AreaRule *rule, int extra) {
  REQUIRE(rule->count < INT_MAX / 4, "a cell needs too many quadrature points; use -tol, which cuts it");
  PetscCall(GROW(rule->points, rule->pointCapacity, rule->count + extra));
  return GROW(rule->weights, rule->weightCapacity, rule->count + extra);
}

static PetscErrorCode AddColumns(const Plan *plan, const Trapezoid *trapezoid, int leader, int columns, int rows,
                                 AreaRule *rule) {
  const Trapezoids *trapezoids = plan->trapezoids;
  const double *across, *acrossWeights, *up, *upWeights;
  PetscCall(GaussRule(columns, &across, &acrossWeights));
  PetscCall(GaussRule(rows, &up, &upWeights));
  PetscCall(Reserve(rule, columns * rows));
  for (int j = 0; j < columns; j++) {
    const RuleColumn column = ColumnAt(trapezoids, trapezoid, leader, across[j]);
    const double height = column.high - column.low;
    if (!(height > 0)) continue;
    for (int k = 0; k < rows; k++) {
      const double weight = acrossWeights[j] * column.width * upWeights[k] * height;
      if (weight <= plan->leastWeight) continue;
      rule->points[rule->count] =
          trapezoids->origin + trapezoids->axis * PointAt(column.x, column.low + up[k] * height);
      rule->weights[rule->count++] = weight;
    }
  }
  return 0;
}

static void Halve(const Trapezoids *trapezoids, const Trapezoid *trapezoid, int leader, Trapezoid halves[2]) {
  const double x = ColumnAt(trapezoids, trapezoid, leader, 0.5).x;
  halves[0] = halves[1] = *trapezoid;
  for (int k = 0; k < 2; k++) {
    const Rail *rail = &trapezoid->rails[k];
    const double t = k == leader ? (rail->t[0] + rail->t[1]) / 2 : RailParameter(trapezoids, rail, x);
    halves[0].rails[k].t[1] = halves[1].rails[k].t[0] = t;
    halves[0].rails[k].x[1] = halves[1].rails[k].x[0] = x;
  }
}

/* With `full`, there are enough columns and rows to determine a polynomial from this trapezoid alone. */
static PetscErrorCode AddTrapezoid(const Plan *plan, const Trapezoid *trapezoid, const TrapezoidSize *survey, bool full,
                                   int splits, AreaRule *rule) {
  const int least = full ? plan->density : 0;
  const int rows = PointCount(plan, fmin(survey->height / plan->tallest, 1));
  int columns = PointCount(plan, survey->length / plan->diameter);
  columns = PetscMax(columns, least);
  bool resolved = trapezoid->rails[survey->leader].curve->type == CURVE_LINE;
  if (!resolved) PetscCall(ResolveRails(plan, trapezoid, survey->leader, &columns, &resolved));
  if (resolved || splits == MAX_SPLITS)
    return AddColumns(plan, trapezoid, survey->leader, columns, PetscMax(rows, least), rule);
  Trapezoid halves[2];
  Halve(plan->trapezoids, trapezoid, survey->leader, halves);
  const TrapezoidSize surveys[2] = {SurveyTrapezoid(plan->trapezoids, &halves[0]),
                                    SurveyTrapezoid(plan->trapezoids, &halves[1])};
  const int larger = surveys[1].area > surveys[0].area;
  for (int k = 0; k < 2; k++)
    PetscCall(AddTrapezoid(plan, &halves[k], &surveys[k], full && k == larger, splits + 1, rule));
  return 0;
}

PetscErrorCode ShapeAreaRule(const Shape *shape, int density, AreaRule *rule) {
  PetscCheck(density >= 1 && density <= MAX_DENSITY, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "no area rule of density %d", density);
  SCOPED_BY(TrapezoidsDestroy) Trapezoids trapezoids = {0};
  SCOPED TrapezoidSize *surveys = NULL;
  PetscCall(TrapezoidsCreate(shape, &trapezoids));
  PetscCall(PetscMalloc1(trapezoids.count, &surveys));
  const Point extent = trapezoids.box.high - trapezoids.box.low;
  Plan plan = {.trapezoids = &trapezoids, .density = density, .diameter = fmax(creal(extent), cimag(extent))};
  double area = 0;
  int largest = 0;
  for (int k = 0; k < trapezoids.count; k++) {
    surveys[k] = SurveyTrapezoid(&trapezoids, &trapezoids.items[k]);
    plan.tallest = fmax(plan.tallest, surveys[k].height);
    area += surveys[k].area;
    if (surveys[k].area > surveys[largest].area) largest = k;
  }
  const double share = pow(10, -2 - 0.75 * density) * fmin(1, 10.0 / trapezoids.count);
  plan.tolerance = fmax(share * area, 16 * DBL_EPSILON * plan.diameter * plan.diameter);
  const double rounding = DBL_EPSILON * (Length(trapezoids.origin) + plan.diameter);
  plan.leastWeight = fmin(rounding * plan.diameter / density, 1e-10 * fabs(area));
  rule->count = 0;
  for (int k = 0; k < trapezoids.count; k++)
    PetscCall(AddTrapezoid(&plan, &trapezoids.items[k], &surveys[k], k == largest, 0, rule));
  return 0;
}

void AreaRuleDestroy(AreaRule *rule) {
  (void)PetscFree(rule->points);
  (void)PetscFree(rule->weights);
  *rule = (AreaRule){0};
}
