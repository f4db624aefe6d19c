/* Each span is tested with the modes of the next few degrees. Each has energy 1 in a half plane, so
 * the squares of the flux's jump against them, over the diffusion on both sides, are the error that they would remove.
 * Their decay extrapolates to the rest. The same sums for one cell's own flux tell how much of it the nodes miss. */
#include "adapt/estimate.h"

#include "base/event.h"
#include "mesh/positions.h"
#include "result/field.h"

/* Sums of squares over the lower and the upper half of the extra modes, and of products of neighbours. */
typedef struct {
  double lower, upper, lean;
} Tail;

/* What the cells at a span add up. In memory, the flux against each extra mode follows. */
typedef struct {
  double stiffness, diffusion;
  Tail own;
} SpanSums;

enum { SUMS_SIZE = sizeof(SpanSums) / sizeof(double) };

typedef struct {
  const System *system;
  const Solution *solution;
  double scale; /* from energy to relative error, with the safety factor */
  PetscInt *starts;
  double *sums, *fluxes;
  CellVectors vectors;
  Arena arena;
} EstimateWork;

static void WorkDestroy(EstimateWork *work) {
  (void)PetscFree(work->starts);
  (void)PetscFree(work->sums);
  (void)PetscFree(work->fluxes);
  CellVectorsDestroy(&work->vectors);
  ArenaDestroy(&work->arena);
}

void EstimateDestroy(Estimate *estimate) {
  (void)PetscFree(estimate->spans);
  (void)PetscFree(estimate->cells);
}

static void TailAdd(Tail *tail, int count, const double values[], double weight) {
  for (int k = 0; k < count; k++) {
    *(2 * k < count ? &tail->lower : &tail->upper) += weight * values[k] * values[k];
    if (k) tail->lean += weight * values[k] * values[k - 1];
  }
}

static double TailDecay(const Tail *tail) {
  return tail->upper < 0.8 * tail->lower ? tail->upper / tail->lower : 0.8;
}

static double TailBeyond(const Tail *tail) {
  return tail->upper * TailDecay(tail) / (1 - TailDecay(tail));
}

/* Data with a kink or a narrow peak have most of their tail far out, where it sums to `far`. */
static void TailStretch(Tail *tail, double far) {
  const double near = tail->lower + tail->upper;
  tail->upper = PetscMax(tail->upper, far);
  if (near > 0) tail->lean *= (tail->lower + tail->upper) / near;
}

/* The largest part of a span's error decides how it is refined. */
static void Charge(SpanError *span, double error, const Tail *tail) {
  if (error > span->error) {
    span->decay = (float)TailDecay(tail);
    span->lean = tail->lean == 0 ? 0 : (float)(tail->lean / (tail->lower + tail->upper));
  }
  span->error += error;
}

static SpanSums *SumsAt(const EstimateWork *work, PetscInt edge, const EdgeTraces *traces, int span, double **jump) {
  double *row = work->sums + work->starts[edge] + (size_t)span * (size_t)(SUMS_SIZE + TracesExtraCount(traces));
  *jump = row + SUMS_SIZE;
  return (SpanSums *)row;
}

/* Making the stiffness matrix symmetric leaves a residual; and the cell's own check measured what else it errs by. */
static double QuadratureError(EstimateWork *work, PetscInt cell) {
  const CellState *state = SystemCell(work->system, cell);
  const Record *record = state->record;
  const Enclosure *enclosure = work->system->enclosures.ofCell[cell];
  CellVectors *v = &work->vectors;
  double error = 0, energy = state->source * state->source * record->bubbleEnergy;
  RecordMultiplySkew(record, v->g, v->y);
  for (int i = 0; i < record->size; i++) {
    const double skew = v->y[i] + state->source * record->skewLoad[i], diagonal = AT(record->matrix, i, i);
    v->y[i] = skew * skew / PetscMax(diagonal, 0.1);
    if (work->system->numbering.globals[v->entries[i]] >= 0) error += v->y[i];
  }
  for (int k = 0; enclosure && k < enclosure->count; k++) error += v->y[enclosure->functions[k]];
  RecordMultiply(record, v->g, v->y);
  for (int i = 0; i < record->size; i++) energy += v->g[i] * v->y[i];
  v->g[record->size] = state->source;
  return state->diffusion * (error + MisfitFormError(&record->misfit, v->g) + record->defect * fabs(energy));
}

