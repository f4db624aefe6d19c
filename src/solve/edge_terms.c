/* Boundary data on the edges that have any. */
#include "solve/discretization.h"
#include "solve/source.h"

/* A span with sample points on it. */
typedef struct {
  int count;
  const double *x, *weights;
  Point *points, *tangents;
} SpanSamples;

static PetscErrorCode SampleSpan(Discretization *d, PetscInt edge, const EdgeTraces *traces, int index, bool varies,
                                 SpanSamples *samples) {
  const Curve *curve = &d->mesh->curves[edge];
  const Span *span = &traces->spans[index];
  const bool periodic = TracesArePeriodic(traces), uniform = curve->type == CURVE_LINE || curve->type == CURVE_CIRCLE;
  const double length = span->end - span->start;
  double wanted = ModeCount(periodic, span->degree + EXTRA_DEGREES) + 1;
  if (varies || !uniform) wanted = 2 * wanted + 16 + ModeCount(periodic, 2 * CurveDegree(curve, 1e-12));
  if (varies)
    wanted = PetscMax(wanted, 2 * SAMPLES_ACROSS_MESH * length * CurveLength(curve) /
                                  Length(d->mesh->box.high - d->mesh->box.low));
  const int n = samples->count =
      PetscMax((int)PetscMin(wanted, MAX_MODE_DEGREE - 1), ModeCount(periodic, span->degree)) | 1;
  double *t;
  PetscCall(ModesSamplePoints(&d->scratch, periodic, n, &samples->x, &samples->weights));
  PetscCall(ArenaTake(&d->scratch, n, &t));
  PetscCall(ArenaTake(&d->scratch, n, &samples->points));
  PetscCall(ArenaTake(&d->scratch, n, &samples->tangents));
  const int end = !curve->closed && span->start >= 0.5;
  for (int i = 0; i < n; i++)
    t[i] = end ? 1 - span->end + length * samples->x[n - 1 - i] : span->start + length * samples->x[i];
  CurveSample(curve, end, n, t, samples->points, samples->tangents);
  for (int i = 0; i < n; i++) samples->points[i] += curve->anchors[end], samples->tangents[i] *= length;
  return 0;
}

static PetscErrorCode EndValue(const Discretization *d, PetscInt edge, const Datum *datum, double t, double *value) {
  const PetscInt *ends = d->mesh->edges[edge].ends;
  if (ends[0] >= 0 && (t == 0 || t == 1)) {
    *value = d->vertices[ends[t == 1]].value;
    return 0;
  }
  const Point point = CurvePoint(&d->mesh->curves[edge], t == 1 ? 0 : t);
  return DatumEvaluate(datum, d->mesh, 1, &point, value);
}

static PetscErrorCode FitDirichlet(Discretization *d, PetscInt edge, const Datum *datum, EdgeTerm *term) {
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  PetscCall(ArenaTake(&d->termMemory, traces.spanCount, &term->series));
  for (int span = 0; span < traces.spanCount; span++) {
    SpanSamples samples;
    Dense values, *modes = &term->series[span];
    PetscCall(SampleSpan(d, edge, &traces, span, datum->function, &samples));
    PetscCall(DenseTake(&d->scratch, samples.count, 1, &values));
    PetscCall(DenseTake(&d->termMemory, samples.count, 1, modes));
    PetscCall(DatumEvaluate(datum, d->mesh, samples.count, samples.points, values.values));
    PetscCall(EndValue(d, edge, datum, traces.spans[span].start, &modes->values[0]));
    PetscCall(EndValue(d, edge, datum, traces.spans[span].end, &modes->values[1]));
    const bool periodic = TracesArePeriodic(&traces);
    PetscCall(ModesFit(&d->scratch, periodic, ModeCount(periodic, traces.spans[span].degree), values, *modes));
  }
  return 0;
}

/* The row of an EdgeTerm for each column of a span's table. */
static void SpanRows(const EdgeTraces *traces, int span, int columns, int rows[]) {
  const SpanFunctions functions = TracesOnSpan(traces, span);
  const int endCount = TracesEndCount(traces), firstExtra = 2 + TracesCount(traces) + span * TracesExtraCount(traces);
  for (int k = 0; k < columns; k++) {
    const int inner = k - endCount;
    if (inner < 0)
      rows[k] = functions.ends[k] < 0 ? -1 - functions.ends[k] : 2 + functions.ends[k];
    else
      rows[k] =
          inner < functions.innerCount ? 2 + functions.firstInner + inner : firstExtra + inner - functions.innerCount;
  }
}

/* A rough bound on the rule's error in the integral of the data, from the highest coefficients of their interpolant.
 * Those are alternating sums, which vanish fast for smooth data and match the error at a jump. */
static double IntegrationDoubt(const SpanSamples *samples, bool periodic, const double data[]) {
  const int n = samples->count;
  Point sum = 0;
  for (int i = 0; i < n; i++) {
    const double x = samples->x[i];
    const Point factor = periodic ? cexp(PointAt(0, PETSC_PI * x)) / n
                                  : sqrt(samples->weights[i] * x * (1 - x) / n) * PointAt(1, 2 * x - 1);
    sum += (i % 2 ? -factor : factor) * data[i] * Length(samples->tangents[i]);
  }
  return 10 * Length(sum);
}

