#include "linear/eigenpairs.h"

#include "linear/shifted_inverse.h"

/* A solve by CG takes ten times as long as one with factors, and there are hundreds. So CG is for problems whose
 * factors would take gigabytes. */
enum { FACTORED_UNKNOWNS = 1000000 };
/* An eigenvalue errs by at most the relative residual, and mostly by its square. */
static const double tightResidual = 1e-11, shareOfTolerance = 0.1;

typedef struct {
  const System *system;
  Vec work;
  Mat stiffness, mass;
  EPS eps;
  bool iterates;
  ShiftedInverse inverse; /* if it iterates */
  double scale;           /* the mass matrix is multiplied by this, which brings the smallest eigenvalues near 1 */
  PetscInt found, iterations;
  double *values;
  Vec *vectors;
} EigenSearch;

static void ForgetPairs(EigenSearch *search) {
  for (; search->found; search->found--) (void)VecDestroy(&search->vectors[search->found - 1]);
  (void)PetscFree(search->values);
  (void)PetscFree(search->vectors);
}

static void SearchDestroy(EigenSearch *search) {
  ForgetPairs(search);
  ShiftedInverseDestroy(&search->inverse);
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

static PetscErrorCode IsAnyGiven(const char *const names[], bool *any) {
  *any = false;
  for (PetscBool given; *names && !*any; names++) {
    PetscCall(PetscOptionsHasName(NULL, NULL, *names, &given));
    *any = given;
  }
  return 0;
}

static bool IsDense(const System *system, PetscInt count) {
  return system->numbering.layout->N <= 4 * count + 40;
}

/* SLEPc's options choose its own transformation, and those of the global solver choose that solver. */
static PetscErrorCode ChooseToIterate(const System *system, PetscInt count, bool *iterates) {
  static const char *const forSlepc[] = {
      "-eps_type",   "-eps_target",  "-eps_true_residual", "-st_type",
      "-st_matmode", "-st_ksp_type", "-st_pc_type",        "-st_pc_factor_mat_solver_type",
      NULL};
  static const char *const forSolver[] = {"-ksp_type", "-pc_type", NULL};
  bool slepc, solver;
  int ranks;
  PetscCall(IsAnyGiven(forSlepc, &slepc));
  PetscCall(IsAnyGiven(forSolver, &solver));
  PetscCallMPI(MPI_Comm_size(system->mesh->comm, &ranks));
  const bool redundant = !PetscDefined(HAVE_MUMPS) && ranks > 1;
  const bool large = system->numbering.layout->N > (redundant ? LARGE_FACTORISATION : FACTORED_UNKNOWNS);
  *iterates = !slepc && !IsDense(system, count) && (solver || large);
  return 0;
}

static PetscErrorCode UseFactorisation(EigenSearch *search) {
  ST transform;
  KSP ksp;
  PetscCall(OperatorAssemble(search->system, false, &search->stiffness));
  PetscCall(EPSSetOperators(search->eps, search->stiffness, search->mass));
  PetscCall(EPSGetST(search->eps, &transform));
  PetscCall(STSetType(transform, STSINVERT));
  PetscCall(STSetMatStructure(transform, SAME_NONZERO_PATTERN));
  PetscCall(STGetKSP(transform, &ksp));
  PetscCall(KSPSetOperators(ksp, search->stiffness, search->stiffness));
  return UseDirectSolver(ksp);
}

static PetscErrorCode SearchCreate(const System *system, PetscInt count, EigenSearch *search) {
  double reaction = INFINITY;
  for (int region = 0; region < system->mesh->regions.count; region++) {
    reaction = PetscMin(reaction, system->d->equation.materials[region].reaction);
  }
  search->system = system;
  search->scale = EigenvalueScale(system->d);
  PetscCall(OperatorAssemble(system, true, &search->mass));
  PetscCall(MatScale(search->mass, search->scale));
  PetscCall(MatCreateVecs(search->mass, &search->work, NULL));
  PetscCall(StartSlepc());
  PetscCall(EPSCreate(system->mesh->comm, &search->eps));
  /* Just below the spectrum, so that the shifted matrix is definite even if nothing holds the solution. */
  const double shift = (1 - 1e-6) * reaction / search->scale - 1;
  PetscCall(ChooseToIterate(system, count, &search->iterates));
  PetscCall(search->iterates
                ? ShiftedInverseCreate(system, search->mass, search->scale, shift, search->eps, &search->inverse)
                : UseFactorisation(search));
  const bool loose = search->iterates && IsAdaptive(system->d);
  search->inverse.accuracy = PetscMax(tightResidual, loose ? shareOfTolerance * system->d->accuracy.tolerance : 0);
  PetscCall(EPSSetProblemType(search->eps, EPS_GHEP));
  PetscCall(EPSSetTarget(search->eps, shift));
  PetscCall(EPSSetWhichEigenpairs(search->eps, EPS_TARGET_MAGNITUDE));
  PetscCall(EPSSetTolerances(search->eps, search->inverse.accuracy, 1000));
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
  if (search->inverse.failure) return search->inverse.failure;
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
  ForgetPairs(search);
  PetscCall(PetscMalloc1(2 * count, &search->values));
  PetscCall(PetscMalloc1(2 * count, &search->vectors));
  if (IsDense(search->system, count)) PetscCall(EPSSetType(search->eps, EPSLAPACK));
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

/* r^T (K - shift M)^-1 r for r = K u - lambda M u, which the inexact solves may have left larger than SLEPc knows. */
static PetscErrorCode MeasureResidual(EigenSearch *search, int k, Solution *solution) {
  double square;
  PetscCall(MassSquare(search, search->vectors[k], &square));
  PetscCall(VecScale(search->work, search->inverse.shift - search->values[k]));
  PetscCall(MatMultAdd(search->inverse.solver.matrix, search->vectors[k], search->work, search->work));
  PetscCall(LinearMeasure(&search->inverse.solver, search->work, &solution->algebraicError));
  solution->algebraicError *= search->scale / square;
  return 0;
}

/* `worst` is the largest squared residual, relative to the shifted eigenvalue. */
static PetscErrorCode FindPairs(EigenSearch *search, int count, Solutions *solutions, double *worst) {
  SolutionsDestroy(solutions);
  PetscCall(SearchRun(search, count, search->system->numbering.layout->N));
  PetscCall(SolutionsCreate(count, solutions));
  solutions->iterations = search->iterations;
  *worst = 0;
  for (int k = 0; k < count; k++) {
    Solution *solution = &solutions->items[k];
    PetscCall(Normalise(search, search->vectors[k], solution));
    solution->eigenvalue = search->values[k] * search->scale;
    if (!search->iterates) continue;
    PetscCall(MeasureResidual(search, k, solution));
    *worst =
        PetscMax(*worst, solution->algebraicError / (solution->eigenvalue - search->inverse.shift * search->scale));
  }
  return 0;
}

/* Each solve errs by a share of its largest part, which is that of the lowest mode. If the others lie far above it,
 * they need closer solves. */
PetscErrorCode SolveEigenpairs(const System *system, int count, Solutions *solutions) {
  static const double closestSolves = 1e-14, smallestResolvedGap = 1e-2, atRounding = 1e-9;
  SCOPED_BY(SearchDestroy) EigenSearch search = {0};
  double worst = 0;
  PetscCall(SearchCreate(system, count, &search));
  PetscCall(FindPairs(&search, count, solutions, &worst));
  if (worst <= smallestResolvedGap * search.inverse.accuracy) return 0;
  search.inverse.accuracy = closestSolves;
  PetscCall(FindPairs(&search, count, solutions, &worst));
  if (IsAdaptive(system->d) || worst <= atRounding) return 0;
  return ErrorRaise(LACUNA_NOT_CONVERGED, "the eigensolver did not converge: its error is %.1e of an eigenvalue",
                    worst);
}
