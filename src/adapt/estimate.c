#include "adapt/estimate.h"

#include "base/event.h"
#include "linear/dual.h"
#include "mesh/positions.h"
#include "result/export.h"

#include <float.h>

/* The parts are estimates of the error itself, and may fall short of it by this factor (bench/accuracy.py). */
static const double safety = 2;
/* The rounding in a reported energy, relative to it. */
static const double rounding = 1e-14;
/* A variation of u with less than this share of its energy is lost in the rounding of fitted data, and one with less
 * than its square in that of u itself. */
static const double leastVariation = 1e-12;
/* Totals.noise is a generous bound. Rounding usually gives a constant less than this share of it. */
static const double likelyNoise = 1e-2;
/* A step of height J adds J^2 / angle to the energy for each e-fold of the spans towards it, of which there are at most
 * this many. The tolerance is relative to the rest. */
static const double stepEfolds = 35;
/* The diagonal of a cell's stiffness matrix is about 1, but for a function in a thin cell. */
static const double leastDiagonal = 0.1;

/* Of one solution, in energy. */
typedef struct {
  SpanError *spans;
  InteriorError *interiors;
  double *quadratures;
  double variation;
} SolutionErrors;

static void SolutionErrorsDestroy(SolutionErrors *errors) {
  (void)PetscFree(errors->spans);
  (void)PetscFree(errors->interiors);
  (void)PetscFree(errors->quadratures);
}

void EstimateDestroy(Estimate *estimate) {
  (void)PetscFree(estimate->spans);
  (void)PetscFree(estimate->cells);
}

static PetscInt SpanCount(const System *system) {
  return system->d->space.firstSpans[system->mesh->edgeCount];
}

/* Making the stiffness matrix symmetric leaves a residual. Cauchy's formula shows the error in this solution's energy,
 * and the cell's own check that in a known function's. */
static double QuadratureError(const System *system, PetscInt cell, const double u[], double energy, CellVectors *v) {
  const CellState *state = SystemCell(system, cell);
  const Record *record = state->record;
  const Enclosure *enclosure = system->enclosures.ofCell[cell];
  double error = 0;
  CellVectorsGather(system, cell, u, v);
  const double source = v->g[record->size] = CellCentre(system, cell, v->g).source;
  RecordMultiplySkew(record, v->g, v->y);
  for (int i = 0; i < record->size; i++) {
    const double skew = v->y[i] + source * record->skewLoad[i];
    v->y[i] = skew * skew / PetscMax(RecordColumn(record, i)[i], leastDiagonal);
    if (system->numbering.globals[v->entries[i]] >= 0) error += v->y[i];
  }
  for (int k = 0; enclosure && k < enclosure->count; k++) error += v->y[enclosure->functions[k]];
  return state->diffusion * (error + MisfitFormError(&record->misfit, v->g)) + record->defect * energy;
}

static PetscErrorCode SolutionErrorsCreate(const System *system, const Solution *solution, LacunaResult result,
                                           int mode, SolutionErrors *errors) {
  const PetscInt cellCount = system->mesh->cellCount;
  SCOPED_BY(CellVectorsDestroy) CellVectors vectors = {0};
  PetscCall(CellVectorsCreate(system, &vectors));
  PetscCall(PetscMalloc1(SpanCount(system), &errors->spans));
  PetscCall(PetscMalloc1(cellCount, &errors->interiors));
  PetscCall(PetscMalloc1(cellCount, &errors->quadratures));
  PetscCall(SpanErrorsEstimate(system, solution, errors->spans));
  PetscCall(InteriorErrorsEstimate(system, solution, result, mode, errors->interiors, &errors->variation));
  for (PetscInt cell = 0; cell < cellCount; cell++)
    errors->quadratures[cell] = QuadratureError(system, cell, solution->u, errors->interiors[cell].energy, &vectors);
  return 0;
}

static PetscErrorCode DualErrorsCreate(const DualProblem *dual, SolutionErrors *errors) {
  SCOPED_BY(ResultRelease) LacunaResult result = NULL;
  PetscCall(ResultFromSolutions(&dual->system, 1, &dual->solution, &result));
  return SolutionErrorsCreate(&dual->system, &dual->solution, result, 0, errors);
}

typedef enum { SOLUTION_CONSTANT, SOLUTION_VARIES, SOLUTION_MAY_VARY } Constancy;

/* Whether these values differ by more than their rounding. */
static bool Differ(double low, double high) {
  enum { ULPS = 64 };
  return high - low > ULPS * DBL_EPSILON * fmax(fabs(low), fabs(high));
}

/* The solution is constant if all data call for the same value: f / c, the Dirichlet values and the ambient values.
 * Data that vary in space may or may not. */
static Constancy JudgeConstancy(const Discretization *d) {
  double low = d->dirichletRange.low, high = d->dirichletRange.high;
  bool unknown = false;
  for (const Material *material = d->equation.materials; material < d->equation.materials + d->mesh->regions.count;
       material++) {
    const bool varies = DatumVaries(&material->varyingReaction) || DatumVaries(&material->source);
    unknown |= varies || (material->reaction == 0 && material->source.value != 0);
    if (varies || material->reaction == 0) continue;
    low = fmin(low, material->source.value / material->reaction);
    high = fmax(high, material->source.value / material->reaction);
  }
  for (const Condition *condition = d->equation.conditions; condition < d->equation.conditions + d->mesh->labels.count;
       condition++) {
    const bool robin = condition->kind == CONDITION_ROBIN;
    unknown |= robin ? DatumVaries(&condition->ambient) : !IsDirichlet(condition) && !DatumIsZero(&condition->value);
    if (robin && !DatumVaries(&condition->ambient))
      low = fmin(low, condition->ambient.value), high = fmax(high, condition->ambient.value);
  }
  return Differ(low, high) ? SOLUTION_VARIES : unknown || low > high ? SOLUTION_MAY_VARY : SOLUTION_CONSTANT;
}

