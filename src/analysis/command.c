#include "analysis/command.h"

#include "analysis/handle.h"
#include "mesh/markup.h"

PetscErrorCode CommandStart(LacunaProblem problem, LacunaResult *result) {
  REQUIRE(result, "there is no place for the result");
  *result = NULL;
  REQUIRE(problem, "there is no problem to solve");
  return ProblemResolve(problem);
}

PetscErrorCode CommandDescribe(LacunaProblem problem, LacunaResult result) {
  const char *description;
  PetscCall(LacunaProblemGetSummary(problem, &description));
  PetscCall(PetscStrallocpy(description, &result->problemText));
  if (problem->mesh->drawing) result->drawing = problem->mesh->drawing->report;
  return NumbersSetOne(&result->numbers, QUANTITY_CELLS, (double)problem->mesh->globalCellCount);
}

PetscErrorCode CommandRun(LacunaProblem problem, const CommandPlan *plan, LacunaResult *result) {
  ProblemHandle *handle = HandleOf(problem);
  const Equation equation = plan->equation ? *plan->equation : ProblemEquation(problem);
  const Accuracy accuracy = ProblemAccuracy(problem);
  const CellForm form = {.condensed = !plan->withMass, .mass = plan->withMass, .estimated = !accuracy.degree};
  HandleForget(handle);
  PetscErrorCode code = AssemblyCreate(problem->mesh, &equation, &accuracy, form, &handle->assembly);
  if (!code) code = SolveToAccuracy(&handle->assembly, plan->analyse, plan->context, result);
  if (code && code != LACUNA_NOT_CONVERGED) ResultRelease(result);
  if (!*result || plan->equation) HandleForget(handle);
  if (*result) PetscCall(CommandDescribe(problem, *result));
  return PublicCode(code);
}
