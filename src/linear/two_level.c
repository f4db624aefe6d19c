#include "linear/two_level.h"

#include "assemble/cellwise.h"
#include "linear/smoother.h"

typedef struct {
  PetscInt low, count, *indices; /* the coarse functions among this rank's rows, which start at `low` */
  IS coarse, all;
  Mat rows, matrix; /* the coarse rows of the whole matrix, and their coarse columns */
  KSP multigrid;
  Vec coarseResidual, correction, residual;
  Smoother smoother;
} TwoLevel;

static PetscErrorCode Destroy(PC pc) {
  TwoLevel *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  PetscCall(ISDestroy(&cycle->coarse));
  PetscCall(ISDestroy(&cycle->all));
  PetscCall(MatDestroy(&cycle->rows));
  PetscCall(MatDestroy(&cycle->matrix));
  PetscCall(KSPDestroy(&cycle->multigrid));
  PetscCall(VecDestroy(&cycle->coarseResidual));
  PetscCall(VecDestroy(&cycle->correction));
  PetscCall(VecDestroy(&cycle->residual));
  SmootherDestroy(&cycle->smoother);
  PetscCall(PetscFree(cycle->indices));
  return PetscFree(cycle);
}

static PetscErrorCode View(PC pc, PetscViewer viewer) {
  TwoLevel *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  return KSPView(cycle->multigrid, viewer);
}

/* coarseResidual = the coarse part of b, less what it held */
static PetscErrorCode Restrict(const TwoLevel *cycle, Vec b) {
  const double *fine;
  double *coarse;
  PetscCall(VecGetArrayRead(b, &fine));
  PetscCall(VecGetArray(cycle->coarseResidual, &coarse));
  for (PetscInt k = 0; k < cycle->count; k++) coarse[k] = fine[cycle->indices[k] - cycle->low] - coarse[k];
  PetscCall(VecRestoreArray(cycle->coarseResidual, &coarse));
  return VecRestoreArrayRead(b, &fine);
}

static PetscErrorCode AddCorrection(const TwoLevel *cycle, Vec x) {
  const double *coarse;
  double *fine;
  PetscCall(VecGetArrayRead(cycle->correction, &coarse));
  PetscCall(VecGetArray(x, &fine));
  for (PetscInt k = 0; k < cycle->count; k++) fine[cycle->indices[k] - cycle->low] += coarse[k];
  PetscCall(VecRestoreArray(x, &fine));
  return VecRestoreArrayRead(cycle->correction, &coarse);
}

static PetscErrorCode Apply(PC pc, Vec b, Vec x) {
  TwoLevel *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  PetscCall(VecSet(cycle->coarseResidual, 0));
  PetscCall(Restrict(cycle, b));
  PetscCall(KSPSolve(cycle->multigrid, cycle->coarseResidual, cycle->correction));
  PetscCall(MatMultTranspose(cycle->rows, cycle->correction, cycle->residual));
  PetscCall(VecAYPX(cycle->residual, -1, b));

  PetscCall(SmootherApply(&cycle->smoother, cycle->residual, x));
  PetscCall(AddCorrection(cycle, x));

  PetscCall(MatMult(cycle->rows, x, cycle->coarseResidual));
  PetscCall(Restrict(cycle, b));
  PetscCall(KSPSolve(cycle->multigrid, cycle->coarseResidual, cycle->correction));
  return AddCorrection(cycle, x);
}

