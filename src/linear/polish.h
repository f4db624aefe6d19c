/* Behind a weak contact u is so nearly constant that its own rounding gives a residual as large as the true fluxes. The
 * correction for that residual is too small to be added to u, but its effect on the residual can be kept. */
#ifndef LACUNA_LINEAR_POLISH_H
#define LACUNA_LINEAR_POLISH_H

#include "assemble/operator.h"
#include "linear/linear.h"

/* Collective. Turns a local residual into that of the exact discrete solution. Overwrites the global vectors b and x.
 */
PetscErrorCode ResidualPolish(const System *system, LinearSolver *solver, Vec b, Vec x, double residual[]);

#endif
