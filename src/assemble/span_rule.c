#include "assemble/span_rule.h"

#include "assemble/source.h"
#include "geometry/gauss.h"

/* Data are tested on a piece of a span at Gauss points, and next to both ends, where a jump would escape those. */
enum { TEST_NODES = 16, TEST_POINTS = TEST_NODES + 2, MOST_PIECES = 512 };

/* The data are G or H, and H U. */
typedef struct {
  double start, width;
  double sizes[2], misfits[2]; /* integrals of their magnitude, and of their distance from a polynomial */
} DataPiece;

typedef struct {
  Arena *arena;
  const Discretization *d;
  PetscInt edge;
  const Span *span;
  const Condition *condition;
  double grain; /* the least step in the span's coordinate that is well above rounding */
  int count, capacity;
  DataPiece *pieces;
} SpanDivision;

/* Fills in the points and tangents. The far half of an edge is measured from its far end, to keep short spans exact. */
static PetscErrorCode Place(Arena *arena, const Curve *curve, const Span *span, SpanRule *rule) {
  const int n = rule->count, end = !curve->closed && span->start >= 0.5;
  const double length = span->end - span->start;
  double *t;
  PetscCall(ArenaTake(arena, n, &t));
  PetscCall(ArenaTake(arena, n, &rule->points));
  PetscCall(ArenaTake(arena, n, &rule->tangents));
  for (int i = 0; i < n; i++)
    t[i] = end ? 1 - span->end + length * (1 - rule->x[i]) : span->start + length * rule->x[i];
  CurveSample(curve, end, n, t, rule->points, rule->tangents);
  for (int i = 0; i < n; i++) rule->points[i] += curve->anchors[end], rule->tangents[i] *= length;
  return 0;
}

PetscErrorCode SpanRuleForFit(Arena *arena, const Space *space, PetscInt edge, int span, bool varies, SpanRule *rule) {
  const Curve *curve = &space->mesh->curves[edge];
  const EdgeTraces traces = SpaceEdge(space, edge);
  const Span *own = &traces.spans[span];
  const bool periodic = TracesArePeriodic(&traces), uniform = curve->type == CURVE_LINE || curve->type == CURVE_CIRCLE;
  double wanted = WaveCount(periodic, own->degree + EXTRA_DEGREES) + 1;
  if (varies || !uniform) wanted = 2 * wanted + 16 + WaveCount(periodic, 2 * CurveDegree(curve, 1e-12));
  if (varies)
    wanted = PetscMax(wanted, 2 * SAMPLES_ACROSS_MESH * (own->end - own->start) * CurveLength(curve) /
                                  Length(space->mesh->box.high - space->mesh->box.low));
  *rule =
      (SpanRule){.count = PetscMax((int)PetscMin(wanted, MAX_WAVE_DEGREE - 1), WaveCount(periodic, own->degree)) | 1};
  PetscCall(WavesSamplePoints(arena, periodic, rule->count, &rule->x, &rule->weights));
  return Place(arena, curve, own, rule);
}

static PetscErrorCode Measure(const SpanDivision *division, DataPiece *piece) {
  const Discretization *d = division->d;
  const Condition *condition = division->condition;
  const double *nodes, *weights;
  PetscCall(GaussRule(TEST_NODES, &nodes, &weights));
  /* Data may be infinite at the very end. */
  const double inset = PetscMin(division->grain / piece->width, nodes[0] / 2), ends[] = {inset, 1 - inset};
  double x[TEST_POINTS], data[2][TEST_POINTS] = {{0}};
  for (int i = 0; i < TEST_POINTS; i++)
    x[i] = piece->start + piece->width * (i < TEST_NODES ? nodes[i] : ends[i - TEST_NODES]);
  SpanRule rule = {.count = TEST_POINTS, .x = x};
  const ArenaMark mark = ArenaGetMark(division->arena);
  PetscCall(Place(division->arena, &division->d->mesh->curves[division->edge], division->span, &rule));
  PetscCall(DatumEvaluateOnEdge(&condition->value, d->mesh, division->edge, TEST_POINTS, rule.points, data[0]));
  if (condition->kind == CONDITION_ROBIN)
    PetscCall(DatumEvaluateOnEdge(&condition->ambient, d->mesh, division->edge, TEST_POINTS, rule.points, data[1]));
  for (int i = 0; i < TEST_POINTS; i++) {
    data[0][i] *= piece->width * Length(rule.tangents[i]) * EquationMeasure(&d->equation, rule.points[i]);
    data[1][i] *= data[0][i];
  }
  ArenaRelease(division->arena, mark);
  for (int k = 0; k < 2; k++) {
    piece->sizes[k] = piece->misfits[k] = 0;
    for (int i = 0; i < TEST_NODES; i++) piece->sizes[k] += weights[i] * fabs(data[k][i]);
    for (int end = 0; end < 2; end++)
      piece->misfits[k] +=
          fabs(data[k][TEST_NODES + end] - GaussPolynomialAt(TEST_NODES, nodes, weights, data[k], ends[end]));
  }
  return 0;
}

