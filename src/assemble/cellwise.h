/* The stiffness matrix as a Mat that multiplies cell by cell, so that it is not held twice. Everything here is
 * collective. */
#ifndef LACUNA_ASSEMBLE_CELLWISE_H
#define LACUNA_ASSEMBLE_CELLWISE_H

#include "assemble/operator.h"

/* The matrix borrows the system. */
PetscErrorCode CellwiseCreate(const System *system, Mat *matrix);

/* The blocks of a matrix that multiplies cell by cell, or NULL for any other. */
PetscErrorCode CellwiseGetBlocks(Mat matrix, const BlockSum **sum);
/* Replaces such a matrix by its AIJ form, for a solver that needs the entries. Leaves any other alone. */
PetscErrorCode CellwiseMakeExplicit(Mat *matrix);

#endif
