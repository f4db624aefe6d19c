#include "linear/eigenpairs.h"

#include "linear/linear.h"
#include <slepceps.h>

typedef struct {
  const System *system;
  Vec work;
  Mat stiffness, mass;
  EPS eps;
  double scale; /* the mass matrix is multiplied by this, which brings the smallest eigenvalues near 1 */
  PetscInt found, iterations;
  double *values;
  Vec *vectors;
} EigenSearch;

static void SearchDestroy(EigenSearch *search) {
  for (PetscInt k = 0; k < search->found; k++) (void)VecDestroy(&search->vectors[k]);
  (void)PetscFree(search->values);
  (void)PetscFree(search->vectors);
  (void)VecDestroy(&search->work);
  (void)EPSDestroy(&search->eps);
  (void)MatDestroy(&search->stiffness);
  (void)MatDestroy(&search->mass);
}

static PetscErrorCode StopSlepc(void) {
  return SlepcFinalize();
}

static PetscErrorCode StartSlepc(void) {
  PetscBool started;
  PetscCall(SlepcInitialized(&started));
  if (started) return 0;
  PetscCall(SlepcInitializeNoArguments());
  return PetscRegisterFinalize(StopSlepc);
}

static PetscErrorCode SearchCreate(const System *system, EigenSearch *search) {
  double reaction = INFINITY;
  ST transform;
  KSP ksp;
  for (int region = 0; region < system->mesh->regions.count; region++) {
    reaction = PetscMin(reaction, system->d->equation.materials[region].reaction);
  }
  search->system = system;
  search->scale = EigenvalueScale(system->d);
  PetscCall(OperatorAssemble(system, false, &search->stiffness));
  PetscCall(OperatorAssemble(system, true, &search->mass));
  PetscCall(MatScale(search->mass, search->scale));
  PetscCall(MatCreateVecs(search->mass, &search->work, NULL));
  PetscCall(StartSlepc());
  PetscCall(EPSCreate(system->mesh->comm, &search->eps));
  PetscCall(EPSSetOperators(search->eps, search->stiffness, search->mass));
  PetscCall(EPSSetProblemType(search->eps, EPS_GHEP));
  /* Just below the spectrum, so that the shifted matrix is definite even if nothing holds the solution. */
  PetscCall(EPSSetTarget(search->eps, (1 - 1e-6) * reaction / search->scale - 1));
  PetscCall(EPSSetWhichEigenpairs(search->eps, EPS_TARGET_MAGNITUDE));
  PetscCall(EPSSetTolerances(search->eps, 1e-11, 1000));
  PetscCall(EPSGetST(search->eps, &transform));
  PetscCall(STSetType(transform, STSINVERT));
  PetscCall(STSetMatStructure(transform, SAME_NONZERO_PATTERN));
  PetscCall(STGetKSP(transform, &ksp));
  PetscCall(KSPSetOperators(ksp, search->stiffness, search->stiffness));
  PetscCall(UseDirectSolver(ksp));
  return EPSSetFromOptions(search->eps) ? ErrorLocate(LACUNA_BAD_INPUT, "in the options of the eigensolver") : 0;
}

static PetscErrorCode MassSquare(const EigenSearch *search, Vec vector, double *square) {
  PetscCall(MatMult(search->mass, vector, search->work));
  return VecDot(vector, search->work, square);
}

/* The cells keep constants in their kernel exactly; the assembled matrix loses that to rounding at high contrast. */
static PetscErrorCode RayleighQuotient(const EigenSearch *search, Vec vector, double *value) {
  SCOPED_BY(SolutionDestroy) Solution solution = {0};
  double square;
  PetscCall(MassSquare(search, vector, &square));
  PetscCall(SolutionFromVector(search->system, vector, &solution));
  PetscCall(NumberingGather(&search->system->numbering, solution.residual, search->work));
  PetscCall(VecDot(vector, search->work, value));
  *value /= -square;
  return 0;
}

