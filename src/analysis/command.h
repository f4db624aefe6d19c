/* What all commands do around their own mathematics. */
#ifndef LACUNA_ANALYSIS_COMMAND_H
#define LACUNA_ANALYSIS_COMMAND_H

#include "adapt/passes.h"

typedef struct {
  Analysis *analyse;
  void *context;
  const Equation *equation; /* NULL for the problem's own */
  int eigenvalues; /* how many are wanted, if any: then cells have mass matrices, and no function is eliminated */
} CommandPlan;

/* Checks the arguments of a public function, clears *result, and resolves the problem. */
PetscErrorCode CommandStart(LacunaProblem problem, LacunaResult *result);

/* Collective. Solves to the problem's accuracy. The outcome is as for LacunaSolve. */
PetscErrorCode CommandRun(LacunaProblem problem, const CommandPlan *plan, LacunaResult *result);

/* Notes in a result the problem that it answers. */
PetscErrorCode CommandDescribe(LacunaProblem problem, LacunaResult result);

/* To the caller, a cell with too many nodes is bad input. */
static inline PetscErrorCode PublicCode(PetscErrorCode code) {
  return code == TOO_MANY_NODES ? LACUNA_BAD_INPUT : code;
}

#endif
