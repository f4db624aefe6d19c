#ifndef LACUNA_SPACE_SPARSITY_H
#define LACUNA_SPACE_SPARSITY_H

#include "space/compact_rows.h"
#include "space/numbering.h"

/* Collective. As NumberingCreateMatrix, but a row of this rank is left empty where `marks` has a 0. `compact` gets all
 * of these rows, in this rank's columns. */
PetscErrorCode NumberingCreateRows(const Numbering *numbering, const double marks[], Mat *matrix, CompactRows *compact);

#endif
