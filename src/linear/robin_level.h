/* The size of a solution that Robin terms alone hold in place, known before the solve. */
#ifndef LACUNA_LINEAR_ROBIN_LEVEL_H
#define LACUNA_LINEAR_ROBIN_LEVEL_H

#include "assemble/system.h"

/* Collective. Writes into a local vector of zeros the function that is constant on each piece of the domain, at the
 * value where the piece's Robin terms take up its loads. No piece may float. */
PetscErrorCode RobinLevelFind(const System *system, double level[]);

#endif
