#include "linear/two_level.h"

#include "assemble/cellwise.h"
#include "linear/coarse.h"
#include "linear/smoother.h"

typedef struct {
  BlockIterate iterate;
  size_t *homes;  /* for each place of this rank's own: one of its positions */
  double *values; /* for the place -1, then for each place */
  CoarseSpace coarse;
  KSP multigrid;
  Vec coarseResidual, correction;
  Smoother smoother;
  Vec last; /* the latest result, borrowed */
} TwoLevel;

static PetscErrorCode Destroy(PC pc) {
  TwoLevel *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  IterateDestroy(&cycle->iterate);
  PetscCall(PetscFree2(cycle->homes, cycle->values));
  CoarseSpaceDestroy(&cycle->coarse);
  PetscCall(KSPDestroy(&cycle->multigrid));
  PetscCall(VecDestroy(&cycle->coarseResidual));
  PetscCall(VecDestroy(&cycle->correction));
  SmootherDestroy(&cycle->smoother);
  return PetscFree(cycle);
}

static PetscErrorCode View(PC pc, PetscViewer viewer) {
  TwoLevel *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  return KSPView(cycle->multigrid, viewer);
}

/* Adds the multigrid's answer to the coarse part of `residual` to x. Both are by place. */
static PetscErrorCode CorrectCoarse(const TwoLevel *cycle, const double residual[], double x[]) {
  const CoarseSpace *coarse = &cycle->coarse;
  const double *correction;
  double *restricted;
  PetscCall(VecGetArrayWrite(cycle->coarseResidual, &restricted));
  for (PetscInt k = 0; k < coarse->count; k++) restricted[k] = residual[coarse->places[k]];
  PetscCall(VecRestoreArrayWrite(cycle->coarseResidual, &restricted));
  PetscCall(KSPSolve(cycle->multigrid, cycle->coarseResidual, cycle->correction));
  PetscCall(VecGetArrayRead(cycle->correction, &correction));
  for (PetscInt k = 0; k < coarse->count; k++) x[coarse->places[k]] += correction[k];
  return VecRestoreArrayRead(cycle->correction, &correction);
}

/* Sets the iterate to the coarse correction for b. */
static PetscErrorCode StartCycle(const TwoLevel *cycle, const double b[]) {
  const BlockIterate *iterate = &cycle->iterate;
  const BlockSum *sum = iterate->sum;
  const ColumnGroups *coarse = &cycle->coarse.groups;
  double *values = cycle->values + 1;
  PetscCall(PetscArrayzero(iterate->x, sum->places.count));
  PetscCall(PetscArrayzero(iterate->s, sum->places.count));
  for (PetscInt place = 0; place < sum->ownedCount; place++)
    iterate->s[cycle->homes[place]] = b[place], values[place] = 0;
  PetscCall(CorrectCoarse(cycle, b, values));
  PetscCall(BlockSumSpread(sum, values));
  IterateStep(iterate, GroupsFrom(coarse, 0), GroupsFrom(coarse, GROUPS_AHEAD), values);
  return 0;
}

static PetscErrorCode RunCycle(const TwoLevel *cycle, const double b[], double x[]) {
  const BlockIterate *iterate = &cycle->iterate;
  const BlockSum *sum = iterate->sum;
  const ColumnGroups *coarse = &cycle->coarse.groups;
  double *values = cycle->values + 1;
  PetscCall(StartCycle(cycle, b));
  PetscCall(SmootherApply(&cycle->smoother, iterate));
  for (PetscInt place = 0; place < sum->ownedCount; place++) x[place] = iterate->x[cycle->homes[place]];
  PetscCall(PetscArrayzero(values, sum->placeCount));
  IterateResidual(iterate, GroupsFrom(coarse, 0), GroupsFrom(coarse, GROUPS_AHEAD), values);
  PetscCall(BlockSumCollect(sum, values));
  return CorrectCoarse(cycle, values, x);
}

static PetscErrorCode Apply(PC pc, Vec b, Vec x) {
  TwoLevel *cycle;
  const double *rightSide;
  double *solution;
  PetscCall(PCShellGetContext(pc, &cycle));
  cycle->last = x;
  if (!cycle->iterate.sum) return KSPSolve(cycle->multigrid, b, x);
  PetscCall(VecGetArrayRead(b, &rightSide));
  PetscCall(VecGetArrayWrite(x, &solution));
  const PetscErrorCode code = RunCycle(cycle, rightSide, solution);
  PetscCall(VecRestoreArrayWrite(x, &solution));
  PetscCall(VecRestoreArrayRead(b, &rightSide));
  return code;
}

PetscErrorCode TwoLevelGetLast(PC pc, Vec *last) {
  TwoLevel *cycle;
  PetscCall(PCShellGetContext(pc, &cycle));
  *last = cycle->last;
  return 0;
}

/* The second half of the cycle is the adjoint of the first. So r^T M r is what the first half takes off the energy of
 * the error, of which the coarse correction c takes c^T (2 r - A c). */
