#include "adapt/split_spans.h"

#include <float.h>

/* At most so many spans are cut off an end at a time, since the estimate is a guess that far in. A periodic span at its
 * highest degree becomes so many, each with about as many functions for its length. */
enum { MOST_LAYERS = 12, LEAST_GRADED_DEGREE = 3, PERIODIC_PARTS = 16 };
/* A span's decay says little until it has this degree, or twice this if the decay is not clearly slow. */
enum { TRUSTED_DEGREE = 4 };

/* From this exponent on, raising the degree is as quick as grading. */
static const double mildExponent = 0.95;
/* Factors for two degrees. An analytic function decays fast; a kink at an end decays slowly; and no decay is trusted to
 * be better than the last. */
static const double fastDecay = 0.1, slowDecay = 0.6, bestDecay = 0.02;
/* Breakpoints are exact down to this fraction of an edge from either end, and near a vertex so are the nodes. Elsewhere
 * a span keeps half of the digits of its position. */
static const double shortestAtVertex = 0x1p-50, shortestOfClearance = 0x1p-26;

/* The trace on a Dirichlet edge is that of its data, whatever the solution does at the vertex. */
static bool IsSingular(const Discretization *d, PetscInt edge, const Span *span, int end) {
  const VertexState *vertex = SpanVertex(d, edge, span, end);
  const bool given = IsDirichlet(EdgeCondition(d, edge)) && !d->fixedEdges[edge];
  return vertex && (vertex->step || (vertex->exponent < mildExponent && !given));
}

/* The singular end of the span, or -1. If both are, the side of the error decides. */
static int SingularEnd(const Discretization *d, PetscInt edge, const Span *span, double side) {
  const bool start = IsSingular(d, edge, span, 0), end = IsSingular(d, edge, span, 1);
  return start && end ? side > 0 : start ? 0 : end ? 1 : -1;
}

static double ShortestSpan(const Discretization *d, PetscInt edge, const Span *span) {
  const double clearance = d->mesh->edges[edge].ends[0] < 0 ? 1 : PetscMin(span->start, 1 - span->end);
  return PetscMax(shortestAtVertex, shortestOfClearance * clearance);
}

bool SpanCanBeRefined(const Discretization *d, PetscInt edge, const Span *span) {
  return span->end - span->start >= 4 * ShortestSpan(d, edge, span);
}

/* The spans that are cut off one end of a span, each a quarter of the last. */
typedef struct {
  int layers;
  double outerDegree, degreesPerLayer;
} Grading;

static PetscErrorCode Grade(Space *next, PetscInt edge, Span span, int end, Grading grading) {
  const double length = span.end - span.start;
  for (int k = 0; k <= grading.layers; k++) {
    const int depth = end ? k : grading.layers - k;
    const double far = ldexp(length, -2 * depth), near = depth == grading.layers ? 0 : far / 4;
    const double wanted = PetscMax(grading.outerDegree - depth * grading.degreesPerLayer, depth ? 0 : span.degree);
    const int degree = (int)ceil(PetscClipInterval(wanted, LEAST_GRADED_DEGREE, MAX_SPAN_DEGREE));
    const Span part =
        end ? (Span){span.end - far, span.end - near, degree} : (Span){span.start + near, span.start + far, degree};
    PetscCall(SpaceAddSpan(next, edge, part));
  }
  return 0;
}

/* Cuts at a multiple of a power of two, so that breakpoints stay exact. */
static PetscErrorCode Divide(Space *next, PetscInt edge, Span span, int parts) {
  const double length = span.end - span.start, grain = PetscMax(exp2(floor(log2(length / parts)) - 1), DBL_EPSILON);
  Span part = {.end = span.start, .degree = PetscMin(span.degree, 2 * MAX_SPAN_DEGREE / 3)};
  for (int k = 1; k <= parts; k++) {
    part.start = part.end;
    part.end = k == parts ? span.end : grain * round((span.start + length * k / parts) / grain);
    PetscCall(SpaceAddSpan(next, edge, part));
  }
  return 0;
}