static void AddCell(EstimateWork *work, PetscInt cell, CellError *error) {
  const System *system = work->system;
  const CellState *state = SystemCell(system, cell);
  const Record *record = state->record;
  const Shape shape = MeshShape(system->mesh, cell);
  CellVectorsGather(system, cell, work->solution->u, &work->vectors);
  const double level = RecordCentre(record, work->vectors.g);
  RecordExtraFluxes(record, work->vectors.g, level, state->source, work->fluxes);
  error->quadrature += work->scale * QuadratureError(work, cell);
  if (!record->reacts) error->interior += work->scale * state->fit.error;

  const double *fluxes = work->fluxes;
  const float *thickness = record->thickness;
  for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
    const EdgeTraces traces = SpaceEdge(&system->d->space, side->edge);
    const int count = TracesExtraCount(&traces);
    for (int span = 0; span < traces.spanCount; span++, fluxes += count) {
      double *jump;
      SpanSums *sums = SumsAt(work, side->edge, &traces, span, &jump);
      sums->stiffness += state->diffusion * *thickness;
      sums->diffusion += state->diffusion / *thickness++;
      TailAdd(&sums->own, count, fluxes, state->diffusion);
      for (int k = 0; k < count; k++) jump[k] += state->diffusion * fluxes[k];
    }
  }
}

/* The part of the Dirichlet data beyond the span's degree, and its first-order effect on the energy. */
static void ChargeData(const EstimateWork *work, const EdgeTraces *traces, int span, Dense series, const SpanSums *sums,
                       const double flux[], SpanError *error) {
  const int first = ModeCount(TracesArePeriodic(traces), traces->spans[span].degree), count = TracesExtraCount(traces);
  double energy = 0, power = 0;
  Tail tail = {0};
  for (int k = first; k < series.rows; k++) energy += series.values[k] * series.values[k];
  for (int k = 0; k < count; k++) power += 2 * series.values[first + k] * flux[k];
  TailAdd(&tail, count, series.values + first, 1);
  TailStretch(&tail, energy - tail.lower - tail.upper);
  Charge(error, work->scale * (sums->diffusion * energy + fabs(power) / (1 - TailDecay(&tail))), &tail);
}

/* At a singularity most of the error lies closer to the vertex than the extra modes can see. */
static double SingularFactor(const System *system, PetscInt edge, const Span *span) {
  double exponent = 1;
  for (int end = 0; end < 2; end++) {
    const VertexState *vertex = SpanVertex(system->d, edge, span, end);
    if (vertex) exponent = PetscMin(exponent, PetscMax(vertex->exponent, 0.02));
  }
  return 1 + 2 * (1 / exponent - 1);
}

/* Where the flux is not smooth at an end of the span, as where Neumann data jump, its moments keep their sign from one
 * extra mode to the next but one, and fall to about a quarter. Such modes cancel much of each other's energy, so the
 * squares miss a share of the error that grows with the degree. */
static double EndFactor(const EdgeTraces *traces, int span, const double jump[]) {
  const double lower = jump[0] * jump[0] + jump[1] * jump[1], echo = jump[0] * jump[2] + jump[1] * jump[3];
  if (TracesArePeriodic(traces) || echo <= 0) return 1;
  return 1 + PetscMin(4 * echo / lower, 1) * (traces->spans[span].degree - 2) / 6;
}

static PetscErrorCode ChargeEdge(EstimateWork *work, PetscInt edge, SpanError errors[]) {
  const System *system = work->system;
  const EdgeTraces traces = SpaceEdge(&system->d->space, edge);
  const EdgeTerm *term = system->terms.ofEdge[edge];
  const int count = TracesExtraCount(&traces);
  const int functions = term && term->load ? EdgeVectorsGather(system, edge, work->solution->u, &work->vectors) : 0;
  for (int span = 0; span < traces.spanCount; span++) {
    const double singular = SingularFactor(system, edge, &traces.spans[span]), scale = work->scale * singular;
    double *jump;
    const SpanSums *sums = SumsAt(work, edge, &traces, span, &jump);
    /* The nodes resolve the flux well past the extra modes. */
    Charge(&errors[span], scale * 0.25 * TailDecay(&sums->own) * TailBeyond(&sums->own), &sums->own);
    if (term && term->series) ChargeData(work, &traces, span, term->series[span], sums, jump, &errors[span]);
    if (traces.fixed || (term && term->series)) continue;
    for (int k = 0; k < count && functions; k++)
      jump[k] -= EdgeTermFlux(term, functions + span * count + k, work->vectors.g);
    Tail tail = {0};
    TailAdd(&tail, count, jump, 1 / sums->stiffness);
    double unseen = 0;
    if (functions) PetscCall(EdgeTermUnseen(system->d, &work->arena, edge, span, work->vectors.g, &unseen));
    unseen /= sums->stiffness;
    const double error = tail.lower + tail.upper + PetscMax(TailBeyond(&tail), unseen);
    TailStretch(&tail, unseen);
    Charge(&errors[span], work->scale * PetscMax(singular, EndFactor(&traces, span, jump)) * error, &tail);
  }
  return 0;
}

