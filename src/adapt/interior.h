/* The error inside the cells: of fitting the source, or of the bubbles. */
#ifndef LACUNA_ADAPT_INTERIOR_H
#define LACUNA_ADAPT_INTERIOR_H

#include "linear/solution.h"
#include "result/result.h"

typedef struct {
  double error;    /* in energy */
  double energy;   /* of u less its mean on the cell; roughly */
  Hotspot hotspot; /* of the error */
} InteriorError;

/* Collective. Fills in each cell's. `solution` is the result's mode `mode`. *variation is the least energy of u less a
 * constant, over the whole mesh and to a few digits. */
PetscErrorCode InteriorErrorsEstimate(const System *system, const Solution *solution, LacunaResult result, int mode,
                                      InteriorError errors[], double *variation);

#endif
