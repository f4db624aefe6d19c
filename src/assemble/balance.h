/* What a floating piece needs: loads that add up to zero, and a rule for its constant. Both are collective. */
#ifndef LACUNA_ASSEMBLE_BALANCE_H
#define LACUNA_ASSEMBLE_BALANCE_H

#include "assemble/system.h"

/* Gives the mean density of the loads on each floating piece. With `refuse`, it refuses loads that do not add up to 0.
 */
PetscErrorCode BalanceLoads(const System *system, bool refuse, double densities[]);
/* Shifts a local vector to mean zero on each floating piece. */
PetscErrorCode CentreFloatingPieces(const System *system, double local[]);

#endif
