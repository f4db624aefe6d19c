#include "adapt/refine.h"

/* Errors are sorted into bins of half an octave, downwards from 1. */
enum { BIN_COUNT = 256, MOST_LAYERS = 8 };

/* The share of the tolerance to aim for, and that which the source's fit may use. */
static const double aim = 0.35, sourceShare = 0.05;

typedef struct {
  const Discretization *d;
  Cells *cells;
  const Estimate *estimate;
  double threshold;
  Space next;
} SpaceRefinement;

static void RefinementDestroy(SpaceRefinement *refinement) {
  SpaceDestroy(&refinement->next);
}

static const double mildExponent = 0.95;

static bool IsSingular(const VertexState *vertex) {
  return vertex && vertex->exponent < mildExponent;
}

/* The end of the span with the stronger singularity, or -1. If they are alike, the error's lean decides. */
static int SingularEnd(const Discretization *d, PetscInt edge, const Span *span, double lean, double *exponent) {
  double exponents[2];
  for (int end = 0; end < 2; end++) {
    const VertexState *vertex = SpanVertex(d, edge, span, end);
    exponents[end] = vertex ? vertex->exponent : 1;
  }
  int end = exponents[1] < exponents[0];
  if (PetscMax(exponents[0], exponents[1]) < mildExponent) end = lean > 0;
  *exponent = exponents[end];
  return *exponent < mildExponent ? end : -1;
}

/* Breakpoints are exact down to 2^-50 from either end, and near a vertex so are the nodes. Where Dirichlet data jump
 * no depth is enough, so a modest one is taken. */
static double ShortestSpan(const Discretization *d, PetscInt edge, const Span *span) {
  for (int end = 0; end < 2; end++) {
    const VertexState *vertex = SpanVertex(d, edge, span, end);
    if (vertex && vertex->conflict) return 0x1p-24;
  }
  const double clearance = d->mesh->edges[edge].ends[0] < 0 ? 1 : PetscMin(span->start, 1 - span->end);
  return PetscMax(0x1p-50, 0x1p-26 * clearance);
}

static bool CanRefineSpan(const Discretization *d, PetscInt edge, const Span *span) {
  return span->end - span->start >= 4 * ShortestSpan(d, edge, span);
}

static bool CanRefineQuadrature(const Discretization *d, const CellState *state) {
  return !d->accuracy.quadrature.kressNodes && state->record->level < MAX_QUADRATURE_LEVEL;
}

static bool CanRefineInterior(const CellState *state) {
  if (state->record->reacts) return state->choice.bubbleDegree < MAX_BUBBLE_DEGREE;
  return state->fit.error > 0 && !state->fit.final;
}

static void Count(double bins[][2], double error) {
  if (!(error > 0)) return;
  const int bin = (int)PetscClipInterval(-2 * log2(error), 0, BIN_COUNT - 1);
  bins[bin][0] += error;
  bins[bin][1]++;
}

/* The largest threshold such that bringing every error above it down to half of it meets the aim. It is infinite if
 * what can be refined meets the aim already. */
static PetscErrorCode ChooseThreshold(const Discretization *d, const Cells *cells, const Estimate *estimate,
                                      double *threshold) {
  LacunaMesh mesh = d->mesh;
  double bins[BIN_COUNT][2] = {{0}}, below = 0, above = 0;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (PetscInt k = d->space.firstSpans[edge]; k < d->space.firstSpans[edge + 1]; k++)
      if (mesh->edges[edge].master && CanRefineSpan(d, edge, &d->space.spans[k])) Count(bins, estimate->spans[k].error);
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    if (CanRefineQuadrature(d, &cells->states[cell])) Count(bins, estimate->cells[cell].quadrature);
    if (CanRefineInterior(&cells->states[cell])) Count(bins, estimate->cells[cell].interior);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, bins, 2 * BIN_COUNT, MPI_DOUBLE, MPI_SUM, mesh->comm));
  for (int bin = 0; bin < BIN_COUNT; bin++) above += bins[bin][1];
  const double goal = aim * d->accuracy.tolerance;
  *threshold = 0;
  for (int bin = BIN_COUNT - 1; bin >= 0; bin--) {
    const double ceiling = exp2(-bin / 2.0);
    below += bins[bin][0];
    above -= bins[bin][1];
    if (below + above * ceiling / 2 > goal) return 0;
    *threshold = ceiling;
  }
  *threshold = INFINITY;
  return 0;
}

/* Cuts `layers` spans off one end, each a quarter of the last, with falling degrees. */
static PetscErrorCode Grade(Space *next, PetscInt edge, Span span, int end, int layers) {
  const double length = span.end - span.start;
  for (int k = 0; k <= layers; k++) {
    const int depth = end ? k : layers - k;
    const double far = ldexp(length, -2 * depth), near = depth == layers ? 0 : far / 4;
    const int degree = PetscMax(PetscMin(span.degree, 3), span.degree - depth);
    const Span part =
        end ? (Span){span.end - far, span.end - near, degree} : (Span){span.start + near, span.start + far, degree};
    PetscCall(SpaceAddSpan(next, edge, part));
  }
  return 0;
}

