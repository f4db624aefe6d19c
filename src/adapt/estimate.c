#include "adapt/estimate.h"

#include "adapt/error_scales.h"
#include "adapt/reference_energy.h"
#include "base/event.h"
#include "linear/dual.h"
#include "mesh/positions.h"
#include "result/export.h"

#include <float.h>

/* The parts are estimates of the error itself, and may fall short of it by this factor (bench/accuracy.py). */
static const double safety = 2;
/* The rounding in a reported energy, relative to it. */
static const double rounding = 1e-14;
/* The diagonal of a cell's stiffness matrix is about 1, but for a function in a thin cell. */
static const double leastDiagonal = 0.1;

/* Of one solution, in energy. */
typedef struct {
  SpanError *spans;
  InteriorError *interiors;
  double *quadratures;
  double reference; /* what they are relative to */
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
 * and the cell's own check that in a known function's. In a thin cell the energy is a small sum of large terms, whose
 * roundings are independent. */
static double QuadratureError(const System *system, PetscInt cell, const double u[], double energy, CellVectors *v) {
  const CellState *state = SystemCell(system, cell);
  const Record *record = state->record;
  const Enclosure *enclosure = system->enclosures.ofCell[cell];
  double error = 0, squaredTerms = 0;
  SystemFetchNext(system, cell, RECORD_STIFFNESS | RECORD_VECTORS | RECORD_SKEW);
  CellVectorsGather(system, cell, u, v);
  const double source = v->g[record->size] = CellCentre(system, cell, v->g).source;
  RecordMultiplySkew(record, v->g, v->y);
  for (int i = 0; i < record->size; i++) {
    const double skew = v->y[i] + source * record->skewLoad[i];
    const double diagonal = RecordColumn(record, i)[i], term = diagonal * v->g[i] * v->g[i];
    v->y[i] = skew * skew / PetscMax(diagonal, leastDiagonal);
    squaredTerms += term * term;
    if (system->numbering.globals[v->entries[i]] >= 0) error += v->y[i];
  }
  for (int k = 0; enclosure && k < enclosure->count; k++) error += v->y[enclosure->functions[k]];
  error += DBL_EPSILON / 2 * sqrt(squaredTerms);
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
  double variation;
  PetscCall(InteriorErrorsEstimate(system, solution, result, mode, errors->interiors, &variation));
  PetscCall(ReferenceEnergy(system, solution, variation, &errors->reference));
  for (PetscInt cell = 0; cell < cellCount; cell++)
    errors->quadratures[cell] = QuadratureError(system, cell, solution->u, errors->interiors[cell].energy, &vectors);
  return 0;
}

static PetscErrorCode DualErrorsCreate(const DualProblem *dual, SolutionErrors *errors) {
  SCOPED_BY(ResultRelease) LacunaResult result = NULL;
  PetscCall(ResultFromSolutions(&dual->system, 1, &dual->solution, &result));
  return SolutionErrorsCreate(&dual->system, &dual->solution, result, 0, errors);
}

/* From errors in energy to relative ones. */
typedef struct {
  double norm, product;
} ErrorWeights;

/* The reported energy errs by |e|^2 - 2 a(e, e_dual); see dual.h. */
static double Relative(ErrorWeights weights, double error, double dualError) {
  return weights.norm * error + 2 * weights.product * sqrt(error) * sqrt(dualError);
}

/* `dual` has no arrays if there is no dual problem. */
static PetscErrorCode AddSolution(const System *system, const Solution *solution, const SolutionErrors *own,
                                  const SolutionErrors *dual, Estimate *estimate) {
  LacunaMesh mesh = system->mesh;
  const PetscInt *firstSpans = system->d->space.firstSpans;
  const double energy = own->reference;
  const ErrorWeights weights = {safety / energy, safety / PetscMax(energy, solution->totals.energy)};
  double sum = 0;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (PetscInt k = firstSpans[edge]; k < firstSpans[edge + 1]; k++) {
      SpanError span = own->spans[k];
      span.error = Relative(weights, span.error, dual->spans ? dual->spans[k].error : 0);
      if (mesh->edges[edge].master) sum += span.error;
      if (span.error > estimate->spans[k].error) estimate->spans[k] = span;
    }
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    CellError *error = &estimate->cells[cell];
    const double quadrature = Relative(weights, own->quadratures[cell], dual->spans ? dual->quadratures[cell] : 0);
    const double interior =
        Relative(weights, own->interiors[cell].error, dual->spans ? dual->interiors[cell].error : 0);
    sum += quadrature + interior;
    error->quadrature = PetscMax(error->quadrature, quadrature);
    if (interior > error->interior) error->interior = interior, error->hotspot = own->interiors[cell].hotspot;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  const double solver = weights.norm * solution->algebraicError, total = sum + solver + rounding;
  estimate->energy = PetscMin(estimate->energy, energy);
  /* Beside a weak contact the solver leaves only the rounding of u, which is then what the other parts see too. */
  const bool rounded = system->contacts.anyWeak && solver > system->d->accuracy.tolerance;
  if (total > estimate->total || isnan(total)) estimate->total = total, estimate->solver = rounded ? total : solver;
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
    if (!mode)
      PetscCall(ErrorScalesReport(system, solution, own.reference, 1 - rounding / estimate->total, &result->numbers));
  }
  for (int k = 0; k < solutions->potentialCount; k++) {
    const DualProblem *dual = &solutions->potentials[k];
    SCOPED_BY(SolutionErrorsDestroy) SolutionErrors own = {0};
    PetscCall(DualErrorsCreate(dual, &own));
    PetscCall(AddSolution(&dual->system, &dual->solution, &own, &(SolutionErrors){0}, estimate));
  }
  return FindWorst(system->d, estimate);
}
