/* The axis x = 0 of a body of revolution. */
#ifndef LACUNA_PROBLEM_AXIS_H
#define LACUNA_PROBLEM_AXIS_H

#include "mesh/mesh.h"

bool PointIsOnAxis(LacunaMesh mesh, Point x);
bool EdgeIsOnAxis(LacunaMesh mesh, PetscInt edge);

/* Refuses a mesh that cannot turn about the axis. */
PetscErrorCode AxisCheckMesh(LacunaMesh mesh);

#endif
