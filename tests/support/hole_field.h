/* Random plates that suit tiles. */
#ifndef LACUNA_TESTS_HOLE_FIELD_H
#define LACUNA_TESTS_HOLE_FIELD_H

#include "mesh/mesh.h"

/* Collective. A plate of 8 by 8 unit squares less 3 by 3 at one corner, whose walls may lie exactly on the edges of the
 * holes' diagram. Most squares have a hole, and some holes are filled. Seed 0 has a disc of radius 0.35 in each. */
PetscErrorCode HoleFieldMesh(uint64_t seed, LacunaMesh *mesh);

#endif
