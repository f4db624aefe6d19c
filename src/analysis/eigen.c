/* The smallest eigenvalues, by SLEPc's Krylov-Schur method on the shifted and inverted problem. */
#include "base/phase.h"
#include "linear/linear.h"
#include "linear/solution.h"
#include <slepceps.h>

typedef struct {
  const Discretization *d;
  Vec work;
  Mat stiffness, mass;
  EPS eps;
  double scale; /* the mass matrix is multiplied by this, which brings the smallest eigenvalues near 1 */
  PetscInt found, iterations;
  double *values;
  Vec *vectors;
} Search;

static void SearchDestroy(Search *search) {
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

static PetscErrorCode SearchCreate(const Discretization *d, Search *search) {
  const Point diagonal = d->mesh->box.high - d->mesh->box.low;
  double diffusion = INFINITY, reaction = INFINITY;
  ST transform;
  KSP ksp;
  for (int region = 0; region < d->mesh->regions.count; region++) {
    diffusion = PetscMin(diffusion, MeanDiffusion(d->problem->materials[region].diffusion));
    reaction = PetscMin(reaction, d->problem->materials[region].reaction);
  }
  search->d = d;
  search->scale = diffusion / Dot(diagonal, diagonal);
  PetscCall(OperatorAssemble(d, false, &search->stiffness));
  PetscCall(OperatorAssemble(d, true, &search->mass));
  PetscCall(MatScale(search->mass, search->scale));
  PetscCall(MatCreateVecs(search->mass, &search->work, NULL));
  PetscCall(StartSlepc());
  PetscCall(EPSCreate(d->mesh->comm, &search->eps));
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

static PetscErrorCode MassSquare(const Search *search, Vec vector, double *square) {
  PetscCall(MatMult(search->mass, vector, search->work));
  return VecDot(vector, search->work, square);
}

/* The cells keep constants in their kernel exactly; the assembled matrix loses that to rounding at high contrast. */
static PetscErrorCode RayleighQuotient(const Search *search, Vec vector, double *value) {
  const Numbering *numbering = &search->d->numbering;
  SCOPED double *u = NULL, *residual = NULL;
  double square;
  Totals totals;
  PetscCall(MassSquare(search, vector, &square));
  PetscCall(PetscCalloc1(numbering->localSize, &u));
  PetscCall(PetscMalloc1(numbering->localSize, &residual));
  PetscCall(NumberingAddTo(numbering, vector, u));
  PetscCall(OperatorResidual(search->d, u, NULL, residual, &totals));
  PetscCall(NumberingGather(numbering, residual, search->work));
  PetscCall(VecDot(vector, search->work, value));
  *value /= -square;
  return 0;
}

/* Inserts the next eigenpair of the last solve among those found, which stay in ascending order. */
static PetscErrorCode KeepPair(Search *search, PetscInt index) {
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

static PetscErrorCode SolveFor(Search *search, PetscInt wanted, PetscInt unknowns) {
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
static PetscErrorCode SearchRun(Search *search, PetscInt count, PetscInt unknowns) {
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

/* Each mode gets the L2 norm 1, and a sign that makes its integral positive unless that vanishes. */
static PetscErrorCode StoreMode(const Discretization *d, const Search *search, int mode, LacunaResult result) {
  SCOPED double *u = NULL, *residual = NULL;
  Vec vector = search->vectors[mode];
  double square;
  Totals totals;
  PetscCall(PetscCalloc1(d->numbering.localSize, &u));
  PetscCall(PetscMalloc1(d->numbering.localSize, &residual));
  PetscCall(MassSquare(search, vector, &square));
  PetscCall(NumberingAddTo(&d->numbering, vector, u));
  PetscCall(OperatorResidual(d, u, NULL, residual, &totals));
  const double factor = copysign(sqrt(search->scale / square), totals.integral);
  for (PetscInt entry = 0; entry < d->numbering.localSize; entry++) u[entry] *= factor;
  return ResultSetMode(d, mode, u, result);
}

static PetscErrorCode FindEigenmodes(LacunaProblem problem, PetscInt count, LacunaResult *result) {
  SCOPED_BY(SearchDestroy) Search search = {0};
  Discretization *d;
  PetscCall(DiscretizationCreate(problem, FOR_EIGENMODES, &d));
  PetscCall(DiscretizationUpdate(d));
  PetscCall(DiscretizationCheckCells(d));
  const PetscInt unknowns = d->numbering.layout->N;
  REQUIRE(count <= unknowns,
          "-count %" PetscInt_FMT " is more than the %" PetscInt_FMT " unknowns of this space; raise -degree", count,
          unknowns);
  IN_PHASE(PHASE_SOLVE);
  PetscCall(SearchCreate(d, &search));
  PetscCall(SearchRun(&search, count, unknowns));
  PetscCall(ResultFromSpace(d, (int)count, result));
  PetscCall(ResultSetKey(*result, "iterations", json_integer(search.iterations)));
  json_t *values = json_array();
  PetscCall(ResultSetKey(*result, "eigenvalues", values));
  for (int mode = 0; mode < count; mode++) {
    (void)json_array_append_new(values, json_real(search.values[mode] * search.scale));
    PetscCall(StoreMode(d, &search, mode, *result));
  }
  return 0;
}

PetscErrorCode LacunaEigen(LacunaProblem problem, PetscInt count, LacunaResult *result) {
  PUBLIC_ENTRY;
  *result = NULL;
  PetscCall(ProblemResolve(problem));
  REQUIRE(problem->degree, "eigen needs -degree: -tol does not apply to eigenvalues");
  REQUIRE(count >= 1, "-count must be at least 1, not %" PetscInt_FMT, count);
  const PetscErrorCode code = FindEigenmodes(problem, count, result);
  if (!code) return 0;
  ResultRelease(result);
  return ProblemFail(problem, code);
}
