/* Each span is tested with the waves of the next few degrees. Each has energy 1 in a half plane, so
 * the squares of the flux's jump against them, over the diffusion on both sides, are the error that they would remove.
 * Their decay extrapolates to the rest. In a cell that has no misfit, the same sums for its own flux tell how much of
 * it the nodes miss. */
#include "adapt/span_errors.h"

/* Moments that fall more slowly than this are extrapolated as if they did not; SingularFactor and EndFactor cover them.
 */
static const double slowestDecay = 0.8;
/* The nodes resolve the flux for two more degrees than the extra waves have, and alias this share of the rest. */
static const double aliasedShare = 0.25;

/* Sums of squares over the lower and the upper half of the extra waves, and of products of neighbours. */
typedef struct {
  double lower, upper, neighbours;
} Tail;

/* What the cells at a span add up. In memory, the flux against each extra wave follows; at a contact, so does the part
 * of that from the cell on face 0. */
typedef struct {
  double stiffness, diffusion;
  double firstStiffness; /* that of the cell on face 0 of a contact */
  Tail own;
} SpanSums;

enum { SUMS_SIZE = sizeof(SpanSums) / sizeof(double) };

typedef struct {
  const System *system;
  const Solution *solution;
  PetscInt *starts;
  double *sums, *fluxes;
  CellVectors vectors;
  Arena arena;
} SpanWork;

static void WorkDestroy(SpanWork *work) {
  (void)PetscFree(work->starts);
  (void)PetscFree(work->sums);
  (void)PetscFree(work->fluxes);
  CellVectorsDestroy(&work->vectors);
  ArenaDestroy(&work->arena);
}

static void TailAdd(Tail *tail, int count, const double values[], double weight) {
  for (int k = 0; k < count; k++) {
    *(2 * k < count ? &tail->lower : &tail->upper) += weight * values[k] * values[k];
    if (k) tail->neighbours += weight * values[k] * values[k - 1];
  }
}

static double TailDecay(const Tail *tail) {
  return tail->upper < slowestDecay * tail->lower ? tail->upper / tail->lower : slowestDecay;
}

static double TailBeyond(const Tail *tail) {
  return tail->upper * TailDecay(tail) / (1 - TailDecay(tail));
}

/* Data with a kink or a narrow peak have most of their tail far out, where it sums to `far`. */
static void TailStretch(Tail *tail, double far) {
  const double near = tail->lower + tail->upper;
  tail->upper = PetscMax(tail->upper, far);
  if (near > 0) tail->neighbours *= (tail->lower + tail->upper) / near;
}

/* The largest part of a span's error decides how it is refined. */
static void AddError(SpanError *span, double error, const Tail *tail) {
  if (error > span->error) {
    span->decay = (float)TailDecay(tail);
    span->side = tail->neighbours == 0 ? 0 : (float)(tail->neighbours / (tail->lower + tail->upper));
  }
  span->error += error;
}

static int RowSize(const System *system, PetscInt edge, const EdgeTraces *traces) {
  return SUMS_SIZE + FaceCount(&system->d->sectors, edge) * TracesExtraCount(traces);
}

static SpanSums *SumsAt(const SpanWork *work, PetscInt edge, const EdgeTraces *traces, int span, double **jump) {
  double *row = work->sums + work->starts[edge] + (size_t)span * (size_t)RowSize(work->system, edge, traces);
  *jump = row + SUMS_SIZE;
  return (SpanSums *)row;
}

static void AddCell(SpanWork *work, PetscInt cell) {
  const System *system = work->system;
  const CellState *state = SystemCell(system, cell);
  const Record *record = state->record;
  const Shape shape = MeshShape(system->mesh, cell);
  SystemFetchNext(system, cell, RECORD_EXTRAS);
  CellVectorsGather(system, cell, work->solution->u, &work->vectors);
  const CentredCell centred = CellCentre(system, cell, work->vectors.g);
  RecordExtraFluxes(record, work->vectors.g, centred.level, centred.source, work->fluxes);

  const double *fluxes = work->fluxes;
  const float *thickness = record->thickness;
  for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
    const EdgeTraces traces = SpaceEdge(&system->d->space, side->edge);
    const int count = TracesExtraCount(&traces);
    /* The cell round a mirror with a constant value meets that condition exactly. */
    const bool isHole = shape.sideCount > 1;
    if (traces.mirror && traces.fixed && isHole) break;
    for (int span = 0; span < traces.spanCount; span++, fluxes += count) {
      const double diffusion = state->diffusion * RecordSpanDiffusion(record, (int)(thickness - record->thickness));
      double *jump;
      SpanSums *sums = SumsAt(work, side->edge, &traces, span, &jump);
      if (ContactAt(&system->contacts, side->edge) && !side->reversed) {
        sums->firstStiffness += diffusion * *thickness;
        for (int k = 0; k < count; k++) jump[count + k] += diffusion * fluxes[k];
      }
      sums->stiffness += diffusion * *thickness;
      sums->diffusion += diffusion / *thickness++;
      if (!record->misfit.size && !traces.mirror) TailAdd(&sums->own, count, fluxes, diffusion);
      for (int k = 0; k < count; k++) jump[k] += diffusion * fluxes[k];
    }
  }
}

