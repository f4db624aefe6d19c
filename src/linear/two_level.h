/* The preconditioner for large systems. Its coarse space is the functions of the vertices and joints. A cycle of
 * algebraic multigrid on those (prefix -coarse_) comes before and after a Gauss-Seidel sweep on their patches. In that
 * order it is symmetric and definite on any number of ranks, and needs no product with the whole matrix. */
#ifndef LACUNA_LINEAR_TWO_LEVEL_H
#define LACUNA_LINEAR_TWO_LEVEL_H

#include "space/numbering.h"
#include <petscksp.h>

/* Collective. `matrix` is from CellwiseCreate. `constant` is 1 on the coarse functions and 0 on the others. */
PetscErrorCode UseTwoLevel(PC pc, const Numbering *numbering, Mat matrix, Vec constant);
/* Collective. Just the multigrid, for an AIJ matrix whose functions are all coarse. */
PetscErrorCode UseMultigrid(PC pc, Mat matrix);

/* For a preconditioner M of either kind: the vector that took its latest result, which belongs to its caller. */
PetscErrorCode TwoLevelGetLast(PC pc, Vec *last);
/* Collective. r^T M r, at half the cost of M r. `work` is any vector like r. */
PetscErrorCode TwoLevelMeasure(PC pc, Vec r, Vec work, double *energy);

#endif
