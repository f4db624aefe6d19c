#include "result/cell_fit.h"

#include "cell/zernike.h"
#include "result/field.h"

/* Of the first attempt. Each of the others has half as many powers again. */
enum { MOST_POWERS = 12, MOST_HOLE_POWERS = 8 };

static int Lengthened(int powers, int attempt) {
  return powers + attempt * ((powers + 1) / 2);
}

/* At the first attempt, as many powers as the traces of each loop could call for. */
static void ChooseTerms(CellFitter *fitter, const Shape *shape, int attempt) {
  LacunaResult result = fitter->result;
  int degrees[1 + MOST_SERIES_HOLES] = {0}, corners[1 + MOST_SERIES_HOLES] = {0};
  for (int s = 0; s < shape->sideCount; s++) {
    const PetscInt edge = shape->sides[s].edge;
    const int loop = fitter->contour.sides[s].loop;
    corners[loop]++;
    for (PetscInt k = result->firstSpans[edge]; k < result->firstSpans[edge + 1]; k++)
      degrees[loop] = PetscMax(degrees[loop], result->spans[k].degree);
  }
  const int powers = PetscMax(degrees[0] + corners[0] - 1, ZernikeDegree(fitter->polynomial.rows));
  fitter->fit.series = (HarmonicSeries){.powers = Lengthened(PetscClipInterval(powers, 1, MOST_POWERS), attempt),
                                        .holeCount = fitter->contour.holeCount};
  for (int hole = 0; hole < fitter->contour.holeCount; hole++)
    fitter->fit.series.holes[hole] =
        (HoleSeries){fitter->contour.holePoints[hole], INFINITY,
                     Lengthened(PetscMin(degrees[hole + 1] + corners[hole + 1], MOST_HOLE_POWERS), attempt)};
}

/* Four for each wave of the trace, and at least as many for each wave of the highest power. */
static int SampleCount(CellFitter *fitter, const ContourSide *side, Span span) {
  const double length = side->speed * (span.end - span.start);
  const int forTrace = side->curve->closed ? 4 * (span.degree + 1) : 2 * span.degree;
  const int forHole = side->loop ? fitter->fit.series.holes[side->loop - 1].powers : 0;
  return PetscMax(forTrace + forHole, (int)ceil(length * fitter->fit.series.powers));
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
static void SampleSpan(CellFitter *fitter, const ContourSide *side, Span span, const double series[],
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
      point += FrameVector(&fitter->contour.frame, side->curve->values[2] * PointAt(at->x[j], at->y[j]));
    else
      point = ContourPoint(&fitter->contour, side, PetscMin(t, 1), &tangent);
    at->x[j] = creal(point), at->y[j] = cimag(point);
    if (!side->loop) continue;
    const Point offset = point - fitter->contour.holePoints[side->loop - 1];
    nearest = PetscMin(nearest, Dot(offset, offset));
  }
  HoleSeries *hole = side->loop ? &fitter->fit.series.holes[side->loop - 1] : NULL;
  if (hole) hole->radius = PetscMin(hole->radius, sqrt(nearest));
}

/* Only counts, until there is room. */
static void SampleBoundary(CellFitter *fitter, const Shape *shape, PointValues *samples) {
  LacunaResult result = fitter->result;
  int total = 0;
  for (int s = 0; s < shape->sideCount; s++) {
    const ContourSide *side = &fitter->contour.sides[s];
    const PetscInt edge = shape->sides[s].edge, first = result->firstSpans[edge];
    for (PetscInt k = first; k < result->firstSpans[edge + 1]; k++) {
      const int count = SampleCount(fitter, side, result->spans[k]);
      if (samples->values)
        SampleSpan(fitter, side, result->spans[k],
                   ResultSeries(result, shape->sides[s], (int)(k - first), fitter->mode),
                   &(PointValues){count, samples->x + total, samples->y + total, samples->values + total});
      total += count;
    }
  }
  samples->count = total;
}

PetscErrorCode CellFitterAddPolynomial(CellFitter *fitter, double factor, const PointValues *at, Dense sums) {
  Dense table;
  Point *points;
  if (!fitter->polynomial.rows) return 0;
  PetscCall(DenseTake(&fitter->arena, at->count, fitter->polynomial.rows, &table));
  PetscCall(ArenaTake(&fitter->arena, at->count, &points));
  for (int k = 0; k < at->count; k++) points[k] = PointAt(at->x[k], at->y[k]);
  ZernikeTabulate(points, table);
  DenseProduct(factor, table, DenseColumns(fitter->polynomial, 0, sums.columns), 1, sums);
  return 0;
}

PetscErrorCode CellFitterStart(CellFitter *fitter, PetscInt cell, int mode) {
  LacunaResult result = fitter->result;
  PetscCall(ArenaReset(&fitter->arena));
  fitter->cell = cell;
  fitter->mode = mode;
  fitter->contour = (Contour){0};
  const int count = (int)(result->firstLaplacians[cell + 1] - result->firstLaplacians[cell]);
  fitter->polynomial = (Dense){0};
  if (!count) return 0;
  double *laplacian = result->laplacians + (size_t)mode * result->laplacianSize + result->firstLaplacians[cell];
  PetscCall(DenseZeros(&fitter->arena, ZernikeCount(ZernikeDegree(count) + 2), 3, &fitter->polynomial));
  const Dense p = fitter->polynomial;
  ZernikeAntiLaplacian(DenseView(count, 1, laplacian), DenseColumns(p, 0, 1));
  ZernikeGradient(DenseColumns(p, 0, 1), DenseColumns(p, 1, 1), DenseColumns(p, 2, 1));
  return 0;
}

PetscErrorCode CellFitterTry(CellFitter *fitter, int attempt) {
  const Shape shape = MeshShape(fitter->result->mesh, fitter->cell);
  if (!fitter->contour.sides)
    PetscCall(ContourCreate(&fitter->arena, &shape, &fitter->result->frames[fitter->cell], &fitter->contour));
  ChooseTerms(fitter, &shape, attempt);
  PointValues samples = {0};
  SampleBoundary(fitter, &shape, &samples);
  Dense room;
  PetscCall(DenseZeros(&fitter->arena, samples.count + QUAD, 3, &room));
  samples = (PointValues){0, DenseColumn(room, 0), DenseColumn(room, 1), DenseColumn(room, 2)};
  SampleBoundary(fitter, &shape, &samples);
  /* The fit is of u less one of its values, so that a large constant costs no digits. */
  const double first = samples.values[0];
  double low = 0, high = 0;
  for (int k = 0; k < samples.count; k++) {
    samples.values[k] -= first;
    low = PetscMin(low, samples.values[k]), high = PetscMax(high, samples.values[k]);
  }
  PetscCall(CellFitterAddPolynomial(fitter, -1, &samples, DenseView(samples.count, 1, samples.values)));
  PetscCall(HarmonicSeriesFit(&fitter->arena, &samples, &fitter->fit.series, &fitter->fit.misfit));
  fitter->fit.series.coefficients[0] += first;
  fitter->fit.range = high - low;
  return 0;
}