/* The part of the Dirichlet data beyond the span's degree, and its first-order effect on the energy. */
static void AddDataError(const EdgeTraces *traces, int span, Dense series, const SpanSums *sums, const double flux[],
                         SpanError *error) {
  const int first = WaveCount(TracesArePeriodic(traces), traces->spans[span].degree), count = TracesExtraCount(traces);
  double energy = 0, power = 0;
  Tail tail = {0};
  for (int k = first; k < series.rows; k++) energy += series.values[k] * series.values[k];
  for (int k = 0; k < count; k++) power += 2 * series.values[first + k] * flux[k];
  TailAdd(&tail, count, series.values + first, 1);
  TailStretch(&tail, energy - tail.lower - tail.upper);
  AddError(error, (sums->diffusion * energy + fabs(power) / (1 - TailDecay(&tail))), &tail);
}

/* At a singularity r^s the error falls like degree^(-4 s), so a share of it that grows like 1 / s lies closer to the
 * vertex than the extra waves can see. */
static double SingularFactor(const System *system, PetscInt edge, const Span *span) {
  double exponent = 1;
  for (int end = 0; end < 2; end++) {
    const VertexState *vertex = SpanVertex(system->d, edge, span, end);
    if (vertex) exponent = PetscMin(exponent, PetscMax(vertex->exponent, LEAST_EXPONENT));
  }
  return 1 + 2 * (1 / exponent - 1);
}

/* Where the flux is not smooth at an end of the span, as where Neumann data jump, its moments keep their sign from one
 * extra wave to the next but one, and fall to about a quarter. Such waves cancel much of each other's energy, so the
 * squares miss a share of the error that grows with the degree. */
static double EndFactor(const EdgeTraces *traces, int span, const double jump[]) {
  const double lower = jump[0] * jump[0] + jump[1] * jump[1], echo = jump[0] * jump[2] + jump[1] * jump[3];
  if (TracesArePeriodic(traces) || echo <= 0) return 1;
  return 1 + PetscMin(4 * echo / lower, 1) * (traces->spans[span].degree - 2) / 6;
}

/* No space resolves a step: it becomes a ramp over the last span. An error at a distance r from a vertex with the
 * exponent s reaches the distance R with (r / R)^(2 s) of its energy. */
static double StepWeight(const Discretization *d, PetscInt edge, const Span *span) {
  double weight = 1;
  for (int end = 0; end < 2 && d->mesh->edges[edge].ends[0] >= 0; end++) {
    const VertexState *vertex = &d->vertices[d->mesh->edges[edge].ends[end]];
    const double reach = (end ? 1 - span->start : span->end) / VERTEX_ZONE;
    if (vertex->step && reach < 1) weight = pow(reach, 2 * PetscMax(vertex->exponent, LEAST_EXPONENT));
  }
  return weight;
}

/* At a contact each extra wave comes twice. The sum of the two fluxes tests them moving together, as on any edge. This
 * is the rest: the mismatch d between the contact's flux and the cells' removes d^2 / (s + m), where s is the
 * stiffness of the two cells in series and m that of the contact. Where m dominates the norm is that of L2. There the
 * first waves see only 1 / degree of a layer at an end of the span, and the others nothing of its slow decay. A thin
 * coat carries a flux from its end into such a layer, whose stiffness is sqrt(s m) whatever the degree. */
static void AddContactError(SpanWork *work, PetscInt edge, int span, SpanError *error) {
  const System *system = work->system;
  const Contact *contact = ContactAt(&system->contacts, edge);
  const EdgeTraces traces = SpaceEdge(&system->d->space, edge);
  const int count = TracesExtraCount(&traces), first = span * count;
  double *both, mismatch[2 * EXTRA_DEGREES] = {0}, scaled[2 * EXTRA_DEGREES] = {0};
  const SpanSums *sums = SumsAt(work, edge, &traces, span, &both);
  const double share = sums->firstStiffness / sums->stiffness,
               series = share * (sums->stiffness - sums->firstStiffness);
  const bool periodic = TracesArePeriodic(&traces);
  for (int k = 0; k < count; k++) {
    mismatch[k] = both[count + k] - share * both[k] +
                  ContactFlux(contact, contact->mass.matrix.columns + first + k, work->vectors.g);
    const double m = contact->conductance * contact->mass.squares[first + k];
    scaled[k] = mismatch[k] / sqrt(series + (periodic ? m : fmin(m / traces.spans[span].degree, sqrt(series * m))));
  }
  Tail tail = {0};
  TailAdd(&tail, count, scaled, 1);
  const double singular = SingularFactor(system, edge, &traces.spans[span]);
  const double sum = tail.lower + tail.upper + TailBeyond(&tail);
  const double dominance = contact->conductance * contact->mass.squares[first] / series;
  const bool unresolvedLayer = !periodic && sqrt(dominance) > traces.spans[span].degree;
  if (unresolvedLayer || (singular > 1 && dominance > 1)) TailStretch(&tail, tail.lower);
  AddError(error, PetscMax(singular, EndFactor(&traces, span, mismatch)) * sum, &tail);
}

