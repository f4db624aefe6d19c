/* The solution for the user's data, with its energy, integral and fluxes. */
#include "analysis/command.h"
#include "problem/misreadings.h"
#include "result/flux.h"

/* At a step in the Dirichlet values the flux grows like 1 / r, with opposite signs on the two sides. So the energy is
 * infinite, and so is the flux through a label that has only one of the sides. */
static PetscErrorCode MarkInfinite(const Discretization *d, Numbers *numbers) {
  LacunaMesh mesh = d->mesh;
  SCOPED int *infinite = NULL;
  PetscCall(PetscCalloc1(mesh->labels.count, &infinite));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    for (int end = 0; end < 2 && mesh->edges[edge].ends[0] >= 0 && IsDirichlet(EdgeCondition(d, edge)); end++) {
      const VertexState *vertex = &d->vertices[mesh->edges[edge].ends[end]];
      infinite[mesh->edges[edge].label] |= StepIsInfinite(vertex) && vertex->junction;
    }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, infinite, mesh->labels.count, MPI_INT, MPI_MAX, mesh->comm));
  numbers->of[QUANTITY_ENERGY].values[0] = INFINITY;
  for (int label = 0; label < mesh->labels.count; label++)
    if (infinite[label]) numbers->of[QUANTITY_FLUX].values[label] = INFINITY;
  return 0;
}

static PetscErrorCode Solve(const System *system, void *context, Solutions *solutions, LacunaResult *result) {
  LacunaProblem problem = context;
  const int labelCount = system->mesh->labels.count;
  SCOPED double *fluxes = NULL;
  PetscCall(SolveCases(system, 1, &(LoadCase){.reportsEnergy = true, .reportsPotentials = true}, solutions));
  const Solution *solution = solutions->items;
  PetscCall(ResultFromSolutions(system, 1, solution, result));
  Numbers *numbers = &(*result)->numbers;
  PetscCall(NumbersSetOne(numbers, QUANTITY_ENERGY, solution->totals.energy));
  PetscCall(NumbersSetOne(numbers, QUANTITY_INTEGRAL, solution->totals.integral));
  PetscCall(PotentialsReport(system, solution, numbers));
  PetscCall(PetscMalloc1(labelCount + 1, &fluxes));
  PetscCall(FluxesCompute(system, solution, *result, 0, fluxes));
  for (int label = 0; label < labelCount; label++)
    if (problem->labelUses[label] == ON_INTERFACE && !problem->conditions[label].own) fluxes[label] = NAN;
  PetscCall(NumbersSet(numbers, QUANTITY_FLUX, labelCount, fluxes));
  return system->d->hasSteps && IsAdaptive(system->d) ? MarkInfinite(system->d, numbers) : 0;
}

static bool IsZero(const Numbers *numbers) {
  return numbers->of[QUANTITY_ENERGY].values[0] == 0 && numbers->of[QUANTITY_INTEGRAL].values[0] == 0;
}

PetscErrorCode LacunaSolve(LacunaProblem problem, LacunaResult *result) {
  PUBLIC_ENTRY;
  PetscCall(CommandStart(problem, result));
  ForgetSampledData(problem);
  const PetscErrorCode code = CommandRun(problem, &(CommandPlan){.analyse = Solve, .context = problem}, result);
  if (*result) PetscCall(WarnOfMissingData(problem, IsZero(&(*result)->numbers)));
  return code;
}
