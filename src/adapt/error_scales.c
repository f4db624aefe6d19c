#include "adapt/error_scales.h"

#include "result/flux.h"

/* The rounding of a sum of fluxes over its terms, and the root of the least estimate. */
static const double fluxRounding = 1e-14, leastRelativeError = 5e-8;

/* DIFFERENCED is the largest a |u| where a flux is taken from the normal derivative. */
enum { HIGHEST, MINUS_LOWEST, STIFFEST, MINUS_SOFTEST, STIFFEST_HELD, DIFFERENCED, EXTREME_COUNT };
enum { VOLUME, DIFFUSION_INTEGRAL, SWING_INTEGRAL, SUM_COUNT };

static void WidenExtremes(double extremes[2], double value) {
  extremes[0] = PetscMax(extremes[0], value), extremes[1] = PetscMax(extremes[1], -value);
}

/* The extremes of u are taken at the ends of the spans, and from its mean. The waves and the source's bubble add to how
 * far it varies in the cell. */
static void MeasureCell(const CellState *state, const double g[], double extremes[], double sums[]) {
  const Record *record = state->record;
  double volume = 0, own[2] = {-INFINITY, -INFINITY},
         amplitude = fabs(state->source) * sqrt(fabs(record->bubbleEnergy));
  for (int i = 0; i < record->size; i++)
    if (record->constant[i])
      WidenExtremes(own, g[i]), volume += state->area * record->integrals[i];
    else
      amplitude = PetscMax(amplitude, fabs(g[i]));
  if (volume > 0) WidenExtremes(own, CellIntegral(state, g) / volume);
  WidenExtremes(extremes + HIGHEST, own[0]);
  WidenExtremes(extremes + HIGHEST, -own[1]);
  sums[SWING_INTEGRAL] += volume * fmax(amplitude, (own[0] + own[1]) / 2);
  WidenExtremes(extremes + STIFFEST, state->diffusion);
  sums[VOLUME] += volume;
  sums[DIFFUSION_INTEGRAL] += state->diffusion * (volume / state->measure);
}

static bool HoldsValue(const Condition *condition) {
  return IsDirichlet(condition) || (condition && condition->kind == CONDITION_ROBIN);
}

static bool CellIsHeld(const System *system, PetscInt cell) {
  const Shape shape = MeshShape(system->mesh, cell);
  for (int side = 0; side < shape.sideCount; side++)
    if (HoldsValue(EdgeCondition(system->d, shape.sides[side].edge))) return true;
  return false;
}

/* A flux errs by at most |e| times the root of its label's conductance to the others that hold u. This is a bound on
 * that conductance where there is one other, at another value, or none. */
static double MostConductance(const Discretization *d, double energy) {
  double values[2] = {0, 0};
  int count = 0;
  for (int label = 0; label < d->mesh->labels.count; label++) {
    const Condition *condition = &d->equation.conditions[label];
    const Datum *datum = IsDirichlet(condition) ? &condition->value : &condition->ambient;
    if (!HoldsValue(condition)) continue;
    if (count == 2) return INFINITY;
    values[count++] = DatumVaries(datum) ? NAN : datum->value;
  }
  const double drop = fabs(values[1] - values[0]);
  return count < 2 ? 0 : drop > 0 ? energy / drop / drop : INFINITY;
}

/* In the plane, a function with the energy E varies by about sqrt(E / a) and carries the flux sqrt(E a). Both overstate
 * it in a slender domain or at a high contrast, where its range, and E over that, are the better measures. */
PetscErrorCode ErrorScalesReport(const System *system, const Solution *solution, double energy, double measuredShare,
                                 Numbers *numbers) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  const DirichletRange held = system->d->dirichletRange;
  double extremes[EXTREME_COUNT] = {held.high, -held.low, -INFINITY, -INFINITY, 0, 0}, sums[SUM_COUNT] = {0};
  PetscCall(CellVectorsCreate(system, &work));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    SystemFetchNext(system, cell, RECORD_VECTORS);
    CellVectorsGather(system, cell, solution->u, &work);
    const CellState *state = SystemCell(system, cell);
    MeasureCell(state, work.g, extremes, sums);
    if (CellIsHeld(system, cell)) extremes[STIFFEST_HELD] = fmax(extremes[STIFFEST_HELD], state->diffusion);
    if (solution->remainder && !state->record->reacts) (void)RecordCentre(state->record, work.g);
    for (int i = 0, count = FluxNeedsDerivative(system, cell) ? state->record->size : 0; i < count; i++)
      extremes[DIFFERENCED] = fmax(extremes[DIFFERENCED], state->diffusion * fabs(work.g[i]));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, EXTREME_COUNT, MPI_DOUBLE, MPI_MAX, system->mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, SUM_COUNT, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  const double norm = sqrt(energy), stiff = sqrt(extremes[STIFFEST]), soft = sqrt(-extremes[MINUS_SOFTEST]);
  const double range = fmax(extremes[HIGHEST] + extremes[MINUS_LOWEST], norm / stiff);
  const double size = fmin(range / 2, norm / soft);
  const double rounding = fluxRounding * fmax(extremes[DIFFERENCED], stiff * sqrt(solution->algebraicError));
  const double conductance = fmin(extremes[STIFFEST_HELD], MostConductance(system->d, energy));
  const double flux =
      fmax(fmax(energy / range, norm * sqrt(measuredShare * conductance)), rounding / leastRelativeError);
  /* The range may be that of a small peak. */
  const double integral = fmin(size * sums[VOLUME], sums[SWING_INTEGRAL]);
  double scales[SCALE_COUNT] = {[SCALE_U] = size,
                                [SCALE_GRADIENT] = norm / sqrt(sums[DIFFUSION_INTEGRAL]),
                                [SCALE_INTEGRAL] = numbers->of[QUANTITY_INTEGRAL].values ? integral : NAN,
                                [SCALE_FLUX] = numbers->of[QUANTITY_FLUX].values ? flux : NAN};
  for (int kind = 0; kind < SCALE_COUNT; kind++)
    if (isinf(scales[kind])) scales[kind] = NAN;
  return NumbersSet(numbers, QUANTITY_SCALE, SCALE_COUNT, scales);
}
