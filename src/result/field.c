#include "result/field.h"

#include "base/interrupt.h"
#include "cell/element.h"
#include "cell/interior.h"
#include "cell/known.h"

/* The solution's own error may take the whole tolerance, of which the accuracy is a twentieth. A cell that cannot be
 * refined to that is still used if it comes within this factor. */
static const double misfitShare = 1.0 / 20, acceptedExcess = 10, roundingAccuracy = 1e-11;

/* Relative errors in energy: of a known function, and of the solution by its misfit. */
typedef struct {
  double known, own;
} FieldErrors;

struct FieldData {
  LacunaResult result;
  Arena arena;
  Krylov krylov;
  Contour contour;
  Boundary boundary;
  Interior interior;
  double *flux, *slopes;
  const VertexState *vertices; /* see FieldResolveJunctions */
};

PetscErrorCode FieldCreate(LacunaResult result, Field *field) {
  PetscCall(PetscNew(field));
  (*field)->result = result;
  return KrylovCreate(&(*field)->krylov);
}

void FieldDestroy(Field *field) {
  if (!*field) return;
  ArenaDestroy(&(*field)->arena);
  KrylovDestroy(&(*field)->krylov);
  (void)PetscFree(*field);
}

void FieldResolveJunctions(Field field, const VertexState vertices[]) {
  field->vertices = vertices;
}

static EdgeTraces ResultEdge(LacunaResult result, PetscInt edge) {
  return (EdgeTraces){.closed = result->mesh->curves[edge].closed,
                      .spanCount = (int)(result->firstSpans[edge + 1] - result->firstSpans[edge]),
                      .spans = result->spans + result->firstSpans[edge]};
}

bool ResultJumps(LacunaResult result, PetscInt edge) {
  const EdgeTraces traces = ResultEdge(result, edge);
  const size_t *firsts = result->firstTraces + result->firstSpans[edge];
  return firsts[1] - firsts[0] > (size_t)WaveCount(TracesArePeriodic(&traces), traces.spans[0].degree);
}

bool ResultIsLinearIn(LacunaResult result, PetscInt cell) {
  const Shape shape = MeshShape(result->mesh, cell);
  if (shape.sideCount != 3 || result->firstLaplacians[cell + 1] > result->firstLaplacians[cell]) return false;
  for (int k = 0; k < 3; k++) {
    const EdgeTraces traces = ResultEdge(result, shape.sides[k].edge);
    if (ShapeCurve(&shape, k)->type != CURVE_LINE || traces.spanCount != 1 || traces.spans[0].degree != 1) return false;
  }
  return true;
}

const double *ResultSeries(LacunaResult result, Side side, int span, int mode) {
  const EdgeTraces traces = ResultEdge(result, side.edge);
  const size_t *firsts = result->firstTraces + result->firstSpans[side.edge] + span;
  const size_t first =
      side.reversed ? firsts[1] - (size_t)WaveCount(TracesArePeriodic(&traces), traces.spans[span].degree) : firsts[0];
  return result->traces + (size_t)mode * result->traceSize + first;
}

static double SpanValue(LacunaResult result, Side side, int span, int mode, double x, double *slope) {
  const EdgeTraces traces = ResultEdge(result, side.edge);
  return SeriesEvaluate(TracesArePeriodic(&traces), traces.spans[span].degree, ResultSeries(result, side, span, mode),
                        x, slope);
}

double ResultTrace(LacunaResult result, Side side, int mode, double t) {
  const EdgeTraces traces = ResultEdge(result, side.edge);
  int index = 0;
  while (index + 1 < traces.spanCount && t > traces.spans[index].end) index++;
  const Span *span = &traces.spans[index];
  double slope;
  return SpanValue(result, side, index, mode, (t - span->start) / (span->end - span->start), &slope);
}

static void TraceSolution(Field field, const Shape *shape, int mode, double phi[], double dphi[]) {
  const Boundary *boundary = &field->boundary;
  for (const Panel *panel = boundary->plan.panels; panel < boundary->plan.panels + boundary->plan.count; panel++)
    for (int j = panel->firstNode; j < panel->firstNode + panel->nodeCount; j++) {
      phi[j] = SpanValue(field->result, shape->sides[panel->side], panel->span, mode, boundary->x[j], &dphi[j]);
      dphi[j] *= boundary->dx[j];
    }
}

