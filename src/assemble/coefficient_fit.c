#include "assemble/coefficient_fit.h"

#include "assemble/coefficient_samples.h"
#include "base/event.h"
#include "cell/monomial_fit.h"
#include <float.h>

/* Most cells need no more than the first degree, and the samples are chosen for the second until it falls short. */
enum { FIRST_DEGREE = 6, USUAL_DEGREE = 10, DEGREE_STEP = 5 };

/* Some columns of the samples, and their polynomials so far. */
typedef struct {
  FitData data;
  Bivariate *fits;
  double *misfits; /* at each point, over its scale */
  double error, worst;
} PartsFit;

static PetscErrorCode MeasureMisfit(Arena *arena, const CoefficientSamples *samples, PartsFit *parts) {
  double *values;
  PetscCall(ArenaTake(arena, samples->count, &values));
  PetscCall(ArenaZeros(arena, samples->count, &parts->misfits));
  for (int k = 0; k < parts->data.values.columns; k++) {
    BivariateEvaluate(parts->fits[k], samples->count, samples->framed, values);
    for (int i = 0; i < samples->count; i++)
      parts->misfits[i] += fabs(values[i] - AT(parts->data.values, i, k)) / parts->data.scales[i];
  }
  parts->error = parts->worst = 0;
  for (int i = 0; i < samples->count; i++) {
    parts->error += samples->shares[i] * parts->misfits[i] * parts->misfits[i];
    parts->worst = PetscMax(parts->worst, parts->misfits[i]);
  }
  parts->error = sqrt(parts->error);
  return 0;
}

/* Whether products with the polynomials keep enough digits, and the fit lies between half and three halves of the
 * scale at every point, so that it is definite. */
static bool IsUsable(const PartsFit *parts) {
  static const double largestTerm = 1e6;
  for (int k = 0; k < parts->data.values.columns; k++)
    for (int i = 0; i < parts->fits[k].count; i++)
      if (!(fabs(parts->fits[k].terms[i]) <= largestTerm * parts->data.scales[0])) return false;
  return parts->worst < 0.5;
}

static PetscErrorCode TakeMeans(Arena *arena, const CoefficientSamples *samples, PartsFit *parts) {
  for (int k = 0; k < parts->data.values.columns; k++) {
    parts->fits[k].count = 1;
    PetscCall(ArenaZeros(arena, 1, &parts->fits[k].terms));
    for (int i = 0; i < samples->count; i++) *parts->fits[k].terms += samples->shares[i] * AT(parts->data.values, i, k);
  }
  return MeasureMisfit(arena, samples, parts);
}

/* The points that a fit is not made from check it. Where no polynomial is usable, the mean stands in. */
static PetscErrorCode FitParts(Arena *arena, const CoefficientSamples *samples, int highest, double goal,
                               PartsFit *parts) {
  PetscCall(TakeMeans(arena, samples, parts));
  for (int degree = PetscMin(FIRST_DEGREE, highest); parts->error > goal;
       degree = PetscMin(degree + DEGREE_STEP - (degree < USUAL_DEGREE), highest)) {
    Bivariate fits[PART_COUNT];
    PartsFit trial = {.data = parts->data, .fits = fits};
    PetscCall(MonomialsFit(arena, &trial.data, degree, goal / 2, fits));
    PetscCall(MeasureMisfit(arena, samples, &trial));
    if (IsUsable(&trial) && trial.error < parts->error) {
      trial.fits = memcpy(parts->fits, fits, (size_t)trial.data.values.columns * sizeof *fits);
      *parts = trial;
    }
    if (degree == highest) break;
  }
  return 0;
}

static void NoteMisfit(const CoefficientSamples *samples, const PartsFit *parts, double goal, CoefficientFit *fit) {
  static const double grossMisfit = 0.01;
  fit->jumps |= parts->error > grossMisfit;
  if (fit->rough) return;
  fit->rough = parts->error > goal;
  fit->hotspot = SamplesHotspot(&(Samples){{.count = samples->count, .points = samples->points}, parts->misfits});
}

/* A multiple of the typical tensor needs one polynomial only. */
static PetscErrorCode FitDiffusion(Arena *arena, const CoefficientSamples *samples, int highest, double goal,
                                   CoefficientFit *fit) {
  double *least, deviation = 0;
  PetscCall(ArenaTake(arena, samples->count, &least));
  for (int i = 0; i < samples->count; i++) {
    const double deviator = Length(PointAt(AT(samples->values, i, PART_STRETCH), AT(samples->values, i, PART_SHEAR)));
    least[i] = PetscMax(AT(samples->values, i, PART_MEAN) - deviator, PETSC_MACHINE_EPSILON * deviator);
    deviation = PetscMax(deviation, deviator / least[i]);
  }
  const bool scalar = deviation <= goal / 2;
  PartsFit parts = {.data = {samples->framed, least, DenseColumns(samples->values, PART_MEAN, scalar ? 1 : 3)},
                    .fits = fit->coefficients.form.parts + PART_MEAN};
  PetscCall(FitParts(arena, samples, highest, goal, &parts));
  fit->diffusionError = parts.error + (scalar ? deviation : 0);
  NoteMisfit(samples, &parts, goal, fit);
  return 0;
}