PetscErrorCode TwoLevelMeasure(PC pc, Vec r, Vec work, double *energy) {
  TwoLevel *cycle;
  Mat matrix;
  const double *residual, *correction;
  PetscCall(PCShellGetContext(pc, &cycle));
  if (!cycle->iterate.sum) {
    PetscCall(PCApply(pc, r, work));
    return VecDot(r, work, energy);
  }
  PetscCall(VecGetArrayRead(r, &residual));
  const PetscErrorCode code = StartCycle(cycle, residual);
  PetscCall(VecRestoreArrayRead(r, &residual));
  PetscCall(code);
  PetscCall(KSPGetOperators(cycle->multigrid, &matrix, NULL));
  PetscCall(VecScale(cycle->coarseResidual, -2));
  PetscCall(MatMultAdd(matrix, cycle->correction, cycle->coarseResidual, cycle->coarseResidual));
  PetscCall(VecGetArrayRead(cycle->coarseResidual, &residual));
  PetscCall(VecGetArrayRead(cycle->correction, &correction));
  *energy = 0;
  for (PetscInt k = 0; k < cycle->coarse.count; k++) *energy -= correction[k] * residual[k];
  PetscCall(VecRestoreArrayRead(cycle->coarseResidual, &residual));
  PetscCall(VecRestoreArrayRead(cycle->correction, &correction));
  PetscCall(SmootherGoForward(&cycle->smoother, &cycle->iterate, energy));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, energy, 1, MPI_DOUBLE, MPI_SUM, PetscObjectComm((PetscObject)pc)));
  return 0;
}

static PetscErrorCode CreateShell(PC pc, const char *name, TwoLevel **cycle) {
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PetscNew(cycle));
  PetscCall(PCShellSetContext(pc, *cycle));
  PetscCall(PCShellSetDestroy(pc, Destroy));
  PetscCall(PCShellSetApply(pc, Apply));
  PetscCall(PCShellSetView(pc, View));
  return PCShellSetName(pc, name);
}

static PetscErrorCode CreateMultigrid(Mat matrix, KSP *multigrid) {
  PC pc;
  PetscInt size;
  PetscCall(MatGetSize(matrix, &size, NULL));
  PetscCall(KSPCreate(PetscObjectComm((PetscObject)matrix), multigrid));
  PetscCall(KSPSetOptionsPrefix(*multigrid, "coarse_"));
  PetscCall(KSPSetOperators(*multigrid, matrix, matrix));
  PetscCall(KSPSetType(*multigrid, KSPPREONLY));
  PetscCall(KSPGetPC(*multigrid, &pc));
  PetscCall(PCSetType(pc, !size ? PCNONE : PetscDefined(HAVE_HYPRE) ? PCHYPRE : PCGAMG));
  if (KSPSetFromOptions(*multigrid)) return ErrorLocate(LACUNA_BAD_INPUT, "in the -coarse_ options");
  return KSPSetUp(*multigrid);
}

static void CoarseMatrixRelease(Mat *matrix) {
  (void)MatDestroy(matrix);
}

static PetscErrorCode CreateCoarseLevel(const BlockSum *sum, Vec constant, TwoLevel *cycle) {
  SCOPED_BY(CoarseMatrixRelease) Mat matrix = NULL;
  const double *marks;
  PetscCall(VecGetArrayRead(constant, &marks));
  PetscCall(PetscArraycpy(cycle->values, marks, sum->ownedCount));
  PetscCall(VecRestoreArrayRead(constant, &marks));
  PetscCall(CoarseSpaceCreate(sum, cycle->values, &cycle->coarse, &matrix));
  PetscCall(MatCreateVecs(matrix, &cycle->correction, NULL));
  PetscCall(VecDuplicate(cycle->correction, &cycle->coarseResidual));
  return CreateMultigrid(matrix, &cycle->multigrid);
}

PetscErrorCode UseTwoLevel(PC pc, const Numbering *numbering, Mat matrix, Vec constant) {
  TwoLevel *cycle;
  const BlockSum *sum;
  PetscCall(CreateShell(pc, "Gauss-Seidel on vertex patches between two cycles on the vertex functions", &cycle));
  PetscCall(CellwiseGetBlocks(matrix, &sum));
  PetscCall(PetscCalloc2(sum->ownedCount + 1, &cycle->homes, sum->placeCount + 1, &cycle->values));
  for (size_t position = 0; position < sum->places.count; position++) {
    const PetscInt place = sum->places.items[position];
    if (place >= 0 && place < sum->ownedCount) cycle->homes[place] = position;
  }
  PetscCall(CreateCoarseLevel(sum, constant, cycle));
  PetscCall(SmootherCreate(numbering, sum, &cycle->smoother));
  return IterateCreate(sum, &cycle->iterate);
}

PetscErrorCode UseMultigrid(PC pc, Mat matrix) {
  TwoLevel *cycle;
  PetscCall(CreateShell(pc, "one cycle on the vertex functions", &cycle));
  return CreateMultigrid(matrix, &cycle->multigrid);
}