/* At a singularity r^s, each layer has 4^(-2 s) of the energy of the last. The vertex lies on its Bernstein ellipse
 * with rho = 3, so each degree lowers its error by 9. The whole span had about degree^(-4 s) of its energy as error. */
static Grading PlanGrading(const Discretization *d, PetscInt edge, const Span *span, double exponent, double efolds) {
  const double s = PetscMax(exponent, LEAST_EXPONENT), perLayer = 2 * s * log(4), perDegree = log(9);
  const double room = floor(log2((span->end - span->start) / ShortestSpan(d, edge, span)) / 2);
  const double fromTop = efolds + PetscMin(4 * s * log(span->degree), perDegree * span->degree);
  const double layers =
      ceil((efolds + 4 * s * log(PetscMax(1, (double)span->degree / LEAST_GRADED_DEGREE))) / perLayer);
  return (Grading){(int)PetscClipInterval(layers, 1, PetscMin(room, MOST_LAYERS)), fromTop / perDegree,
                   perLayer / perDegree};
}

/* The exponent s that would explain the decay by a singularity at an end, whose terms have the energy degree^(-4 s -
 * 1). */
static double ApparentExponent(const Span *span, double decay) {
  const double lower = span->degree + 1.5;
  return (log(decay) / log(lower / (lower + 2)) - 1) / 4;
}

PetscErrorCode SpanRefine(const Discretization *d, PetscInt edge, Span span, const SpanError *error, double efolds,
                          Space *next) {
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const bool atEnd = fabsf(error->side) > CLEARLY_AT_END;
  /* The degree at most about doubles, since its decay is measured on few waves. */
  const int more = (int)ceil(PetscMin(2 * efolds / -log(PetscMax(error->decay, bestDecay)), MAX_PERIODIC_DEGREE));
  if (TracesArePeriodic(&traces)) {
    if (span.degree >= MAX_PERIODIC_DEGREE) return Divide(next, edge, span, PERIODIC_PARTS);
    span.degree = PetscMin(span.degree + PetscMin(more, span.degree + EXTRA_DEGREES), MAX_PERIODIC_DEGREE);
    return SpaceAddSpan(next, edge, span);
  }
  /* A vertex that may be singular need not be, and one that should not be may hide something too small to see. */
  int end = SingularEnd(d, edge, &span, error->side);
  if (error->decay < fastDecay && span.degree >= TRUSTED_DEGREE) end = -1;
  const double apparent = ApparentExponent(&span, PetscMax(error->decay, bestDecay));
  const bool hidden = atEnd && SpanVertex(d, edge, &span, error->side > 0) && span.degree >= TRUSTED_DEGREE &&
                      apparent < mildExponent && more > EXTRA_DEGREES;
  const bool slow = hidden || (span.degree + more > MAX_SPAN_DEGREE &&
                               span.degree >= (error->decay > slowDecay ? 1 : 2) * TRUSTED_DEGREE);
  if (end < 0 && !slow) {
    span.degree += PetscMin(more, PetscMax(EXTRA_DEGREES, span.degree));
    return SpaceAddSpan(next, edge, span);
  }
  const VertexState *vertex = SpanVertex(d, edge, &span, end < 0 ? error->side > 0 : end);
  if (end < 0 && !(atEnd && vertex)) return Divide(next, edge, span, 2);
  /* At a vertex that is not singular in itself, the data or the source give r log r or r^2 log r. */
  const double exponent = end >= 0 ? vertex->exponent : PetscClipInterval(apparent, 1, 2);
  const Grading grading = PlanGrading(d, edge, &span, exponent, efolds);
  if (end < 0) end = error->side > 0;
  /* An error that gathers at neither of two singular ends is at both. */
  if (atEnd || !IsSingular(d, edge, &span, !end)) return Grade(next, edge, span, end, grading);
  PetscCall(Grade(next, edge, (Span){0, 0.5, span.degree}, 0, grading));
  return Grade(next, edge, (Span){0.5, 1, span.degree}, 1, grading);
}
