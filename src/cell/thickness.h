/* Where a cell is thinner than a wave is long, the wave has less energy than in a half plane. */
#ifndef LACUNA_CELL_THICKNESS_H
#define LACUNA_CELL_THICKNESS_H

#include "cell/boundary.h"

/* For each of the *spanCount spans: the share of that energy that its first extra wave has where the cell is thinnest.
 */
PetscErrorCode ThicknessMeasure(Arena *arena, const Boundary *boundary, const EdgeTraces traces[], int *spanCount,
                                double **thickness);

#endif
