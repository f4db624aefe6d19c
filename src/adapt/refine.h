/* Chooses the spans and cells to refine, and how. */
#ifndef LACUNA_ADAPT_REFINE_H
#define LACUNA_ADAPT_REFINE_H

#include "adapt/estimate.h"

/* Collective. Enriches the space where the error is, by spans, degrees, nodes and cuts, and drops the records of the
 * cells that this changes. `refined` is false if nothing that could still be improved has much of the error. */
PetscErrorCode Refine(Assembly *assembly, const Estimate *estimate, bool *refined);

/* Collective. Enriches every span and cell so that an error that is too small to estimate falls by about exp(-efolds).
 */
PetscErrorCode RefineEverywhere(Assembly *assembly, double efolds);

#endif
