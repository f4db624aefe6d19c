/* The distance of a result from a known solution. */
#include "base/grow.h"
#include "base/phase.h"
#include "geometry/expression.h"
#include "problem/datum.h"
#include "result/field.h"
#include "result/periods.h"

#include <float.h>

/* A stencil is a point, and REACH points each way along x and along y. */
enum { MOST_REFINEMENTS = 4, REACH = 4, STENCIL_SIZE = 1 + 4 * REACH, BATCH_SIZE = 128 };

/* Integrals of squares. */
enum { VALUE_ERROR, GRADIENT_ERROR, VALUE_NORM, GRADIENT_NORM, INTEGRAL_COUNT };

typedef struct {
  LacunaResult result;
  LacunaArrayFunction *exact;
  void *context;
  Field field;
  AreaRule rule;
  LIST_OF(double) values, distances;
  LIST_OF(Point) gradients;
} Comparison;

static void ComparisonDestroy(Comparison *comparison) {
  if (comparison->field) FieldDestroy(&comparison->field);
  AreaRuleDestroy(&comparison->rule);
  (void)PetscFree(comparison->values.items);
  (void)PetscFree(comparison->distances.items);
  (void)PetscFree(comparison->gradients.items);
}

static PetscErrorCode ExactValues(const Comparison *comparison, int count, const Point points[], double values[]) {
  PetscCall(CallbackEvaluate("-exact", comparison->exact, comparison->context, count, points, values));
  for (int k = 0; k < count; k++)
    REQUIRE(isfinite(values[k]), "-exact is %s at (%.9g, %.9g)", isnan(values[k]) ? "not a number" : "infinite",
            creal(points[k]), cimag(points[k]));
  return 0;
}

/* The step is a power of two, so that x + k h is exact. */
static void PlaceStencil(Point x, double longestStep, Point stencil[STENCIL_SIZE]) {
  const double h = ldexp(1, ilogb(longestStep));
  *stencil++ = x;
  for (int axis = 0; axis < 2; axis++)
    for (int k = REACH; k >= 1; k--) {
      const Point step = axis ? PointAt(0, k * h) : PointAt(k * h, 0);
      *stencil++ = x + step;
      *stencil++ = x - step;
    }
}

/* Central differences of order 8. With a singularity at distance d and h <= d / 32, their relative error is at most
 * about 64 (h / d)^8 = 6e-11. */
static Point StencilGradient(const double values[STENCIL_SIZE], double longestStep) {
  static const double weights[REACH] = {4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280};
  const double h = ldexp(1, ilogb(longestStep)), *pair = values + 1;
  double slopes[2] = {0, 0};
  for (int axis = 0; axis < 2; axis++)
    for (int k = REACH; k >= 1; k--, pair += 2) slopes[axis] += weights[k - 1] * (pair[0] - pair[1]) / h;
  return PointAt(slopes[0], slopes[1]);
}

static PetscErrorCode Sample(Comparison *comparison, const Shape *shape, int density) {
  AreaRule *rule = &comparison->rule;
  PetscCall(ShapeAreaRule(shape, density, rule));
  PetscCall(LIST_RESERVE(&comparison->values, (size_t)rule->count));
  PetscCall(LIST_RESERVE(&comparison->distances, (size_t)rule->count));
  PetscCall(LIST_RESERVE(&comparison->gradients, (size_t)rule->count));
  PetscCall(ShapeSignedDistance(shape, rule->count, rule->points, comparison->distances.items));
  return FieldEvaluate(comparison->field, rule->count, rule->points, comparison->values.items,
                       comparison->gradients.items);
}

/* Adds the rule's points from `first`, at most BATCH_SIZE of them, with one call of the exact solution. */
static PetscErrorCode AddBatch(const Comparison *comparison, int first, double sums[INTEGRAL_COUNT]) {
  LacunaResult result = comparison->result;
  Point stencils[BATCH_SIZE][STENCIL_SIZE];
  double exact[BATCH_SIZE][STENCIL_SIZE], steps[BATCH_SIZE];
  int kept[BATCH_SIZE], count = 0;
  for (int k = first; k < PetscMin(first + BATCH_SIZE, comparison->rule.count); k++) {
    const Point x = comparison->rule.points[k] + PeriodsIntoBox(result->mesh, comparison->rule.points[k]);
    steps[count] = comparison->distances.items[k] / 32;
    if (steps[count] <= 2 * DBL_EPSILON * Length(x)) continue; /* within rounding of the boundary, so of no weight */
    PlaceStencil(x, steps[count], stencils[count]);
    kept[count++] = k;
  }
  if (!count) return 0;
  PetscCall(ExactValues(comparison, count * STENCIL_SIZE, (Point *)stencils, (double *)exact));
  for (int j = 0; j < count; j++) {
    const int k = kept[j];
    const Point shift = PeriodsIntoBox(result->mesh, comparison->rule.points[k]);
    const Point gradient = comparison->gradients.items[k], miss = gradient - StencilGradient(exact[j], steps[j]);
    const double u = comparison->values.items[k] + Dot(result->drifts[result->options.mode], shift);
    const double weight = comparison->rule.weights[k];
    sums[VALUE_ERROR] += weight * (u - exact[j][0]) * (u - exact[j][0]);
    sums[GRADIENT_ERROR] += weight * Dot(miss, miss);
    sums[VALUE_NORM] += weight * u * u;
    sums[GRADIENT_NORM] += weight * Dot(gradient, gradient);
  }
  return 0;
}

