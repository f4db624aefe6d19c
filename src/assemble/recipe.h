/* What a cell's record is to be built from. Private to this folder. */
#ifndef LACUNA_ASSEMBLE_RECIPE_H
#define LACUNA_ASSEMBLE_RECIPE_H

#include "assemble/cells.h"

/* NULL if the cell has none. */
static inline const Datum *CellSource(const Discretization *d, PetscInt cell) {
  const Datum *source = &CellMaterial(d, cell)->source;
  return DatumIsZero(source) ? NULL : source;
}

/* A recipe with a constant source, if it has any. Sets the cell's scales too. It lives in the scratch arena. */
PetscErrorCode DescribeCell(const Discretization *d, Cells *cells, PetscInt cell, RecordRecipe *recipe);

/* Puts a polynomial for a source that varies into the request. The cell's last fit is kept if it is good enough. */
PetscErrorCode FitSource(const Discretization *d, Cells *cells, PetscInt cell, Samples *samples,
                         ElementRequest *request);

#endif
