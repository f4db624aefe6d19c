#include "cell/grading.h"

#include <math.h>

static double Power(double x, int n) {
  double power = 1;
  while (n--) power *= x;
  return power;
}

static double Binomial(int n, int k) {
  double binomial = 1;
  for (int j = 1; j <= k; j++) binomial = binomial * (n - k + j) / j;
  return binomial;
}

/* The integral of x^(a - 1) y^(b - 1), scaled to 1: a sum of the Bernstein polynomials of degree a + b - 1. */
static GradedNode GradeBoth(int a, int b, double x, double y) {
  const int n = a + b - 1;
  GradedNode node = {{0, 0}, a * Binomial(n, a) * Power(x, a - 1) * Power(y, b - 1)};
  for (int k = 0; k <= n; k++) node.from[k < a] += Binomial(n, k) * Power(x, k) * Power(y, n - k);
  return node;
}

/* The first half of the map with the order a at both ends, whose slope is a multiple of (1 - y^2)^(a - 1). */
static GradedNode GradeStart(int a, double x, double y) {
  const GradedNode half = GradeBoth(a, a, x / 2, 1 - x / 2);
  const double middleSlope = a * Binomial(2 * a - 1, a) / Power(4, a - 1);
  double rest = 0;
  for (int k = 0; k < a; k++) rest += Binomial(a - 1, k) * y * Power(-y * y, k) / (2 * k + 1);
  return (GradedNode){{2 * half.from[0], middleSlope * rest}, half.weight};
}

static GradedNode GradeFully(int a, int b, double x, double y) {
  if (a > 1 && b > 1) return GradeBoth(a, b, x, y);
  if (a > 1) return GradeStart(a, x, y);
  const GradedNode mirrored = GradeStart(b, y, x);
  return (GradedNode){{mirrored.from[1], mirrored.from[0]}, mirrored.weight};
}

GradedNode GradeGauss(const NodeGrading *grading, GradedNode node) {
  const double share = grading->share, rest = 1 - share;
  if (share == 0 || (grading->orders[0] == 1 && grading->orders[1] == 1)) return node;
  const GradedNode full = GradeFully(grading->orders[0], grading->orders[1], node.from[0], node.from[1]);
  return (GradedNode){{share * full.from[0] + rest * node.from[0], share * full.from[1] + rest * node.from[1]},
                      (share * full.weight + rest) * node.weight};
}

/* t = c^sigma / (c^sigma + (1 - c)^sigma), with c = (1/2 - 1/sigma) s^3 + s / sigma + 1/2 and s = 2 x - 1. */
GradedNode GradeKress(double sigma, GradedNode node) {
  const double s = 2 * node.from[0] - 1, cubic = 0.5 - 1 / sigma;
  const double c = cubic * s * s * s + s / sigma + 0.5, slope = 6 * cubic * s * s + 2 / sigma;
  const double low = pow(c, sigma), high = pow(1 - c, sigma), sum = low + high;
  return (GradedNode){{low / sum, high / sum}, sigma * low * high / (c * (1 - c) * sum * sum) * slope * node.weight};
}

/* The largest slope of the map between the angles 2 asin sqrt x, in which polynomials oscillate evenly. */
double GradingStretch(const NodeGrading *grading) {
  static const double stretches[MOST_GRADING_ORDER][MOST_GRADING_ORDER] = {
      {1, 1.3, 1.4}, {1.3, 1.5, 1.7}, {1.4, 1.7, 1.9}};
  return stretches[grading->orders[0] - 1][grading->orders[1] - 1];
}

double GradingScale(const NodeGrading *grading, int end) {
  const int own = grading->orders[end], other = grading->orders[!end];
  return other > 1 ? Binomial(own + other - 1, own) : Binomial(2 * own - 1, own) / Power(2, own - 1);
}