/* Solves for the harmonic part of u and, beside it, for a known function. */
static PetscErrorCode Extend(Field field, const Shape *shape, int mode, Dense laplacian, FieldErrors *errors) {
  Arena *arena = &field->arena;
  const Boundary *boundary = &field->boundary;
  const int n = boundary->count;
  Dense phi, dphi, exact, polynomial = {0}, energies;
  Nystrom nystrom;
  Harmonics harmonics;
  bool solved;
  PetscCall(DenseTake(arena, n, 2, &phi));
  PetscCall(DenseTake(arena, n, 2, &dphi));
  PetscCall(DenseTake(arena, n, 1, &exact));
  PetscCall(ArenaZeros(arena, n, &field->flux));
  TraceSolution(field, shape, mode, phi.values, dphi.values);
  PetscCall(ArenaTake(arena, n, &field->slopes));
  PetscCall(PetscArraycpy(field->slopes, dphi.values, n));
  PetscCall(KnownFunction(arena, boundary, DenseColumn(phi, 1), DenseColumn(dphi, 1), exact.values));
  if (laplacian.rows) {
    PolynomialTraces traces;
    PetscCall(DenseTake(arena, ZernikeCount(ZernikeDegree(laplacian.rows) + 2), 1, &polynomial));
    PetscCall(PolynomialsFromLaplacians(arena, boundary, laplacian, polynomial));
    PetscCall(PolynomialsTrace(arena, boundary, polynomial, &traces));
    DenseAdd(-1, traces.values, phi);
    DenseAdd(-1, traces.along, dphi);
    field->flux = traces.across.values;
  }
  /* The solver's tolerance is for both columns together, so the known function takes on the size of the solution. */
  double size = 1e-100;
  for (int j = 0; j < n; j++) size += fabs(dphi.values[j]) + fabs(field->flux[j]) + 1e-3 * fabs(phi.values[j]) / n;
  for (int j = 0; j < n; j++) AT(phi, j, 1) *= size, AT(dphi, j, 1) *= size, exact.values[j] *= size;

  PetscCall(NystromCreate(arena, boundary, &nystrom));
  PetscCall(NystromExtend(&nystrom, field->krylov, arena, phi, dphi, &harmonics, &solved));
  double *dpsi;
  Misfit misfit;
  PetscCall(ArenaTake(arena, n, &dpsi));
  PetscCall(NystromConjugateSlope(&nystrom, arena, &harmonics, dpsi));
  PetscCall(MisfitCreate(arena, boundary, &harmonics, DenseView(n, 1, dpsi), &misfit));
  MisfitDiscountVertices(boundary, NULL, &misfit);
  PetscCall(InteriorCreate(arena, boundary, &harmonics, dphi.values, dpsi, polynomial, &field->interior));
  for (int j = 0; j < n; j++) field->flux[j] += field->interior.normal[j];

  double exactEnergy = 0;
  PetscCall(DenseZeros(arena, 2, 2, &energies));
  PetscCall(HarmonicsAddFluxes(arena, boundary, &harmonics, 0, phi, dphi, energies));
  for (int j = 0; j < n; j++) exactEnergy -= AT(dphi, j, 1) * exact.values[j];
  errors->known = solved ? fabs(AT(energies, 1, 1) / exactEnergy - 1) : INFINITY;
  /* A linear function on the unit disc has pi / 16 times the square of its size as energy. */
  errors->own = MisfitError(&misfit, 0) / PetscMax(AT(energies, 0, 0), PETSC_PI / 16 * size * size);
  return 0;
}

/* What varies along a span reaches as far round the corner, and the nodes of the span there crowd to its end like the
 * square of their number. So that one is planned as if it had the degree which this gives. */
