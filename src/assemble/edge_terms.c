#include "assemble/edge_terms.h"

#include "assemble/span_rule.h"

static PetscErrorCode EndValue(const Discretization *d, PetscInt edge, const Datum *datum, double t, double *value) {
  if (d->mesh->edges[edge].ends[0] >= 0 && (t == 0 || t == 1)) {
    *value = d->sectorStates[SectorAtEnd(&d->sectors, edge, 0, t == 1)].value;
    return 0;
  }
  const Point point = CurvePoint(&d->mesh->curves[edge], t == 1 ? 0 : t);
  return DatumEvaluateOnEdge(datum, d->mesh, edge, 1, &point, value);
}

static PetscErrorCode FitDirichlet(const Discretization *d, Arena *scratch, Arena *memory, PetscInt edge,
                                   const Datum *datum, EdgeTerm *term) {
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  PetscCall(ArenaTake(memory, traces.spanCount, &term->series));
  for (int span = 0; span < traces.spanCount; span++) {
    SpanRule samples;
    Dense values, *waves = &term->series[span];
    PetscCall(SpanRuleForFit(scratch, &d->space, edge, span, DatumVaries(datum), &samples));
    PetscCall(DenseTake(scratch, samples.count, 1, &values));
    PetscCall(DenseTake(memory, samples.count, 1, waves));
    PetscCall(DatumEvaluateOnEdge(datum, d->mesh, edge, samples.count, samples.points, values.values));
    PetscCall(EndValue(d, edge, datum, traces.spans[span].start, &waves->values[0]));
    PetscCall(EndValue(d, edge, datum, traces.spans[span].end, &waves->values[1]));
    const bool periodic = TracesArePeriodic(&traces);
    PetscCall(WavesFit(scratch, periodic, WaveCount(periodic, traces.spans[span].degree), values, *waves));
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

/* Adds the integrals of G v, or of H U v and H u v. */
static PetscErrorCode IntegrateSpan(const Discretization *d, Arena *scratch, PetscInt edge, const Condition *condition,
                                    int span, EdgeTerm *term) {
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const bool robin = condition->kind == CONDITION_ROBIN;
  SpanRule samples;
  Dense values, slopes, weighted, products;
  double *data, *ambient;
  int *rows;
  PetscCall(SpanRuleForData(scratch, d, edge, span, condition, &samples));
  const int n = samples.count;
  PetscCall(TracesTabulate(scratch, &traces, span, IsAdaptive(d), n, samples.x, samples.weights, &values, &slopes));
  PetscCall(ArenaTake(scratch, n, &data));
  PetscCall(ArenaZeros(scratch, n, &ambient));
  PetscCall(ArenaTake(scratch, values.columns, &rows));
  PetscCall(DatumEvaluateOnEdge(&condition->value, d->mesh, edge, n, samples.points, data));
  if (robin) PetscCall(DatumEvaluateOnEdge(&condition->ambient, d->mesh, edge, n, samples.points, ambient));
  if (!robin) term->loadError += samples.dataError;
  SpanRows(&traces, span, values.columns, rows);

  const int trials = robin ? values.columns - IsAdaptive(d) * TracesExtraCount(&traces) : 0;
  PetscCall(DenseTake(scratch, n, trials + 1, &weighted));
  PetscCall(DenseTake(scratch, values.columns, trials + 1, &products));
  for (int i = 0; i < n; i++) {
    const double weight =
        data[i] * samples.weights[i] * Length(samples.tangents[i]) * EquationMeasure(&d->equation, samples.points[i]);
    for (int j = 0; j < trials; j++) AT(weighted, i, j) = weight * AT(values, i, j);
    AT(weighted, i, trials) = robin ? weight * ambient[i] : weight;
    term->size += fabs(term->squares ? weight : AT(weighted, i, trials));
    for (int j = trials; j < values.columns && term->squares; j++)
      term->squares[rows[j] - term->matrix.columns] += weight * AT(values, i, j) * AT(values, i, j);
  }
  DenseInnerProducts(1, values, weighted, 0, products);
  for (int i = 0; i < values.columns; i++) {
    for (int j = 0; j < trials; j++) AT(term->matrix, rows[i], rows[j]) += AT(products, i, j);
    term->load[rows[i]] += AT(products, i, trials);
  }
  return 0;
}

static PetscErrorCode BuildTerm(const Discretization *d, Arena *scratch, Arena *memory, PetscInt edge,
                                const Condition *condition, EdgeTerm *term) {
  if (IsDirichlet(condition)) return FitDirichlet(d, scratch, memory, edge, &condition->value, term);
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const int functions = 2 + TracesCount(&traces),
            rows = functions + IsAdaptive(d) * traces.spanCount * TracesExtraCount(&traces);
  PetscCall(ArenaZeros(memory, rows, &term->load));
  if (condition->kind == CONDITION_ROBIN) PetscCall(DenseZeros(memory, rows, functions, &term->matrix));
  for (int span = 0; span < traces.spanCount; span++) PetscCall(IntegrateSpan(d, scratch, edge, condition, span, term));
  return 0;
}

PetscErrorCode EdgeMassCreate(const Discretization *d, Arena *scratch, Arena *memory, PetscInt edge, EdgeTerm *term) {
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  PetscCall(ArenaZeros(memory, traces.spanCount * TracesExtraCount(&traces), &term->squares));
  return BuildTerm(d, scratch, memory, edge, &(Condition){.kind = CONDITION_ROBIN, .value.value = 1}, term);
}

/* The functions of a conductor share one unknown, so any one of them can take its whole flux. */
static PetscErrorCode LoadConductor(const Discretization *d, PetscInt edge, EdgeTerms *terms) {
  const PetscInt entity = EdgeEntity(d->mesh, edge);
  const ConductorPart *conductor = ConductorAt(&d->conductors, entity);
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  if (!LeadsConductor(d->mesh, &d->conductors, entity) || conductor->grounded || conductor->flux == 0) return 0;
  PetscCall(ArenaTakeBytes(&terms->memory, sizeof(EdgeTerm), true, &terms->ofEdge[edge]));
  EdgeTerm *term = terms->ofEdge[edge];
  PetscCall(ArenaZeros(&terms->memory, 2 + TracesCount(&traces), &term->load));
  term->load[traces.closed ? 2 : 0] = conductor->flux;
  term->size = fabs(conductor->flux);
  return 0;
}

PetscErrorCode EdgeTermsCreate(const Discretization *d, EdgeTerms *terms) {
  SCOPED_BY(ArenaDestroy) Arena scratch = {0};
  PetscCall(PetscCalloc1(d->mesh->edgeCount, &terms->ofEdge));
  for (PetscInt edge = 0; edge < d->mesh->edgeCount; edge++) {
    const Condition *condition = EdgeCondition(d, edge);
    if (IsConductor(condition)) PetscCall(LoadConductor(d, edge, terms));
    if (!condition || d->fixedEdges[edge] || (!IsDirichlet(condition) && DatumIsZero(&condition->value))) continue;
    PetscCall(ArenaReset(&scratch));
    PetscCall(ArenaTakeBytes(&terms->memory, sizeof(EdgeTerm), true, &terms->ofEdge[edge]));
    PetscCall(BuildTerm(d, &scratch, &terms->memory, edge, condition, terms->ofEdge[edge]));
  }
  return 0;
}

void EdgeTermsDestroy(EdgeTerms *terms) {
  (void)PetscFree(terms->ofEdge);
  ArenaDestroy(&terms->memory);
}

double EdgeTermFlux(const EdgeTerm *term, int row, const double g[]) {
  double flux = term->load[row];
  for (int j = 0; j < term->matrix.columns; j++) flux -= AT(term->matrix, row, j) * g[j];
  return flux;
}

PetscErrorCode EdgeTermUnseen(const Discretization *d, Arena *arena, PetscInt edge, int span, const double g[],
                              double *energy) {
  enum { BATCH = 64 };
  const Condition *condition = EdgeCondition(d, edge);
  *energy = 0;
  if (!LoadVaries(condition)) return 0;
  const EdgeTraces traces = SpaceEdge(&d->space, edge);
  const bool periodic = TracesArePeriodic(&traces), robin = condition->kind == CONDITION_ROBIN;
  const int waves = WaveCount(periodic, traces.spans[span].degree);
  SpanRule rule;
  Dense values, slopes, own, moments;
  PetscCall(ArenaReset(arena));
  PetscCall(SpanRuleForFit(arena, &d->space, edge, span, true, &rule));
  PetscCall(DenseTake(arena, BATCH, rule.count, &values));
  PetscCall(DenseTake(arena, BATCH, rule.count, &slopes));
  PetscCall(DenseTake(arena, waves, 1, &own));
  PetscCall(DenseZeros(arena, rule.count, 1, &moments));
  TracesGather(&traces, span, g, g + 2, own.values);
  for (int first = 0; first < rule.count; first += BATCH) {
    const int n = PetscMin(BATCH, rule.count - first);
    const Dense table = DenseRows(values, 0, n);
    double flux[BATCH], excess[BATCH];
    PetscCall(WavesTabulate(periodic, waves, rule.x + first, rule.weights + first, table, DenseRows(slopes, 0, n)));
    PetscCall(DatumEvaluateOnEdge(&condition->value, d->mesh, edge, n, rule.points + first, flux));
    if (robin) {
      PetscCall(DatumEvaluateOnEdge(&condition->ambient, d->mesh, edge, n, rule.points + first, excess));
      DenseProduct(-1, DenseColumns(table, 0, waves), own, 1, DenseView(n, 1, excess));
    }
    for (int i = 0; i < n; i++)
      flux[i] *= (robin ? excess[i] : 1) * rule.weights[first + i] * Length(rule.tangents[first + i]) *
                 EquationMeasure(&d->equation, rule.points[first + i]);
    DenseInnerProducts(1, table, DenseView(n, 1, flux), 1, moments);
  }
  for (int k = waves + TracesExtraCount(&traces); k < rule.count; k++) *energy += moments.values[k] * moments.values[k];
  return 0;
}

/* The inner functions are orthonormal and orthogonal to the others, so inner products project onto them. */
static void LiftSpan(const EdgeTraces *traces, int span, Dense waves, double own[]) {
  const SpanFunctions functions = TracesOnSpan(traces, span);
  const int endCount = TracesEndCount(traces);
  for (int k = 0; k < endCount; k++)
    if (functions.ends[k] >= 0) own[functions.ends[k]] = waves.values[k];
  const Dense inner = DenseView(functions.innerCount, 1, own + functions.firstInner);
  if (!traces->basis.values)
    DenseCopy(DenseRows(waves, endCount, inner.rows), inner);
  else
    DenseInnerProducts(1, DenseColumns(traces->basis, endCount, inner.rows), DenseRows(waves, 0, traces->basis.rows), 0,
                       inner);
}

void EdgeTermsLift(const Discretization *d, const EdgeTerms *terms, const Numbering *numbering, double local[]) {
  LacunaMesh mesh = d->mesh;
  for (PetscInt sector = 0; sector < SectorCount(&d->sectors); sector++)
    if (d->sectorStates[sector].held) local[sector] = d->sectorStates[sector].value;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    const Condition *condition = EdgeCondition(d, edge);
    if (!IsDirichlet(condition)) continue;
    const EdgeTraces traces = SpaceEdge(&d->space, edge);
    double *own = local + numbering->firsts[EdgeEntity(mesh, edge)];
    for (int joint = 0; joint < TracesJointCount(&traces) && traces.fixed; joint++) own[joint] = condition->value.value;
    for (int span = 0; span < traces.spanCount && !traces.fixed; span++)
      LiftSpan(&traces, span, terms->ofEdge[edge]->series[span], own);
  }
}

PetscErrorCode EdgeTermsRaise(const Discretization *d, const Numbering *numbering, int label, double local[]) {
  LacunaMesh mesh = d->mesh;
  SCOPED double *raised = NULL;
  PetscCall(PetscCalloc1(SectorCount(&d->sectors), &raised));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    if (mesh->edges[edge].label != label) continue;
    const PetscInt *firsts = numbering->firsts + EdgeEntity(mesh, edge);
    for (PetscInt entry = firsts[0]; entry < firsts[1]; entry++) local[entry] = 1;
    for (int end = 0; end < 2 && mesh->edges[edge].ends[0] >= 0; end++)
      raised[SectorAtEnd(&d->sectors, edge, 0, end)] = 1;
  }
  PetscCall(SectorsShare(&d->sectors, 1, MPI_MAX, raised));
  for (PetscInt sector = 0; sector < SectorCount(&d->sectors); sector++)
    if (raised[sector] != 0) local[sector] = 1;
  return 0;
}
