#include "cell/panel_tables.h"

/* The table of a Gauss panel that is a whole span depends on these, its degree and its nodes alone. A mesh has few. */
typedef struct {
  int fixed, extra, reversed, orders[2];
  double share;
} TableKind;

enum { MOST_KEPT_NODES = 64, MOST_KEPT_DEGREE = 24 };

static struct {
  Arena memory;
  struct KeptTable {
    TableKind kind;
    Dense values, slopes;
    struct KeptTable *next;
  } * lists[MOST_KEPT_DEGREE + 1][MOST_KEPT_NODES + 1];
} kept;

static PetscErrorCode ForgetTables(void) {
  ArenaDestroy(&kept.memory);
  memset(&kept, 0, sizeof kept);
  return 0;
}

static bool KindsMatch(const TableKind *a, const TableKind *b) {
  return a->reversed == b->reversed && a->share == b->share && a->fixed == b->fixed && a->extra == b->extra &&
         a->orders[0] == b->orders[0] && a->orders[1] == b->orders[1];
}

static PetscErrorCode Tabulate(Arena *arena, const Boundary *boundary, const Panel *panel, const EdgeTraces *edge,
                               bool extra, PanelTable *table) {
  const double *x = boundary->x + panel->firstNode, *dx = boundary->dx + panel->firstNode;
  PetscCall(TracesTabulate(arena, edge, panel->span, extra, panel->nodeCount, x, dx, &table->values, &table->slopes));
  const int degree = edge->spans[panel->span].degree, firstExtra = table->values.columns - EXTRA_DEGREES;
  if (!extra || panel->grading.share == 0 || panel->width < 1 || panel->nodeCount <= degree + EXTRA_DEGREES) return 0;
  return WavesAdaptExtras(arena, degree, x, dx, DenseColumns(table->values, firstExtra, EXTRA_DEGREES),
                          DenseColumns(table->slopes, firstExtra, EXTRA_DEGREES));
}

static PetscErrorCode FindOrTabulate(Arena *arena, const Boundary *boundary, const Panel *panel, const EdgeTraces *edge,
                                     bool extra, PanelTable *table) {
  const int degree = edge->spans[panel->span].degree;
  if (panel->kind != PANEL_GAUSS || panel->width < 1 || edge->basis.values || panel->nodeCount > MOST_KEPT_NODES ||
      degree > MOST_KEPT_DEGREE)
    return Tabulate(arena, boundary, panel, edge, extra, table);
  const NodeGrading *grading = &panel->grading;
  const TableKind kind = {edge->fixed,
                          extra,
                          boundary->contour->sides[panel->side].reversed,
                          {grading->orders[0], grading->orders[1]},
                          grading->share};
  struct KeptTable **first = &kept.lists[degree][panel->nodeCount], *found = *first;
  while (found && !KindsMatch(&found->kind, &kind)) found = found->next;
  if (!found) {
    PetscCall(Tabulate(arena, boundary, panel, edge, extra, table));
    if (!kept.memory.blocks) PetscCall(PetscRegisterFinalize(ForgetTables));
    PetscCall(ArenaTake(&kept.memory, 1, &found));
    PetscCall(DenseDuplicate(&kept.memory, table->values, &found->values));
    PetscCall(DenseDuplicate(&kept.memory, table->slopes, &found->slopes));
    found->kind = kind, found->next = *first, *first = found;
  }
  table->values = found->values, table->slopes = found->slopes;
  return 0;
}

PetscErrorCode PanelTablesCreate(Arena *arena, const Boundary *boundary, const EdgeTraces traces[], bool extra,
                                 int firstExtra, double constant[], PanelTables *tables) {
  const Contour *contour = boundary->contour;
  int *firsts, *firstExtras;
  PetscCall(ArenaZeros(arena, contour->sideCount + 1, &firsts));
  PetscCall(ArenaZeros(arena, contour->sideCount + 1, &firstExtras));
  for (int side = 0; side < contour->sideCount; side++) {
    firsts[side + 1] = firsts[side] + !traces[side].closed + TracesCount(&traces[side]);
    const bool tested = extra && !(SideIsMirror(contour, traces, side) && traces[side].fixed);
    firstExtras[side + 1] = firstExtras[side] + tested * traces[side].spanCount * TracesExtraCount(&traces[side]);
  }
  *tables = (PanelTables){.count = boundary->plan.count, .extraCount = firstExtras[contour->sideCount]};
  PetscCall(ArenaTake(arena, tables->count, &tables->items));
  for (int k = 0; k < tables->count; k++) {
    const Panel *panel = &boundary->plan.panels[k];
    const ContourSide *side = &contour->sides[panel->side];
    const EdgeTraces *edge = &traces[panel->side];
    const SpanFunctions functions = TracesOnSpan(edge, panel->span);
    const int own = firsts[panel->side] + !edge->closed, endCount = TracesEndCount(edge);
    PanelTable *table = &tables->items[k];
    *table = (PanelTable){.firstNode = panel->firstNode, .trialCount = endCount + functions.innerCount};
    PetscCall(FindOrTabulate(arena, boundary, panel, edge, extra, table));
    PetscCall(ArenaTake(arena, table->values.columns, &table->functions));
    tables->widest = PetscMax(tables->widest, table->values.columns);
    for (int e = 0; e < endCount; e++) {
      const int startsSide = e == side->reversed ? panel->side : side->neighbours[e];
      table->functions[e] = functions.ends[e] < 0 ? firsts[startsSide] : own + functions.ends[e];
      constant[table->functions[e]] = 1;
    }
    const int ownExtra = firstExtra + firstExtras[panel->side] + panel->span * TracesExtraCount(edge);
    for (int j = endCount; j < table->values.columns; j++)
      table->functions[j] =
          j < table->trialCount ? own + functions.firstInner + j - endCount : ownExtra + j - table->trialCount;
  }
  return 0;
}

/* After those of the span's two ends, the functions are consecutive. */
void PanelScatterColumns(const PanelTable *table, Dense from, Dense to) {
  for (int j = 0, count; j < table->trialCount; j += count) {
    count = j < 2 ? 1 : table->trialCount - j;
    DenseAdd(1, DenseColumns(from, j, count), DenseColumns(to, table->functions[j], count));
  }
}

void PanelScatterRows(const PanelTable *table, Dense from, Dense to) {
  for (int j = 0; j < from.columns; j++)
    for (int i = 0; i < from.rows; i++) AT(to, table->functions[i], j) += AT(from, i, j);
}

PetscErrorCode PanelTablesMap(Arena *arena, const PanelTables *tables, Dense map, Dense products) {
  Dense room;
  PetscCall(DenseTake(arena, map.rows, tables->widest, &room));
  for (const PanelTable *table = tables->items; table < tables->items + tables->count; table++) {
    const Dense own = DenseColumns(room, 0, table->trialCount);
    DenseProduct(1, DenseColumns(map, table->firstNode, table->values.rows),
                 DenseColumns(table->values, 0, own.columns), 0, own);
    PanelScatterColumns(table, own, products);
  }
  return 0;
}
