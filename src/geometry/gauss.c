#include "geometry/gauss.h"

enum { MAX_POINTS = 8192 };

static double *rules[MAX_POINTS + 1];
static bool registered;

static PetscErrorCode FreeRules(void) {
  for (int n = 0; n <= MAX_POINTS; n++) PetscCall(PetscFree(rules[n]));
  registered = false;
  return 0;
}

/* P_n(1 - 2t) and its derivative in t. The recurrence runs on differences, which keeps small t accurate. */
static void LegendreFromEnd(int n, double t, double *value, double *slope) {
  double p = 1, step = 0;
  for (int k = 0; k < n; k++) {
    step = (k * step - 2 * t * (2 * k + 1) * p) / (k + 1);
    p += step;
  }
  *value = p;
  *slope = n * (step - 2 * t * p) / (2 * t * (1 - t));
}

static void ComputeRule(int n, double nodes[], double weights[]) {
  for (int k = 0; 2 * k < n; k++) {
    const double half = sin(PETSC_PI * (k + 0.75) / (2 * n + 1));
    double t = half * half, value, slope = 1;
    for (int step = 0; step < 6; step++) {
      LegendreFromEnd(n, t, &value, &slope);
      t -= value / slope;
    }
    nodes[n - 1 - k] = 1 - t;
    nodes[k] = t;
    weights[k] = weights[n - 1 - k] = 1 / (t * (1 - t) * slope * slope);
  }
}

PetscErrorCode GaussRule(int n, const double **nodes, const double **weights) {
  PetscCheck(n >= 1 && n <= MAX_POINTS, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "no Gauss rule of %d points", n);
  if (!rules[n]) {
    if (!registered) PetscCall(PetscRegisterFinalize(FreeRules));
    registered = true;
    PetscCall(PetscMalloc1(2 * n, &rules[n]));
    ComputeRule(n, rules[n], rules[n] + n);
  }
  *nodes = rules[n];
  *weights = rules[n] + n;
  return 0;
}

void LegendreValues(int degree, double x, double values[]) {
  values[0] = 1;
  if (degree > 0) values[1] = x;
  for (int k = 1; k < degree; k++) values[k + 1] = ((2 * k + 1) * x * values[k] - k * values[k - 1]) / (k + 1);
}

/* The barycentric formula. */
double GaussPolynomialAt(int count, const double nodes[], const double weights[], const double values[], double x) {
  double sum = 0, total = 0;
  for (int i = 0; i < count; i++) {
    const double factor = (i % 2 ? -1 : 1) * sqrt(nodes[i] * (1 - nodes[i]) * weights[i]) / (x - nodes[i]);
    sum += factor * values[i], total += factor;
  }
  return sum / total;
}
