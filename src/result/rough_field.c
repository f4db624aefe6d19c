/* In the cell's frame, u is a polynomial P with the stored Laplacian, plus a harmonic function. A series is fitted to
 * that on the boundary. By the maximum principle the error inside is no more than on the boundary, where it is
 * measured. If it is too large, longer series are tried, and then the cell's Nystrom system is solved, at some fifty
 * times the cost. */
#include "result/rough_field.h"

#include "cell/contour.h"
#include "cell/zernike.h"
#include "result/field.h"
#include "result/harmonic_series.h"

/* Of the first fit. Each of the others has half as many powers again. */
enum { MOST_POWERS = 12, MOST_HOLE_POWERS = 8, FIT_ATTEMPTS = 3 };

typedef enum { ROUGH_LINEAR, ROUGH_FITTED, ROUGH_EXACT } RoughForm;

struct RoughFieldData {
  LacunaResult result;
  Arena arena;
  RoughForm form;
  Field exact;
  Point corner, slope; /* of a linear u */
  double atCorner;
  Contour contour;
  HarmonicSeries series;
  Dense polynomial; /* columns: P and its gradient; no rows if P is 0 */
};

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

static void TakeLinear(RoughField field, PetscInt cell, int mode) {
  LacunaResult result = field->result;
  const Shape shape = MeshShape(result->mesh, cell);
  Point corners[3];
  double values[3];
  for (int k = 0; k < 3; k++) {
    const Side side = shape.sides[k];
    const double *series = ResultSeries(result, side, 0, mode);
    corners[k] = ShapeCurve(&shape, k)->anchors[side.reversed];
    values[k] = side.reversed ? series[0] + series[1] : series[0] - series[1];
  }
  const Point a = corners[1] - corners[0], b = corners[2] - corners[0];
  const Point turned = ((values[2] - values[0]) * a - (values[1] - values[0]) * b) / Cross(a, b);
  field->corner = corners[0];
  field->atCorner = values[0];
  field->slope = PointAt(-cimag(turned), creal(turned));
}

static int Lengthened(int powers, int attempt) {
  return powers + attempt * ((powers + 1) / 2);
}

/* At the first attempt, as many powers as the traces of each loop could call for. */
static void ChooseTerms(RoughField field, const Shape *shape, int attempt) {
  LacunaResult result = field->result;
  int degrees[1 + MOST_SERIES_HOLES] = {0}, corners[1 + MOST_SERIES_HOLES] = {0};
  for (int s = 0; s < shape->sideCount; s++) {
    const PetscInt edge = shape->sides[s].edge;
    const int loop = field->contour.sides[s].loop;
    corners[loop]++;
    for (PetscInt k = result->firstSpans[edge]; k < result->firstSpans[edge + 1]; k++)
      degrees[loop] = PetscMax(degrees[loop], result->spans[k].degree);
  }
  const int powers = PetscMax(degrees[0] + corners[0] - 1, ZernikeDegree(field->polynomial.rows));
  field->series = (HarmonicSeries){.powers = Lengthened(PetscClipInterval(powers, 1, MOST_POWERS), attempt),
                                   .holeCount = field->contour.holeCount};
  for (int hole = 0; hole < field->contour.holeCount; hole++)
    field->series.holes[hole] =
        (HoleSeries){field->contour.holePoints[hole], INFINITY,
                     Lengthened(PetscMin(degrees[hole + 1] + corners[hole + 1], MOST_HOLE_POWERS), attempt)};
}

/* Four for each wave of the trace, and at least as many for each wave of the highest power. */
static int SampleCount(RoughField field, const ContourSide *side, Span span) {
  const double length = side->speed * (span.end - span.start);
  const int forTrace = side->curve->closed ? 4 * (span.degree + 1) : 2 * span.degree;
  const int forHole = side->loop ? field->series.holes[side->loop - 1].powers : 0;
  return PetscMax(forTrace + forHole, (int)ceil(length * field->series.powers));
}

/* A Legendre series at x = (first + j) / count on its span. Writes whole Quads. */
VECTORISED static void SampleLegendre(int degree, const double series[], int first, int count, double values[]) {
  for (int j = 0; j < count; j += QUAD) {
    const Quad y = ((Quad){0, 1, 2, 3} + (double)(first + j)) * (2.0 / count) - 1;
    Quad previous = {0}, legendre = previous + 1, sum = previous + series[0];
    for (int k = 1; k <= degree; k++) {
      const double ratio = 1 - 1.0 / k;
      const Quad next = (1 + ratio) * y * legendre - ratio * previous;
      previous = legendre, legendre = next;
      sum += series[k] * legendre;
    }
    *(Quad *)(values + j) = sum;
  }
}

