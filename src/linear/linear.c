#include "linear/linear.h"

#include "assemble/cellwise.h"
#include "base/interrupt.h"
#include "linear/two_level.h"

/* Each look for an interrupt costs one more reduction. */
enum { ITERATIONS_BETWEEN_POLLS = 4 };

/* Beyond these, saving one is not worth the eigenvalues of the Lanczos matrix at each. */
enum { FEW_ITERATIONS = 20 };

/* Below these a factorisation is quicker. Few cells make a matrix that is nearly dense. */
enum { DIRECT_UNKNOWNS = 2500, DIRECT_CELLS = 64, MULTILEVEL_ITERATIONS = 150, CHOSEN_ITERATIONS = 10000 };

void LinearSolverDestroy(LinearSolver *solver) {
  (void)KSPDestroy(&solver->ksp);
  (void)MatDestroy(&solver->matrix);
  (void)VecDestroy(&solver->constant);
  (void)VecDestroy(&solver->work);
}

static bool SystemIsSmall(const System *system) {
  return system->numbering.layout->N <= DIRECT_UNKNOWNS || system->mesh->globalCellCount <= DIRECT_CELLS;
}

static PetscErrorCode UseRedundantSolver(KSP ksp, int ranks) {
  Mat matrix;
  PetscInt unknowns;
  PC pc;
  PetscCall(KSPGetOperators(ksp, &matrix, NULL));
  PetscCall(MatGetSize(matrix, &unknowns, NULL));
  if (unknowns > LARGE_FACTORISATION)
    Notify(PetscObjectComm((PetscObject)ksp), LACUNA_WARNING,
           "this PETSc has no MUMPS, so each of the %d ranks now factors the whole matrix of %" PetscInt_FMT
           " unknowns, which takes the time and memory of a run on one rank; use fewer ranks, or a PETSc with MUMPS",
           ranks, unknowns);
  PetscCall(KSPGetPC(ksp, &pc));
  return PCSetType(pc, PCREDUNDANT);
}

PetscErrorCode UseDirectSolver(KSP ksp) {
  PC pc;
  int ranks;
  PetscCallMPI(MPI_Comm_size(PetscObjectComm((PetscObject)ksp), &ranks));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  if (!PetscDefined(HAVE_MUMPS) && ranks > 1) return UseRedundantSolver(ksp, ranks);
  PetscCall(PCSetType(pc, PCCHOLESKY));
#if PetscDefined(HAVE_MUMPS)
  /* On several ranks, MUMPS's own guess at its workspace falls short for the dense blocks of a few large cells. */
  enum { WORKSPACE_MARGIN = 14 };
  char package[64];
  Mat factor;
  PetscBool chosen;
  PetscCall(PCFactorSetMatSolverType(pc, MATSOLVERMUMPS));
  const char *prefix;
  PetscCall(KSPGetOptionsPrefix(ksp, &prefix));
  PetscCall(PetscOptionsGetString(NULL, prefix, "-pc_factor_mat_solver_type", package, sizeof package, &chosen));
  if (chosen) return 0;
  PetscCall(PCFactorSetUpMatSolverType(pc));
  PetscCall(PCFactorGetMatrix(pc, &factor));
  return MatMumpsSetIcntl(factor, WORKSPACE_MARGIN, 400);
#else
  return PCFactorSetMatOrderingType(pc, MATORDERINGND);
#endif
}

static PetscErrorCode MarkConstant(const Numbering *numbering, Vec constant) {
  PetscInt low, high;
  double *values;
  PetscCall(VecSet(constant, 0));
  PetscCall(VecGetOwnershipRange(constant, &low, &high));
  PetscCall(VecGetArray(constant, &values));
  for (PetscInt entity = 0; entity < numbering->entityCount; entity++)
    for (int k = 0, count = NumberingCoarseCount(numbering, entity); k < count; k++) {
      const PetscInt entry = numbering->firsts[entity] + k, index = numbering->globals[entry];
      if (index >= low && index < high && NumberingBase(numbering, entry) < 0) values[index - low] = 1;
    }
  return VecRestoreArray(constant, &values);
}

