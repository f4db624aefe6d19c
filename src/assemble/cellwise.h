/* The stiffness matrix as a Mat that multiplies cell by cell, so that it is not held twice. Everything here is
 * collective. */
#ifndef LACUNA_ASSEMBLE_CELLWISE_H
#define LACUNA_ASSEMBLE_CELLWISE_H

#include "assemble/operator.h"

/* The stiffness matrix less `shift` times the mass matrix. It borrows the system. */
PetscErrorCode CellwiseCreate(const System *system, double shift, Mat *matrix);

/* The blocks that such a matrix is the sum of. */
PetscErrorCode CellwiseGetBlocks(Mat matrix, const BlockSum **sum);
/* Replaces it by its AIJ form, unless that has been done, for a solver that needs the entries. */
PetscErrorCode CellwiseMakeExplicit(Mat *matrix);

#endif