/* The basis is hierarchical, so the coarse matrix is a part of the whole. */
static PetscErrorCode ExtractCoarse(Mat matrix, Vec constant, TwoLevel *cycle) {
  MPI_Comm comm = PetscObjectComm((PetscObject)matrix);
  PetscInt high;
  const double *marks;
  PetscCall(VecGetOwnershipRange(constant, &cycle->low, &high));
  PetscCall(VecGetArrayRead(constant, &marks));
  PetscInt count = 0;
  for (PetscInt row = 0; row < high - cycle->low; row++) count += marks[row] != 0;
  PetscCall(PetscMalloc1(count, &cycle->indices));
  for (PetscInt row = cycle->low; row < high; row++)
    if (marks[row - cycle->low] != 0) cycle->indices[cycle->count++] = row;
  PetscCall(VecRestoreArrayRead(constant, &marks));
  PetscCall(ISCreateGeneral(comm, cycle->count, cycle->indices, PETSC_USE_POINTER, &cycle->coarse));
  PetscCall(ISCreateStride(comm, high - cycle->low, cycle->low, 1, &cycle->all));
  PetscCall(MatCreateSubMatrix(matrix, cycle->coarse, cycle->all, MAT_INITIAL_MATRIX, &cycle->rows));
  PetscCall(MatCreateSubMatrix(matrix, cycle->coarse, cycle->coarse, MAT_INITIAL_MATRIX, &cycle->matrix));
  PetscCall(MatCreateVecs(cycle->rows, &cycle->residual, &cycle->coarseResidual));
  return VecDuplicate(cycle->coarseResidual, &cycle->correction);
}

/* Of a matrix that is not assembled, the rows that the cycle needs in full precision. */
typedef struct {
  Vec marks;
  Mat matrix;
} PreciseRows;

static void PreciseRowsDestroy(PreciseRows *rows) {
  (void)VecDestroy(&rows->marks);
  (void)MatDestroy(&rows->matrix);
}

static PetscErrorCode CreateLevels(const Numbering *numbering, Mat matrix, Vec constant, TwoLevel *cycle) {
  SCOPED_BY(PreciseRowsDestroy) PreciseRows precise = {0};
  Smoother *smoother = &cycle->smoother;
  const System *system;
  PetscCall(SmootherCreate(numbering, smoother));
  PetscCall(CellwiseGetSystem(matrix, &system));
  if (system) {
    PetscCall(VecDuplicate(constant, &precise.marks));
    PetscCall(VecCopy(constant, precise.marks));
    PetscCall(SmootherMarkBorders(smoother, precise.marks));
    PetscCall(OperatorAssembleRows(system, precise.marks, &precise.matrix, &smoother->sweep.matrix));
    matrix = precise.matrix;
  } else {
    Mat own;
    PetscCall(MatGetDiagonalBlock(matrix, &own));
    PetscCall(CompactRowsFromMatrix(own, &smoother->sweep.matrix));
  }
  PetscCall(ExtractCoarse(matrix, constant, cycle));
  return SmootherSetUpBorders(numbering->layout, matrix, smoother);
}

PetscErrorCode UseTwoLevel(PC pc, const Numbering *numbering, Mat matrix, Vec constant) {
  TwoLevel *cycle;
  PC coarse;
  PetscInt size;
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PetscNew(&cycle));
  PetscCall(PCShellSetContext(pc, cycle));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscCall(PCShellSetApply(pc, Apply));
  PetscCall(PCShellSetView(pc, View));
  PetscCall(PCShellSetName(pc, "Gauss-Seidel on vertex patches between two cycles on the vertex functions"));
  PetscCall(CreateLevels(numbering, matrix, constant, cycle));
  PetscCall(SweepSetUp(&cycle->smoother.patches, &cycle->smoother.sweep));
  PetscCall(MatGetSize(cycle->matrix, &size, NULL));
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)matrix), &cycle->multigrid));
  PetscCall(KSPSetOptionsPrefix(cycle->multigrid, "coarse_"));
  PetscCall(KSPSetOperators(cycle->multigrid, cycle->matrix, cycle->matrix));
  PetscCall(KSPSetType(cycle->multigrid, KSPPREONLY));
  PetscCall(KSPGetPC(cycle->multigrid, &coarse));
  PetscCall(PCSetType(coarse, !size ? PCNONE : PetscDefined(HAVE_HYPRE) ? PCHYPRE : PCGAMG));
  if (KSPSetFromOptions(cycle->multigrid)) return ErrorLocate(LACUNA_BAD_INPUT, "in the -coarse_ options");
  return KSPSetUp(cycle->multigrid);
}
