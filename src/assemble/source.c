#include "assemble/source.h"

#include "base/event.h"
#include "cell/zernike.h"
#include "geometry/adapted_rule.h"

/* A slow fit stops at SLOW_DEGREE if its cell can be cut. The moments up to CORRECTION_DEGREE of a rough source are
 * made exact: higher ones meet only the small part of u that such a polynomial leaves. */
enum { BATCH = 256, SLOW_DEGREE = 9, CORRECTION_DEGREE = 6 };
/* Shares of the integral of f^2: a residual that is rounding; and, of what the last two degrees gained, one that shows
 * a source which is not analytic on the scale of the cell. */
static const double exactShare = 1e-20, roughShare = 1.0 / 30;

void SamplesDestroy(Samples *samples) {
  AreaRuleDestroy(&samples->rule);
}

int FitDensity(int degree) {
  return degree + degree / 4 + 5;
}

int SearchDensity(LacunaMesh mesh, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  const Box bounds = ShapeBounds(&shape);
  return (int)(SAMPLES_ACROSS_MESH *
               PetscMin(1, Length(bounds.high - bounds.low) / Length(mesh->box.high - mesh->box.low)));
}

static PetscErrorCode Evaluate(Arena *arena, const Discretization *d, PetscInt cell, Samples *samples) {
  PetscCall(ArenaTake(arena, samples->rule.count, &samples->values));
  return DatumEvaluate(&CellMaterial(d, cell)->source, d->mesh, samples->rule.count, samples->rule.points,
                       samples->values);
}

PetscErrorCode SourceSample(Arena *arena, const Discretization *d, PetscInt cell, int degree, Samples *samples) {
  const Shape shape = MeshShape(d->mesh, cell);
  const int search = DatumVaries(&CellMaterial(d, cell)->source) ? SearchDensity(d->mesh, cell) : 0;
  PetscCall(ShapeAreaRule(&shape, PetscMax(FitDensity(degree), search), &samples->rule));
  return Evaluate(arena, d, cell, samples);
}

Hotspot SamplesHotspot(const Samples *samples) {
  int largest = 0;
  for (int k = 1; k < samples->rule.count; k++)
    if (fabs(samples->values[k]) > fabs(samples->values[largest])) largest = k;
  Hotspot hotspot = {samples->rule.points[largest], 0};
  for (int k = 0; k < samples->rule.count; k++)
    if (2 * fabs(samples->values[k]) >= fabs(samples->values[largest]))
      hotspot.radius = PetscMax(hotspot.radius, Length(samples->rule.points[k] - hotspot.centre));
  return hotspot;
}

double SamplesSquare(const Samples *samples) {
  double sum = 0;
  for (int k = 0; k < samples->rule.count; k++)
    sum += samples->rule.weights[k] * samples->values[k] * samples->values[k];
  return sum;
}

double OscillationWeight(const Frame *frame, double diffusion, int degree) {
  return 1 / (FrameDeterminant(frame) * diffusion * (degree + 2) * (degree + 2));
}

/* Rows of the least-squares problem from sample `first` on: the polynomials, then f, times the root of the weight. */
static Dense WeightedRows(const Frame *frame, const Samples *samples, int first, Dense room) {
  const int n = PetscMin(BATCH, samples->rule.count - first), size = room.columns - 1;
  const Dense rows = DenseRows(room, 0, n);
  Point points[BATCH] = {0};
  double roots[BATCH];
  for (int i = 0; i < n; i++) {
    points[i] = FramePoint(frame, samples->rule.points[first + i]);
    roots[i] = sqrt(samples->rule.weights[first + i]);
    AT(rows, i, size) = samples->values[first + i];
  }
  ZernikeTabulate(points, DenseColumns(rows, 0, size));
  for (int j = 0; j <= size; j++)
    for (int i = 0; i < n; i++) AT(rows, i, j) *= roots[i];
  return rows;
}

/* The Zernike polynomials are far from independent on part of the disc. Damping picks a fit with small coefficients,
 * and costs only the square root of rounding in the residual. */
static PetscErrorCode FitDegree(Arena *arena, const Frame *frame, const Samples *samples, int degree, Dense *fit,
                                double *top) {
  const int size = ZernikeCount(degree);
  Dense room, normal, factor;
  PetscCall(DenseZeros(arena, size, 1, fit));
  const ArenaMark mark = ArenaGetMark(arena);
  PetscCall(DenseTake(arena, BATCH, size + 1, &room));
  PetscCall(DenseZeros(arena, size + 1, size + 1, &normal));
  PetscCall(DenseTake(arena, size, size, &factor));
  for (int first = 0; first < samples->rule.count; first += BATCH)
    DenseGram(WeightedRows(frame, samples, first, room), 1, normal);
  bool factored = false;
  for (int attempt = 0; attempt < 4 && !factored; attempt++) {
    DenseCopy(DenseBlock(normal, 0, 0, size, size), factor);
    for (int k = 0; k < size; k++) AT(factor, k, k) += 1e-15 * pow(100, attempt) * AT(normal, 0, 0);
    factored = DenseCholesky(factor);
  }
  for (int k = 0; k < size && factored; k++) fit->values[k] = AT(normal, size, k);
  if (factored) DenseCholeskySolve(factor, *fit);

  /* The factor is nested by degree, so the last entries of L^T x are what the top two degrees took off the residual. */
  *top = 0;
  for (int k = ZernikeCount(degree - 2); k < size && factored; k++) {
    double share = 0;
    for (int i = k; i < size; i++) share += AT(factor, i, k) * fit->values[i];
    *top += share * share;
  }
  ArenaRelease(arena, mark);
  return 0;
}

