#include "geometry/expression.h"
#include "geometry/series.h"

#include <float.h>

/* High enough for the first samples to notice a narrow bump. */
enum { FIRST_DEGREE = 256 };

/* Relative to the curve's size, the miss that comes of typing six or seven digits. */
static const double typingError = 5e-6;

typedef struct {
  Expression x, y;
  Point drift; /* of a closed curve: z(1) - z(0), which is taken out */
} Formula;

static void FormulaDestroy(Formula *formula) {
  ExpressionDestroy(&formula->x);
  ExpressionDestroy(&formula->y);
}

static Point FormulaPoint(double t, const void *context) {
  const Formula *formula = context;
  return PointAt(ExpressionEvaluate(t, 0, formula->x), ExpressionEvaluate(t, 0, formula->y)) - t * formula->drift;
}

static PetscErrorCode AllowedMiss(const Formula *formula, double *allowed) {
  const Point start = FormulaPoint(0, formula);
  double size = 0;
  for (int k = 0; k <= 97; k++) {
    const double t = k / 97.0, distance = Length(FormulaPoint(t, formula) - start);
    REQUIRE(isfinite(distance), "the curve is not finite at t = %.6g", t);
    size = fmax(size, distance);
  }
  *allowed = typingError * size + 16 * DBL_EPSILON * Length(start);
  return 0;
}

PetscErrorCode ParametricExpand(const CurveDefinition *definition, Expansion *expansion) {
  SCOPED_BY(FormulaDestroy) Formula formula = {0};
  PetscCall(ErrorLocate(ExpressionCreate(definition->x, "t", &formula.x), "x"));
  PetscCall(ErrorLocate(ExpressionCreate(definition->y, "t", &formula.y), "y"));
  double allowed = 0;
  PetscCall(AllowedMiss(&formula, &allowed));
  const Point ends[2] = {FormulaPoint(0, &formula), FormulaPoint(1, &formula)};
  if (definition->closed) {
    formula.drift = ends[1] - ends[0];
    REQUIRE(Length(formula.drift) <= allowed,
            "a parametric curve with no ends must be closed, but this one runs from (%.9g, %.9g) to (%.9g, %.9g)",
            creal(ends[0]), cimag(ends[0]), creal(ends[1]), cimag(ends[1]));
    return ExpansionFit(FormulaPoint, &formula, true, FIRST_DEGREE, Length(formula.drift), expansion);
  }
  for (int end = 0; end < 2; end++) {
    const Point vertex = definition->ends[end];
    REQUIRE(
        Length(ends[end] - vertex) <= allowed,
        "the parametric curve misses its ends: at t = %d it is at (%.9g, %.9g), but the vertex is at (%.9g, %.9g)%s",
        end, creal(ends[end]), cimag(ends[end]), creal(vertex), cimag(vertex),
        Length(ends[!end] - vertex) <= allowed ? "; are the ends in the wrong order?" : "");
  }
  PetscCall(ExpansionFit(FormulaPoint, &formula, false, FIRST_DEGREE, 0, expansion));
  expansion->terms[0] -= definition->ends[0];
  return 0;
}
