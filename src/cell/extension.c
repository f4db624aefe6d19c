#include "cell/extension.h"

#include "base/event.h"
#include "cell/known.h"

/* The functions that live on one panel: a run for each end of its span, one of inner functions, one of extra waves. */
typedef struct {
  int firstNode;
  Dense values, slopes;
  int runCount;
  struct Run {
    int column, function, count;
  } runs[4];
  int trialRuns;
} PanelTable;

int ExtensionTraceCount(const Contour *contour, const EdgeTraces traces[]) {
  int count = 0;
  for (int side = 0; side < contour->sideCount; side++) count += !traces[side].closed + TracesCount(&traces[side]);
  return count;
}

static void AddRun(PanelTable *table, int function, int count) {
  const struct Run *last = table->runCount ? &table->runs[table->runCount - 1] : NULL;
  table->runs[table->runCount++] = (struct Run){last ? last->column + last->count : 0, function, count};
}

static PetscErrorCode TabulatePanels(Arena *arena, const Boundary *boundary, const EdgeTraces traces[], bool extra,
                                     Extension *extension, PanelTable tables[]) {
  const Contour *contour = boundary->contour;
  int *firsts, *firstExtras;
  PetscCall(ArenaZeros(arena, contour->sideCount + 1, &firsts));
  PetscCall(ArenaZeros(arena, contour->sideCount + 1, &firstExtras));
  for (int side = 0; side < contour->sideCount; side++) {
    firsts[side + 1] = firsts[side] + !traces[side].closed + TracesCount(&traces[side]);
    firstExtras[side + 1] = firstExtras[side] + extra * traces[side].spanCount * TracesExtraCount(&traces[side]);
  }
  extension->extraCount = firstExtras[contour->sideCount];
  for (int k = 0; k < boundary->plan.count; k++) {
    const Panel *panel = &boundary->plan.panels[k];
    const ContourSide *side = &contour->sides[panel->side];
    const EdgeTraces *edge = &traces[panel->side];
    const SpanFunctions functions = TracesOnSpan(edge, panel->span);
    const int own = firsts[panel->side] + !edge->closed;
    PanelTable *table = &tables[k];
    *table = (PanelTable){.firstNode = panel->firstNode};
    PetscCall(TracesTabulate(arena, edge, panel->span, extra, panel->nodeCount, boundary->x + panel->firstNode,
                             boundary->dx + panel->firstNode, &table->values, &table->slopes));
    const int degree = edge->spans[panel->span].degree, firstExtra = table->values.columns - EXTRA_DEGREES;
    if (extra && panel->grading.share > 0 && panel->width == 1 && panel->nodeCount > degree + EXTRA_DEGREES)
      PetscCall(WavesAdaptExtras(arena, degree, boundary->x + panel->firstNode, boundary->dx + panel->firstNode,
                                 DenseColumns(table->values, firstExtra, EXTRA_DEGREES),
                                 DenseColumns(table->slopes, firstExtra, EXTRA_DEGREES)));
    for (int e = 0; e < TracesEndCount(edge); e++) {
      const int startsSide = e == side->reversed ? panel->side : side->neighbours[e];
      const int function = functions.ends[e] < 0 ? firsts[startsSide] : own + functions.ends[e];
      AddRun(table, function, 1);
      extension->constant[function] = 1;
    }
    if (functions.innerCount) AddRun(table, own + functions.firstInner, functions.innerCount);
    table->trialRuns = table->runCount;
    if (extra)
      AddRun(table, extension->columns + firstExtras[panel->side] + panel->span * TracesExtraCount(edge),
             TracesExtraCount(edge));
  }
  return 0;
}

/* The traces that cover all nodes: the polynomials' and the known function's. For that one `across` holds
 * the conjugate instead, since its normal derivative may be singular. */
static PetscErrorCode TraceGlobals(Arena *arena, const Boundary *boundary, Dense polynomials, Extension *extension,
                                   PolynomialTraces *globals) {
  const int m = polynomials.columns;
  PetscCall(PolynomialsTrace(arena, boundary, polynomials, &extension->polynomials));
  Dense *const to[] = {&globals->values, &globals->along, &globals->across};
  const Dense from[] = {extension->polynomials.values, extension->polynomials.along, extension->polynomials.across};
  for (int k = 0; k < 3; k++) {
    PetscCall(DenseTake(arena, boundary->count, m + 1, to[k]));
    DenseCopy(from[k], *to[k]);
  }
  return KnownFunction(arena, boundary, DenseColumn(globals->values, m), DenseColumn(globals->along, m),
                       DenseColumn(globals->across, m));
}

static void AddRightSides(const Nystrom *nystrom, const PanelTable *table, Dense rightSides, Dense phi) {
  for (const struct Run *run = table->runs; run < table->runs + table->trialRuns; run++) {
    const Dense values = DenseColumns(table->values, run->column, run->count);
    NystromAddTraces(nystrom, table->firstNode, values, DenseColumns(table->slopes, run->column, run->count),
                     DenseColumns(rightSides, run->function, run->count));
    if (phi.values) DenseAdd(1, values, DenseBlock(phi, table->firstNode, run->function, values.rows, run->count));
  }
}

