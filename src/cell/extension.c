#include "cell/extension.h"

#include "base/event.h"
#include "cell/known.h"
#include "cell/mirror.h"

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
  if (boundary->mirror.present) return MirrorTraceGlobals(arena, boundary, globals);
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

/* Adds the panel's columns of `from`, one for each of its functions, to those functions' columns of `to`. */
static void ScatterColumns(const PanelTable *table, Dense from, Dense to) {
  for (const struct Run *run = table->runs; run < table->runs + table->trialRuns; run++)
    DenseAdd(1, DenseColumns(from, run->column, run->count), DenseColumns(to, run->function, run->count));
}

static Dense PanelRows(const PanelTable *table, Dense nodal) {
  return DenseRows(nodal, table->firstNode, table->values.rows);
}

/* products += map times the trace functions' values on the nodes */
static PetscErrorCode MapTraces(Arena *arena, const Boundary *boundary, const PanelTable tables[], Dense map,
                                Dense products) {
  int widest = 0;
  Dense room;
  for (int k = 0; k < boundary->plan.count; k++) widest = PetscMax(widest, tables[k].values.columns);
  PetscCall(DenseTake(arena, map.rows, widest, &room));
  for (const PanelTable *table = tables; table < tables + boundary->plan.count; table++) {
    const struct Run *last = &table->runs[table->trialRuns - 1];
    const Dense own = DenseColumns(room, 0, last->column + last->count);
    DenseProduct(1, DenseColumns(map, table->firstNode, table->values.rows),
                 DenseColumns(table->values, 0, own.columns), 0, own);
    ScatterColumns(table, own, products);
  }
  return 0;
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

/* The coefficients of Re(g - g(c)) in the first `count` waves of a mirror, for each function. */
static PetscErrorCode FitMirrorWaves(Arena *arena, const Boundary *boundary, const PanelTable tables[],
                                     Dense globalValues, const Extension *extension, int count, Dense *waves) {
  /* With this many points, what is aliased lies two degrees further on. */
  const int points = count + 2;
  const double *x, *weights;
  Dense table, slopes, ofReal, ofConjugate, ofLogarithm, values;
  PetscCall(WavesSamplePoints(arena, true, points, &x, &weights));
  PetscCall(DenseTake(arena, points, count + 1, &table));
  PetscCall(DenseTake(arena, points, count + 1, &slopes));
  PetscCall(WavesTabulate(true, count + 1, x, weights, table, slopes));
  PetscCall(MirrorValueMaps(arena, boundary, table, &ofReal, &ofConjugate));
  PetscCall(DenseTake(arena, points, extension->columns, &values));
  PetscCall(DenseTake(arena, points, 1, &ofLogarithm));
  DenseProduct(1, ofConjugate, extension->harmonics.psi, 0, values);
  PetscCall(MapTraces(arena, boundary, tables, ofReal, values));
  DenseProduct(1, ofReal, globalValues, 1, DenseColumns(values, extension->traceCount, globalValues.columns));
  DenseProduct(1, ofReal, boundary->lam, 0, ofLogarithm);
  DenseProduct(-1, ofLogarithm, extension->harmonics.a, 1, values);
  /* A wave of degree k has the mean square 1 / (2 pi k). */
  PetscCall(DenseZeros(arena, points, count, &slopes));
  for (int k = 1; 2 * k <= count; k++)
    DenseAdd(2 * PETSC_PI * k / points, DenseColumns(table, 2 * k - 1, 2), DenseColumns(slopes, 2 * k - 2, 2));
  PetscCall(DenseTake(arena, count, extension->columns, waves));
  DenseInnerProducts(1, slopes, values, 0, *waves);
  return 0;
}

/* The circle's part of the fluxes and moments. Only the logarithm has a flux against its mean. Were the circle's waves
 * cut off at its degree, the flux would jump there by twice the later terms of g: those are its extra fluxes. */
static PetscErrorCode AddMirror(Arena *arena, const Boundary *boundary, const EdgeTraces *circle,
                                const PanelTable tables[], Dense globalValues, Extension *extension) {
  const int mean = extension->traceCount - 1;
  const int extras = extension->extraCount ? TracesExtraCount(circle) : 0, own = 2 * circle->spans->degree;
  Dense waves;
  extension->constant[mean] = 1;
  DenseAdd(-2 * PETSC_PI, extension->harmonics.a, DenseRows(extension->fluxes, mean, 1));
  AT(extension->moments, mean, 0) = -PETSC_PI * Dot(boundary->mirror.radius, boundary->mirror.radius);
  if (circle->fixed) return 0;
  PetscCall(FitMirrorWaves(arena, boundary, tables, globalValues, extension, own + extras, &waves));
  DenseAdd(2, DenseRows(waves, own, extras), DenseRows(extension->fluxes, extension->fluxes.rows - extras, extras));
  PetscCall(DenseZeros(arena, own, extension->columns, &extension->mirrorWaves));
  DenseAdd(circle->transmission, DenseRows(waves, 0, own), extension->mirrorWaves);
  return 0;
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
  PetscCall(MapTraces(arena, boundary, tables, nystrom.traceMap, rightSides));
  for (const PanelTable *table = tables; table < tables + boundary->plan.count; table++) {
    ScatterColumns(table, table->slopes, PanelRows(table, rightSides));
    if (checked) ScatterColumns(table, table->values, PanelRows(table, *phi));
  }
  if (boundary->mirror.present) AT(rightSides, boundary->count, n - 1) = -2 * PETSC_PI;
  NystromAddTraces(&nystrom, globals.values, globals.along, DenseColumns(rightSides, n, globalCount));
  PetscCall(NystromSolve(&nystrom, krylov, arena, rightSides, &extension->harmonics, &extension->solved));
  PetscCall(AddFluxes(arena, boundary, tables, &globals, extension));
  if (boundary->mirror.present)
    PetscCall(AddMirror(arena, boundary, &traces[boundary->contour->sideCount - 1], tables, globals.values, extension));
  if (!checked) return 0;
  PetscCall(DenseTake(arena, boundary->count, extension->columns, &slopes));
  PetscCall(NystromConjugateSlopes(&nystrom, arena, &extension->harmonics, slopes));
  extension->dpsi = slopes;
  if (nodal) PetscCall(KeepNodalValues(arena, boundary, tables, globals.along, extension));
  return MisfitCreate(arena, boundary, &extension->harmonics, slopes, &extension->misfit);
}