/* What a solution's errors are relative to. It does not change when a constant is added to u. A solution that may be
 * constant is measured against rounding. */
static double ReferenceEnergy(const System *system, const Solution *solution, double variation) {
  static const double aboveUnderflow = 1e-280;
  const Totals *totals = &solution->totals;
  const Constancy constancy = JudgeConstancy(system->d);
  if (system->cells->form.mass) return PetscMax(solution->eigenvalue, EigenvalueScale(system->d));
  /* Separate pieces may each be constant, at different values. */
  const double noise = constancy == SOLUTION_VARIES ? likelyNoise * totals->noise : totals->noise;
  if (totals->energy <= (totals->loads > 0 ? 0 : noise)) return totals->noise / DBL_EPSILON + aboveUnderflow;
  if (constancy == SOLUTION_CONSTANT) return totals->energy;
  const double least = constancy == SOLUTION_VARIES ? leastVariation * leastVariation : leastVariation;
  return PetscMax(variation, least * totals->energy) / (system->d->hasSteps ? stepEfolds : 1);
}

/* From errors in energy to relative ones. */
typedef struct {
  double norm, product;
} ErrorScales;

/* The reported energy errs by |e|^2 - 2 a(e, e_dual); see dual.h. */
static double Relative(ErrorScales scales, double error, double dualError) {
  return scales.norm * error + 2 * scales.product * sqrt(error) * sqrt(dualError);
}

/* `dual` has no arrays if there is no dual problem. */
static PetscErrorCode AddSolution(const System *system, const Solution *solution, const SolutionErrors *own,
                                  const SolutionErrors *dual, Estimate *estimate) {
  LacunaMesh mesh = system->mesh;
  const PetscInt *firstSpans = system->d->space.firstSpans;
  const double energy = ReferenceEnergy(system, solution, own->variation);
  const ErrorScales scales = {safety / energy, safety / PetscMax(energy, solution->totals.energy)};
  double sum = 0;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (PetscInt k = firstSpans[edge]; k < firstSpans[edge + 1]; k++) {
      SpanError span = own->spans[k];
      span.error = Relative(scales, span.error, dual->spans ? dual->spans[k].error : 0);
      if (mesh->edges[edge].master) sum += span.error;
      if (span.error > estimate->spans[k].error) estimate->spans[k] = span;
    }
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    CellError *error = &estimate->cells[cell];
    const double quadrature = Relative(scales, own->quadratures[cell], dual->spans ? dual->quadratures[cell] : 0);
    const double interior = Relative(scales, own->interiors[cell].error, dual->spans ? dual->interiors[cell].error : 0);
    sum += quadrature + interior;
    error->quadrature = PetscMax(error->quadrature, quadrature);
    if (interior > error->interior) error->interior = interior, error->hotspot = own->interiors[cell].hotspot;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  const double solver = scales.norm * solution->algebraicError, total = sum + solver + rounding;
  estimate->energy = PetscMin(estimate->energy, energy);
  if (total > estimate->total || isnan(total)) estimate->total = total, estimate->solver = solver;
  return 0;
}

static PetscErrorCode FindWorst(const Discretization *d, Estimate *estimate) {
  LacunaMesh mesh = d->mesh;
  double worst = -1;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (PetscInt k = d->space.firstSpans[edge]; k < d->space.firstSpans[edge + 1] && mesh->edges[edge].master; k++) {
      const Span *span = &d->space.spans[k];
      const SpanError *error = &estimate->spans[k];
      if (error->error <= worst) continue;
      worst = error->error;
      const double share = fabsf(error->side) > CLEARLY_AT_END ? error->side > 0 : 0.5;
      estimate->worstAt = CurvePoint(&mesh->curves[edge], span->start + share * (span->end - span->start));
    }
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const CellError *error = &estimate->cells[cell];
    estimate->interior += error->interior;
    if (error->quadrature + error->interior <= worst) continue;
    worst = error->quadrature + error->interior;
    estimate->worstAt = error->interior > error->quadrature ? error->hotspot.centre : CellPosition(mesh, cell);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &estimate->interior, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  return FindHeaviest(mesh->comm, &worst, &estimate->worstAt);
}

PetscErrorCode EstimateCreate(const System *system, const Solutions *solutions, LacunaResult result,
                              Estimate *estimate) {
  IN_EVENT(EVENT_ESTIMATE);
  PetscCall(PetscCalloc1(SpanCount(system), &estimate->spans));
  PetscCall(PetscCalloc1(system->mesh->cellCount, &estimate->cells));
  estimate->energy = INFINITY;
  for (int mode = 0; mode < solutions->count; mode++) {
    const Solution *solution = &solutions->items[mode];
    SCOPED_BY(SolutionErrorsDestroy) SolutionErrors own = {0}, dual = {0};
    PetscCall(SolutionErrorsCreate(system, solution, result, mode, &own));
    if (solution->dual) PetscCall(DualErrorsCreate(solution->dual, &dual));
    PetscCall(AddSolution(system, solution, &own, &dual, estimate));
  }
  for (int k = 0; k < solutions->potentialCount; k++) {
    const DualProblem *dual = &solutions->potentials[k];
    SCOPED_BY(SolutionErrorsDestroy) SolutionErrors own = {0};
    PetscCall(DualErrorsCreate(dual, &own));
    PetscCall(AddSolution(&dual->system, &dual->solution, &own, &(SolutionErrors){0}, estimate));
  }
  return FindWorst(system->d, estimate);
}
