/* An order of the plane that keeps neighbours close, and its division among the ranks. */
#ifndef LACUNA_MESH_PLACES_H
#define LACUNA_MESH_PLACES_H

#include "base/exchange.h"
#include "geometry/point.h"

/* Where a point comes along a Hilbert curve through the square that holds the box, from 0 to 4^levels - 1. There are at
 * most 32 levels. A point outside counts as the nearest one inside. */
uint64_t PlaceOnCurve(Box box, int levels, Point point);

/* Collective. A route that takes each key to a rank, so that the ranks' keys ascend and they get about as many each. */
PetscErrorCode RouteInOrder(MPI_Comm comm, PetscInt count, const uint64_t keys[], Route *route);

#endif
