/* Each column across a trapezoid is divided where the integrand is not smooth, and then the row of columns is divided
 * where their integrals are not. */
#include "geometry/adapted_rule.h"

#include "geometry/columns.h"
#include "geometry/gauss.h"
#include "geometry/intervals.h"

#include <float.h>

/* A trapezoid has about this many intervals that err as much as they may; and the columns' errors must not look like
 * roughness of the row. */
static const double intervalsThatErr = 10, columnMargin = 100;

typedef struct {
  const AreaIntegrand *integrand;
  Trapezoids trapezoids;
  double diameter, grain; /* lengths */
  double tolerance;       /* for one interval of the row */
  const Trapezoid *trapezoid;
  TrapezoidSize size;
  RuleColumn column;
  SmoothIntervals row, along;
} RuleSearch;

static void RuleSearchDestroy(RuleSearch *search) {
  TrapezoidsDestroy(&search->trapezoids);
  (void)PetscFree(search->row.items);
  (void)PetscFree(search->along.items);
}

static Point ColumnPoint(const RuleSearch *search, double share) {
  const RuleColumn *column = &search->column;
  return search->trapezoids.origin +
         search->trapezoids.axis * PointAt(column->x, column->low + share * (column->high - column->low));
}

static double ColumnArea(const RuleColumn *column) {
  return column->width * (column->high - column->low);
}

static int FirstIntervals(const RuleSearch *search, double length) {
  return 1 + (int)(search->integrand->density * length / search->diameter / INTERVAL_NODES);
}

static PetscErrorCode EvaluateAlongColumn(void *context, int count, const double shares[], double values[]) {
  const RuleSearch *search = context;
  Point points[INTERVAL_NODES + 2];
  for (int k = 0; k < count; k++) points[k] = ColumnPoint(search, shares[k]);
  return search->integrand->evaluate(search->integrand->context, count, points, values);
}

/* A column that is too short to sample gets no intervals. */
static PetscErrorCode DivideColumn(RuleSearch *search, double share) {
  search->column = ColumnAt(&search->trapezoids, search->trapezoid, search->size.leader, share);
  const double height = search->column.high - search->column.low, area = ColumnArea(&search->column);
  const LineFunction function = {EvaluateAlongColumn, search, search->grain / height};
  search->along.count = 0;
  if (!(height > 4 * search->grain && area > 0)) return 0;
  return IntervalsFind(&function, FirstIntervals(search, search->size.height), search->tolerance / columnMargin / area,
                       &search->along);
}

static PetscErrorCode IntegrateColumns(void *context, int count, const double shares[], double integrals[]) {
  RuleSearch *search = context;
  for (int k = 0; k < count; k++) {
    PetscCall(DivideColumn(search, shares[k]));
    integrals[k] = 0;
    for (size_t j = 0; j < search->along.count; j++)
      integrals[k] += ColumnArea(&search->column) * search->along.items[j].integral;
  }
  return 0;
}

static PetscErrorCode AddColumn(RuleSearch *search, double share, double weight, AreaRule *rule, double *error) {
  const double *nodes, *weights;
  PetscCall(GaussRule(INTERVAL_NODES, &nodes, &weights));
  PetscCall(DivideColumn(search, share));
  const size_t needed = (size_t)rule->count + search->along.count * INTERVAL_NODES;
  PetscCall(GROW(rule->points, rule->pointCapacity, needed));
  PetscCall(GROW(rule->weights, rule->weightCapacity, needed));
  weight *= ColumnArea(&search->column);
  for (size_t k = 0; k < search->along.count; k++) {
    const SmoothInterval *interval = &search->along.items[k];
    const double width = interval->end - interval->start;
    *error += weight * interval->error;
    for (int i = 0; i < INTERVAL_NODES; i++, rule->count++) {
      rule->points[rule->count] = ColumnPoint(search, interval->start + width * nodes[i]);
      rule->weights[rule->count] = weight * width * weights[i];
    }
  }
  return 0;
}

static PetscErrorCode AddTrapezoid(RuleSearch *search, const Trapezoid *trapezoid, AreaRule *rule, double *error) {
  const double *nodes, *weights;
  PetscCall(GaussRule(INTERVAL_NODES, &nodes, &weights));
  search->trapezoid = trapezoid;
  search->size = SurveyTrapezoid(&search->trapezoids, trapezoid);
  if (!(search->size.length > 4 * search->grain)) return 0;
  const LineFunction function = {IntegrateColumns, search, search->grain / search->size.length};
  PetscCall(IntervalsFind(&function, FirstIntervals(search, search->size.length), search->tolerance, &search->row));
  for (size_t k = 0; k < search->row.count; k++) {
    const SmoothInterval *interval = &search->row.items[k];
    const double width = interval->end - interval->start;
    *error += interval->error;
    for (int i = 0; i < INTERVAL_NODES; i++)
      PetscCall(AddColumn(search, interval->start + width * nodes[i], width * weights[i], rule, error));
  }
  return 0;
}

/* The integral of the integrand's size, by a plain rule. */
static PetscErrorCode GuessSize(const Shape *shape, const AreaIntegrand *integrand, AreaRule *rule, double *size) {
  SCOPED double *values = NULL;
  PetscCall(ShapeAreaRule(shape, PetscMax(integrand->density, INTERVAL_NODES), rule));
  PetscCall(PetscMalloc1(rule->count, &values));
  PetscCall(integrand->evaluate(integrand->context, rule->count, rule->points, values));
  *size = 0;
  for (int k = 0; k < rule->count; k++) *size += rule->weights[k] * fabs(values[k]);
  return 0;
}

PetscErrorCode ShapeAdaptedRule(const Shape *shape, const AreaIntegrand *integrand, AreaRule *rule, double *error) {
  SCOPED_BY(RuleSearchDestroy) RuleSearch search = {.integrand = integrand};
  double size;
  PetscCall(GuessSize(shape, integrand, rule, &size));
  PetscCall(TrapezoidsCreate(shape, &search.trapezoids));
  const Point extent = search.trapezoids.box.high - search.trapezoids.box.low;
  search.diameter = fmax(creal(extent), cimag(extent));
  search.tolerance = PetscMax(integrand->tolerance / intervalsThatErr * size, integrand->negligible);
  /* Jumps are placed finely enough for the columns' tolerance, and no finer. */
  search.grain = fmax(integrand->tolerance / intervalsThatErr / columnMargin * ShapeArea(shape) / search.diameter,
                      64 * DBL_EPSILON * (Length(search.trapezoids.origin) + search.diameter));
  rule->count = 0;
  *error = 0;
  for (int k = 0; k < search.trapezoids.count; k++)
    PetscCall(AddTrapezoid(&search, &search.trapezoids.items[k], rule, error));
  return 0;
}
