/* One cell of the power diagram, found by clipping. */
#ifndef LACUNA_MESHER_DISCS_POWER_CELL_H
#define LACUNA_MESHER_DISCS_POWER_CELL_H

#include "mesher/discs/border.h"

typedef struct {
  Border border;
  Point start; /* in quanta, from the centre of the disc */
} PowerSide;

/* A convex polygon, counter-clockwise. Start from {0}; the arrays grow and are reused. */
typedef struct {
  int count;
  PowerSide *sides, *spare;
  size_t capacity, spareCapacity;
} PowerCell;

/* The discs must be apart, and each must reach into the box. Walls bound the cell; periodic sides do not. */
PetscErrorCode PowerCellCompute(const Layout *layout, int disc, PowerCell *cell);
void PowerCellDestroy(PowerCell *cell);

#endif