/* A Fourier series at the points of the unit circle that `at` holds, by Horner's rule. */
VECTORISED static void SampleFourier(int degree, const double series[], const PointValues *at) {
  for (int j = 0; j < at->count; j += QUAD) {
    const Quad x = *(const Quad *)(at->x + j), y = *(const Quad *)(at->y + j);
    Quad real = {0}, imag = {0};
    for (const double *pair = series + 2 * (size_t)degree; pair > series; pair -= 2) {
      const Quad a = real + pair[-1], b = imag - pair[0];
      real = a * x - b * y, imag = a * y + b * x;
    }
    *(Quad *)(at->values + j) = real + series[0];
  }
}

/* The samples are evenly spaced, and leave out the end at which the loop leaves the span. */
static void SampleSpan(RoughField field, const ContourSide *side, Span span, const double series[],
                       const PointValues *at) {
  const bool periodic = side->curve->closed && span.start == 0 && span.end == 1;
  if (periodic) {
    const Point step = cexp(PointAt(0, 2 * PETSC_PI / at->count));
    Point turn = side->reversed ? step : 1;
    for (int j = 0; j < at->count; j++, turn *= step) at->x[j] = creal(turn), at->y[j] = cimag(turn);
    SampleFourier(span.degree, series, at);
  } else {
    SampleLegendre(span.degree, series, side->reversed, at->count, at->values);
  }
  const double step = (span.end - span.start) / at->count;
  double nearest = INFINITY;
  for (int j = 0; j < at->count; j++) {
    const double t = span.start + step * (j + side->reversed);
    Point point = side->anchors[0], tangent;
    if (side->curve->type == CURVE_LINE)
      point += t * (side->anchors[1] - side->anchors[0]);
    else if (periodic && side->curve->type == CURVE_CIRCLE)
      point += FrameVector(&field->contour.frame, side->curve->values[2] * PointAt(at->x[j], at->y[j]));
    else
      point = ContourPoint(&field->contour, side, PetscMin(t, 1), &tangent);
    at->x[j] = creal(point), at->y[j] = cimag(point);
    if (!side->loop) continue;
    const Point offset = point - field->contour.holePoints[side->loop - 1];
    nearest = PetscMin(nearest, Dot(offset, offset));
  }
  HoleSeries *hole = side->loop ? &field->series.holes[side->loop - 1] : NULL;
  if (hole) hole->radius = PetscMin(hole->radius, sqrt(nearest));
}

/* Only counts, until there is room. */
static void SampleBoundary(RoughField field, const Shape *shape, int mode, PointValues *samples) {
  LacunaResult result = field->result;
  int total = 0;
  for (int s = 0; s < shape->sideCount; s++) {
    const ContourSide *side = &field->contour.sides[s];
    const PetscInt edge = shape->sides[s].edge, first = result->firstSpans[edge];
    for (PetscInt k = first; k < result->firstSpans[edge + 1]; k++) {
      const int count = SampleCount(field, side, result->spans[k]);
      if (samples->values)
        SampleSpan(field, side, result->spans[k], ResultSeries(result, shape->sides[s], (int)(k - first), mode),
                   &(PointValues){count, samples->x + total, samples->y + total, samples->values + total});
      total += count;
    }
  }
  samples->count = total;
}

