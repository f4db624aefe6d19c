/* What a list of discs must satisfy to be meshed. */
#ifndef LACUNA_MESHER_DISCS_ADMIT_H
#define LACUNA_MESHER_DISCS_ADMIT_H

#include "mesher/discs/layout.h"

/* Brings centres into the box along periodic axes, and drops discs that only repeat another a whole period away. */
PetscErrorCode DiscsWrap(LacunaMesh mesh, int *count, Disc discs[]);

/* Refuses the first disc of the file that misses the box, covers it, or just touches a wall or a corner. */
PetscErrorCode DiscsCheckWalls(LacunaMesh mesh, int count, const Disc discs[]);

/* Collective. Refuses the pair that overlaps most, if any overlap or touch. */
PetscErrorCode DiscsCheckApart(LacunaMesh mesh, const Layout *layout);

#endif
