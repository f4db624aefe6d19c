#include "adapt/refine.h"

#include "adapt/split_spans.h"
#include "adapt/varying_cuts.h"
#include "assemble/cutting.h"

/* Errors are sorted into bins of half an octave, downwards from 1. */
enum { BIN_COUNT = 256 };

/* The share of the tolerance to aim for, so that one more pass is usually enough; and that which the source's fit may
 * use. */
static const double aim = 0.35, sourceShare = 0.05;
/* A cell whose check finds less than this has reached rounding, which cutting does not lower. */
static const double defectAtRounding = 1e-9;

static bool CanRaiseLevel(const Discretization *d, const CellState *state) {
  return !d->accuracy.quadrature.kressNodes && state->record->level < MAX_QUADRATURE_LEVEL;
}

static bool CanRefineQuadrature(const Discretization *d, const CellState *state) {
  return CanRaiseLevel(d, state) || (!state->choice.whole && state->record->defect > defectAtRounding);
}

static bool CanRaiseDegree(const CellState *state) {
  if (!CellHasAllBubbles(state)) return state->fit.error > 0 && !state->fit.final;
  if (state->choice.whole) return state->choice.bubbleDegree < MAX_BUBBLE_DEGREE;
  if (state->coefficients.rough || (state->coefficients.varies && state->choice.bubbleDegree >= CUT_VARYING_DEGREE))
    return false;
  return state->choice.bubbleDegree < CUT_BUBBLE_DEGREE && !(state->fit.rough && state->fit.final);
}

static bool CanRefineInterior(const CellState *state) {
  /* Along a jump in a coefficient, each halving of the error would double the cells. */
  if (state->coefficients.jumps && state->choice.parentDegree) return false;
  return CanRaiseDegree(state) || !state->choice.whole;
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
      if (mesh->edges[edge].master && SpanCanBeRefined(d, edge, &d->space.spans[k]))
        Count(bins, estimate->spans[k].error);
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

static PetscErrorCode RefineSpans(Discretization *d, const Estimate *estimate, double threshold, bool changed[]) {
  SCOPED_BY(SpaceDestroy) Space next = {.mesh = d->mesh};
  for (PetscInt edge = 0; edge < d->mesh->edgeCount; edge++)
    for (PetscInt k = d->space.firstSpans[edge]; k < d->space.firstSpans[edge + 1]; k++) {
      const Span *span = &d->space.spans[k];
      const SpanError *error = &estimate->spans[k];
      const bool marked = error->error > threshold && SpanCanBeRefined(d, edge, span);
      changed[edge] |= marked;
      PetscCall(marked ? SpanRefine(d, edge, *span, error, log(2 * error->error / threshold), &next)
                       : SpaceAddSpan(&next, edge, *span));
    }
  SpaceTakeSpans(&d->space, &next);
  return 0;
}

/* Halves the pieces at the hotspot, or quarters them if it is small. */
static CutRequest CutAround(const Shape *shape, Hotspot hotspot) {
  const Box bounds = ShapeBounds(shape);
  const bool small = 8 * hotspot.radius < Length(bounds.high - bounds.low);
  return (CutRequest){.shrink = small ? 0.25 : 0.5, .radius = hotspot.radius, .point = hotspot.centre};
}

/* Returns whether the cell has to be built again. */
static bool RefineCell(Assembly *assembly, PetscInt cell, const CellError *error, double threshold,
                       CutRequest *request) {
  enum { LEAST_MORE_DEGREES = 2, MOST_MORE_DEGREES = 6 };
  const Discretization *d = &assembly->d;
  const Shape shape = MeshShape(d->mesh, cell);
  CellState *state = &assembly->cells.states[cell];
  CellChoice *choice = &state->choice;
  bool stale = false;
  if (error->quadrature > threshold && CanRefineQuadrature(d, state)) {
    /* A first refinement grades plain nodes, which may be enough. A cell with a misfit seldom has them. */
    if (CanRaiseLevel(d, state))
      choice->level = state->record->level + (choice->refined || state->record->misfit.size);
    else
      request->shrink = 1;
    stale = true;
  }
  if (!(error->interior > threshold && CanRefineInterior(state))) return stale;
  const CutRequest varying = VaryingCellCut(d, cell, state, error->hotspot, error->interior / threshold);
  if (varying.shrink > 0 || !CanRaiseDegree(state)) {
    *request = varying.shrink > 0 ? varying : CutAround(&shape, error->hotspot);
    return true;
  }
  if (!CellHasAllBubbles(state)) return stale || state->fit.error > CellAllowance(d, &assembly->cells, cell);
  const int more = (int)PetscClipInterval(log(error->interior / threshold), LEAST_MORE_DEGREES, MOST_MORE_DEGREES);
  choice->bubbleDegree = PetscMin(choice->bubbleDegree + more, choice->whole                ? MAX_BUBBLE_DEGREE
                                                               : state->coefficients.varies ? CUT_VARYING_DEGREE
                                                                                            : CUT_BUBBLE_DEGREE);
  return true;
}

PetscErrorCode Refine(Assembly *assembly, const Estimate *estimate, bool *refined) {
  Discretization *d = &assembly->d;
  Cells *cells = &assembly->cells;
  LacunaMesh mesh = d->mesh;
  SCOPED bool *changed = NULL;
  SCOPED CutRequest *requests = NULL;
  double threshold;
  PetscCall(ChooseThreshold(d, cells, estimate, &threshold));
  PetscCall(PetscCalloc1(mesh->edgeCount, &changed));
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &requests));
  cells->scales.sourceAllowance = sourceShare * d->accuracy.tolerance * estimate->energy;
  PetscCall(RefineSpans(d, estimate, threshold, changed));
  enum { STALE, CUT };
  int any[2] = {0, 0};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    bool stale = RefineCell(assembly, cell, &estimate->cells[cell], threshold, &requests[cell]);
    for (int side = 0; side < shape.sideCount; side++) stale |= changed[shape.sides[side].edge];
    if (stale) CellsDrop(cells, cell), cells->states[cell].choice.refined = true;
    any[STALE] |= stale;
    any[CUT] |= requests[cell].shrink > 0;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, any, 2, MPI_INT, MPI_MAX, mesh->comm));
  *refined = any[STALE];
  if (any[CUT]) PetscCall(AssemblyCut(assembly, requests));
  return *refined ? AssemblyRebalance(assembly) : 0;
}

