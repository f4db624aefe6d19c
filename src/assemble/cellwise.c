#include "assemble/cellwise.h"

typedef struct {
  const System *system;
  double shift;
  BlockSum sum;  /* made when it is first needed, which it never is for a factorisation */
  double *x, *y; /* for each place, after one for the place -1 */
  CellVectors vectors;
} CellwiseMatrix;

static PetscErrorCode Destroy(Mat matrix) {
  CellwiseMatrix *a;
  PetscCall(MatShellGetContext(matrix, &a));
  BlockSumDestroy(&a->sum);
  CellVectorsDestroy(&a->vectors);
  PetscCall(PetscFree2(a->x, a->y));
  return PetscFree(a);
}

static PetscErrorCode MakeBlocks(CellwiseMatrix *a) {
  if (a->x) return 0;
  PetscCall(OperatorCreateBlocks(a->system, a->shift, &a->sum));
  PetscCall(CellVectorsCreateFor(a->sum.largest, &a->vectors));
  return PetscCalloc2(a->sum.placeCount + 1, &a->x, a->sum.placeCount + 1, &a->y);
}

static void AddProducts(const BlockSum *sum, const double x[], const CellVectors *v, double y[]) {
  Record view = {0};
  for (size_t k = 0; k < sum->blocks.count; k++) {
    const SymmetricBlock *block = &sum->blocks.items[k];
    const PetscInt *places = sum->places.items + block->first;
    if (k + 1 < sum->blocks.count) FetchTriangle(block[1].lower, block[1].size);
    view.size = block->size, view.stiffness = (double *)block->lower;
    for (int i = 0; i < block->size; i++) v->g[i] = x[places[i]];
    RecordMultiply(&view, v->g, v->y);
    for (int i = 0; i < block->size; i++) y[places[i]] += block->scale * v->y[i];
  }
}

static PetscErrorCode Multiply(Mat matrix, Vec x, Vec y) {
  CellwiseMatrix *a;
  const double *given;
  double *product;
  PetscCall(MatShellGetContext(matrix, &a));
  PetscCall(MakeBlocks(a));
  PetscCall(VecGetArrayRead(x, &given));
  PetscCall(PetscArraycpy(a->x + 1, given, a->sum.ownedCount));
  PetscCall(VecRestoreArrayRead(x, &given));
  PetscCall(BlockSumSpread(&a->sum, a->x + 1));
  PetscCall(PetscArrayzero(a->y, a->sum.placeCount + 1));
  AddProducts(&a->sum, a->x + 1, &a->vectors, a->y + 1);
  PetscCall(BlockSumCollect(&a->sum, a->y + 1));
  PetscCall(VecGetArrayWrite(y, &product));
  PetscCall(PetscArraycpy(product, a->y + 1, a->sum.ownedCount));
  return VecRestoreArrayWrite(y, &product);
}

static void AssembledRelease(Mat *matrix) {
  (void)MatDestroy(matrix);
}

static PetscErrorCode View(Mat matrix, PetscViewer viewer) {
  SCOPED_BY(AssembledRelease) Mat assembled = NULL;
  CellwiseMatrix *a;
  PetscViewerFormat format;
  PetscCall(PetscViewerGetFormat(viewer, &format));
  if (format == PETSC_VIEWER_ASCII_INFO || format == PETSC_VIEWER_ASCII_INFO_DETAIL) return 0;
  PetscCall(MatShellGetContext(matrix, &a));
  PetscCall(OperatorAssembleShifted(a->system, a->shift, &assembled));
  return MatView(assembled, viewer);
}

static PetscErrorCode FindNorm(Mat matrix, NormType type, PetscReal *norm) {
  SCOPED_BY(AssembledRelease) Mat assembled = NULL;
  CellwiseMatrix *a;
  PetscCall(MatShellGetContext(matrix, &a));
  PetscCall(OperatorAssembleShifted(a->system, a->shift, &assembled));
  return MatNorm(assembled, type, norm);
}

PetscErrorCode CellwiseCreate(const System *system, double shift, Mat *matrix) {
  PetscLayout layout = system->numbering.layout;
  CellwiseMatrix *a;
  PetscCall(PetscNew(&a));
  a->system = system, a->shift = shift;
  PetscCall(MatCreateShell(system->mesh->comm, layout->n, layout->n, layout->N, layout->N, a, matrix));
  PetscCall(MatShellSetOperation(*matrix, MATOP_DESTROY, (void (*)(void))Destroy));
  PetscCall(MatShellSetOperation(*matrix, MATOP_MULT, (void (*)(void))Multiply));
  PetscCall(MatShellSetOperation(*matrix, MATOP_MULT_TRANSPOSE, (void (*)(void))Multiply));
  PetscCall(MatShellSetOperation(*matrix, MATOP_VIEW, (void (*)(void))View));
  PetscCall(MatShellSetOperation(*matrix, MATOP_NORM, (void (*)(void))FindNorm));
  return MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE);
}

PetscErrorCode CellwiseGetBlocks(Mat matrix, const BlockSum **sum) {
  CellwiseMatrix *a;
  PetscCall(MatShellGetContext(matrix, &a));
  *sum = &a->sum;
  return MakeBlocks(a);
}

PetscErrorCode CellwiseMakeExplicit(Mat *matrix) {
  CellwiseMatrix *a;
  PetscBool shell;
  PetscCall(PetscObjectTypeCompare((PetscObject)*matrix, MATSHELL, &shell));
  if (!shell) return 0;
  PetscCall(MatShellGetContext(*matrix, &a));
  const System *system = a->system;
  const double shift = a->shift;
  PetscCall(MatDestroy(matrix));
  PetscCall(OperatorAssembleShifted(system, shift, matrix));
  return MatSetOption(*matrix, MAT_SPD, PETSC_TRUE);
}
