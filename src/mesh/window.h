/* The part of the plane that a picture shows. */
#ifndef LACUNA_MESH_WINDOW_H
#define LACUNA_MESH_WINDOW_H

#include "mesh/mesh.h"

/* Refuses a window that cannot be drawn. `box` holds all that there is to draw. */
PetscErrorCode MeshCheckWindow(LacunaMesh mesh, Box box, Box window);

#endif
