#include "adapt/interior.h"

#include "adapt/varying_residual.h"

/* The residual is orthogonal to the bubbles, and its energy is then about this share of what OscillationWeight gives
 * (bench/accuracy.py). */
static const double residualShare = 0.25;

/* Of u, weighted by the reaction; and the error in the integral of c u^2 from fitting c. */
typedef struct {
  double weight, mean, fitError;
} CellMean;

typedef struct {
  const System *system;
  const Solution *solution;
  LacunaResult result;
  int mode;
  Field field;
  Arena arena;
  Samples samples;
  CellVectors vectors;
} InteriorWork;

static void WorkDestroy(InteriorWork *work) {
  FieldDestroy(&work->field);
  ArenaDestroy(&work->arena);
  SamplesDestroy(&work->samples);
  CellVectorsDestroy(&work->vectors);
}

/* The integral of a grad u . grad u + c (u - mean)^2. */
static double SampledEnergy(const Material *material, const AreaRule *rule, const double u[], const Point gradients[],
                            CellMean *mean) {
  const double *a = material->diffusion;
  double area = 0, integral = 0, energy = 0;
  for (int i = 0; i < rule->count; i++) area += rule->weights[i], integral += rule->weights[i] * (u[i] - u[0]);
  *mean = (CellMean){material->reaction * area, u[0] + integral / area, 0};
  for (int i = 0; i < rule->count; i++) {
    const double ux = creal(gradients[i]), uy = cimag(gradients[i]), excess = u[i] - mean->mean;
    energy += rule->weights[i] *
              (a[0] * ux * ux + 2 * a[1] * ux * uy + a[2] * uy * uy + material->reaction * excess * excess);
  }
  return energy;
}

/* The fit of the diffusion changes the energy at first order. So does that of the reaction, but mostly through the
 * level of u, of which only the second order counts against its variation. */
static PetscErrorCode AddVarying(InteriorWork *work, PetscInt cell, Dense laplacian, SampledSolution u,
                                 InteriorError *error, CellMean *mean) {
  const CellState *state = SystemCell(work->system, cell);
  const CoefficientFit *fit = &state->coefficients;
  const Frame *frame = &work->result->frames[cell];
  const AreaRule *rule = &u.source->rule;
  Samples sampled = {.rule = *rule};
  VaryingIntegrals integrals;
  PetscCall(ArenaZeros(&work->arena, rule->count, &sampled.values));
  PetscCall(SamplesAddPolynomial(&work->arena, frame, 1, laplacian, &sampled));
  u.laplacian = sampled.values;
  PetscCall(VaryingResidual(&work->arena, state, frame, work->field, work->solution->eigenvalue, &u, &integrals));
  double integral = 0, energy = integrals.gradientEnergy;
  *mean = (CellMean){.fitError = fit->reactionError * state->diffusion / state->area * integrals.squares};
  for (int i = 0; i < rule->count; i++) {
    mean->weight += rule->weights[i] * integrals.reactions[i];
    integral += rule->weights[i] * integrals.reactions[i] * (u.values[i] - u.values[0]);
  }
  mean->mean = u.values[0] + (mean->weight > 0 ? integral / mean->weight : 0);
  for (int i = 0; i < rule->count; i++)
    energy += rule->weights[i] * integrals.reactions[i] * (u.values[i] - mean->mean) * (u.values[i] - mean->mean);
  const double residual = residualShare * SamplesSquare(u.source);
  const double misfit =
      fit->diffusionError * integrals.gradientEnergy + fit->reactionError / (1 + fit->reaction) * mean->fitError;
  *error = (InteriorError){residual + misfit, energy,
                           fit->rough && misfit + mean->fitError > residual ? fit->hotspot : SamplesHotspot(u.source)};
  return 0;
}

