/* Mending a partition whose parts are too coarse to balance by their position alone. */
#ifndef LACUNA_MESH_EVEN_OUT_H
#define LACUNA_MESH_EVEN_OUT_H

#include "base/error.h"

/* The greatest load of a rank over the mean. */
#define EVEN_ENOUGH 1.02

/* Collective. Share k of the work goes to ranks[k], and the mean load of a rank is 1. While the heaviest rank is above
 * EVEN_ENOUGH it trades shares with lighter ones, if it can. Gives the greatest load. */
PetscErrorCode EvenOut(MPI_Comm comm, PetscInt count, const double costs[], PetscMPIInt ranks[], double *greatest);

#endif
