#include "analysis/command.h"

#include "analysis/digits.h"
#include "analysis/handle.h"
#include "assemble/cutting.h"
#include "mesh/markup.h"
#include "mesh/move.h"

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

static void WarnOfSteps(const Discretization *d) {
  if (!d->hasSteps) return;
  Notify(d->mesh->comm, LACUNA_WARNING,
         "the Dirichlet values step at the vertex (%g, %g), so the energy is infinite, and so is the flux through a "
         "label that ends there. %s",
         creal(d->firstStep), cimag(d->firstStep),
         IsAdaptive(d) ? "All else is solved to the tolerance"
                       : "With -degree such a vertex takes their mean, which also spoils the finite fluxes; use -tol");
}

typedef struct {
  LacunaProblem problem;
  const CommandPlan *plan;
  bool warned;
} CommandJob;

static PetscErrorCode SolveJob(void *context, const Accuracy *accuracy, LacunaResult *result) {
  CommandJob *job = context;
  LacunaProblem problem = job->problem;
  const CommandPlan *plan = job->plan;
  ProblemHandle *handle = HandleOf(problem);
  const Equation equation = plan->equation ? *plan->equation : ProblemEquation(problem);
  const CellForm form = {.condensed = !plan->eigenvalues,
                         .mass = plan->eigenvalues,
                         .eigenvalues = plan->eigenvalues,
                         .estimated = !accuracy->degree};
  HandleForget(handle);
  SCOPED_BY(MeshRelease) LacunaMesh mesh = accuracy->degree ? MeshReference(problem->mesh) : NULL;
  LacunaMesh faces = accuracy->variant && problem->mesh->uncut ? problem->mesh->uncut : problem->mesh;
  if (!mesh) PetscCall(MeshForTolerance(faces, &equation, accuracy, &mesh));
  PetscCall(AssemblyCreate(mesh, &equation, accuracy, form, &handle->assembly));
  MeshRelease(&mesh);
  if (!job->warned) WarnOfSteps(&handle->assembly.d);
  job->warned = true;
  const PetscErrorCode code = SolveToAccuracy(&handle->assembly, plan->analyse, plan->context, result);
  if (code && code != LACUNA_NOT_CONVERGED) ResultRelease(result);
  return code;
}

/* The operators of the user's own data can then be had in the space that was chosen for zero data. */
static PetscErrorCode KeepSpace(ProblemHandle *handle) {
  SCOPED_BY(AssemblyDestroy) Assembly own = {0};
  Assembly *solved = &handle->assembly;
  solved->d.equation = ProblemEquation(&handle->problem);
  PetscCall(AssemblyStartNext(solved, solved->d.mesh, &own));
  SpaceTakeSpans(&own.d.space, &solved->d.space);
  for (PetscInt cell = 0; cell < own.cells.count; cell++)
    own.cells.states[cell].choice = solved->cells.states[cell].choice;
  AssemblySwap(solved, &own);
  return 0;
}

PetscErrorCode CommandRun(LacunaProblem problem, const CommandPlan *plan, LacunaResult *result) {
  ProblemHandle *handle = HandleOf(problem);
  CommandJob job = {.problem = problem, .plan = plan};
  const Accuracy accuracy = ProblemAccuracy(problem);
  const DigitsRequest request = {problem->digits, accuracy, handle->probeCount, handle->probes, handle->probedMode,
                                 SolveJob,        &job};
  const PetscErrorCode code = problem->digits ? SolveToDigits(&request, result) : SolveJob(&job, &accuracy, result);
  const bool keepsSpace = !code && plan->eigenvalues && !accuracy.degree && KeepSpace(handle) == 0;
  if (!*result || (plan->equation && !keepsSpace)) HandleForget(handle);
  if (*result) PetscCall(CommandDescribe(problem, *result));
  return PublicCode(code);
}
