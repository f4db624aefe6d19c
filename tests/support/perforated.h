/* Seeded plates with many holes, of every type of curve and from round to 1000:1. */
#ifndef LACUNA_TESTS_PERFORATED_H
#define LACUNA_TESTS_PERFORATED_H

#include "mesh/mesh.h"

#include <stdint.h>

/* Collective. Two cells side by side, some of whose holes are filled by cells of a second region. One seed in four is
 * periodic, one in three is a lattice of equal holes, and some lie far from the origin. */
PetscErrorCode PerforatedMesh(MPI_Comm comm, uint64_t seed, LacunaMesh *mesh);

#endif
