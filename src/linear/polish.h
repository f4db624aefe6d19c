/* Behind a weak contact, in a stiff region or on a strong Robin term, u is so nearly constant that its rounding, or the
 * solver's slight error, gives a residual as large as the true fluxes. The correction for that residual may be too
 * small to be added to u, but it can be kept beside it, as a remainder. */
#ifndef LACUNA_LINEAR_POLISH_H
#define LACUNA_LINEAR_POLISH_H

#include "linear/linear.h"
#include "linear/solution.h"

/* Collective. If the fluxes need it, gives the solution a remainder. Overwrites the global vectors b and x. */
PetscErrorCode ResidualPolish(const System *system, LinearSolver *solver, Vec b, Vec x, Solution *solution);

#endif
