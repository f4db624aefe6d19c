/* An island is a piece of the domain that only weak contacts hold in place. Its level has so little energy that neither
 * the assembled matrix nor the error in energy sees it. So the levels have a small system of their own, which balances
 * the loads on each island with the flux through those contacts. Everything here is collective. */
#ifndef LACUNA_LINEAR_ISLANDS_H
#define LACUNA_LINEAR_ISLANDS_H

#include "assemble/operator.h"
#include <petscksp.h>

/* Start from {0}. */
typedef struct {
  int count;    /* over all ranks */
  int *ofEntry; /* for each local entry that is part of the function 1: its island, or else -1 */
  Mat matrix;
  KSP ksp;
  Vec imbalances, steps;
} Islands;

PetscErrorCode IslandsCreate(const System *system, Islands *islands);
void IslandsDestroy(Islands *islands);

/* Shifts u on each island to balance it. `densities` are as for OperatorResidual. */
PetscErrorCode IslandsRelax(const Islands *islands, const System *system, const double densities[], double u[]);
/* NumberingGather for a residual. Once the islands are balanced, only rounding keeps it from adding up to zero over the
 * unknowns of each. That is left out, since the assembled matrix would answer it with a huge step. */
PetscErrorCode IslandsGatherResidual(const Islands *islands, const Numbering *numbering, const double residual[],
                                     Vec b);

#endif
