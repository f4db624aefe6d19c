#include "solve/linear.h"

double Knob(const char *name, double value);

/* Below these a factorisation is quicker. Few cells make a matrix that is nearly dense. */
enum { DIRECT_UNKNOWNS = 2500, DIRECT_CELLS = 64, MULTILEVEL_ITERATIONS = 150 };

void LinearSolverDestroy(LinearSolver *solver) {
  (void)KSPDestroy(&solver->ksp);
  (void)MatDestroy(&solver->matrix);
  (void)VecDestroy(&solver->constant);
  (void)VecDestroy(&solver->work);
}

PetscErrorCode UseDirectSolver(KSP ksp) {
  PC pc;
  int ranks;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)ksp), &ranks));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  if (!PetscDefined(HAVE_MUMPS) && ranks > 1) return PCSetType(pc, PCREDUNDANT);
  PetscCall(PCSetType(pc, PCCHOLESKY));
  if (PetscDefined(HAVE_MUMPS)) return PCFactorSetMatSolverType(pc, MATSOLVERMUMPS);
  return PCFactorSetMatOrderingType(pc, MATORDERINGND);
}

static PetscErrorCode MarkConstant(const Numbering *numbering, Vec constant) {
  PetscInt low, high;
  double *values;
  PetscCall(VecSet(constant, 0));
  PetscCall(VecGetOwnershipRange(constant, &low, &high));
  PetscCall(VecGetArray(constant, &values));
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++)
    for (int k = 0, count = NumberingCoarseCount(numbering, entity); k < count; k++) {
      const PetscInt index = numbering->globals[numbering->firsts[entity] + k];
      if (index >= low && index < high) values[index - low] = 1;
    }
  return VecRestoreArray(constant, &values);
}

typedef struct {
  IS indices;
  Mat injection, matrix;
} CoarseSpace;

static void CoarseSpaceDestroy(CoarseSpace *coarse) {
  (void)ISDestroy(&coarse->indices);
  (void)MatDestroy(&coarse->injection);
  (void)MatDestroy(&coarse->matrix);
}

/* The functions of the vertices and joints. The basis is hierarchical, so their matrix is a part of the whole. */
static PetscErrorCode CoarseSpaceCreate(const LinearSolver *solver, CoarseSpace *coarse) {
  MPI_Comm comm = PetscObjectComm((PetscObject)solver->matrix);
  SCOPED PetscInt *indices = NULL;
  PetscInt low, high, count = 0, first;
  const double *constant;
  PetscCall(VecGetOwnershipRange(solver->constant, &low, &high));
  PetscCall(PetscMalloc1(high - low, &indices));
  PetscCall(VecGetArrayRead(solver->constant, &constant));
  for (PetscInt row = low; row < high; row++)
    if (constant[row - low] != 0) indices[count++] = row;
  PetscCall(VecRestoreArrayRead(solver->constant, &constant));
  PetscCall(ISCreateGeneral(comm, count, indices, PETSC_COPY_VALUES, &coarse->indices));
  PetscCall(MatCreateSubMatrix(solver->matrix, coarse->indices, coarse->indices, MAT_INITIAL_MATRIX, &coarse->matrix));
  PetscCall(
      MatCreateAIJ(comm, count, high - low, PETSC_DETERMINE, PETSC_DETERMINE, 1, NULL, 0, NULL, &coarse->injection));
  PetscCall(MatGetOwnershipRange(coarse->injection, &first, NULL));
  for (PetscInt k = 0; k < count; k++)
    PetscCall(MatSetValue(coarse->injection, first + k, indices[k], 1, INSERT_VALUES));
  PetscCall(MatAssemblyBegin(coarse->injection, MAT_FINAL_ASSEMBLY));
  return MatAssemblyEnd(coarse->injection, MAT_FINAL_ASSEMBLY);
}

static PetscErrorCode UseSweep(KSP smoother, MatSORType direction) {
  PC pc;
  PetscCall(KSPSetType(smoother, KSPRICHARDSON));
  PetscCall(KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 1));
  PetscCall(KSPGetPC(smoother, &pc));
  PetscCall(PCSetType(pc, PCSOR));
  return PCSORSetSymmetric(pc, direction);
}