/* The error's energy is at most the natural norm squared over the smallest eigenvalue of the preconditioned matrix.
 * Lanczos finds that from above, and slowly at first.
 *
 * To find that norm, CG has already applied the preconditioner to the residual. One more step, along the result, is
 * cheap, and multiplies the error by no more than the distance of the eigenvalues from 1. */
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
  /* An error raised in here would leave the solver's vectors locked. */
  if (!*reason && iteration % ITERATIONS_BETWEEN_POLLS == 0) {
    solver->interruption = ErrorAgree(PetscObjectComm((PetscObject)ksp), InterruptCheck());
    if (solver->interruption) *reason = KSP_DIVERGED_ITS;
  }
  if (*reason || iteration < 2) return 0;
  PetscCall(KSPGetSolution(ksp, &x));
  PetscCall(KSPGetRhs(ksp, &b));
  PetscCall(VecDot(x, b, &work));
  const double allowed = solver->goal.relative * (solver->goal.base + solver->goal.sign * work);
  const bool mayStep = solver->goal.measured && iteration <= FEW_ITERATIONS;
  if (!mayStep && norm * norm > solver->smallestEigenvalue * allowed) return 0;
  PetscCall(KSPComputeExtremeSingularValues(ksp, &largest, &smallest));
  solver->smallestEigenvalue = PetscMin(solver->smallestEigenvalue, smallest);
  const double contraction = PetscMax(1 - smallest, largest - 1);
  const bool steps = mayStep && contraction < 1 && norm * norm > solver->smallestEigenvalue * allowed;
  if (pow(steps ? contraction * norm : norm, 2) <= solver->smallestEigenvalue * allowed)
    *reason = KSP_CONVERGED_RTOL, solver->normBeforeStep = steps ? norm : 0;
  return 0;
}

static PetscErrorCode GetOption(const char *name, char value[], size_t size) {
  PetscBool given;
  PetscCall(PetscOptionsGetString(NULL, NULL, name, value, size, &given));
  if (!given) value[0] = 0;
  return 0;
}

static PetscErrorCode CreateKsp(LinearSolver *solver) {
  PetscCall(KSPDestroy(&solver->ksp));
  if (!solver->multilevel) PetscCall(CellwiseMakeExplicit(&solver->matrix));
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)solver->matrix), &solver->ksp));
  return KSPSetOperators(solver->ksp, solver->matrix, solver->matrix);
}

static PetscErrorCode Configure(LinearSolver *solver, const System *system) {
  const bool small = SystemIsSmall(system);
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
  solver->multilevel = !solver->direct && !*preconditioner;

  PetscScalar coarseCount = 0;
  if (solver->multilevel) PetscCall(VecSum(solver->constant, &coarseCount));
  const bool allCoarse = coarseCount == (double)system->numbering.layout->N;
  if (allCoarse) PetscCall(CellwiseMakeExplicit(&solver->matrix));

  PetscCall(CreateKsp(solver));
  PetscCall(KSPSetType(solver->ksp, KSPCG));
  if (solver->direct) PetscCall(UseDirectSolver(solver->ksp));
  PC pc;
  PetscCall(KSPGetPC(solver->ksp, &pc));
  if (solver->multilevel)
    PetscCall(allCoarse ? UseMultigrid(pc, solver->matrix)
                        : UseTwoLevel(pc, &system->numbering, solver->matrix, solver->constant));
  PetscCall(KSPSetTolerances(solver->ksp, 1e-12, 0, PETSC_DEFAULT,
                             solver->chosen ? CHOSEN_ITERATIONS : MULTILEVEL_ITERATIONS));
  if (solver->multilevel && (!*method || !strcmp(method, KSPCG))) {
    PetscCall(KSPSetNormType(solver->ksp, solver->ownTolerance ? KSP_NORM_UNPRECONDITIONED : KSP_NORM_NATURAL));
    PetscCall(KSPSetComputeSingularValues(solver->ksp, !solver->ownTolerance));
    if (!solver->ownTolerance) PetscCall(KSPSetConvergenceTest(solver->ksp, TestEnergy, solver, NULL));
  }
  if (KSPSetFromOptions(solver->ksp)) return ErrorLocate(LACUNA_BAD_INPUT, "in the options of the global solver");
  const PetscErrorCode code = KSPSetUp(solver->ksp);
  return ErrorLocate(code && solver->chosen ? LACUNA_BAD_INPUT : code, "setting up the global solver");
}

static PetscErrorCode FindThickness(const System *system, double *least) {
  *least = 1;
  for (const CellState *state = system->cells->states; state < system->cells->states + system->mesh->cellCount; state++)
    for (int span = 0; span < state->record->spanCount; span++)
      *least = PetscMin(*least, state->record->thickness[span]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, least, 1, MPI_DOUBLE, MPI_MIN, system->mesh->comm));
  return 0;
}

/* A mode that is the same on both long sides of a thin cell has little energy, and the smoother barely sees it. CG may
 * settle everything else, and stop, before Lanczos has found its eigenvalue. */
static double GuessSmallestEigenvalue(double thickness) {
  return thickness < 0.2 ? thickness * thickness / 8 : 0.25;
}

