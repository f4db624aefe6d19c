#include "cell/extension.h"

#include "base/event.h"
#include "cell/known.h"
#include "cell/mirror.h"
#include "cell/panel_tables.h"

int ExtensionTraceCount(const Contour *contour, const EdgeTraces traces[]) {
  int count = 0;
  for (int side = 0; side < contour->sideCount; side++) count += !traces[side].closed + TracesCount(&traces[side]);
  return count;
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

static PetscErrorCode KeepNodalValues(Arena *arena, const Boundary *boundary, const PanelTables *tables, Dense along,
                                      Extension *extension) {
  PetscCall(DenseZeros(arena, boundary->count, extension->columns, &extension->dphi));
  PetscCall(DenseZeros(arena, boundary->count, 2 * EXTRA_DEGREES, &extension->extraWaves));
  DenseCopy(along, DenseColumns(extension->dphi, extension->traceCount, along.columns));
  for (const PanelTable *table = tables->items; table < tables->items + tables->count; table++) {
    PanelScatterColumns(table, table->slopes, PanelRows(table, extension->dphi));
    DenseCopy(DenseColumns(table->values, table->trialCount, table->values.columns - table->trialCount),
              PanelRows(table, extension->extraWaves));
  }
  return 0;
}

/* With the conjugates and the known function's beside them in `conjugates`, and the polynomials' normal derivatives and
 * Im g in `normals`: rows = (-dv^T conjugates, v^T normals). */
static void IntegrateAgainst(Dense v, Dense dv, int firstNode, Dense conjugates, Dense normals, Dense rows) {
  DenseInnerProducts(-1, dv, DenseRows(conjugates, firstNode, v.rows), 0, DenseColumns(rows, 0, conjugates.columns));
  DenseInnerProducts(1, v, DenseRows(normals, firstNode, v.rows), 0,
                     DenseColumns(rows, conjugates.columns, normals.columns));
}

/* The flux of phi against v is -dv^T psi + (v^T Im g) a. */
static PetscErrorCode AddFluxes(Arena *arena, const Boundary *boundary, const PanelTables *tables,
                                const PolynomialTraces *globals, Extension *extension) {
  IN_EVENT(EVENT_STIFFNESS);
  const int m = extension->columns, polynomials = globals->values.columns - 1, holes = boundary->holeCount;
  Dense all, room, conjugates, normals;
  PetscCall(DenseTake(arena, boundary->count, m + 1, &conjugates));
  PetscCall(DenseTake(arena, boundary->count, polynomials + holes, &normals));
  DenseCopy(extension->harmonics.psi, conjugates);
  DenseCopy(DenseColumns(globals->across, polynomials, 1), DenseColumns(conjugates, m, 1));
  DenseCopy(DenseColumns(globals->across, 0, polynomials), normals);
  DenseCopy(boundary->gImag, DenseColumns(normals, polynomials, holes));
  PetscCall(DenseZeros(arena, m + extension->extraCount, conjugates.columns + normals.columns, &all));
  PetscCall(DenseTake(arena, tables->widest, all.columns, &room));
  for (const PanelTable *table = tables->items; table < tables->items + tables->count; table++) {
    const Dense rows = DenseRows(room, 0, table->values.columns);
    IntegrateAgainst(table->values, table->slopes, table->firstNode, conjugates, normals, rows);
    PanelScatterRows(table, rows, all);
  }
  IntegrateAgainst(globals->values, globals->along, 0, conjugates, normals,
                   DenseRows(all, extension->traceCount, polynomials + 1));
  extension->fluxes = DenseColumns(all, 0, m);
  extension->knownFluxes = DenseColumn(all, m);
  extension->moments = DenseColumns(all, m + 1, polynomials);
  if (holes)
    DenseProduct(1, DenseColumns(all, m + 1 + polynomials, holes), extension->harmonics.a, 1, extension->fluxes);
  return 0;
}

/* The coefficients of Re(g - g(c)) in the first `count` waves of a mirror, for each function. */
static PetscErrorCode FitMirrorWaves(Arena *arena, const Boundary *boundary, const PanelTables *tables,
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
  PetscCall(PanelTablesMap(arena, tables, ofReal, values));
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
                                const PanelTables *tables, Dense globalValues, Extension *extension) {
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
  PanelTables tables;
  PolynomialTraces globals;
  Nystrom nystrom;
  Dense rightSides, slopes, *phi = &extension->harmonics.phi;
  *extension = (Extension){.traceCount = n, .columns = n + globalCount};
  PetscCall(ArenaZeros(arena, n, &extension->constant));
  PetscCall(PanelTablesCreate(arena, boundary, traces, extra, extension->columns, extension->constant, &tables));
  extension->extraCount = tables.extraCount;
  PetscCall(TraceGlobals(arena, boundary, polynomials, extension, &globals));
  PetscCall(NystromCreate(arena, boundary, &nystrom));

  PetscCall(KrylovRightSides(arena, nystrom.matrix.rows, extension->columns, &rightSides));
  if (checked) {
    PetscCall(DenseZeros(arena, boundary->count, extension->columns, phi));
    DenseCopy(globals.values, DenseColumns(*phi, n, globalCount));
  }
  PetscCall(PanelTablesMap(arena, &tables, nystrom.traceMap, rightSides));
  for (const PanelTable *table = tables.items; table < tables.items + tables.count; table++) {
    PanelScatterColumns(table, table->slopes, PanelRows(table, rightSides));
    if (checked) PanelScatterColumns(table, table->values, PanelRows(table, *phi));
  }
  if (boundary->mirror.present) AT(rightSides, boundary->count, n - 1) = -2 * PETSC_PI;
  NystromAddTraces(&nystrom, globals.values, globals.along, DenseColumns(rightSides, n, globalCount));
  PetscCall(NystromSolve(&nystrom, krylov, arena, rightSides, &extension->harmonics, &extension->solved));
  PetscCall(AddFluxes(arena, boundary, &tables, &globals, extension));
  if (boundary->mirror.present)
    PetscCall(
        AddMirror(arena, boundary, &traces[boundary->contour->sideCount - 1], &tables, globals.values, extension));
  if (!checked) return 0;
  PetscCall(DenseTake(arena, boundary->count, extension->columns, &slopes));
  PetscCall(NystromConjugateSlopes(&nystrom, arena, &extension->harmonics, slopes));
  extension->dpsi = slopes;
  if (nodal) PetscCall(KeepNodalValues(arena, boundary, &tables, globals.along, extension));
  return MisfitCreate(arena, boundary, &extension->harmonics, slopes, &extension->misfit);
}
