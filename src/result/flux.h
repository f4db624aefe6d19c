/* The flux through each label. */
#ifndef LACUNA_RESULT_FLUX_H
#define LACUNA_RESULT_FLUX_H

#include "linear/solution.h"
#include "result/result.h"

/* Collective. `fluxes` gets one number for each label. `solution` is the result's mode `mode`. */
PetscErrorCode FluxesCompute(const System *system, const Solution *solution, LacunaResult result, int mode,
                             double fluxes[]);

/* Whether part of a flux comes from the normal derivative in this cell, which has the rounding of u. */
bool FluxNeedsDerivative(const System *system, PetscInt cell);

/* Collective. Notes the value on each label that is one conductor, if there is any. */
PetscErrorCode PotentialsReport(const System *system, const Solution *solution, Numbers *numbers);

#endif
