/* The conductance matrix: entry i, j is the flux through terminal i when terminal j is at 1, and all other data are 0.
 * It is computed as the product of the two solutions in the energy, which is symmetric and errs at second order. */
#include "analysis/command.h"
#include "analysis/commands.h"

static PetscErrorCode RefuseTouching(const Discretization *d, LacunaProblem problem) {
  LacunaMesh mesh = d->mesh;
  for (PetscInt index = 0; index < mesh->edgeCount; index++) {
    const Edge *edge = &mesh->edges[index];
    for (int end = 0; end < 2 && edge->ends[0] >= 0 && edge->label >= 0 && problem->conditions[edge->label].terminal;
         end++) {
      const Point where = mesh->vertices[edge->ends[end]].position;
      REQUIRE(
          !d->sectorStates[SectorAtEnd(&d->sectors, index, 0, end)].junction,
          "the terminal \"%s\" touches another edge with a fixed value at (%g, %g), so the conductance between them "
          "is infinite; leave a gap",
          mesh->labels.names[edge->label], creal(where), cimag(where));
    }
  }
  return 0;
}

static PetscErrorCode FindConductance(const System *system, void *context, Solutions *solutions, LacunaResult *result) {
  LacunaProblem problem = context;
  const int n = problem->terminalCount;
  SCOPED LoadCase *cases = NULL;
  SCOPED double *matrix = NULL;
  PetscCall(ErrorAgree(system->mesh->comm, RefuseTouching(system->d, problem)));
  PetscCall(PetscMalloc1(n, &cases));
  for (int label = 0; label < system->mesh->labels.count; label++)
    if (problem->conditions[label].terminal)
      cases[problem->conditions[label].terminal - 1] = (LoadCase){.raisesLabel = true, .label = label};
  PetscCall(SolveCases(system, n, cases, solutions));
  PetscCall(ResultFromSolutions(system, n, solutions->items, result));
  PetscCall(PetscMalloc1((size_t)n * (size_t)n, &matrix));
  PetscCall(SolutionsMultiply(system, solutions, matrix));
  return NumbersSet(&(*result)->numbers, QUANTITY_CONDUCTANCE, n * n, matrix);
}

PetscErrorCode RunConductance(LacunaProblem problem, LacunaResult *result) {
  SCOPED_BY(DerivedEquationDestroy) DerivedEquation zeroData = {0};
  PetscCall(CommandStart(problem, result));
  Equation equation = ProblemEquation(problem);
  PetscCall(EquationWithZeroData(problem->mesh, &equation, &zeroData));
  for (int label = 0; label < problem->mesh->labels.count; label++)
    if (problem->conditions[label].terminal)
      zeroData.conditions[label] = (Condition){.kind = CONDITION_DIRICHLET, .own = true};
  equation = DerivedEquationView(&zeroData);
  return CommandRun(problem, &(CommandPlan){.analyse = FindConductance, .context = problem, .equation = &equation},
                    result);
}
