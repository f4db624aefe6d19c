/* Positions to name in messages. */
#ifndef LACUNA_MESH_POSITIONS_H
#define LACUNA_MESH_POSITIONS_H

#include "mesh/mesh.h"

/* The centre of the cell's bounding box. */
Point CellPosition(LacunaMesh mesh, PetscInt cell);

/* Collective. Gives every rank the largest weight of all, and the point that goes with it. */
PetscErrorCode FindHeaviest(MPI_Comm comm, double *weight, Point *point);

#endif