/* Cuts at a multiple of a power of two, so that breakpoints stay exact. */
static PetscErrorCode Divide(Space *next, PetscInt edge, Span span, int parts) {
  const double length = span.end - span.start, grain = PetscMax(exp2(floor(log2(length / parts)) - 1), 0x1p-52);
  Span part = {.end = span.start, .degree = PetscMin(span.degree, 2 * MAX_SPAN_DEGREE / 3)};
  for (int k = 1; k <= parts; k++) {
    part.start = part.end;
    part.end = k == parts ? span.end : grain * round((span.start + length * k / parts) / grain);
    PetscCall(SpaceAddSpan(next, edge, part));
  }
  return 0;
}

static PetscErrorCode RefineSpan(SpaceRefinement *refinement, PetscInt edge, Span span, const SpanError *error) {
  const Discretization *d = refinement->d;
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const double efolds = log(2 * error->error / refinement->threshold);
  const int more = (int)ceil(PetscMin(2 * efolds / -log(PetscMax(error->decay, 0.02)), 1000));
  if (TracesArePeriodic(&traces)) {
    if (span.degree >= MAX_PERIODIC_DEGREE) return Divide(&refinement->next, edge, span, 16);
    span.degree = PetscMin(span.degree + PetscMin(more, span.degree + 4), MAX_PERIODIC_DEGREE);
    return SpaceAddSpan(&refinement->next, edge, span);
  }
  double exponent;
  int end = SingularEnd(d, edge, &span, error->lean, &exponent);
  /* A vertex that may be singular need not be, and then the error decays fast. */
  if (error->decay < 0.1 && span.degree >= 4) end = -1;
  const bool slow = span.degree + more > MAX_SPAN_DEGREE && span.degree >= (error->decay > 0.6 ? 4 : 8);
  if (end < 0 && !slow) {
    span.degree += PetscMin(more, PetscMax(4, span.degree));
    return SpaceAddSpan(&refinement->next, edge, span);
  }
  if (end < 0) {
    end = error->lean > 0;
    if (fabsf(error->lean) < 0.4 || !SpanVertex(d, edge, &span, end)) return Divide(&refinement->next, edge, span, 2);
    exponent = error->decay > 0.6 ? 1 : 2;
  }
  const double room = floor(log2((span.end - span.start) / ShortestSpan(d, edge, &span)) / 2);
  const int layers =
      (int)PetscClipInterval(ceil(efolds / (2 * PetscMax(exponent, 0.02) * log(4))), 1, PetscMin(room, MOST_LAYERS));
  /* An error that leans to neither of two singular ends is at both. */
  if (fabsf(error->lean) > 0.4 || !IsSingular(SpanVertex(d, edge, &span, !end)))
    return Grade(&refinement->next, edge, span, end, layers);
  PetscCall(Grade(&refinement->next, edge, (Span){0, 0.5, span.degree}, 0, layers));
  return Grade(&refinement->next, edge, (Span){0.5, 1, span.degree}, 1, layers);
}

static void RefineCell(SpaceRefinement *refinement, PetscInt cell, const bool changed[]) {
  const Discretization *d = refinement->d;
  Cells *cells = refinement->cells;
  const CellError *error = &refinement->estimate->cells[cell];
  const Shape shape = MeshShape(d->mesh, cell);
  CellState *state = &cells->states[cell];
  bool stale = false;
  for (int side = 0; side < shape.sideCount; side++) stale |= changed[shape.sides[side].edge];
  /* A first refinement grades the nodes, which may be enough. */
  if (error->quadrature > refinement->threshold && CanRefineQuadrature(d, &cells->states[cell])) {
    state->choice.level = state->record->level + state->choice.refined;
    stale = true;
  }
  if (error->interior > refinement->threshold && CanRefineInterior(&cells->states[cell])) {
    const int more = (int)PetscClipInterval(log(error->interior / refinement->threshold), 2, 6);
    if (state->record->reacts)
      state->choice.bubbleDegree = PetscMin(state->choice.bubbleDegree + more, MAX_BUBBLE_DEGREE);
    stale |= state->record->reacts || state->fit.error > CellAllowance(d, cells, cell);
  }
  if (stale) CellsDrop(cells, cell), state->choice.refined = true;
}

PetscErrorCode Refine(Assembly *assembly, const Estimate *estimate, bool *refined) {
  Discretization *d = &assembly->d;
  Cells *cells = &assembly->cells;
  LacunaMesh mesh = d->mesh;
  SCOPED_BY(RefinementDestroy)
  SpaceRefinement refinement = {.d = d, .cells = cells, .estimate = estimate, .next = {.mesh = mesh}};
  SCOPED bool *changed = NULL;
  PetscCall(ChooseThreshold(d, cells, estimate, &refinement.threshold));
  PetscCall(PetscCalloc1(mesh->edgeCount, &changed));
  cells->sourceAllowance = sourceShare * d->accuracy.tolerance * estimate->energy;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (PetscInt k = d->space.firstSpans[edge]; k < d->space.firstSpans[edge + 1]; k++) {
      const Span *span = &d->space.spans[k];
      const bool marked = estimate->spans[k].error > refinement.threshold && CanRefineSpan(d, edge, span);
      changed[edge] |= marked;
      PetscCall(marked ? RefineSpan(&refinement, edge, *span, &estimate->spans[k])
                       : SpaceAddSpan(&refinement.next, edge, *span));
    }
  SpaceTakeSpans(&d->space, &refinement.next);
  int any = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    RefineCell(&refinement, cell, changed);
    any |= !cells->states[cell].record;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &any, 1, MPI_INT, MPI_MAX, mesh->comm));
  *refined = any;
  return 0;
}
