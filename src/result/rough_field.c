/* In the cell's frame, u is a polynomial P with the stored Laplacian, plus a harmonic function. That is fitted to its
 * values on the boundary, by least squares, as
 *   Re sum_k c_k z^k + for each hole (a log |z - p| + Re sum_k c_k (r / (z - p))^k).
 * By the maximum principle the error inside is no more than on the boundary, where it is measured. If it is too large,
 * the cell's Nystrom system is solved, at some twenty times the cost. */
#include "result/rough_field.h"

#include "cell/contour.h"
#include "cell/zernike.h"
#include "result/field.h"

/* Beyond these a fit would cost as much as it might save. */
enum { MOST_POWERS = 12, MOST_HOLE_POWERS = 8, MOST_HOLES = 3 };
/* Keeps the normal equations definite on a thin cell. */
static const double ridge = 1e-13;

typedef struct {
  Point centre;
  double radius;
  int powers;
} HoleSeries;

struct RoughFieldData {
  LacunaResult result;
  Arena arena;
  Field exact;
  bool fitted;
  Contour contour;
  int powers, termCount;
  HoleSeries holes[MOST_HOLES];
  Dense coefficients;
  Dense polynomial; /* columns: P and its gradient; no rows if P is 0 */
};

typedef struct {
  int count;
  Point *points; /* in the frame */
  double *values;
} BoundaryValues;

PetscErrorCode RoughFieldCreate(LacunaResult result, RoughField *field) {
  PetscCall(PetscNew(field));
  (*field)->result = result;
  return FieldCreate(result, &(*field)->exact);
}

void RoughFieldDestroy(RoughField *field) {
  if (!*field) return;
  ArenaDestroy(&(*field)->arena);
  FieldDestroy(&(*field)->exact);
  (void)PetscFree(*field);
}

/* As many powers as the traces of each loop could call for. */
static void ChooseTerms(RoughField field, const Shape *shape) {
  LacunaResult result = field->result;
  int degrees[1 + MOST_HOLES] = {0}, corners[1 + MOST_HOLES] = {0};
  for (int s = 0; s < shape->sideCount; s++) {
    const PetscInt edge = shape->sides[s].edge;
    const int loop = field->contour.sides[s].loop;
    corners[loop]++;
    for (PetscInt k = result->firstSpans[edge]; k < result->firstSpans[edge + 1]; k++)
      degrees[loop] = PetscMax(degrees[loop], result->spans[k].degree);
  }
  const int polynomialDegree = ZernikeDegree(field->polynomial.rows);
  field->powers = PetscMin(PetscMax(degrees[0] + corners[0] - 1, polynomialDegree), MOST_POWERS);
  field->termCount = 1 + 2 * field->powers;
  for (int hole = 0; hole < field->contour.holeCount; hole++) {
    const int powers = PetscMin(degrees[hole + 1] + corners[hole + 1], MOST_HOLE_POWERS);
    field->holes[hole] = (HoleSeries){field->contour.holePoints[hole], INFINITY, powers};
    field->termCount += 1 + 2 * powers;
  }
}

/* Four for each wave of the trace, and at least as many for each wave of the highest power. */
static int SampleCount(RoughField field, const ContourSide *side, Span span) {
  const double length = side->speed * (span.end - span.start);
  const int forTrace = side->curve->closed ? 4 * (span.degree + 1) : 2 * span.degree;
  const int forHole = side->loop ? field->holes[side->loop - 1].powers : 0;
  return PetscMax(forTrace + forHole, (int)ceil(length * field->powers));
}

/* Only counts, until there is room. */
static void SampleBoundary(RoughField field, const Shape *shape, int mode, BoundaryValues *samples) {
  LacunaResult result = field->result;
  samples->count = 0;
  for (int s = 0; s < shape->sideCount; s++) {
    const ContourSide *side = &field->contour.sides[s];
    const PetscInt edge = shape->sides[s].edge;
    for (PetscInt k = result->firstSpans[edge]; k < result->firstSpans[edge + 1]; k++) {
      const Span span = result->spans[k];
      const int count = SampleCount(field, side, span);
      for (int j = 0; j < count && samples->points; j++) {
        const double t = span.start + (span.end - span.start) * (j + side->reversed) / count;
        Point tangent;
        const Point point = ContourPoint(&field->contour, side, t, &tangent);
        samples->points[samples->count + j] = point;
        samples->values[samples->count + j] = ResultTrace(result, shape->sides[s], mode, t);
        HoleSeries *hole = side->loop ? &field->holes[side->loop - 1] : NULL;
        if (hole) hole->radius = PetscMin(hole->radius, Length(point - hole->centre));
      }
      samples->count += count;
    }
  }
}