PetscErrorCode LinearSolverCreate(const System *system, double shift, LinearSolver *solver) {
  const Numbering *numbering = &system->numbering;
  PetscInt unknowns;
  double thickness;
  PetscCall(FindThickness(system, &thickness));
  *solver = (LinearSolver){.smallestEigenvalue = GuessSmallestEigenvalue(thickness)};
  PetscCall(CellwiseCreate(system, shift, &solver->matrix));
  PetscCall(MatGetSize(solver->matrix, &unknowns, NULL));
  PetscCall(MatCreateVecs(solver->matrix, &solver->constant, NULL));
  PetscCall(VecDuplicate(solver->constant, &solver->work));
  if (!unknowns) return 0;
  PetscCall(MatSetOption(solver->matrix, MAT_SPD, PETSC_TRUE));
  PetscCall(MarkConstant(numbering, solver->constant));
  return Configure(solver, system);
}

/* One Galerkin step along the constant, after which the residual sums to zero and so the fluxes balance. */
static PetscErrorCode Conserve(LinearSolver *solver, Vec b, Vec x) {
  double load, products[2];
  PetscCall(MatMult(solver->matrix, solver->constant, solver->work));
  PetscCall(VecDot(solver->constant, b, &load));
  PetscCall(VecMDot(solver->work, 2, (Vec[]){x, solver->constant}, products));
  const double response = products[0], energy = products[1];
  return energy > 0 ? VecAXPY(x, (load - response) / energy, solver->constant) : 0;
}

/* Steepest descent along z = M r, where r . z is the square of the natural norm. */
static PetscErrorCode TakeLastStep(LinearSolver *solver, Vec x) {
  PC pc;
  Vec z;
  double energy;
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(TwoLevelGetLast(pc, &z));
  PetscCall(MatMult(solver->matrix, z, solver->work));
  PetscCall(VecDot(solver->work, z, &energy));
  return energy > 0 ? VecAXPY(x, solver->normBeforeStep / energy * solver->normBeforeStep, z) : 0;
}

static PetscErrorCode RunKsp(LinearSolver *solver, Vec b, Vec x) {
  solver->interruption = 0, solver->normBeforeStep = 0;
  PetscCall(KSPSolve(solver->ksp, b, x));
  return solver->interruption;
}

PetscErrorCode LinearSolve(LinearSolver *solver, LinearGoal goal, Vec b, Vec x, PetscInt *iterations) {
  KSPConvergedReason reason;
  PetscInt taken;
  if (!solver->ksp) return 0;
  solver->goal = goal;
  PetscCall(RunKsp(solver, b, x));
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  PetscCall(KSPGetIterationNumber(solver->ksp, &taken));
  *iterations += taken + (solver->normBeforeStep > 0);
  if (solver->normBeforeStep > 0) PetscCall(TakeLastStep(solver, x));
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

/* The user's own tolerances are set aside: the residual has met them already, and would pass for no error at all. */
static PetscErrorCode SolveForError(LinearSolver *solver, Vec r) {
  PetscReal relative, absolute, divergence;
  PetscInt limit;
  KSPConvergedReason reason;
  PetscCall(KSPGetTolerances(solver->ksp, &relative, &absolute, &divergence, &limit));
  PetscCall(KSPSetTolerances(solver->ksp, 1e-4, 0, divergence, PetscMax(limit, CHOSEN_ITERATIONS)));
  PetscCall(RunKsp(solver, r, solver->work));
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  PetscCall(KSPSetTolerances(solver->ksp, relative, absolute, divergence, limit));
  if (reason > 0) return 0;
  return ErrorRaise(LACUNA_NOT_CONVERGED, "the global solver did not converge while measuring its own error: %s",
                    KSPConvergedReasons[reason]);
}

PetscErrorCode LinearMeasure(LinearSolver *solver, Vec r, double *energy) {
  PC pc;
  *energy = 0;
  if (!solver->ksp) return 0;
  PetscCall(KSPGetPC(solver->ksp, &pc));
  /* The spectrum is not known if the user chose the preconditioner, or when to stop. */
  const bool bounded = solver->multilevel && !solver->ownTolerance;
  if (bounded) {
    PetscCall(TwoLevelMeasure(pc, r, solver->work, energy));
    *energy = fabs(*energy) / solver->smallestEigenvalue;
    return 0;
  }
  PetscCall(solver->direct ? PCApply(pc, r, solver->work) : SolveForError(solver, r));
  PetscCall(VecDot(r, solver->work, energy));
  *energy = fabs(*energy);
  return 0;
}
