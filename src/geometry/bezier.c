#include "geometry/series.h"

#include <float.h>

enum { MAX_CONTROLS = CURVE_MAX_BEZIER_DEGREE + 1 };

typedef struct {
  int degree;
  Point controls[MAX_CONTROLS]; /* from the first end */
  const double *weights;
} Bezier;

/* De Casteljau's algorithm on homogeneous coordinates. */
static Point RationalPoint(double t, const void *context) {
  const Bezier *bezier = context;
  Point points[MAX_CONTROLS] = {0};
  double weights[MAX_CONTROLS] = {0};
  for (int k = 0; k <= bezier->degree; k++) {
    weights[k] = bezier->weights[k];
    points[k] = weights[k] * bezier->controls[k];
  }
  for (int last = bezier->degree; last > 0; last--)
    for (int k = 0; k < last; k++) {
      points[k] = (1 - t) * points[k] + t * points[k + 1];
      weights[k] = (1 - t) * weights[k] + t * weights[k + 1];
    }
  return points[0] / weights[0];
}

/* Replaces a by (1 - t) a + t b = (a + b) / 2 + x (b - a) / 2, for Chebyshev series of `count` terms in x = 2t - 1. */
static void Blend(int count, Point a[], const Point b[]) {
  Point carried = 0;
  for (int k = 0; k < count; k++) {
    const Point quarter = (b[k] - a[k]) / 4;
    a[k] = (a[k] + b[k]) / 2 + carried;
    if (k > 0) a[k - 1] += quarter;
    carried = k > 0 ? quarter : 2 * quarter;
  }
  a[count] = carried;
}

/* De Casteljau's algorithm on Chebyshev series. */
static PetscErrorCode ExpandPolynomial(const Bezier *bezier, Expansion *expansion) {
  const int n = bezier->degree;
  Point rows[MAX_CONTROLS][MAX_CONTROLS];
  PetscCall(ExpansionCreate(false, n, expansion));
  for (int k = 0; k <= n; k++) {
    rows[k][0] = bezier->controls[k];
    expansion->noise = fmax(expansion->noise, DBL_EPSILON * Length(bezier->controls[k]));
  }
  for (int level = 1; level <= n; level++)
    for (int k = 0; k + level <= n; k++) Blend(level, rows[k], rows[k + 1]);
  memcpy(expansion->terms, rows[0], (n + 1) * sizeof(Point));
  ExpansionChop(expansion, expansion->noise / 4);
  return 0;
}

PetscErrorCode BezierExpand(const CurveDefinition *definition, Expansion *expansion) {
  const int stride = definition->weighted ? 3 : 2, innerValues = definition->valueCount - 2 * definition->weighted;
  REQUIRE(innerValues >= 0 && innerValues % stride == 0,
          "a bezier curve needs x and y for each inner control point and, if it has weights, one for every control "
          "point, the ends included");
  Bezier bezier;
  const int n = bezier.degree = innerValues / stride + 1;
  REQUIRE(n <= CURVE_MAX_BEZIER_DEGREE, "a bezier curve has degree %d; the limit is %d", n, CURVE_MAX_BEZIER_DEGREE);
  bezier.controls[0] = 0;
  for (int k = 1; k < n; k++)
    bezier.controls[k] = PointAt(definition->values[2 * k - 2], definition->values[2 * k - 1]) - definition->ends[0];
  bezier.controls[n] = definition->ends[1] - definition->ends[0];
  if (!definition->weighted) return ExpandPolynomial(&bezier, expansion);

  bezier.weights = &definition->values[2 * n - 2];
  for (int k = 0; k <= n; k++)
    REQUIRE(bezier.weights[k] > 0, "the weights of a bezier curve must be positive, not %g", bezier.weights[k]);
  return ErrorLocate(ExpansionFit(RationalPoint, &bezier, false, 64, 0, expansion), "the weights are too uneven");
}
