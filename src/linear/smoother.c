#include "linear/smoother.h"

static void BorderDestroy(SmootherBorder *border) {
  SweepDestroy(&border->sweep);
  PatchesDestroy(&border->patches);
  (void)MatDestroy(&border->rows);
  (void)VecScatterDestroy(&border->scatter);
  (void)VecDestroy(&border->b);
  (void)VecDestroy(&border->x);
}

void SmootherDestroy(Smoother *smoother) {
  SweepDestroy(&smoother->sweep);
  PatchesDestroy(&smoother->patches);
  for (int k = 0; k < smoother->borderCount; k++) BorderDestroy(&smoother->borders[k]);
  (void)VecDestroy(&smoother->borderSteps);
}

/* Lists the rows of the border patches, and numbers their parts by their places in that list. */
static PetscErrorCode ListRows(MPI_Comm comm, Patches *patches, IS *indices) {
  PatchPart *parts = patches->parts;
  SCOPED PetscInt *rows = NULL;
  PetscInt count = 0;
  for (PetscInt k = 0; k < patches->count; k++) count += parts[k].count;
  PetscCall(PetscMalloc1(count, &rows));
  count = 0;
  for (PetscInt k = 0; k < patches->count; k++)
    for (PetscInt i = 0; i < parts[k].count; i++) rows[count++] = parts[k].first + i;
  PetscCall(PetscSortRemoveDupsInt(&count, rows));
  for (PetscInt k = 0; k < patches->count; k++) PetscCall(PetscFindInt(parts[k].first, count, rows, &parts[k].first));
  return ISCreateGeneral(comm, count, rows, PETSC_COPY_VALUES, indices);
}

static void IndicesDestroy(IS *indices) {
  (void)ISDestroy(indices);
}

static void SquareDestroy(Mat **square) {
  if (*square) (void)MatDestroySubMatrices(1, square);
}

static PetscErrorCode CreateBorder(PetscLayout layout, Mat matrix, Vec whole, SmootherBorder *border) {
  SCOPED_BY(IndicesDestroy) IS indices = NULL;
  SCOPED_BY(IndicesDestroy) IS all = NULL;
  SCOPED_BY(IndicesDestroy) IS own = NULL;
  SCOPED_BY(SquareDestroy) Mat *square = NULL;
  PetscCall(ListRows(layout->comm, &border->patches, &indices));
  PetscCall(ISCreateStride(layout->comm, layout->n, layout->rstart, 1, &all));
  PetscCall(ISOnComm(indices, PETSC_COMM_SELF, PETSC_COPY_VALUES, &own));
  PetscCall(MatCreateSubMatrix(matrix, indices, all, MAT_INITIAL_MATRIX, &border->rows));
  PetscCall(MatCreateSubMatrices(matrix, 1, &own, &own, MAT_INITIAL_MATRIX, &square));
  PetscCall(MatCreateVecs(border->rows, NULL, &border->b));
  PetscCall(VecScatterCreate(whole, indices, border->b, NULL, &border->scatter));
  PetscCall(VecDuplicate(border->b, &border->x));
  PetscCall(CompactRowsFromMatrix(square[0], &border->sweep.matrix));
  return SweepSetUp(&border->patches, &border->sweep);
}

PetscErrorCode SmootherCreate(const Numbering *numbering, Smoother *smoother) {
  LacunaMesh mesh = numbering->space->mesh;
  SCOPED Turn *turns = NULL;
  int stageCount;
  PetscCall(PetscMalloc1(CellEntity(mesh, 0), &turns));
  PetscCall(StagesPlan(mesh, turns, &stageCount));
  PetscCall(PatchesCreate(numbering, turns, 0, &smoother->patches));
  for (PetscInt k = 0; k < smoother->patches.count; k++) smoother->patches.parts[k].first -= numbering->layout->rstart;
  for (int stage = 1; stage < stageCount; stage++)
    PetscCall(PatchesCreate(numbering, turns, stage, &smoother->borders[smoother->borderCount++].patches));
  return 0;
}

PetscErrorCode SmootherMarkBorders(const Smoother *smoother, Vec marks) {
  for (const SmootherBorder *border = smoother->borders; border < smoother->borders + smoother->borderCount; border++)
    for (PetscInt k = 0; k < border->patches.count; k++) {
      const PatchPart part = border->patches.parts[k];
      for (PetscInt row = part.first; row < part.first + part.count; row++)
        PetscCall(VecSetValue(marks, row, 1, ADD_VALUES));
    }
  PetscCall(VecAssemblyBegin(marks));
  return VecAssemblyEnd(marks);
}

PetscErrorCode SmootherSetUpBorders(PetscLayout layout, Mat matrix, Smoother *smoother) {
  if (smoother->borderCount) PetscCall(MatCreateVecs(matrix, &smoother->borderSteps, NULL));
  for (int k = 0; k < smoother->borderCount; k++)
    PetscCall(CreateBorder(layout, matrix, smoother->borderSteps, &smoother->borders[k]));
  return 0;
}

static PetscErrorCode Scatter(VecScatter scatter, Vec from, Vec to, ScatterMode direction) {
  PetscCall(VecScatterBegin(scatter, from, to, ADD_VALUES, direction));
  return VecScatterEnd(scatter, from, to, ADD_VALUES, direction);
}

/* Finds a border's step from b - A x, adds it to `steps`, and takes its product with the matrix out of b. */
static PetscErrorCode RelaxBorder(const SmootherBorder *border, bool forward, bool backward, Vec b, Vec x, Vec steps) {
  PetscCall(MatMult(border->rows, x, border->b));
  PetscCall(VecScale(border->b, -1));
  PetscCall(Scatter(border->scatter, b, border->b, SCATTER_FORWARD));
  PetscCall(forward ? SweepForward(&border->sweep, border->b, border->x) : VecSet(border->x, 0));
  if (backward) PetscCall(SweepBackward(&border->sweep, border->b, border->x));
  PetscCall(Scatter(border->scatter, border->x, steps, SCATTER_REVERSE));
  PetscCall(VecScale(border->x, -1));
  return MatMultTransposeAdd(border->rows, border->x, b, b);
}

/* The borders' steps stay out of x until the end, since the inner sweep cannot see those on other ranks. */
PetscErrorCode SmootherApply(const Smoother *smoother, Vec b, Vec x) {
  const int last = smoother->borderCount - 1;
  PetscCall(SweepForward(&smoother->sweep, b, x));
  if (last >= 0) PetscCall(VecSet(smoother->borderSteps, 0));
  for (int k = -last; k <= last; k++)
    PetscCall(RelaxBorder(&smoother->borders[last - abs(k)], k <= 0, k >= 0, b, x, smoother->borderSteps));
  PetscCall(SweepBackward(&smoother->sweep, b, x));
  return last >= 0 ? VecAXPY(x, 1, smoother->borderSteps) : 0;
}