/* The extra waves of a polynomial span are not orthogonal in energy, so a jump that decays slowly shows as moments that
 * fall to a quarter. One step of Gram-Schmidt gives the tail that says how the error will fall. */
static Tail OrthonormalTail(const EdgeTraces *traces, const double jump[], double weight) {
  /* Minus the Cholesky factor of their energies, two below its diagonal, over the diagonal. */
  const double overlap = 0.45;
  const double moments[EXTRA_DEGREES] = {jump[0], jump[1], jump[2] + overlap * jump[0], jump[3] + overlap * jump[1]};
  Tail tail = {0};
  TailAdd(&tail, TracesExtraCount(traces), TracesArePeriodic(traces) ? jump : moments, weight);
  return tail;
}

static PetscErrorCode AddEdgeErrors(SpanWork *work, PetscInt edge, SpanError errors[]) {
  const System *system = work->system;
  const EdgeTraces traces = SpaceEdge(&system->d->space, edge);
  const EdgeTerm *term = system->terms.ofEdge[edge];
  const int count = TracesExtraCount(&traces);
  const int functions = term && term->load ? EdgeVectorsGather(system, edge, work->solution->u, &work->vectors) : 0;
  if (ContactAt(&system->contacts, edge)) (void)JumpVectorsGather(system, edge, work->solution->u, &work->vectors);
  for (int span = 0; span < traces.spanCount; span++) {
    const double singular = SingularFactor(system, edge, &traces.spans[span]);
    double *jump;
    const SpanSums *sums = SumsAt(work, edge, &traces, span, &jump);
    /* The nodes resolve the flux well past the extra waves. */
    AddError(&errors[span], singular * aliasedShare * TailDecay(&sums->own) * TailBeyond(&sums->own), &sums->own);
    if (term && term->series) AddDataError(&traces, span, term->series[span], sums, jump, &errors[span]);
    if (traces.fixed || (term && term->series)) continue;
    if (ContactAt(&system->contacts, edge)) AddContactError(work, edge, span, &errors[span]);
    for (int k = 0; k < count && functions; k++)
      jump[k] -= EdgeTermFlux(term, functions + span * count + k, work->vectors.g);
    Tail tail = {0};
    TailAdd(&tail, count, jump, 1 / sums->stiffness);
    double unseen = 0;
    if (functions) PetscCall(EdgeTermUnseen(system->d, &work->arena, edge, span, work->vectors.g, &unseen));
    unseen /= sums->stiffness;
    const double error = tail.lower + tail.upper + PetscMax(TailBeyond(&tail), unseen);
    tail = OrthonormalTail(&traces, jump, 1 / sums->stiffness);
    TailStretch(&tail, unseen);
    AddError(&errors[span], PetscMax(singular, EndFactor(&traces, span, jump)) * error, &tail);
  }
  return 0;
}

static PetscErrorCode WorkCreate(const System *system, SpanWork *work) {
  LacunaMesh mesh = system->mesh;
  int mostExtras = 0;
  PetscCall(CellVectorsCreate(system, &work->vectors));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &work->starts));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const EdgeTraces traces = SpaceEdge(&system->d->space, edge);
    work->starts[edge + 1] = work->starts[edge] + traces.spanCount * RowSize(system, edge, &traces);
  }
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    mostExtras = PetscMax(mostExtras, SystemCell(system, cell)->record->extraCount);
  PetscCall(PetscMalloc1(mostExtras, &work->fluxes));
  return PetscCalloc1(work->starts[mesh->edgeCount], &work->sums);
}

PetscErrorCode SpanErrorsEstimate(const System *system, const Solution *solution, SpanError errors[]) {
  LacunaMesh mesh = system->mesh;
  const Space *space = &system->d->space;
  SCOPED_BY(WorkDestroy) SpanWork work = {.system = system, .solution = solution};
  PetscCall(WorkCreate(system, &work));
  PetscCall(PetscArrayzero(errors, space->firstSpans[mesh->edgeCount]));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) AddCell(&work, cell);
  PetscCall(EdgeRowsShare(mesh, work.starts, MPI_SUM, work.sums));
  PetscErrorCode code = 0;
  for (PetscInt edge = 0; edge < mesh->edgeCount && !code; edge++) {
    code = AddEdgeErrors(&work, edge, errors + space->firstSpans[edge]);
    for (PetscInt k = space->firstSpans[edge]; k < space->firstSpans[edge + 1]; k++)
      errors[k].error *= StepWeight(system->d, edge, &space->spans[k]);
  }
  return ErrorAgree(mesh->comm, code);
}
