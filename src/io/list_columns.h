/* What the columns of a list of shapes mean. */
#ifndef LACUNA_IO_LIST_COLUMNS_H
#define LACUNA_IO_LIST_COLUMNS_H

#include "io/table.h"

/* -1 for a column that is absent. Only one way to give the size is kept, but for a radius with a diameter. */
typedef struct {
  int x, y, radius, diameter, area, axes[2], angle, region, label;
  bool wholeAxes;        /* ImageJ's; otherwise they are semi-axes */
  double degreesPerUnit; /* of the angle, counter-clockwise with y upward */
  bool angleHasUnit;
} ListColumns;

/* The table has taken its text. Moves to its first row. */
PetscErrorCode ListColumnsFind(bool radiusGiven, Table *table, ListColumns *columns);

/* Of ignored columns that may matter. */
void ListColumnsWarn(const Table *table, const ListColumns *columns);

#endif