static double DegreeRoundCorner(const Contour *contour, const EdgeTraces traces[], int index, int end) {
  /* Towards a neighbour that is shorter than this, the panels shrink. */
  const double leastRatio = 1.0 / 32;
  const ContourSide *side = &contour->sides[index], *other = &contour->sides[side->neighbours[end]];
  const EdgeTraces *own = &traces[index], *next = &traces[side->neighbours[end]];
  const Span *span = &own->spans[end * (own->spanCount - 1)];
  const Span *met = &next->spans[(other->reversed == side->reversed) == end ? 0 : next->spanCount - 1];
  const double ratio = other->speed * (met->end - met->start) / (side->speed * (span->end - span->start));
  return (met->degree - 1) / sqrt(PetscClipInterval(ratio, leastRatio, 1));
}

/* The traces for which the nodes are to be chosen. */
static PetscErrorCode PlannedTraces(Field field, const Shape *shape, const EdgeTraces traces[], EdgeTraces **planned) {
  PetscCall(ArenaTake(&field->arena, shape->sideCount, planned));
  PetscCall(PetscArraycpy(*planned, traces, shape->sideCount));
  for (int side = 0; side < shape->sideCount && field->vertices; side++) {
    const PetscInt *ends = field->result->mesh->edges[shape->sides[side].edge].ends;
    const int count = traces[side].spanCount;
    Span *spans;
    PetscCall(ArenaTake(&field->arena, count, &spans));
    PetscCall(PetscArraycpy(spans, traces[side].spans, count));
    (*planned)[side].spans = spans;
    for (int end = 0; end < 2 && ends[0] >= 0; end++) {
      int *degree = &spans[end * (count - 1)].degree;
      if (field->vertices[ends[end]].junction)
        *degree = (int)fmax(*degree, DegreeRoundCorner(&field->contour, traces, side, end));
    }
  }
  return 0;
}

PetscErrorCode FieldSetCell(Field field, PetscInt cell, int mode) {
  PetscCall(InterruptCheck());
  LacunaResult result = field->result;
  Arena *arena = &field->arena;
  const Shape shape = MeshShape(result->mesh, cell);
  const Dense laplacian =
      DenseView((int)(result->firstLaplacians[cell + 1] - result->firstLaplacians[cell]), 1,
                result->laplacians + (size_t)mode * result->laplacianSize + result->firstLaplacians[cell]);
  Quadrature quadrature = {
      .tolerance = result->accuracy, .smooth = result->smooth, .nodeFactor = KrylovNodeFactor(field->krylov)};
  EdgeTraces *traces, *planned;
  PetscCall(ArenaReset(arena));
  PetscCall(ArenaTake(arena, shape.sideCount, &traces));
  for (int side = 0; side < shape.sideCount; side++) traces[side] = ResultEdge(result, shape.sides[side].edge);
  PetscCall(ContourCreate(arena, &shape, &result->frames[cell], &field->contour));
  PetscCall(ContourFindFeatures(arena, &field->contour, quadrature.smooth));
  PetscCall(PlannedTraces(field, &shape, traces, &planned));
  const double goal = PetscMax(result->accuracy, roundingAccuracy);
  FieldErrors errors = {INFINITY, INFINITY};
  for (; quadrature.level <= MAX_QUADRATURE_LEVEL && !(errors.known <= goal && misfitShare * errors.own <= goal);
       quadrature.level++) {
    Panels plan;
    PetscCall(PanelsPlan(arena, &field->contour, planned, ZernikeDegree(laplacian.rows) + 2, &quadrature, &plan));
    if (plan.nodeCount > MAX_CELL_NODES) break;
    PetscCall(BoundaryCreate(arena, &field->contour, traces, &plan, &quadrature, &field->boundary));
    PetscCall(Extend(field, &shape, mode, laplacian, &errors));
  }
  if (errors.known <= sqrt(result->accuracy) && misfitShare * errors.own <= acceptedExcess * goal) return 0;
  return ErrorRaise(LACUNA_NOT_CONVERGED, "values inside the cell around (%g, %g) cannot be computed accurately",
                    creal(result->frames[cell].centre), cimag(result->frames[cell].centre));
}

PetscErrorCode FieldEvaluate(Field field, int count, const Point points[], double values[], Point gradients[]) {
  InteriorEvaluate(&field->interior, count, points, values, gradients);
  return 0;
}

const double *FieldGetSlopes(Field field) {
  return field->slopes;
}

void FieldGetFlux(Field field, const Boundary **boundary, const double **flux) {
  *boundary = &field->boundary;
  *flux = field->flux;
}