static int TabulatePowers(Point w, int powers, Dense terms, int row, int column) {
  Point power = 1;
  for (int k = 0; k < powers; k++) {
    power *= w;
    AT(terms, row, column++) = creal(power);
    AT(terms, row, column++) = -cimag(power);
  }
  return column;
}

static void TabulateTerms(RoughField field, const Point points[], Dense terms) {
  for (int row = 0; row < terms.rows; row++) {
    AT(terms, row, 0) = 1;
    int column = TabulatePowers(points[row], field->powers, terms, row, 1);
    for (const HoleSeries *hole = field->holes; hole < field->holes + field->contour.holeCount; hole++) {
      const Point w = hole->radius / (points[row] - hole->centre);
      AT(terms, row, column++) = -log(Dot(w, w)) / 2;
      column = TabulatePowers(w, hole->powers, terms, row, column);
    }
  }
}

/* P and its gradient at points of the frame, as three columns. */
static PetscErrorCode EvaluatePolynomial(RoughField field, int count, const Point points[], Dense *values) {
  Dense table;
  PetscCall(DenseZeros(&field->arena, count, 3, values));
  if (!field->polynomial.rows) return 0;
  PetscCall(DenseTake(&field->arena, count, field->polynomial.rows, &table));
  ZernikeTabulate(points, table);
  DenseProduct(1, table, field->polynomial, 0, *values);
  return 0;
}

static PetscErrorCode TakePolynomial(RoughField field, PetscInt cell, int mode) {
  LacunaResult result = field->result;
  const int count = (int)(result->firstLaplacians[cell + 1] - result->firstLaplacians[cell]);
  field->polynomial = (Dense){0};
  if (!count) return 0;
  double *laplacian = result->laplacians + (size_t)mode * result->laplacianSize + result->firstLaplacians[cell];
  PetscCall(DenseZeros(&field->arena, ZernikeCount(ZernikeDegree(count) + 2), 3, &field->polynomial));
  const Dense p = field->polynomial;
  ZernikeAntiLaplacian(DenseView(count, 1, laplacian), DenseColumns(p, 0, 1));
  ZernikeGradient(DenseColumns(p, 0, 1), DenseColumns(p, 1, 1), DenseColumns(p, 2, 1));
  return 0;
}

/* Leaves the residuals in the samples' values. */
static PetscErrorCode SolveLeastSquares(RoughField field, BoundaryValues *samples, bool *solved) {
  const Dense values = DenseView(samples->count, 1, samples->values);
  Dense terms, normal, polynomial;
  PetscCall(EvaluatePolynomial(field, samples->count, samples->points, &polynomial));
  DenseAdd(-1, DenseColumns(polynomial, 0, 1), values);
  PetscCall(DenseTake(&field->arena, samples->count, field->termCount, &terms));
  PetscCall(DenseTake(&field->arena, field->termCount, field->termCount, &normal));
  PetscCall(DenseTake(&field->arena, field->termCount, 1, &field->coefficients));
  TabulateTerms(field, samples->points, terms);
  DenseGram(terms, 0, normal);
  for (int k = 0; k < normal.rows; k++) AT(normal, k, k) += ridge * samples->count;
  *solved = DenseCholesky(normal);
  if (!*solved) return 0;
  DenseInnerProducts(1, terms, values, 0, field->coefficients);
  DenseCholeskySolve(normal, field->coefficients);
  DenseProduct(-1, terms, field->coefficients, 1, values);
  return 0;
}

