/* The patches between ranks, in one stage of the smoother. The rank that sweeps them gets the part of each block that
 * they touch, once; then for each sweep those columns' residuals, which it answers with their steps. Everything here is
 * collective. */
#ifndef LACUNA_LINEAR_BORDER_H
#define LACUNA_LINEAR_BORDER_H

#include "linear/sweep.h"

/* Start from {0}, and do not copy: it points into itself. */
typedef struct {
  ColumnGroups sent; /* whose slots are the items of the route */
  double *values;    /* for the slot -1, then for each item */
  Route route;
  BlockSum received; /* whose positions are the items that arrive */
  BlockIterate iterate;
  Sweep sweep;
} SmootherBorder;

PetscErrorCode BorderCreate(const BlockSum *sum, const Patches *patches, int stage, SmootherBorder *border);
void BorderDestroy(SmootherBorder *border);

/* Sweeps forward, backward, or one after the other. Adds this rank's part of SweepRun's figure to *gain. */
PetscErrorCode BorderRelax(const SmootherBorder *border, bool forward, bool backward, const BlockIterate *iterate,
                           double *gain);

#endif
