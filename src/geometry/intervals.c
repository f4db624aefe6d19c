#include "geometry/intervals.h"

#include "geometry/gauss.h"

/* The function is tested at the Gauss nodes, and next to both ends, where a jump would escape those. */
enum { TEST_POINTS = INTERVAL_NODES + 2, MOST_DIVISIONS = 200 };

typedef struct {
  double x[TEST_POINTS], values[TEST_POINTS]; /* ascending in x */
} IntervalTest;

static PetscErrorCode Measure(const LineFunction *function, SmoothInterval *interval, IntervalTest *test) {
  const double *nodes, *weights, width = interval->end - interval->start;
  PetscCall(GaussRule(INTERVAL_NODES, &nodes, &weights));
  const double inset = PetscMin(function->grain / width, nodes[0] / 2);
  for (int i = 0; i < TEST_POINTS; i++)
    test->x[i] = interval->start + width * (i == 0 ? inset : i <= INTERVAL_NODES ? nodes[i - 1] : 1 - inset);
  PetscCall(function->evaluate(function->context, TEST_POINTS, test->x, test->values));
  const double *inner = test->values + 1;
  interval->integral = 0;
  for (int i = 0; i < INTERVAL_NODES; i++) interval->integral += width * weights[i] * inner[i];
  /* A jump moves the integral by less than its height times a weight, and the polynomial's ends by more. */
  interval->error =
      width * (fabs(test->values[0] - GaussPolynomialAt(INTERVAL_NODES, nodes, weights, inner, inset)) +
               fabs(inner[INTERVAL_NODES] - GaussPolynomialAt(INTERVAL_NODES, nodes, weights, inner, 1 - inset)));
  return 0;
}

/* Bisects the steepest gap between the test points while the difference across it keeps most of its size, which only a
 * jump does. If there is none, the height is 0 and *at is left alone. */
static PetscErrorCode FindJump(const LineFunction *function, const IntervalTest *test, double *at, double *height) {
  static const double keptShare = 0.5, lastKeptShare = 0.99;
  int gap = 0;
  double steepest = 0;
  for (int i = 0; i + 1 < TEST_POINTS; i++) {
    const double slope = fabs(test->values[i + 1] - test->values[i]) / (test->x[i + 1] - test->x[i]);
    if (slope > steepest) steepest = slope, gap = i;
  }
  double x[2] = {test->x[gap], test->x[gap + 1]}, values[2] = {test->values[gap], test->values[gap + 1]};
  double earlier[2] = {0, 0}; /* the difference one and two steps ago */
  *height = 0;
  while (x[1] - x[0] > function->grain / 2) {
    const double middle = (x[0] + x[1]) / 2;
    double value;
    PetscCall(function->evaluate(function->context, 1, &middle, &value));
    earlier[1] = earlier[0], earlier[0] = fabs(values[1] - values[0]);
    const int moved = fabs(value - values[0]) > fabs(values[1] - value);
    x[moved] = middle, values[moved] = value;
    if (fabs(values[1] - values[0]) <= keptShare * earlier[1]) return 0;
  }
  if (!(earlier[1] > 0 && fabs(values[1] - values[0]) >= lastKeptShare * earlier[1])) return 0;
  *at = (x[0] + x[1]) / 2;
  *height = fabs(values[1] - values[0]);
  return 0;
}

PetscErrorCode IntervalsFind(const LineFunction *function, int count, double tolerance, SmoothIntervals *intervals) {
  intervals->count = 0;
  for (int k = 0; k < count; k++)
    LIST_APPEND(intervals, ((SmoothInterval){.start = (double)k / count, .end = (k + 1.0) / count}));
  for (size_t k = 0; k < intervals->count;) {
    SmoothInterval *interval = &intervals->items[k];
    IntervalTest test;
    PetscCall(Measure(function, interval, &test));
    const bool divisible =
        interval->end - interval->start > 16 * function->grain && intervals->count < (size_t)count + MOST_DIVISIONS;
    if (interval->error <= tolerance || !divisible) {
      k++;
      continue;
    }
    SmoothInterval rest = {.start = (interval->start + interval->end) / 2, .end = interval->end};
    PetscCall(FindJump(function, &test, &rest.start, &rest.jumpAtStart));
    interval->end = rest.start;
    LIST_APPEND(intervals, rest);
  }
  return 0;
}