static bool EndsAtSingularity(const Discretization *d, PetscInt edge, const Span *span) {
  for (int end = 0; end < 2; end++) {
    const VertexState *vertex = SpanVertex(d, edge, span, end);
    if (vertex && !vertex->step && vertex->exponent < 1) return true;
  }
  return false;
}

/* Other spans that have met a tolerance lie inside a Bernstein ellipse with rho = 3, where a degree gains 9. */
PetscErrorCode RefineEverywhere(Assembly *assembly, double efolds) {
  /* What a degree of bubbles gains, and the least tolerance that the choice of nodes can follow. */
  static const double efoldsPerDegree = 4, finestQuadrature = 1e-20;
  Discretization *d = &assembly->d;
  Cells *cells = &assembly->cells;
  SCOPED_BY(SpaceDestroy) Space next = {.mesh = d->mesh};
  for (PetscInt edge = 0; edge < d->mesh->edgeCount; edge++)
    for (PetscInt k = d->space.firstSpans[edge]; k < d->space.firstSpans[edge + 1]; k++) {
      Span span = d->space.spans[k];
      const bool graded = EndsAtSingularity(d, edge, &span) && SpanCanBeRefined(d, edge, &span);
      if (!graded) span.degree += (int)ceil(efolds / log(9));
      PetscCall(graded ? SpanRefine(d, edge, span, &(SpanError){.decay = 0.5F}, efolds, &next)
                       : SpaceAddSpan(&next, edge, span));
    }
  SpaceTakeSpans(&d->space, &next);
  d->accuracy.quadrature.tolerance = PetscMax(d->accuracy.quadrature.tolerance * exp(-efolds), finestQuadrature);
  cells->scales.sourceAllowance *= exp(-efolds);
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    CellChoice *choice = &cells->states[cell].choice;
    if (choice->bubbleDegree)
      choice->bubbleDegree = PetscMin(choice->bubbleDegree + (int)ceil(efolds / efoldsPerDegree), MAX_BUBBLE_DEGREE);
    choice->refined = choice->whole = true;
    CellsDrop(cells, cell);
  }
  return AssemblyRebalance(assembly);
}