/* Gauss-Seidel forwards, a multigrid cycle on the coarse space, Gauss-Seidel backwards. */
static PetscErrorCode UseMultilevel(LinearSolver *solver) {
  SCOPED_BY(CoarseSpaceDestroy) CoarseSpace coarse = {0};
  PC pc, coarsePc;
  KSP level;
  PetscInt coarseSize;
  PetscCall(CoarseSpaceCreate(solver, &coarse));
  PetscCall(MatGetSize(coarse.matrix, &coarseSize, NULL));
  PetscCall(KSPSetType(solver->ksp, KSPCG));
  PetscCall(KSPGetPC(solver->ksp, &pc));
  if (!coarseSize) return PCSetType(pc, PCSOR);
  PetscCall(PCSetType(pc, PCMG));
  PetscCall(PCMGSetLevels(pc, 2, NULL));
  PetscCall(PCMGSetRestriction(pc, 1, coarse.injection));
  PetscCall(PCMGGetSmootherDown(pc, 1, &level));
  PetscCall(KSPSetOperators(level, solver->matrix, solver->matrix));
  PetscCall(UseSweep(level, SOR_LOCAL_FORWARD_SWEEP));
  PetscCall(PCMGGetSmootherUp(pc, 1, &level));
  PetscCall(KSPSetOperators(level, solver->matrix, solver->matrix));
  PetscCall(UseSweep(level, SOR_LOCAL_BACKWARD_SWEEP));
  PetscCall(PCMGGetCoarseSolve(pc, &level));
  PetscCall(KSPSetOperators(level, coarse.matrix, coarse.matrix));
  PetscCall(KSPGetPC(level, &coarsePc));
  return PCSetType(coarsePc, PetscDefined(HAVE_HYPRE) ? PCHYPRE : PCGAMG);
}

/* The cycle's eigenvalues lie in (0, 1], so the error's energy is at most the natural norm squared over the smallest.
 * Lanczos finds that from above, and slowly at first. */
static PetscErrorCode TestEnergy(KSP ksp, PetscInt iteration, PetscReal norm, KSPConvergedReason *reason,
                                 void *context) {
  LinearSolver *solver = context;
  Vec x, b;
  PetscReal largest, smallest;
  double work;
  if (iteration == 0) solver->initialNorm = norm;
  *reason = !isfinite(norm)                       ? KSP_DIVERGED_NANORINF
            : norm <= 1e-14 * solver->initialNorm ? KSP_CONVERGED_RTOL
                                                  : KSP_CONVERGED_ITERATING;
  if (*reason || iteration < 2) return 0;
  PetscCall(KSPGetSolution(ksp, &x));
  PetscCall(KSPGetRhs(ksp, &b));
  PetscCall(VecDot(x, b, &work));
  const double allowed = solver->goal.relative * (solver->goal.base + solver->goal.sign * work);
  if (norm * norm > solver->smallestEigenvalue * allowed) return 0;
  PetscCall(KSPComputeExtremeSingularValues(ksp, &largest, &smallest));
  solver->smallestEigenvalue = PetscMin(solver->smallestEigenvalue, smallest);
  if (norm * norm <= solver->smallestEigenvalue * allowed) *reason = KSP_CONVERGED_RTOL;
  return 0;
}

static PetscErrorCode GetOption(const char *name, char value[], size_t size) {
  PetscBool given;
  PetscCall(PetscOptionsGetString(NULL, NULL, name, value, size, &given));
  if (!given) value[0] = 0;
  return 0;
}

static PetscErrorCode Configure(LinearSolver *solver, bool small) {
  char method[64], preconditioner[64], tolerance[64], absolute[64], limit[64];
  PetscCall(GetOption("-ksp_type", method, sizeof method));
  PetscCall(GetOption("-pc_type", preconditioner, sizeof preconditioner));
  PetscCall(GetOption("-ksp_rtol", tolerance, sizeof tolerance));
  PetscCall(GetOption("-ksp_atol", absolute, sizeof absolute));
  PetscCall(GetOption("-ksp_max_it", limit, sizeof limit));
  const bool factors = !strcmp(preconditioner, PCLU) || !strcmp(preconditioner, PCCHOLESKY);
  solver->ownTolerance = *tolerance || *absolute;
  solver->chosen = *method || *preconditioner || *limit;
  solver->direct =
      factors || (!*preconditioner && (*method ? !strcmp(method, KSPPREONLY) : small && !solver->ownTolerance));
  solver->multilevel = !solver->direct && (!*preconditioner || !strcmp(preconditioner, PCMG));

  PetscCall(KSPSetType(solver->ksp, KSPCG));
  if (solver->direct) PetscCall(UseDirectSolver(solver->ksp));
  if (solver->multilevel) PetscCall(UseMultilevel(solver));
  PetscCall(KSPSetTolerances(solver->ksp, 1e-12, 0, PETSC_DEFAULT, solver->chosen ? 10000 : MULTILEVEL_ITERATIONS));
  if (solver->multilevel && (!*method || !strcmp(method, KSPCG))) {
    PetscCall(KSPSetNormType(solver->ksp, solver->ownTolerance ? KSP_NORM_UNPRECONDITIONED : KSP_NORM_NATURAL));
    PetscCall(KSPSetComputeSingularValues(solver->ksp, !solver->ownTolerance));
    if (!solver->ownTolerance) PetscCall(KSPSetConvergenceTest(solver->ksp, TestEnergy, solver, NULL));
  }
  if (KSPSetFromOptions(solver->ksp)) return ErrorLocate(LACUNA_BAD_INPUT, "in the options of the global solver");
  const PetscErrorCode code = KSPSetUp(solver->ksp);
  return ErrorLocate(code && solver->chosen ? LACUNA_BAD_INPUT : code, "setting up the global solver");
}