static PetscErrorCode Integrate(Comparison *comparison, const Shape *shape, int density, double sums[INTEGRAL_COUNT]) {
  PetscCall(Sample(comparison, shape, density));
  memset(sums, 0, INTEGRAL_COUNT * sizeof *sums);
  for (int first = 0; first < comparison->rule.count; first += BATCH_SIZE) PetscCall(AddBatch(comparison, first, sums));
  return 0;
}

/* The degree of polynomial that the traces and the Laplacian of a cell resemble. */
static int CellDegree(LacunaResult result, PetscInt cell) {
  const Shape shape = MeshShape(result->mesh, cell);
  const size_t terms = result->firstLaplacians[cell + 1] - result->firstLaplacians[cell];
  int degree = (int)sqrt(2.0 * (double)terms) + 1;
  for (int side = 0; side < shape.sideCount; side++) {
    const PetscInt edge = shape.sides[side].edge;
    for (PetscInt s = result->firstSpans[edge]; s < result->firstSpans[edge + 1]; s++)
      degree = PetscMax(degree, result->spans[s].degree);
  }
  return degree;
}

/* Whether two rules agree on both errors, or differ by no more than the noise in the values. */
static bool IsSettled(const double coarse[], const double fine[], double area) {
  const double valueNoise = 1e-24 * (fine[VALUE_NORM] + area * fine[GRADIENT_NORM]),
               gradientNoise = 1e4 * valueNoise / area;
  return fabs(fine[VALUE_ERROR] - coarse[VALUE_ERROR]) <= 1e-3 * fine[VALUE_ERROR] + valueNoise &&
         fabs(fine[GRADIENT_ERROR] - coarse[GRADIENT_ERROR]) <= 1e-3 * fine[GRADIENT_ERROR] + gradientNoise;
}

/* The exact solution may be far rougher than the space, so the rule is refined until the errors settle. */
static PetscErrorCode CompareCell(Comparison *comparison, PetscInt cell, double squares[2]) {
  LacunaResult result = comparison->result;
  const Shape shape = MeshShape(result->mesh, cell);
  int density = CellDegree(result, cell) + 5;
  double coarse[INTEGRAL_COUNT], fine[INTEGRAL_COUNT];
  PetscCall(FieldSetCell(comparison->field, cell, result->options.mode));
  PetscCall(Integrate(comparison, &shape, density, fine));
  for (int level = 0; level < MOST_REFINEMENTS; level++) {
    memcpy(coarse, fine, sizeof coarse);
    density += density * 2 / 3;
    PetscCall(Integrate(comparison, &shape, density, fine));
    if (IsSettled(coarse, fine, ShapeArea(&shape))) break;
  }
  squares[0] += fine[VALUE_ERROR];
  squares[1] += fine[GRADIENT_ERROR];
  return 0;
}

static PetscErrorCode CompareLocalCells(LacunaResult result, LacunaArrayFunction *function, void *context,
                                        double squares[2]) {
  REQUIRE(function, "give the exact solution as either an expression or a function");
  SCOPED_BY(ComparisonDestroy) Comparison comparison = {.result = result, .exact = function, .context = context};
  PetscCall(FieldCreate(result, &comparison.field));
  for (PetscInt cell = 0; cell < result->mesh->cellCount; cell++) PetscCall(CompareCell(&comparison, cell, squares));
  return 0;
}

PetscErrorCode LacunaResultCompareArrayFunction(LacunaResult result, LacunaArrayFunction *function, void *context,
                                                double *l2, double *h1) {
  PUBLIC_ENTRY;
  REQUIRE(result, "there is no result to compare");
  IN_PHASE(PHASE_OUTPUT);
  double squares[2] = {0, 0};
  PetscCall(ErrorAgree(result->mesh->comm, CompareLocalCells(result, function, context, squares)));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, squares, 2, MPI_DOUBLE, MPI_SUM, result->mesh->comm));
  if (l2) *l2 = sqrt(squares[0]);
  if (h1) *h1 = sqrt(squares[1]);
  return 0;
}

PetscErrorCode LacunaResultCompare(LacunaResult result, const char *expression, LacunaFunction *function, void *context,
                                   double *l2, double *h1) {
  PUBLIC_ENTRY;
  SCOPED_BY(ExpressionDestroy) Expression parsed = NULL;
  REQUIRE(!expression != !function, "give the exact solution as either an expression or a function");
  if (expression) PetscCall(ErrorLocate(ExpressionCreate(expression, "xy", &parsed), "-exact"));
  if (expression && !result && !l2 && !h1) return 0;
  Pointwise exact = expression ? (Pointwise){ExpressionEvaluate, parsed} : (Pointwise){function, context};
  return LacunaResultCompareArrayFunction(result, PointwiseEvaluate, &exact, l2, h1);
}
