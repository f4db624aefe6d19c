/* Solves, estimates and refines until the accuracy is met. */
#ifndef LACUNA_ADAPT_PASSES_H
#define LACUNA_ADAPT_PASSES_H

#include "result/export.h"

/* The mathematics of a command, in one space. Collective. It gives the solutions whose errors count, and a result with
 * those as its first modes. The caller releases both, after a failure too. */
typedef PetscErrorCode Analysis(const System *system, void *context, Solutions *solutions, LacunaResult *result);

/* Collective. If the accuracy is not reached it returns LACUNA_NOT_CONVERGED and, if there is one, the best result. */
PetscErrorCode SolveToAccuracy(Assembly *assembly, Analysis *analyse, void *context, LacunaResult *result);

#endif
