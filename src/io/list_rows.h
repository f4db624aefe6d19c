/* Reading the rows of a list of shapes. */
#ifndef LACUNA_IO_LIST_ROWS_H
#define LACUNA_IO_LIST_ROWS_H

#include "io/list_columns.h"
#include "mesher/shapes/shapes.h"

/* On one rank. The mesh gives the options, and the first labels and regions. */
PetscErrorCode ShapeListRead(const char *path, LacunaMesh mesh, ShapeList *list);

/* Collective. Each rank reads its part of a long list of discs, with names of its own. `read` is false, and nothing is
 * kept or said, if the file is short, or not such a list in UTF-8, or has any fault: ShapeListRead is for those. */
PetscErrorCode ShapeListReadParts(const char *path, LacunaMesh mesh, ShapeList *list, bool *read);

/* The steps that those two share. `total` counts the rows of the whole file, which starts with this list. The reach is
 * the largest coordinate of any shape. */
PetscErrorCode ShapeListStart(LacunaMesh mesh, const Table *table, const ListColumns *columns, ShapeList *list);
PetscErrorCode ShapeListAddRow(LacunaMesh mesh, Table *table, const ListColumns *columns, ShapeList *list);
void ShapeListDropCountLine(LacunaMesh mesh, const Table *table, int total, ShapeList *list);
double ShapeListReach(LacunaMesh mesh, const ShapeList *list);
void ShapeListWarnOfCorner(const char *path, LacunaMesh mesh, double reach);

#endif
