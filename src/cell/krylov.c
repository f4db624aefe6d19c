#include "cell/krylov.h"

#include "cell/small_lu.h"
#include <petscblaslapack.h>
#include <petscksp.h>

/* Sizes step by 2^(1/4). Solvers beyond KEPT_SIZES hold too much memory to keep, and are cheap beside their work. */
enum { KEPT_SIZES = 48, SMALLEST_SIZE = 64, ITERATION_BUDGET = 120 };

static const double residualGoal = 1e-13, residualLimit = 1e-10;

typedef struct {
  KSP ksp;
  Mat product;
  Vec rightSide, solution;
  bool alwaysFactor, ownGoal;
} Solver;

/* In the order that they are tried. */
typedef enum { NO_FACTORS, SMALL_FACTORS, PIVOTED_FACTORS } Factors;

struct KrylovData {
  Solver solvers[KEPT_SIZES + 1];
  PetscReal nodeFactor;
  /* The system being solved. */
  Arena *arena;
  Dense matrix;
  int columns;
  Factors kind;
  bool factored;
  SmallLu small;
  Dense factors;
  PetscBLASInt *pivots;
};

static size_t PaddedSize(size_t size, int *index) {
  for (*index = 0;; ++*index) {
    const size_t padded = ((size_t)SMALLEST_SIZE << (*index / 4)) * (size_t)(4 + *index % 4) / 4;
    if (padded >= size) return padded;
  }
}

PetscErrorCode KrylovRightSides(Arena *arena, int rows, int columns, Dense *rightSides) {
  int index;
  *rightSides = DenseView(rows, columns, NULL);
  return ArenaZeros(arena, PaddedSize((size_t)rows * (size_t)columns, &index), &rightSides->values);
}

static Dense Stacked(Krylov krylov, const double *values) {
  return DenseView(krylov->matrix.rows, krylov->columns, (double *)values);
}

/* The padding is a block of the identity. */
static PetscErrorCode Multiply(Mat product, Vec in, Vec out) {
  Krylov krylov;
  const double *x;
  double *y;
  PetscInt size;
  PetscCall(MatShellGetContext(product, &krylov));
  PetscCall(VecGetLocalSize(in, &size));
  PetscCall(VecGetArrayRead(in, &x));
  PetscCall(VecGetArrayWrite(out, &y));
  DenseProduct(1, krylov->matrix, Stacked(krylov, x), 0, Stacked(krylov, y));
  const PetscInt used = (PetscInt)krylov->matrix.rows * krylov->columns;
  PetscCall(PetscArraycpy(y + used, x + used, size - used));
  PetscCall(VecRestoreArrayWrite(out, &y));
  return VecRestoreArrayRead(in, &x);
}

static PetscErrorCode Factor(Krylov krylov) {
  PetscBLASInt n = krylov->matrix.rows, info;
  krylov->factored = true;
  PetscCall(PetscLogFlops(2.0 * n * n * n / 3));
  if (krylov->kind == SMALL_FACTORS) return SmallLuCreate(krylov->arena, krylov->matrix, &krylov->small);
  PetscCall(DenseDuplicate(krylov->arena, krylov->matrix, &krylov->factors));
  PetscCall(ArenaTake(krylov->arena, n, &krylov->pivots));
  LAPACKgetrf_(&n, &n, krylov->factors.values, &n, krylov->pivots, &info);
  if (info) krylov->kind = NO_FACTORS;
  return 0;
}

static PetscErrorCode Precondition(PC pc, Vec in, Vec out) {
  Krylov krylov;
  const double *x;
  double *y;
  PetscInt size;
  PetscCall(PCShellGetContext(pc, &krylov));
  if (krylov->kind != NO_FACTORS && !krylov->factored) PetscCall(Factor(krylov));
  PetscBLASInt n = krylov->matrix.rows, columns = krylov->columns, info;
  const PetscInt solved = krylov->kind == SMALL_FACTORS ? (PetscInt)n * columns : 0;
  PetscCall(VecGetLocalSize(in, &size));
  PetscCall(VecGetArrayRead(in, &x));
  PetscCall(VecGetArrayWrite(out, &y));
  PetscCall(PetscArraycpy(y + solved, x + solved, size - solved));
  if (krylov->kind == SMALL_FACTORS) SmallLuSolve(&krylov->small, Stacked(krylov, x), Stacked(krylov, y));
  if (krylov->kind == PIVOTED_FACTORS)
    LAPACKgetrs_("N", &n, &columns, krylov->factors.values, &n, krylov->pivots, y, &n, &info);
  PetscCall(VecRestoreArrayWrite(out, &y));
  PetscCall(VecRestoreArrayRead(in, &x));
  return PetscLogFlops(krylov->kind == NO_FACTORS ? 0 : 2.0 * n * n * columns);
}