/* Inserts the next eigenpair of the last solve among those found, which stay in ascending order. */
static PetscErrorCode KeepPair(EigenSearch *search, PetscInt index) {
  Vec vector;
  double value;
  PetscCall(MatCreateVecs(search->mass, &search->vectors[search->found], NULL));
  vector = search->vectors[search->found++];
  PetscCall(EPSGetEigenvector(search->eps, index, vector, NULL));
  PetscCall(RayleighQuotient(search, vector, &value));
  PetscInt at = search->found - 1;
  for (; at > 0 && search->values[at - 1] > value; at--)
    search->values[at] = search->values[at - 1], search->vectors[at] = search->vectors[at - 1];
  search->values[at] = value;
  search->vectors[at] = vector;
  return 0;
}

static PetscErrorCode SolveFor(EigenSearch *search, PetscInt wanted, PetscInt unknowns) {
  PetscInt converged, iterations;
  const PetscInt room = PetscMin(unknowns - search->found, 2 * wanted + 20);
  PetscCall(EPSSetDimensions(search->eps, wanted, room, PETSC_DEFAULT));
  if (search->found) PetscCall(EPSSetDeflationSpace(search->eps, search->found, search->vectors));
  PetscCall(EPSSolve(search->eps));
  PetscCall(EPSGetConverged(search->eps, &converged));
  PetscCall(EPSGetIterationNumber(search->eps, &iterations));
  search->iterations += iterations;
  if (converged >= wanted) return 0;
  return ErrorRaise(LACUNA_NOT_CONVERGED, "the eigensolver found %" PetscInt_FMT " of %" PetscInt_FMT " eigenvalues",
                    converged, wanted);
}

/* A Krylov method can miss a copy of a multiple eigenvalue. So the search goes on, with those found deflated, until the
 * next one is no smaller than the last one wanted. */
static PetscErrorCode SearchRun(EigenSearch *search, PetscInt count, PetscInt unknowns) {
  PetscBool dense;
  PetscCall(PetscMalloc1(2 * count, &search->values));
  PetscCall(PetscMalloc1(2 * count, &search->vectors));
  if (unknowns <= 4 * count + 40) PetscCall(EPSSetType(search->eps, EPSLAPACK));
  PetscCall(PetscObjectTypeCompare((PetscObject)search->eps, EPSLAPACK, &dense));
  PetscCall(SolveFor(search, count, unknowns));
  for (PetscInt k = 0; k < count; k++) PetscCall(KeepPair(search, k));
  while (!dense && search->found < 2 * count) {
    double next;
    PetscCall(SolveFor(search, 1, unknowns));
    PetscCall(EPSGetEigenvalue(search->eps, 0, &next, NULL));
    if (next >= search->values[count - 1] - 1e-9 * (1 + search->values[count - 1])) break;
    PetscCall(KeepPair(search, 0));
  }
  return 0;
}

/* Each gets the L2 norm 1, and a sign that makes its integral positive unless that vanishes. */
static PetscErrorCode Normalise(const EigenSearch *search, Vec vector, Solution *solution) {
  const System *system = search->system;
  double square;
  PetscCall(MassSquare(search, vector, &square));
  PetscCall(SolutionFromVector(system, vector, solution));
  const double factor = copysign(sqrt(search->scale / square), solution->totals.integral);
  for (PetscInt entry = 0; entry < system->numbering.localSize; entry++) solution->u[entry] *= factor;
  return OperatorResidual(system, solution->u, NULL, solution->residual, &solution->totals);
}

PetscErrorCode SolveEigenpairs(const System *system, int count, Solutions *solutions) {
  SCOPED_BY(SearchDestroy) EigenSearch search = {0};
  PetscCall(SearchCreate(system, &search));
  PetscCall(SearchRun(&search, count, system->numbering.layout->N));
  PetscCall(SolutionsCreate(count, solutions));
  solutions->iterations = search.iterations;
  for (int k = 0; k < count; k++) {
    PetscCall(Normalise(&search, search.vectors[k], &solutions->items[k]));
    solutions->items[k].eigenvalue = search.values[k] * search.scale;
  }
  return 0;
}
