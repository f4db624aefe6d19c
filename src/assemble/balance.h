/* What a floating piece needs: loads that add up to zero, and a rule for its constant. Both are collective. */
#ifndef LACUNA_ASSEMBLE_BALANCE_H
#define LACUNA_ASSEMBLE_BALANCE_H

#include "assemble/system.h"

/* Refuses loads that do not add up to zero on a floating piece, and gives the mean density of each. */
PetscErrorCode BalanceLoads(const System *system, double densities[]);
/* Shifts a local vector to mean zero on each floating piece. */
PetscErrorCode CentreFloatingPieces(const System *system, double local[]);

#endif