/* With reaction the Laplacian is no longer the source, and f + a Laplace u - c u has to be sampled. */
static PetscErrorCode InteriorResidual(const System *system, LacunaResult result, PetscInt cell, Field field,
                                       Arena *arena, Samples *samples, double *energy) {
  const CellState *state = SystemCell(system, cell);
  const Frame *frame = &result->frames[cell];
  const double reaction = CellMaterial(system->d, cell)->reaction;
  const Dense laplacian =
      DenseView(state->record->laplacian.rows, 1, result->laplacians + result->firstLaplacians[cell]);
  double *u;
  PetscCall(ArenaReset(arena));
  PetscCall(SourceSample(arena, system->d, cell, state->choice.bubbleDegree, true, samples));
  PetscCall(ArenaTake(arena, samples->rule.count, &u));
  PetscCall(FieldSetCell(field, cell, 0));
  PetscCall(FieldEvaluate(field, samples->rule.count, samples->rule.points, u, NULL));
  for (int i = 0; i < samples->rule.count; i++) samples->values[i] -= reaction * u[i];
  PetscCall(SamplesAddPolynomial(arena, frame, state->diffusion / state->area, laplacian, samples));
  *energy = 0.25 * SamplesSquare(samples) *
            PetscMin(OscillationWeight(frame, state->diffusion, state->choice.bubbleDegree - 2), 1 / reaction);
  return 0;
}

static PetscErrorCode AddReactions(const EstimateWork *work, LacunaResult result, CellError errors[]) {
  SCOPED_BY(FieldDestroy) Field field = NULL;
  SCOPED_BY(ArenaDestroy) Arena arena = {0};
  SCOPED_BY(SamplesDestroy) Samples samples = {0};
  for (PetscInt cell = 0; cell < work->system->mesh->cellCount; cell++) {
    double energy;
    if (!SystemCell(work->system, cell)->record->reacts) continue;
    if (!field) PetscCall(FieldCreate(result, &field));
    PetscCall(InteriorResidual(work->system, result, cell, field, &arena, &samples, &energy));
    errors[cell].interior += work->scale * energy;
  }
  return 0;
}

/* The root of the energy that a cell's surplus of source gives: nearby, and far off if it acts as the true load does.
 */
static double SurplusEffect(EstimateWork *work, PetscInt cell, double level, double energy) {
  const System *system = work->system;
  const CellState *state = SystemCell(system, cell);
  if (state->fit.surplus == 0) return 0;
  const Shape shape = MeshShape(system->mesh, cell);
  CellVectorsGather(system, cell, work->solution->u, &work->vectors);
  const double mean = CellIntegral(state, work->vectors.g) / ShapeArea(&shape);
  return state->fit.surplus * (0.5 / sqrt(state->diffusion) + fabs(mean - level) / sqrt(energy));
}

/* Unlike the rest of a fit's error, these are felt across the mesh, and so add up before they are squared. */
static PetscErrorCode AddSurpluses(EstimateWork *work, double energy, CellError errors[]) {
  const System *system = work->system;
  const ValueRange range = system->d->dirichletRange;
  const double level =
      range.low <= range.high ? (range.low + range.high) / 2 : work->solution->totals.integral / system->mesh->area;
  double sums[2] = {0, 0};
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const double effect = SurplusEffect(work, cell, level, energy);
    sums[0] += effect, sums[1] += effect * effect;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  for (PetscInt cell = 0; cell < system->mesh->cellCount && sums[1] > 0; cell++) {
    const double effect = SurplusEffect(work, cell, level, energy);
    errors[cell].interior += work->scale * effect * effect * (1 + sums[0] * sums[0] / sums[1]);
  }
  return 0;
}