PetscErrorCode SamplesAddPolynomial(Arena *arena, const Frame *frame, double factor, Dense coefficients,
                                    Samples *samples) {
  Dense room;
  PetscCall(DenseTake(arena, BATCH, coefficients.rows, &room));
  for (int first = 0; first < samples->rule.count; first += BATCH) {
    const int n = PetscMin(BATCH, samples->rule.count - first);
    Point points[BATCH] = {0};
    for (int i = 0; i < n; i++) points[i] = FramePoint(frame, samples->rule.points[first + i]);
    ZernikeTabulate(points, DenseRows(room, 0, n));
    DenseProduct(factor, DenseRows(room, 0, n), coefficients, 1, DenseView(n, 1, samples->values + first));
  }
  return 0;
}

/* The same points, with f less the fit. */
static PetscErrorCode SampleMisfit(Arena *arena, const Frame *frame, const Samples *samples, Dense fit,
                                   Samples *misfit) {
  *misfit = *samples;
  PetscCall(ArenaTake(arena, samples->rule.count, &misfit->values));
  PetscCall(PetscArraycpy(misfit->values, samples->values, samples->rule.count));
  return SamplesAddPolynomial(arena, frame, -1, fit, misfit);
}

typedef struct {
  const Datum *source;
  LacunaMesh mesh;
} SourceOnMesh;

static PetscErrorCode EvaluateSource(void *context, int count, const Point points[], double values[]) {
  const SourceOnMesh *on = context;
  return DatumEvaluate(on->source, on->mesh, count, points, values);
}

/* Gauss rules err in the low moments of a rough source, which change the energy at first order. So those come from a
 * rule that follows its jumps and peaks. */
static PetscErrorCode CorrectFit(Arena *arena, const Discretization *d, PetscInt cell, const Frame *frame,
                                 double negligible, Samples *samples, SourceFit *fit) {
  const Shape shape = MeshShape(d->mesh, cell);
  const int degree = ZernikeDegree(fit->coefficients.rows);
  SourceOnMesh context = {&CellMaterial(d, cell)->source, d->mesh};
  const AreaIntegrand integrand = {EvaluateSource, &context, SearchDensity(d->mesh, cell),
                                   d->accuracy.quadrature.tolerance, negligible};
  Samples misfit;
  Dense correction;
  double top;
  PetscCall(ShapeAdaptedRule(&shape, &integrand, &samples->rule, &fit->integralError));
  PetscCall(Evaluate(arena, d, cell, samples));
  PetscCall(SampleMisfit(arena, frame, samples, fit->coefficients, &misfit));
  const double residual = SamplesSquare(&misfit);
  if (residual <= exactShare * SamplesSquare(samples)) return 0;
  PetscCall(FitDegree(arena, frame, &misfit, PetscMin(degree, CORRECTION_DEGREE), &correction, &top));
  DenseAdd(1, correction, DenseRows(fit->coefficients, 0, correction.rows));
  const double error = residual * OscillationWeight(frame, MeanDiffusion(CellMaterial(d, cell)->diffusion), degree);
  if (error <= fit->error) return 0;
  fit->error = error;
  fit->hotspot = SamplesHotspot(&misfit);
  fit->rough = true;
  return 0;
}

/* The solution has two degrees more than the fit, so the energy errs by the residual times that of two degrees less. */
PetscErrorCode SourceFitCreate(Arena *arena, const Discretization *d, PetscInt cell, const Frame *frame, FitGoal goal,
                               Samples *samples, SourceFit *fit) {
  IN_EVENT(EVENT_SOURCE);
  const double diffusion = MeanDiffusion(CellMaterial(d, cell)->diffusion);
  Samples misfit;
  *fit = (SourceFit){0};
  for (int degree = goal.lowestDegree;; degree = NextFitDegree(degree)) {
    double top;
    degree = PetscMin(degree, goal.highestDegree);
    PetscCall(SourceSample(arena, d, cell, degree, samples));
    PetscCall(FitDegree(arena, frame, samples, degree, &fit->coefficients, &top));
    PetscCall(SampleMisfit(arena, frame, samples, fit->coefficients, &misfit));
    const double residual = SamplesSquare(&misfit);
    const bool exact = residual <= exactShare * SamplesSquare(samples);
    fit->rough = !exact && residual > roughShare * top;
    fit->error = sqrt(residual * (residual + (exact ? 0 : top))) * OscillationWeight(frame, diffusion, degree);
    fit->final = exact || degree >= goal.highestDegree || (goal.canCut && degree >= SLOW_DEGREE && residual > top);
    if (fit->error <= goal.allowance || fit->final) break;
  }
  fit->hotspot = SamplesHotspot(&misfit);
  if (fit->rough || goal.suspect) PetscCall(CorrectFit(arena, d, cell, frame, goal.integralAllowance, samples, fit));
  for (int k = 0; k < samples->rule.count; k++) fit->size += samples->rule.weights[k] * fabs(samples->values[k]);
  return 0;
}
