/* The solution for the user's data, with its energy, integral and fluxes. */
#include "analysis/command.h"
#include "result/flux.h"

static PetscErrorCode Solve(const System *system, void *context, Solutions *solutions, LacunaResult *result) {
  LacunaProblem problem = context;
  const int labelCount = system->mesh->labels.count;
  SCOPED double *fluxes = NULL;
  PetscCall(SolveCases(system, 1, &(LoadCase){0}, solutions));
  const Solution *solution = solutions->items;
  PetscCall(ResultFromSolutions(system, 1, solution, result));
  Numbers *numbers = &(*result)->numbers;
  PetscCall(NumbersSetOne(numbers, QUANTITY_ENERGY, solution->totals.energy));
  PetscCall(NumbersSetOne(numbers, QUANTITY_INTEGRAL, solution->totals.integral));
  PetscCall(PetscMalloc1(labelCount + 1, &fluxes));
  PetscCall(FluxesCompute(system, solution, *result, 0, fluxes));
  for (int label = 0; label < labelCount; label++)
    if (problem->labelUses[label] == ON_INTERFACE && !problem->conditions[label].own) fluxes[label] = NAN;
  return NumbersSet(numbers, QUANTITY_FLUX, labelCount, fluxes);
}

PetscErrorCode LacunaSolve(LacunaProblem problem, LacunaResult *result) {
  PUBLIC_ENTRY;
  PetscCall(CommandStart(problem, result));
  return CommandRun(problem, &(CommandPlan){.analyse = Solve, .context = problem}, result);
}