static PetscErrorCode WorkCreate(const System *system, EstimateWork *work) {
  LacunaMesh mesh = system->mesh;
  int mostExtras = 0;
  PetscCall(CellVectorsCreate(system, &work->vectors));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &work->starts));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const EdgeTraces traces = SpaceEdge(&system->d->space, edge);
    work->starts[edge + 1] = work->starts[edge] + traces.spanCount * (SUMS_SIZE + TracesExtraCount(&traces));
  }
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    mostExtras = PetscMax(mostExtras, SystemCell(system, cell)->record->extraCount);
  PetscCall(PetscMalloc1(mostExtras, &work->fluxes));
  return PetscMalloc1(work->starts[mesh->edgeCount], &work->sums);
}

static PetscErrorCode AddUp(const System *system, Estimate *estimate) {
  LacunaMesh mesh = system->mesh;
  double sum = 0, worst = -1;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (PetscInt k = system->d->space.firstSpans[edge];
         k < system->d->space.firstSpans[edge + 1] && mesh->edges[edge].master; k++) {
      const Span *span = &system->d->space.spans[k];
      sum += estimate->spans[k].error;
      if (estimate->spans[k].error <= worst) continue;
      worst = estimate->spans[k].error;
      const double lean = estimate->spans[k].lean;
      estimate->worstAt = CurvePoint(&mesh->curves[edge], lean > 0.4    ? span->end
                                                          : lean < -0.4 ? span->start
                                                                        : (span->start + span->end) / 2);
    }
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const double error = estimate->cells[cell].quadrature + estimate->cells[cell].interior;
    sum += error;
    if (error > worst) worst = error, estimate->worstAt = CellPosition(mesh, cell);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  estimate->total += estimate->solver + sum;
  return FindHeaviest(mesh->comm, &worst, &estimate->worstAt);
}

static bool HasRobin(const Discretization *d) {
  for (int label = 0; label < d->mesh->labels.count; label++)
    if (d->equation.conditions[label].kind == CONDITION_ROBIN) return true;
  return false;
}

PetscErrorCode EstimateCreate(const System *system, const Solutions *solutions, LacunaResult result,
                              Estimate *estimate) {
  IN_EVENT(EVENT_ESTIMATE);
  /* The reported energy leaves Robin terms out, and so errs by more than the norm in which they count. */
  const double safety = HasRobin(system->d) ? 6 : 2;
  LacunaMesh mesh = system->mesh;
  SCOPED_BY(WorkDestroy) EstimateWork work = {.system = system};
  PetscCall(WorkCreate(system, &work));
  PetscCall(PetscCalloc1(system->d->space.firstSpans[mesh->edgeCount], &estimate->spans));
  PetscCall(PetscCalloc1(mesh->cellCount, &estimate->cells));
  estimate->energy = INFINITY;
  estimate->total = 1e-14; /* for rounding */
  for (work.solution = solutions->items; work.solution < solutions->items + solutions->count; work.solution++) {
    /* Errors are measured against rounding where the solution is constant. */
    const Totals *totals = &work.solution->totals;
    const bool varies = totals->energy > (totals->loads > 0 ? 0 : totals->noise);
    const double energy = varies ? totals->energy : totals->noise / 1e-16 + 1e-280;
    estimate->energy = PetscMin(estimate->energy, energy);
    work.scale = safety / energy;
    estimate->solver += work.scale * work.solution->algebraicError;
    PetscCall(PetscArrayzero(work.sums, work.starts[mesh->edgeCount]));
    for (PetscInt cell = 0; cell < mesh->cellCount; cell++) AddCell(&work, cell, &estimate->cells[cell]);
    PetscCall(AddSurpluses(&work, energy, estimate->cells));
    PetscCall(EdgeRowsShare(mesh, work.starts, MPI_SUM, work.sums));
    PetscErrorCode code = 0;
    for (PetscInt edge = 0; edge < mesh->edgeCount && !code; edge++)
      code = ChargeEdge(&work, edge, estimate->spans + system->d->space.firstSpans[edge]);
    PetscCall(ErrorAgree(mesh->comm, code));
  }
  PetscCall(ErrorAgree(mesh->comm, AddReactions(&work, result, estimate->cells)));
  return AddUp(system, estimate);
}