static PetscErrorCode UseOwnPreconditioner(Krylov krylov, PC pc) {
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, krylov));
  PetscCall(PCShellSetApply(pc, Precondition));
  return PCShellSetName(pc, "the cell's LU factors, unless iterating is cheaper");
}

static PetscErrorCode Configure(Krylov krylov, Solver *solver) {
  PC pc;
  PetscBool known, factored;
  PetscCall(KSPSetOptionsPrefix(solver->ksp, "nystrom_"));
  PetscCall(KSPSetType(solver->ksp, KSPFGMRES));
  PetscCall(KSPGMRESSetRestart(solver->ksp, ITERATION_BUDGET / 2));
  /* This one works through BLAS. The default's loops are not vectorised in a PETSc built for any x86-64. */
#if PETSC_VERSION_GE(3, 26, 0)
  PetscCall(KSPOrthogonalizationSet(solver->ksp, KSPOrthogonalizationModifiedGramSchmidt));
#else
  PetscCall(KSPGMRESSetOrthogonalization(solver->ksp, KSPGMRESModifiedGramSchmidtOrthogonalization));
#endif
  PetscCall(KSPSetTolerances(solver->ksp, residualGoal, 0, PETSC_DEFAULT, ITERATION_BUDGET));
  PetscCall(KSPGetPC(solver->ksp, &pc));
  PetscCall(UseOwnPreconditioner(krylov, pc));
  if (KSPSetFromOptions(solver->ksp)) return ErrorLocate(LACUNA_BAD_INPUT, "in the -nystrom_ options");
  PetscReal goal;
  PetscCall(KSPGetTolerances(solver->ksp, &goal, NULL, NULL, NULL));
  solver->ownGoal = goal != residualGoal;
  PetscCall(PetscObjectTypeCompareAny((PetscObject)pc, &known, PCSHELL, PCNONE, PCLU, ""));
  REQUIRE(known, "-nystrom_pc_type can be lu or none");
  PetscCall(PetscObjectTypeCompare((PetscObject)pc, PCLU, &factored));
  PetscCall(PetscObjectTypeCompare((PetscObject)solver->ksp, KSPPREONLY, &known));
  solver->alwaysFactor = factored || known;
  return factored ? UseOwnPreconditioner(krylov, pc) : 0;
}

static void DestroySolver(Solver *solver) {
  (void)KSPDestroy(&solver->ksp);
  (void)MatDestroy(&solver->product);
  (void)VecDestroy(&solver->rightSide);
  (void)VecDestroy(&solver->solution);
}

static PetscErrorCode CreateSolver(Krylov krylov, PetscInt size, Solver *solver) {
  DestroySolver(solver);
  PetscCall(MatCreateShell(PETSC_COMM_SELF, size, size, size, size, krylov, &solver->product));
  PetscCall(MatShellSetOperation(solver->product, MATOP_MULT, (void (*)(void))Multiply));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, NULL, &solver->rightSide));
  PetscCall(VecCreateSeqWithArray(PETSC_COMM_SELF, 1, size, NULL, &solver->solution));
  PetscCall(KSPCreate(PETSC_COMM_SELF, &solver->ksp));
  PetscCall(KSPSetOperators(solver->ksp, solver->product, solver->product));
  return Configure(krylov, solver);
}

PetscErrorCode KrylovCreate(Krylov *krylov) {
  PetscCall(PetscNew(krylov));
  /* Reading the options now lets a rank without cells refuse, and use, the same ones as the others. */
  PetscReal *factor = &(*krylov)->nodeFactor;
  *factor = 1;
  const PetscErrorCode code = PetscOptionsGetReal(NULL, "nystrom_", "-node_factor", factor, NULL);
  REQUIRE(!code && *factor >= 0.1 && *factor <= 10, "-nystrom_node_factor must be a number from 0.1 to 10");
  return CreateSolver(*krylov, SMALLEST_SIZE, &(*krylov)->solvers[0]);
}