/* Where the reaction is weak beside `usual`, its mean over the mesh, it needs fewer digits. */
static PetscErrorCode FitReaction(Arena *arena, const CoefficientSamples *samples, int highest, double goal,
                                  double usual, CoefficientFit *fit) {
  double *scales, largest = 0;
  PetscCall(ArenaTake(arena, samples->count, &scales));
  fit->reaction = 0;
  for (int i = 0; i < samples->count; i++) {
    fit->reaction += samples->shares[i] * AT(samples->values, i, PART_REACTION);
    largest = PetscMax(largest, AT(samples->values, i, PART_REACTION));
  }
  const double scale = PetscMax(PetscMax(fit->reaction, usual), PETSC_MACHINE_EPSILON * largest + DBL_MIN);
  for (int i = 0; i < samples->count; i++) scales[i] = scale;
  PartsFit parts = {.data = {samples->framed, scales, DenseColumns(samples->values, PART_REACTION, 1)},
                    .fits = fit->coefficients.form.parts + PART_REACTION};
  PetscCall(FitParts(arena, samples, highest, goal, &parts));
  fit->reactionError = parts.error * scale;
  NoteMisfit(samples, &parts, goal, fit);
  return 0;
}

static PetscErrorCode FitMaterial(Arena *arena, const Discretization *d, PetscInt cell, const Frame *frame, int highest,
                                  CoefficientFit *fit) {
  /* Rounding in the samples and in the fit is about this much. */
  static const double leastGoal = 3e-14;
  const double goal = PetscMax(d->accuracy.quadrature.tolerance, leastGoal);
  const double usual = d->meanReaction / (FrameDeterminant(frame) * MeanDiffusion(CellMaterial(d, cell)->diffusion));
  CoefficientSamples samples;
  PetscCall(CoefficientsSample(arena, d, cell, frame, highest, &samples));
  fit->varies |= samples.diffusionVaries || samples.reactionVaries;
  if (samples.diffusionVaries) PetscCall(FitDiffusion(arena, &samples, highest, goal, fit));
  if (samples.reactionVaries) PetscCall(FitReaction(arena, &samples, highest, goal, usual, fit));
  double least = INFINITY, largest = 0;
  for (int i = 0; i < samples.count; i++) {
    const double mean = AT(samples.values, i, PART_MEAN);
    const double deviator = fabs(AT(samples.values, i, PART_STRETCH)) + fabs(AT(samples.values, i, PART_SHEAR));
    least = PetscMin(least, mean), largest = PetscMax(largest, mean);
    fit->variation = PetscMax(fit->variation, fabs(mean - 1) + deviator);
  }
  fit->contrast = largest / least;
  return 0;
}

static PetscErrorCode Keep(Arena *memory, Bivariate *p) {
  const Bivariate scratch = *p;
  *p = (Bivariate){0};
  return scratch.count ? BivariateAdd(memory, 1, scratch, p) : 0;
}

PetscErrorCode CoefficientFitCreate(Arena *scratch, Arena *memory, const Discretization *d, PetscInt cell,
                                    int highestDegree, CoefficientFit *fit) {
  IN_EVENT(EVENT_SOURCE);
  const Material *material = CellMaterial(d, cell);
  const Shape shape = MeshShape(d->mesh, cell);
  const Frame frame = FrameOfShape(&shape, material->diffusion);
  const ArenaMark mark = ArenaGetMark(scratch);
  const bool revolves = d->equation.axisymmetric;
  const double radius = creal(frame.centre), reach = revolves ? 1 / (FrameDeterminant(&frame) * radius) : 0;
  double one = 1, reaction = material->reaction / (FrameDeterminant(&frame) * MeanDiffusion(material->diffusion));
  double measure[] = {1, reach * frame.matrix[3], -reach * frame.matrix[1]};
  const CoefficientFit constant = {
      .coefficients = {.form.parts = {[PART_MEAN] = {1, &one}, [PART_REACTION] = {reaction > 0, &reaction}},
                       .measure = {revolves ? 3 : 0, measure}},
      .highestDegree = highestDegree,
      .varies = revolves,
      .contrast = 1,
      .reaction = reaction};
  *fit = constant;
  if (MaterialVaries(material))
    PetscCall(FitMaterial(scratch, d, cell, &frame, PetscMin(highestDegree, USUAL_DEGREE), fit));
  if (fit->rough && highestDegree > USUAL_DEGREE) {
    *fit = constant;
    PetscCall(FitMaterial(scratch, d, cell, &frame, highestDegree, fit));
  }
  const Box bounds = ShapeBounds(&shape);
  fit->jumps &= SAMPLES_ACROSS_MESH * Length(bounds.high - bounds.low) < Length(d->mesh->box.high - d->mesh->box.low);
  fit->variation += MeasureSlope(&fit->coefficients);
  for (int part = 0; part < PART_COUNT; part++) PetscCall(Keep(memory, &fit->coefficients.form.parts[part]));
  PetscCall(Keep(memory, &fit->coefficients.measure));
  ArenaRelease(scratch, mark);
  return 0;
}
