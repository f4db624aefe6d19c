#include "linear/solution.h"

#include "linear/dual.h"

PetscErrorCode SolutionAllocate(const System *system, Solution *solution) {
  PetscCall(PetscCalloc1(system->numbering.localSize, &solution->u));
  return PetscMalloc1(system->numbering.localSize, &solution->residual);
}

PetscErrorCode SolutionFromVector(const System *system, Vec coefficients, Solution *solution) {
  PetscCall(SolutionAllocate(system, solution));
  EdgeTermsLift(system->d, &system->terms, &system->numbering, solution->u);
  if (coefficients) PetscCall(NumberingAddTo(&system->numbering, coefficients, solution->u));
  return OperatorResidual(system, solution->u, NULL, solution->residual, &solution->totals);
}

void SolutionDestroy(Solution *solution) {
  (void)PetscFree(solution->u);
  (void)PetscFree(solution->residual);
  (void)PetscFree(solution->remainder);
  if (solution->dual) DualProblemDestroy(solution->dual);
  (void)PetscFree(solution->dual);
}

PetscErrorCode SolutionsCreate(int count, Solutions *solutions) {
  PetscCall(PetscCalloc1(count, &solutions->items));
  solutions->count = count;
  return 0;
}

void SolutionsDestroy(Solutions *solutions) {
  for (int k = 0; k < solutions->count; k++) SolutionDestroy(&solutions->items[k]);
  for (int k = 0; k < solutions->potentialCount; k++) DualProblemDestroy(&solutions->potentials[k]);
  (void)PetscFree(solutions->items);
  (void)PetscFree(solutions->potentials);
  *solutions = (Solutions){0};
}