double KrylovNodeFactor(Krylov krylov) {
  return krylov->nodeFactor;
}

void KrylovDestroy(Krylov *krylov) {
  if (!*krylov) return;
  for (int k = 0; k <= KEPT_SIZES; k++) DestroySolver(&(*krylov)->solvers[k]);
  (void)PetscFree(*krylov);
}

static PetscErrorCode CheckResidual(Krylov krylov, Dense rightSides, Dense solutions, bool *solved) {
  Dense residuals;
  PetscCall(DenseTake(krylov->arena, rightSides.rows, rightSides.columns, &residuals));
  DenseCopy(rightSides, residuals);
  DenseProduct(-1, krylov->matrix, solutions, 1, residuals);
  double residual = 0, size = 0;
  for (size_t k = 0; k < (size_t)rightSides.rows * (size_t)rightSides.columns; k++) {
    residual += residuals.values[k] * residuals.values[k];
    size += rightSides.values[k] * rightSides.values[k];
  }
  *solved = residual <= residualLimit * residualLimit * size;
  return 0;
}

static PetscErrorCode Iterate(Krylov krylov, Solver *solver, Dense rightSides, Dense solutions, bool *solved) {
  PetscInt iterations;
  PetscReal goal;
  PetscBool flexible;
  KSPConvergedReason reason;
  /* What rounding lets one step reach grows with the matrix. */
  const double reachable = residualGoal * PetscMax(1, krylov->matrix.rows / 100.0);
  PetscReal absolute, divergence;
  PetscCall(KSPGetTolerances(solver->ksp, &goal, &absolute, &divergence, &iterations));
  if (!solver->ownGoal) goal = reachable;
  PetscCall(KSPSetTolerances(solver->ksp, goal, absolute, divergence, iterations));
  krylov->factored = false;
  PetscCall(VecPlaceArray(solver->rightSide, rightSides.values));
  PetscCall(VecPlaceArray(solver->solution, solutions.values));
  const PetscErrorCode code = KSPSolve(solver->ksp, solver->rightSide, solver->solution);
  PetscCall(VecResetArray(solver->rightSide));
  PetscCall(VecResetArray(solver->solution));
  PetscCall(code);
  PetscCall(KSPGetConvergedReason(solver->ksp, &reason));
  PetscCall(KSPGetIterationNumber(solver->ksp, &iterations));
  PetscCall(PetscObjectTypeCompare((PetscObject)solver->ksp, KSPFGMRES, &flexible));
  /* After one step, what FGMRES reports is the true residual, formed from a product with the matrix. */
  *solved = flexible && iterations <= 1 && reason == KSP_CONVERGED_RTOL && goal <= residualLimit;
  return *solved ? 0 : CheckResidual(krylov, rightSides, solutions, solved);
}

PetscErrorCode KrylovSolve(Krylov krylov, Arena *arena, Dense matrix, Dense rightSides, Dense *solutions,
                           bool *solved) {
  int index;
  const size_t size = PaddedSize((size_t)matrix.rows * (size_t)rightSides.columns, &index);
  Solver *solver = &krylov->solvers[PetscMin(index, KEPT_SIZES)];
  if (!solver->ksp || index >= KEPT_SIZES) PetscCall(CreateSolver(krylov, (PetscInt)size, solver));
  *solutions = DenseView(matrix.rows, rightSides.columns, NULL);
  PetscCall(ArenaTake(arena, size, &solutions->values));

  krylov->arena = arena;
  krylov->matrix = matrix;
  krylov->columns = rightSides.columns;

  /* Factoring costs as much as n / 3 products with one column, and some 40 iterations are typical. Below a few hundred
   * nodes its better use of the processor wins whatever the count. */
  const bool iterateFirst = !solver->alwaysFactor && matrix.rows > 400 + 120 * rightSides.columns;
  krylov->kind = iterateFirst ? NO_FACTORS : matrix.rows <= SMALL_LU_ROWS ? SMALL_FACTORS : PIVOTED_FACTORS;
  const bool lastResort = krylov->kind == PIVOTED_FACTORS;
  PetscCall(Iterate(krylov, solver, rightSides, *solutions, solved));
  if (!*solved && !lastResort) {
    krylov->kind = PIVOTED_FACTORS;
    PetscCall(Iterate(krylov, solver, rightSides, *solutions, solved));
  }
  if (index >= KEPT_SIZES) DestroySolver(solver);
  return 0;
}