static PetscErrorCode Fit(RoughField field, PetscInt cell, int mode, Roughness allowed) {
  const Shape shape = MeshShape(field->result->mesh, cell);
  int holeCount = -1;
  for (int s = 0; s < shape.sideCount; s++) holeCount += shape.sides[s].endsLoop;
  if (holeCount > MOST_HOLES) return 0;
  BoundaryValues samples = {0};
  PetscCall(ArenaReset(&field->arena));
  PetscCall(ContourCreate(&field->arena, &shape, &field->result->frames[cell], &field->contour));
  PetscCall(TakePolynomial(field, cell, mode));
  ChooseTerms(field, &shape);
  SampleBoundary(field, &shape, mode, &samples);
  PetscCall(ArenaTake(&field->arena, samples.count, &samples.points));
  PetscCall(ArenaTake(&field->arena, samples.count, &samples.values));
  SampleBoundary(field, &shape, mode, &samples);
  /* The fit is of u less one of its values, so that a large constant costs no digits. */
  const double first = samples.values[0];
  double low = 0, high = 0;
  for (int k = 0; k < samples.count; k++) {
    samples.values[k] -= first;
    low = PetscMin(low, samples.values[k]), high = PetscMax(high, samples.values[k]);
  }
  PetscCall(SolveLeastSquares(field, &samples, &field->fitted));
  if (field->fitted) field->coefficients.values[0] += first;
  const double limit = fmax(allowed.absolute, allowed.relative * (high - low));
  for (int k = 0; k < samples.count && field->fitted; k++) field->fitted = fabs(samples.values[k]) <= limit;
  return 0;
}

PetscErrorCode RoughFieldSetCell(RoughField field, PetscInt cell, int mode, Roughness allowed) {
  field->fitted = false;
  if (allowed.absolute > 0 || allowed.relative > 0) PetscCall(Fit(field, cell, mode, allowed));
  return field->fitted ? 0 : FieldSetCell(field->exact, cell, mode);
}

/* sum c_k w^k from k = 1, and its derivative, by Horner's rule. The c_k are pairs of real numbers. */
static Point SumPowers(Point w, int powers, const double c[], Point *derivative) {
  Point sum = 0;
  *derivative = 0;
  for (const double *pair = c + 2 * (size_t)powers; pair > c; pair -= 2) {
    sum += PointAt(pair[-2], pair[-1]);
    *derivative = *derivative * w + sum;
    sum *= w;
  }
  return sum;
}

static double HarmonicPart(RoughField field, Point z, Point *gradient) {
  const double *c = field->coefficients.values;
  Point derivative, slope;
  double value = c[0] + creal(SumPowers(z, field->powers, c + 1, &derivative));
  c += 1 + 2 * field->powers;
  for (const HoleSeries *hole = field->holes; hole < field->holes + field->contour.holeCount; hole++) {
    const Point w = hole->radius / (z - hole->centre);
    value += creal(SumPowers(w, hole->powers, c + 1, &slope)) - c[0] * log(Dot(w, w)) / 2;
    derivative += (c[0] - slope * w) * w / hole->radius;
    c += 1 + 2 * hole->powers;
  }
  *gradient = conj(derivative);
  return value;
}

PetscErrorCode RoughFieldEvaluate(RoughField field, int count, const Point points[], double values[],
                                  Point gradients[]) {
  enum { BATCH = 64 };
  if (!field->fitted) return FieldEvaluate(field->exact, count, points, values, gradients);
  for (int first = 0; first < count; first += BATCH) {
    const int n = PetscMin(BATCH, count - first);
    const ArenaMark mark = ArenaGetMark(&field->arena);
    Point z[BATCH], gradient;
    Dense p;
    for (int k = 0; k < n; k++) z[k] = FramePoint(&field->contour.frame, points[first + k]);
    PetscCall(EvaluatePolynomial(field, n, z, &p));
    for (int k = 0; k < n; k++) {
      values[first + k] = AT(p, k, 0) + HarmonicPart(field, z[k], &gradient);
      if (gradients)
        gradients[first + k] = FrameGradient(&field->contour.frame, gradient + PointAt(AT(p, k, 1), AT(p, k, 2)));
    }
    ArenaRelease(&field->arena, mark);
  }
  return 0;
}
