/* The coarse space: the functions of the vertices and joints. The basis is hierarchical, so their matrix is a part of
 * the whole. */
#ifndef LACUNA_LINEAR_COARSE_H
#define LACUNA_LINEAR_COARSE_H

#include "linear/iterate.h"

/* Start from {0}. */
typedef struct {
  PetscInt count, *places; /* of those that this rank owns */
  ColumnGroups groups;     /* of all; their slots are their places */
} CoarseSpace;

/* Collective. `marks` is 0 at each place of this rank's own but the coarse ones, has room for all, and is overwritten.
 */
PetscErrorCode CoarseSpaceCreate(const BlockSum *sum, double marks[], CoarseSpace *coarse, Mat *matrix);
void CoarseSpaceDestroy(CoarseSpace *coarse);

#endif
