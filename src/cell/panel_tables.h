/* A cell's trace functions on its nodes, panel by panel, since few of them live on each. */
#ifndef LACUNA_CELL_PANEL_TABLES_H
#define LACUNA_CELL_PANEL_TABLES_H

#include "cell/boundary.h"

/* The columns are those of TracesTabulate: `trialCount` functions, then the span's extra waves. */
typedef struct {
  int firstNode, trialCount;
  Dense values, slopes; /* may be shared with other panels */
  int *functions;       /* each column's number in the cell */
} PanelTable;

/* Start from {0}. */
typedef struct {
  int count, widest, extraCount;
  PanelTable *items;
} PanelTables;

/* The extra waves are numbered from `firstExtra` on. Sets `constant` to 1 for the functions at the ends of spans. */
PetscErrorCode PanelTablesCreate(Arena *arena, const Boundary *boundary, const EdgeTraces traces[], bool extra,
                                 int firstExtra, double constant[], PanelTables *tables);

static inline Dense PanelRows(const PanelTable *table, Dense nodal) {
  return DenseRows(nodal, table->firstNode, table->values.rows);
}

/* Adds each column of `from` that is for one of the panel's functions to that function's column of `to`. */
void PanelScatterColumns(const PanelTable *table, Dense from, Dense to);

/* The like for rows, with those of the extra waves. */
void PanelScatterRows(const PanelTable *table, Dense from, Dense to);

/* products += map times the functions' values on the nodes */
PetscErrorCode PanelTablesMap(Arena *arena, const PanelTables *tables, Dense map, Dense products);

#endif