/* Where the Laplacian is not simply the fitted source, f + div(a grad u) - (c - lambda) u has to be sampled. */
static PetscErrorCode SampleResidual(InteriorWork *work, PetscInt cell, InteriorError *error, CellMean *mean) {
  const CellState *state = SystemCell(work->system, cell);
  const Material *material = CellMaterial(work->system->d, cell);
  LacunaResult result = work->result;
  const Frame *frame = &result->frames[cell];
  const Dense laplacian =
      DenseView(state->record->laplacian.rows, 1,
                result->laplacians + (size_t)work->mode * result->laplacianSize + result->firstLaplacians[cell]);
  const double reaction = material->reaction - work->solution->eigenvalue;
  Samples *samples = &work->samples;
  double *u;
  Point *gradients;
  PetscCall(ArenaReset(&work->arena));
  PetscCall(SourceSample(&work->arena, work->system->d, cell, state->choice.bubbleDegree, samples));
  PetscCall(ArenaTake(&work->arena, samples->rule.count, &u));
  PetscCall(ArenaTake(&work->arena, samples->rule.count, &gradients));
  if (!work->field) PetscCall(FieldCreate(result, &work->field));
  PetscCall(FieldSetCell(work->field, cell, work->mode));
  PetscCall(FieldEvaluate(work->field, samples->rule.count, samples->rule.points, u, gradients));
  if (state->record->varies)
    return AddVarying(work, cell, laplacian, (SampledSolution){samples, NULL, u, gradients}, error, mean);
  for (int i = 0; i < samples->rule.count; i++) samples->values[i] -= reaction * u[i];
  PetscCall(SamplesAddPolynomial(&work->arena, frame, state->diffusion / state->area, laplacian, samples));
  double weight = OscillationWeight(frame, state->diffusion, state->choice.bubbleDegree - 2);
  if (reaction > 0) weight = PetscMin(weight, 1 / reaction);
  *error = (InteriorError){residualShare * weight * SamplesSquare(samples),
                           SampledEnergy(material, &samples->rule, u, gradients, mean), SamplesHotspot(samples)};
  return 0;
}

static InteriorError FitError(InteriorWork *work, PetscInt cell) {
  const CellState *state = SystemCell(work->system, cell);
  CellVectors *v = &work->vectors;
  double energy = state->source * state->source * state->record->bubbleEnergy;
  SystemFetchNext(work->system, cell, RECORD_STIFFNESS);
  CellVectorsGather(work->system, cell, work->solution->u, v);
  (void)RecordCentre(state->record, v->g);
  RecordMultiply(state->record, v->g, v->y);
  for (int i = 0; i < state->record->size; i++) energy += v->g[i] * v->y[i];
  return (InteriorError){state->fit.error, state->diffusion * fabs(energy), state->fit.hotspot};
}

/* An error in the integral of the source changes the energy at first order, by twice itself times u. */
static double LoadError(InteriorWork *work, PetscInt cell, double energy) {
  const System *system = work->system;
  const CellState *state = SystemCell(system, cell);
  const DirichletRange range = system->d->dirichletRange;
  if (state->fit.integralError == 0) return 0;
  const Shape shape = MeshShape(system->mesh, cell);
  const double level =
      range.low <= range.high
          ? (range.low + range.high) / 2
          : work->solution->totals.integral /
                (system->mesh->area *
                 EquationMeasure(&system->d->equation, (system->mesh->box.low + system->mesh->box.high) / 2));
  CellVectorsGather(system, cell, work->solution->u, &work->vectors);
  const double mean = CellIntegral(state, work->vectors.g) / (state->measure * ShapeArea(&shape));
  return 2 * state->fit.integralError * (fabs(mean - level) + sqrt(energy / state->diffusion));
}

static PetscErrorCode EstimateCells(InteriorWork *work, InteriorError errors[], CellMean means[]) {
  for (PetscInt cell = 0; cell < work->system->mesh->cellCount; cell++) {
    if (CellHasAllBubbles(SystemCell(work->system, cell)))
      PetscCall(SampleResidual(work, cell, &errors[cell], &means[cell]));
    else
      errors[cell] = FitError(work, cell);
    errors[cell].error += LoadError(work, cell, errors[cell].energy);
  }
  return 0;
}

PetscErrorCode InteriorErrorsEstimate(const System *system, const Solution *solution, LacunaResult result, int mode,
                                      InteriorError errors[], double *variation) {
  LacunaMesh mesh = system->mesh;
  SCOPED_BY(WorkDestroy) InteriorWork work = {.system = system, .solution = solution, .result = result, .mode = mode};
  SCOPED CellMean *means = NULL;
  double sums[2] = {0, 0};
  PetscCall(CellVectorsCreate(system, &work.vectors));
  PetscCall(PetscCalloc1(mesh->cellCount, &means));
  PetscCall(ErrorAgree(mesh->comm, EstimateCells(&work, errors, means)));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    sums[0] += means[cell].weight, sums[1] += means[cell].weight * means[cell].mean;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, mesh->comm));
  *variation = solution->totals.energy;
  if (sums[0] == 0) return 0;
  *variation = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const double excess = means[cell].mean - sums[1] / sums[0];
    *variation += errors[cell].energy + means[cell].weight * excess * excess;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, variation, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  for (PetscInt cell = 0; cell < mesh->cellCount && solution->totals.energy > 0; cell++)
    errors[cell].error += means[cell].fitError * fmin(*variation / solution->totals.energy, 1);
  return 0;
}