static PetscErrorCode KeepNodalValues(Arena *arena, const Boundary *boundary, const PanelTable tables[], Dense along,
                                      Extension *extension) {
  PetscCall(DenseZeros(arena, boundary->count, extension->columns, &extension->dphi));
  PetscCall(DenseZeros(arena, boundary->count, 2 * EXTRA_DEGREES, &extension->extraWaves));
  DenseCopy(along, DenseColumns(extension->dphi, extension->traceCount, along.columns));
  for (const PanelTable *table = tables; table < tables + boundary->plan.count; table++)
    for (const struct Run *run = table->runs; run < table->runs + table->runCount; run++) {
      const bool trial = run < table->runs + table->trialRuns;
      const Dense from = DenseColumns(trial ? table->slopes : table->values, run->column, run->count);
      DenseAdd(1, from,
               DenseBlock(trial ? extension->dphi : extension->extraWaves, table->firstNode, trial ? run->function : 0,
                          from.rows, run->count));
    }
  return 0;
}

static void ScatterRows(const PanelTable *table, Dense rows, Dense to) {
  for (const struct Run *run = table->runs; run < table->runs + table->runCount; run++)
    for (int i = 0; i < run->count; i++)
      for (int j = 0; j < rows.columns; j++) AT(to, run->function + i, j) += AT(rows, run->column + i, j);
}

static void AddMoments(Dense v, Dense dv, Dense across, Dense moments) {
  const int known = across.columns - 1;
  DenseInnerProducts(1, v, DenseColumns(across, 0, known), 1, DenseColumns(moments, 0, known));
  DenseInnerProducts(-1, dv, DenseColumns(across, known, 1), 1, DenseColumns(moments, known, 1));
}

static PetscErrorCode AddFluxes(Arena *arena, const Boundary *boundary, const PanelTable tables[],
                                const PolynomialTraces *globals, Extension *extension) {
  IN_EVENT(EVENT_STIFFNESS);
  const int m = extension->columns, globalCount = globals->values.columns;
  Dense all;
  PetscCall(DenseZeros(arena, m + extension->extraCount, m + globalCount, &all));
  extension->fluxes = DenseColumns(all, 0, m);
  extension->moments = DenseColumns(all, m, globalCount);
  for (const PanelTable *table = tables; table < tables + boundary->plan.count; table++) {
    Dense rows;
    PetscCall(DenseZeros(arena, table->values.columns, all.columns, &rows));
    PetscCall(HarmonicsAddFluxes(arena, boundary, &extension->harmonics, table->firstNode, table->values, table->slopes,
                                 DenseColumns(rows, 0, m)));
    AddMoments(table->values, table->slopes, DenseRows(globals->across, table->firstNode, table->values.rows),
               DenseColumns(rows, m, globalCount));
    ScatterRows(table, rows, all);
  }
  AddMoments(globals->values, globals->along, globals->across,
             DenseRows(extension->moments, extension->traceCount, globalCount));
  return HarmonicsAddFluxes(arena, boundary, &extension->harmonics, 0, globals->values, globals->along,
                            DenseRows(extension->fluxes, extension->traceCount, globalCount));
}

PetscErrorCode ExtensionCreate(Arena *arena, Krylov krylov, const Boundary *boundary, const EdgeTraces traces[],
                               Dense polynomials, bool extra, bool nodal, Extension *extension) {
  const int n = ExtensionTraceCount(boundary->contour, traces), globalCount = polynomials.columns + 1;
  const bool checked = nodal || !boundary->plan.plain || !ContourIsPuncturedPolygon(boundary->contour);
  PanelTable *tables;
  PolynomialTraces globals;
  Nystrom nystrom;
  Dense rightSides, slopes, *phi = &extension->harmonics.phi;
  *extension = (Extension){.traceCount = n, .columns = n + globalCount};
  PetscCall(ArenaZeros(arena, n, &extension->constant));
  PetscCall(ArenaTake(arena, boundary->plan.count, &tables));
  PetscCall(TabulatePanels(arena, boundary, traces, extra, extension, tables));
  PetscCall(TraceGlobals(arena, boundary, polynomials, extension, &globals));
  PetscCall(NystromCreate(arena, boundary, &nystrom));

  PetscCall(KrylovRightSides(arena, nystrom.matrix.rows, extension->columns, &rightSides));
  if (checked) {
    PetscCall(DenseZeros(arena, boundary->count, extension->columns, phi));
    DenseCopy(globals.values, DenseColumns(*phi, n, globalCount));
  }
  for (int k = 0; k < boundary->plan.count; k++) AddRightSides(&nystrom, &tables[k], rightSides, *phi);
  NystromAddTraces(&nystrom, 0, globals.values, globals.along, DenseColumns(rightSides, n, globalCount));
  PetscCall(NystromSolve(&nystrom, krylov, arena, rightSides, &extension->harmonics, &extension->solved));
  PetscCall(AddFluxes(arena, boundary, tables, &globals, extension));
  if (!checked) return 0;
  PetscCall(DenseTake(arena, boundary->count, extension->columns, &slopes));
  PetscCall(NystromConjugateSlopes(&nystrom, arena, &extension->harmonics, slopes));
  extension->dpsi = slopes;
  if (nodal) PetscCall(KeepNodalValues(arena, boundary, tables, globals.along, extension));
  return MisfitCreate(arena, boundary, &extension->harmonics, slopes, &extension->misfit);
}
