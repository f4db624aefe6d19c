/* Where a cell with varying coefficients is better cut than given more bubbles. */
#ifndef LACUNA_ADAPT_VARYING_CUTS_H
#define LACUNA_ADAPT_VARYING_CUTS_H

#include "assemble/cells.h"
#include "mesher/cut/cut.h"

/* For an interior error at the hotspot that is `excess` times too large. All zeros if more bubbles will do. */
CutRequest VaryingCellCut(const Discretization *d, PetscInt cell, const CellState *state, Hotspot hotspot,
                          double excess);

#endif
