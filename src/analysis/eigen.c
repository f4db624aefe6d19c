/* The smallest eigenvalues of -div(a grad u) + c u = lambda u, with zero boundary data. */
#include "analysis/command.h"
#include "linear/eigenpairs.h"

static PetscErrorCode FindEigenvalues(const System *system, void *context, Solutions *solutions, LacunaResult *result) {
  const PetscInt count = *(const PetscInt *)context, unknowns = system->numbering.layout->N;
  SCOPED double *values = NULL;
  REQUIRE(count <= unknowns,
          "-count %" PetscInt_FMT " is more than the %" PetscInt_FMT " unknowns of this space; raise -degree", count,
          unknowns);
  PetscCall(SolveEigenpairs(system, (int)count, solutions));
  PetscCall(ResultFromSolutions(system, solutions->count, solutions->items, result));
  PetscCall(PetscMalloc1(count, &values));
  for (int k = 0; k < count; k++) values[k] = solutions->items[k].eigenvalue;
  return NumbersSet(&(*result)->numbers, QUANTITY_EIGENVALUES, solutions->count, values);
}

PetscErrorCode LacunaEigen(LacunaProblem problem, PetscInt count, LacunaResult *result) {
  PUBLIC_ENTRY;
  SCOPED_BY(DerivedEquationDestroy) DerivedEquation zeroData = {0};
  PetscCall(CommandStart(problem, result));
  REQUIRE(count >= 1, "-count must be at least 1, not %" PetscInt_FMT, count);
  Equation equation = ProblemEquation(problem);
  PetscCall(EquationWithZeroData(problem->mesh, &equation, &zeroData));
  equation = DerivedEquationView(&zeroData);
  return CommandRun(
      problem,
      &(CommandPlan){.analyse = FindEigenvalues, .context = &count, .equation = &equation, .eigenvalues = (int)count},
      result);
}
