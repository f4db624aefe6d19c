#include "assemble/source.h"

#include "base/event.h"
#include "cell/zernike.h"

/* From COSTLY_DEGREE on a fit takes about a second, and the next is tried only while they converge fast. */
enum { BATCH = 256, COSTLY_DEGREE = 40, CORRECTION_DEGREE = 10 };

void SamplesDestroy(Samples *samples) {
  AreaRuleDestroy(&samples->rule);
}

static int FitDensity(int degree) {
  return degree + degree / 4 + 5;
}

static int SearchDensity(LacunaMesh mesh, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  const Box bounds = ShapeBounds(&shape);
  return (int)(SAMPLES_ACROSS_MESH *
               PetscMin(1, Length(bounds.high - bounds.low) / Length(mesh->box.high - mesh->box.low)));
}

static int SampleDensity(const Discretization *d, PetscInt cell, int degree, bool searching) {
  const bool varies = DatumVaries(&CellMaterial(d, cell)->source);
  return PetscMax(FitDensity(degree), searching && varies ? SearchDensity(d->mesh, cell) : 0);
}

static PetscErrorCode Sample(Arena *arena, const Discretization *d, PetscInt cell, int density, Samples *samples) {
  LacunaMesh mesh = d->mesh;
  const Shape shape = MeshShape(mesh, cell);
  const Datum *source = &CellMaterial(d, cell)->source;
  PetscCall(ShapeAreaRule(&shape, density, &samples->rule));
  PetscCall(ArenaTake(arena, samples->rule.count, &samples->values));
  return DatumEvaluate(source, mesh, samples->rule.count, samples->rule.points, samples->values);
}

PetscErrorCode SourceSample(Arena *arena, const Discretization *d, PetscInt cell, int degree, bool searching,
                            Samples *samples) {
  return Sample(arena, d, cell, SampleDensity(d, cell, degree, searching), samples);
}

static double SamplesIntegral(const Samples *samples) {
  double sum = 0;
  for (int k = 0; k < samples->rule.count; k++) sum += samples->rule.weights[k] * samples->values[k];
  return sum;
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

/* A fit from few samples of a rough source errs in the low degrees too, which count for much more. */
static PetscErrorCode CorrectFit(Arena *arena, const Frame *frame, const Samples *misfit, Dense fit) {
  Dense correction;
  double top;
  PetscCall(FitDegree(arena, frame, misfit, CORRECTION_DEGREE, &correction, &top));
  DenseAdd(1, correction, DenseRows(fit, 0, correction.rows));
  return 0;
}

/* The fit has the integral of its samples, which a finer rule shows the error of. */
static PetscErrorCode MeasureSurplus(Arena *arena, const Discretization *d, PetscInt cell, int degree, Samples *samples,
                                     double *surplus) {
  const double integral = SamplesIntegral(samples);
  PetscCall(Sample(arena, d, cell, 7 * SampleDensity(d, cell, degree, true) / 3, samples));
  *surplus = integral - SamplesIntegral(samples);
  return 0;
}

/* The solution has two degrees more than the fit, so the energy errs by the residual times that of two degrees less. */
PetscErrorCode SourceFitCreate(Arena *arena, const Discretization *d, PetscInt cell, const Frame *frame, FitGoal goal,
                               Samples *samples, SourceFit *fit) {
  IN_EVENT(EVENT_SOURCE);
  const double diffusion = MeanDiffusion(CellMaterial(d, cell)->diffusion);
  int degree = goal.lowestDegree;
  bool rough;
  for (;; degree = NextFitDegree(degree)) {
    Samples misfit;
    double top;
    degree = PetscMin(degree, goal.highestDegree);
    /* A costly fit takes as few samples as it needs, and is only measured and corrected on all of them. */
    const bool costly = degree >= COSTLY_DEGREE;
    PetscCall(SourceSample(arena, d, cell, degree, !costly, samples));
    PetscCall(FitDegree(arena, frame, samples, degree, &fit->coefficients, &top));
    if (costly) PetscCall(SourceSample(arena, d, cell, degree, true, samples));
    PetscCall(SampleMisfit(arena, frame, samples, fit->coefficients, &misfit));
    if (costly) PetscCall(CorrectFit(arena, frame, &misfit, fit->coefficients));
    const double residual = SamplesSquare(&misfit);
    const bool exact = residual <= 1e-20 * SamplesSquare(samples);
    rough = !exact && top < 30 * residual;
    fit->error = sqrt(residual * (residual + (exact ? 0 : top))) * OscillationWeight(frame, diffusion, degree);
    fit->final = exact || degree >= goal.highestDegree || (costly && top < 0.3 * residual);
    if (fit->error <= goal.allowance || fit->final) break;
  }
  fit->size = fit->surplus = 0;
  for (int k = 0; k < samples->rule.count; k++) fit->size += samples->rule.weights[k] * fabs(samples->values[k]);
  return rough ? MeasureSurplus(arena, d, cell, degree, samples, &fit->surplus) : 0;
}
