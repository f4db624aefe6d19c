/* The stiffness matrix as a Mat that multiplies cell by cell, so that it is not held twice. Everything here is
 * collective. */
#ifndef LACUNA_ASSEMBLE_CELLWISE_H
#define LACUNA_ASSEMBLE_CELLWISE_H

#include "assemble/operator.h"
#include "space/compact_rows.h"

/* The matrix borrows the system. It is an AIJ matrix where that is smaller, and where there are contacts. */
PetscErrorCode CellwiseCreate(const System *system, Mat *matrix);

/* The system of a matrix that multiplies cell by cell, or NULL for any other. */
PetscErrorCode CellwiseGetSystem(Mat matrix, const System **system);
/* Replaces such a matrix by its AIJ form, for a solver that needs the entries. Leaves any other alone. */
PetscErrorCode CellwiseMakeExplicit(Mat *matrix);

/* What a preconditioner needs of it. `rows` is a square AIJ matrix with just the rows where `marks` is not 0, and
 * those near other ranks, which get marked. `compact` is this rank's whole diagonal block. */
PetscErrorCode OperatorAssembleRows(const System *system, Vec marks, Mat *rows, CompactRows *compact);

#endif