static PetscErrorCode AddPiece(SpanDivision *division, double start, double width) {
  PetscCall(ArenaGrow(division->arena, division->count, &division->capacity, &division->pieces));
  DataPiece *piece = &division->pieces[division->count++];
  *piece = (DataPiece){.start = start, .width = width};
  return Measure(division, piece);
}

/* Halves each piece on which the data are not yet close to a polynomial. */
static PetscErrorCode HalveRoughPieces(SpanDivision *division) {
  const double tolerance = PetscMax(division->d->accuracy.quadrature.tolerance / 10, 1e-13);
  double allowed[2] = {0, 0};
  for (int k = 0; k < division->count; k++)
    for (int j = 0; j < 2; j++) allowed[j] += tolerance * division->pieces[k].sizes[j];
  for (int k = 0, count = division->count; k < count; k++) {
    DataPiece *piece = &division->pieces[k];
    if (piece->width < 1e4 * division->grain) continue;
    if (piece->misfits[0] <= allowed[0] && piece->misfits[1] <= allowed[1]) continue;
    piece->width /= 2;
    PetscCall(Measure(division, piece));
    PetscCall(AddPiece(division, piece->start + piece->width, piece->width));
  }
  return 0;
}

/* Enough for the data times two waves. */
static int PieceNodes(const DataPiece *piece, bool periodic, int degree) {
  const int waves = degree + EXTRA_DEGREES;
  return TEST_NODES + (periodic ? 8 + (int)(4 * waves * piece->width) : waves);
}

static PetscErrorCode JoinPieces(const SpanDivision *division, bool periodic, SpanRule *rule) {
  Arena *arena = division->arena;
  double *x, *weights;
  int count = 0;
  for (int k = 0; k < division->count; k++) count += PieceNodes(&division->pieces[k], periodic, division->span->degree);
  PetscCall(ArenaTake(arena, count, &x));
  PetscCall(ArenaTake(arena, count, &weights));
  *rule = (SpanRule){.count = count, .x = x, .weights = weights};
  for (const DataPiece *piece = division->pieces; piece < division->pieces + division->count; piece++) {
    const int n = PieceNodes(piece, periodic, division->span->degree);
    const double *nodes, *shares;
    PetscCall(GaussRule(n, &nodes, &shares));
    for (int i = 0; i < n; i++) *x++ = piece->start + piece->width * nodes[i], *weights++ = piece->width * shares[i];
    rule->dataError += piece->misfits[0];
  }
  return Place(arena, &division->d->mesh->curves[division->edge], division->span, rule);
}

PetscErrorCode SpanRuleForData(Arena *arena, const Discretization *d, PetscInt edge, int span,
                               const Condition *condition, SpanRule *rule) {
  PetscCall(SpanRuleForFit(arena, &d->space, edge, span, LoadVaries(condition), rule));
  if (!LoadVaries(condition)) return 0;
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  SpanDivision division = {.arena = arena, .d = d, .edge = edge, .span = &traces.spans[span], .condition = condition};
  const int middle = rule->count / 2, first = rule->count / TEST_NODES;
  division.grain = 4e-15 * (1 + Length(rule->points[middle]) / Length(rule->tangents[middle]));
  for (int k = 0; k < first; k++) PetscCall(AddPiece(&division, (double)k / first, 1.0 / first));
  for (int former = 0; division.count > former && division.count < MOST_PIECES;) {
    former = division.count;
    PetscCall(HalveRoughPieces(&division));
  }
  return JoinPieces(&division, TracesArePeriodic(&traces), rule);
}