/* Adds the integrals of G v, or of H U v and H u v. */
static PetscErrorCode IntegrateSpan(Discretization *d, PetscInt edge, const Condition *condition, int span,
                                    EdgeTerm *term) {
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const bool robin = condition->kind == CONDITION_ROBIN;
  SpanSamples samples;
  Dense values, slopes, weighted, products;
  double *data, *ambient;
  int *rows;
  PetscCall(SampleSpan(d, edge, &traces, span, condition->value.function || (robin && condition->ambient.function),
                       &samples));
  const int n = samples.count;
  PetscCall(TracesTabulate(&d->scratch, &traces, span, d->adaptive, n, samples.x, samples.weights, &values, &slopes));
  PetscCall(ArenaTake(&d->scratch, n, &data));
  PetscCall(ArenaZeros(&d->scratch, n, &ambient));
  PetscCall(ArenaTake(&d->scratch, values.columns, &rows));
  PetscCall(DatumEvaluate(&condition->value, d->mesh, n, samples.points, data));
  if (robin && d->purpose != FOR_EIGENMODES)
    PetscCall(DatumEvaluate(&condition->ambient, d->mesh, n, samples.points, ambient));
  if (!robin && condition->value.function) term->doubt += IntegrationDoubt(&samples, TracesArePeriodic(&traces), data);
  SpanRows(&traces, span, values.columns, rows);

  const int trials = robin ? values.columns - d->adaptive * TracesExtraCount(&traces) : 0;
  PetscCall(DenseTake(&d->scratch, n, trials + 1, &weighted));
  PetscCall(DenseTake(&d->scratch, values.columns, trials + 1, &products));
  for (int i = 0; i < n; i++) {
    const double weight = data[i] * samples.weights[i] * Length(samples.tangents[i]);
    for (int j = 0; j < trials; j++) AT(weighted, i, j) = weight * AT(values, i, j);
    AT(weighted, i, trials) = robin ? weight * ambient[i] : weight;
    term->size += fabs(AT(weighted, i, trials));
  }
  DenseInnerProducts(1, values, weighted, 0, products);
  for (int i = 0; i < values.columns; i++) {
    for (int j = 0; j < trials; j++) AT(term->matrix, rows[i], rows[j]) += AT(products, i, j);
    term->load[rows[i]] += AT(products, i, trials);
  }
  return 0;
}

static PetscErrorCode BuildTerm(Discretization *d, PetscInt edge, const Condition *condition, EdgeTerm *term) {
  if (IsDirichlet(condition)) return FitDirichlet(d, edge, &condition->value, term);
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const int functions = 2 + TracesCount(&traces),
            rows = functions + d->adaptive * traces.spanCount * TracesExtraCount(&traces);
  PetscCall(ArenaZeros(&d->termMemory, rows, &term->load));
  if (condition->kind == CONDITION_ROBIN) PetscCall(DenseZeros(&d->termMemory, rows, functions, &term->matrix));
  for (int span = 0; span < traces.spanCount; span++) PetscCall(IntegrateSpan(d, edge, condition, span, term));
  return 0;
}

PetscErrorCode EdgeTermsBuild(Discretization *d) {
  PetscCall(ArenaReset(&d->termMemory));
  for (PetscInt edge = 0; edge < d->mesh->edgeCount; edge++) {
    const Condition *condition = ProblemCondition(d->problem, &d->mesh->edges[edge]);
    d->terms[edge] = NULL;
    if (!condition || d->fixedEdges[edge]) continue;
    if (!IsDirichlet(condition) && !condition->value.function && condition->value.value == 0) continue;
    if (condition->kind == CONDITION_NEUMANN && d->purpose == FOR_EIGENMODES) continue;
    PetscCall(ArenaReset(&d->scratch));
    PetscCall(ArenaTakeBytes(&d->termMemory, sizeof(EdgeTerm), true, &d->terms[edge]));
    PetscCall(BuildTerm(d, edge, condition, d->terms[edge]));
  }
  return 0;
}

/* The inner functions are orthonormal and orthogonal to the others, so inner products project onto them. */
static void LiftSpan(const EdgeTraces *traces, int span, Dense modes, double own[]) {
  const SpanFunctions functions = TracesOnSpan(traces, span);
  const int endCount = TracesEndCount(traces);
  for (int k = 0; k < endCount; k++)
    if (functions.ends[k] >= 0) own[functions.ends[k]] = modes.values[k];
  const Dense inner = DenseView(functions.innerCount, 1, own + functions.firstInner);
  if (!traces->basis.values)
    DenseCopy(DenseRows(modes, endCount, inner.rows), inner);
  else
    DenseInnerProducts(1, DenseColumns(traces->basis, endCount, inner.rows), DenseRows(modes, 0, traces->basis.rows), 0,
                       inner);
}

void EdgeTermsLift(const Discretization *d, double local[]) {
  LacunaMesh mesh = d->mesh;
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++)
    if (d->vertices[vertex].held) local[vertex] = d->vertices[vertex].value;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const Condition *condition = ProblemCondition(d->problem, &mesh->edges[edge]);
    if (!IsDirichlet(condition) || d->purpose == FOR_EIGENMODES) continue;
    const EdgeTraces traces = SpaceEdge(&d->space, edge);
    double *own = local + d->numbering.firsts[EdgeEntity(mesh, edge)];
    for (int joint = 0; joint < TracesJointCount(&traces) && traces.fixed; joint++) own[joint] = condition->value.value;
    for (int span = 0; span < traces.spanCount && !traces.fixed; span++)
      LiftSpan(&traces, span, d->terms[edge]->series[span], own);
  }
}
