/* The energy that a solution's errors are relative to. It does not change when a constant is added to u. */
#ifndef LACUNA_ADAPT_REFERENCE_ENERGY_H
#define LACUNA_ADAPT_REFERENCE_ENERGY_H

#include "linear/solution.h"

/* Collective. `variation` is from InteriorErrorsEstimate. A solution that may be constant is measured against rounding.
 */
PetscErrorCode ReferenceEnergy(const System *system, const Solution *solution, double variation, double *reference);

#endif