/* `sums` gets `factor` times P, and then its gradient, added to as many columns as it has. */
static PetscErrorCode AddPolynomial(RoughField field, double factor, const PointValues *at, Dense sums) {
  Dense table;
  Point *points;
  if (!field->polynomial.rows) return 0;
  PetscCall(DenseTake(&field->arena, at->count, field->polynomial.rows, &table));
  PetscCall(ArenaTake(&field->arena, at->count, &points));
  for (int k = 0; k < at->count; k++) points[k] = PointAt(at->x[k], at->y[k]);
  ZernikeTabulate(points, table);
  DenseProduct(factor, table, DenseColumns(field->polynomial, 0, sums.columns), 1, sums);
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

static PetscErrorCode TrySeries(RoughField field, const Shape *shape, int mode, Roughness allowed) {
  PointValues samples = {0};
  SampleBoundary(field, shape, mode, &samples);
  Dense room;
  PetscCall(DenseZeros(&field->arena, samples.count + QUAD, 3, &room));
  samples = (PointValues){0, DenseColumn(room, 0), DenseColumn(room, 1), DenseColumn(room, 2)};
  SampleBoundary(field, shape, mode, &samples);
  /* The fit is of u less one of its values, so that a large constant costs no digits. */
  const double first = samples.values[0];
  double low = 0, high = 0, misfit;
  for (int k = 0; k < samples.count; k++) {
    samples.values[k] -= first;
    low = PetscMin(low, samples.values[k]), high = PetscMax(high, samples.values[k]);
  }
  PetscCall(AddPolynomial(field, -1, &samples, DenseView(samples.count, 1, samples.values)));
  PetscCall(HarmonicSeriesFit(&field->arena, &samples, &field->series, &misfit));
  if (isinf(misfit) || misfit > fmax(allowed.absolute, allowed.relative * (high - low))) return 0;
  field->series.coefficients[0] += first;
  field->form = ROUGH_FITTED;
  return 0;
}

static PetscErrorCode Fit(RoughField field, PetscInt cell, int mode, Roughness allowed) {
  const Shape shape = MeshShape(field->result->mesh, cell);
  int holeCount = -1;
  for (int s = 0; s < shape.sideCount; s++) holeCount += shape.sides[s].endsLoop;
  if (holeCount > MOST_SERIES_HOLES) return 0;
  PetscCall(ArenaReset(&field->arena));
  PetscCall(ContourCreate(&field->arena, &shape, &field->result->frames[cell], &field->contour));
  PetscCall(TakePolynomial(field, cell, mode));
  for (int attempt = 0; attempt < FIT_ATTEMPTS && field->form != ROUGH_FITTED; attempt++) {
    ChooseTerms(field, &shape, attempt);
    PetscCall(TrySeries(field, &shape, mode, allowed));
  }
  return 0;
}

PetscErrorCode RoughFieldSetCell(RoughField field, PetscInt cell, int mode, Roughness allowed) {
  field->form = ResultIsLinearIn(field->result, cell) ? ROUGH_LINEAR : ROUGH_EXACT;
  if (field->form == ROUGH_LINEAR) TakeLinear(field, cell, mode);
  if (field->form == ROUGH_EXACT && (allowed.absolute > 0 || allowed.relative > 0))
    PetscCall(Fit(field, cell, mode, allowed));
  return field->form == ROUGH_EXACT ? FieldSetCell(field->exact, cell, mode) : 0;
}

enum { POINT_BATCH = 64 };

static PetscErrorCode EvaluateBatch(RoughField field, int count, const Point points[], double values[],
                                    Point gradients[]) {
  const ArenaMark mark = ArenaGetMark(&field->arena);
  double x[POINT_BATCH], y[POINT_BATCH], sums[3][POINT_BATCH];
  const PointValues at = {count, x, y, sums[0]};
  for (int k = 0; k < InWholeQuads(count); k++) {
    const Point z = FramePoint(&field->contour.frame, points[PetscMin(k, count - 1)]);
    x[k] = creal(z), y[k] = cimag(z);
    sums[0][k] = sums[1][k] = sums[2][k] = 0;
  }
  PetscCall(AddPolynomial(field, 1, &at, (Dense){count, gradients ? 3 : 1, POINT_BATCH, (double *)sums}));
  HarmonicSeriesAdd(&field->series, &at, gradients ? sums[1] : NULL, sums[2]);
  memcpy(values, sums[0], (size_t)count * sizeof *values);
  for (int k = 0; k < count && gradients; k++)
    gradients[k] = FrameGradient(&field->contour.frame, PointAt(sums[1][k], sums[2][k]));
  ArenaRelease(&field->arena, mark);
  return 0;
}

PetscErrorCode RoughFieldEvaluate(RoughField field, int count, const Point points[], double values[],
                                  Point gradients[]) {
  if (field->form == ROUGH_EXACT) return FieldEvaluate(field->exact, count, points, values, gradients);
  if (field->form == ROUGH_LINEAR) {
    for (int k = 0; k < count; k++) values[k] = field->atCorner + Dot(field->slope, points[k] - field->corner);
    for (int k = 0; k < count && gradients; k++) gradients[k] = field->slope;
    return 0;
  }
  for (int first = 0; first < count; first += POINT_BATCH)
    PetscCall(EvaluateBatch(field, PetscMin(POINT_BATCH, count - first), points + first, values + first,
                            gradients ? gradients + first : NULL));
  return 0;
}
