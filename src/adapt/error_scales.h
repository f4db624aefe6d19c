/* The estimate says how large the error is in energy. A number may cancel, or lie where u has died away, and still have
 * the error that this implies: the root of the estimate times the scale of its kind. */
#ifndef LACUNA_ADAPT_ERROR_SCALES_H
#define LACUNA_ADAPT_ERROR_SCALES_H

#include "linear/solution.h"
#include "result/numbers.h"

/* Collective. Sets QUANTITY_SCALE. `energy` is what the estimate is relative to, and `measuredShare` the share of the
 * estimate that is not the rounding of that. */
PetscErrorCode ErrorScalesReport(const System *system, const Solution *solution, double energy, double measuredShare,
                                 Numbers *numbers);

#endif
