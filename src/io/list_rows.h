/* Reading the rows of a list of shapes. */
#ifndef LACUNA_IO_LIST_ROWS_H
#define LACUNA_IO_LIST_ROWS_H

#include "mesher/shapes/shapes.h"

/* On one rank. The mesh gives the options, and the first labels and regions. */
PetscErrorCode ShapeListRead(const char *path, LacunaMesh mesh, ShapeList *list);

#endif