static PetscErrorCode CreateKsp(LinearSolver *solver) {
  PetscCall(KSPDestroy(&solver->ksp));
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)solver->matrix), &solver->ksp));
  return KSPSetOperators(solver->ksp, solver->matrix, solver->matrix);
}

PetscErrorCode LinearSolverCreate(const Numbering *numbering, Mat *matrix, LinearSolver *solver) {
  PetscInt unknowns;
  *solver = (LinearSolver){.matrix = *matrix, .smallestEigenvalue = 0.25};
  *matrix = NULL;
  PetscCall(MatGetSize(solver->matrix, &unknowns, NULL));
  PetscCall(MatCreateVecs(solver->matrix, &solver->constant, &solver->work));
  if (!unknowns) return 0;
  PetscCall(MatSetOption(solver->matrix, MAT_SPD, PETSC_TRUE));
  PetscCall(MarkConstant(numbering, solver->constant));
  PetscCall(CreateKsp(solver));
  return Configure(solver, unknowns <= DIRECT_UNKNOWNS || numbering->space->mesh->globalCellCount <= DIRECT_CELLS);
}

/* One Galerkin step along the constant, after which the residual sums to zero and so the fluxes balance. */
static PetscErrorCode Conserve(LinearSolver *solver, Vec b, Vec x) {
  double load, response, energy;
  PetscCall(MatMult(solver->matrix, solver->constant, solver->work));
  PetscCall(VecDot(solver->constant, b, &load));
  PetscCall(VecDot(solver->work, x, &response));
  PetscCall(VecDot(solver->work, solver->constant, &energy));
  return energy > 0 ? VecAXPY(x, (load - response) / energy, solver->constant) : 0;
}

PetscErrorCode LinearSolve(LinearSolver *solver, LinearGoal goal, Vec b, Vec x, PetscInt *iterations) {
  KSPConvergedReason reason;
  PetscInt taken;
  if (!solver->ksp) return 0;
  solver->goal = goal;
  PetscCall(KSPSolve(solver->ksp, b, x));
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  PetscCall(KSPGetIterationNumber(solver->ksp, &taken));
  *iterations += taken;
  if (reason > 0) return solver->direct ? 0 : Conserve(solver, b, x);
  if (solver->direct || solver->chosen)
    return ErrorRaise(LACUNA_NOT_CONVERGED, "the global solver did not converge: %s after %" PetscInt_FMT " iterations",
                      KSPConvergedReasons[reason], taken);
  /* Very thin cells defeat the smoother. */
  solver->direct = true;
  solver->multilevel = false;
  PetscCall(CreateKsp(solver));
  PetscCall(UseDirectSolver(solver->ksp));
  return LinearSolve(solver, goal, b, x, iterations);
}

PetscErrorCode LinearMeasure(LinearSolver *solver, Vec r, double *energy) {
  PC pc;
  *energy = 0;
  if (!solver->ksp) return 0;
  PetscCall(KSPGetPC(solver->ksp, &pc));
  /* Nothing is known of the spectrum of a preconditioner that the user chose. */
  if (solver->direct || solver->multilevel)
    PetscCall(PCApply(pc, r, solver->work));
  else
    PetscCall(KSPSolve(solver->ksp, r, solver->work));
  PetscCall(VecDot(r, solver->work, energy));
  *energy = fabs(*energy) / (solver->multilevel ? solver->smallestEigenvalue : 1);
  return 0;
}
