#include "assemble/cellwise.h"

/* Up to about this many functions a cell, most rows are the coarse ones, which are assembled in any case. */
enum { FEW_FUNCTIONS = 8 };

typedef struct {
  const System *system;
  CellVectors vectors;
  double *x, *y; /* local vectors */
} CellwiseMatrix;

static PetscErrorCode Destroy(Mat matrix) {
  CellwiseMatrix *a;
  PetscCall(MatShellGetContext(matrix, &a));
  CellVectorsDestroy(&a->vectors);
  PetscCall(PetscFree2(a->x, a->y));
  return PetscFree(a);
}

static void AddCell(CellwiseMatrix *a, PetscInt cell) {
  const System *system = a->system;
  const CellState *state = SystemCell(system, cell);
  CellVectors *v = &a->vectors;
  if (system->enclosures.ofEdge[MeshShape(system->mesh, cell).sides[0].edge]) return;
  CellVectorsGather(system, cell, a->x, v);
  EnclosureMultiply(system->enclosures.ofCell[cell], state->record, v->g, v->y);
  for (int i = 0; i < state->record->size; i++) a->y[v->entries[i]] += state->diffusion * v->y[i];
}

static void AddRobinTerm(CellwiseMatrix *a, PetscInt edge) {
  const EdgeTerm *term = a->system->terms.ofEdge[edge];
  CellVectors *v = &a->vectors;
  if (!term || !term->matrix.values) return;
  const int size = EdgeVectorsGather(a->system, edge, a->x, v);
  for (int j = 0; j < size; j++)
    for (int i = 0; i < size && v->entries[j] >= 0; i++)
      a->y[v->entries[j]] += AT(term->matrix, PetscMax(i, j), PetscMin(i, j)) * v->g[i];
}

static PetscErrorCode Multiply(Mat matrix, Vec x, Vec y) {
  CellwiseMatrix *a;
  PetscCall(MatShellGetContext(matrix, &a));
  const Numbering *numbering = &a->system->numbering;
  PetscCall(PetscArrayzero(a->x, numbering->localSize));
  PetscCall(PetscArrayzero(a->y, numbering->localSize));
  PetscCall(NumberingAddTo(numbering, x, a->x));
  for (PetscInt cell = 0; cell < a->system->mesh->cellCount; cell++) AddCell(a, cell);
  for (PetscInt edge = 0; edge < a->system->mesh->edgeCount; edge++) AddRobinTerm(a, edge);
  return NumberingGather(numbering, a->y, y);
}

static void AssembledRelease(Mat *matrix) {
  (void)MatDestroy(matrix);
}

static PetscErrorCode View(Mat matrix, PetscViewer viewer) {
  SCOPED_BY(AssembledRelease) Mat assembled = NULL;
  const System *system;
  PetscViewerFormat format;
  PetscCall(PetscViewerGetFormat(viewer, &format));
  if (format == PETSC_VIEWER_ASCII_INFO || format == PETSC_VIEWER_ASCII_INFO_DETAIL) return 0;
  PetscCall(CellwiseGetSystem(matrix, &system));
  PetscCall(OperatorAssemble(system, false, &assembled));
  return MatView(assembled, viewer);
}

static PetscErrorCode CreateShell(const System *system, Mat *matrix) {
  const Numbering *numbering = &system->numbering;
  PetscLayout layout = numbering->layout;
  CellwiseMatrix *a;
  PetscCall(PetscNew(&a));
  a->system = system;
  PetscCall(MatCreateShell(system->mesh->comm, layout->n, layout->n, layout->N, layout->N, a, matrix));
  PetscCall(MatShellSetOperation(*matrix, MATOP_DESTROY, (void (*)(void))Destroy));
  PetscCall(MatShellSetOperation(*matrix, MATOP_MULT, (void (*)(void))Multiply));
  PetscCall(MatShellSetOperation(*matrix, MATOP_MULT_TRANSPOSE, (void (*)(void))Multiply));
  PetscCall(MatShellSetOperation(*matrix, MATOP_VIEW, (void (*)(void))View));
  PetscCall(CellVectorsCreate(system, &a->vectors));
  PetscCall(PetscMalloc2(numbering->localSize, &a->x, numbering->localSize, &a->y));
  return MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE);
}

PetscErrorCode CellwiseCreate(const System *system, Mat *matrix) {
  enum { FUNCTIONS, CONTACTS, COUNTS };
  PetscInt64 counts[COUNTS] = {[CONTACTS] = system->numbering.bases != NULL};
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++)
    counts[FUNCTIONS] += SystemCell(system, cell)->record->size;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, COUNTS, MPIU_INT64, MPI_SUM, system->mesh->comm));
  if (counts[CONTACTS] || counts[FUNCTIONS] <= FEW_FUNCTIONS * (PetscInt64)system->mesh->globalCellCount)
    return OperatorAssemble(system, false, matrix);
  return CreateShell(system, matrix);
}

PetscErrorCode CellwiseGetSystem(Mat matrix, const System **system) {
  void (*destroy)(void) = NULL;
  CellwiseMatrix *a = NULL;
  PetscBool shell;
  PetscCall(PetscObjectTypeCompare((PetscObject)matrix, MATSHELL, &shell));
  if (shell) PetscCall(MatShellGetOperation(matrix, MATOP_DESTROY, &destroy));
  if (destroy == (void (*)(void))Destroy) PetscCall(MatShellGetContext(matrix, &a));
  *system = a ? a->system : NULL;
  return 0;
}

PetscErrorCode CellwiseMakeExplicit(Mat *matrix) {
  const System *system;
  PetscCall(CellwiseGetSystem(*matrix, &system));
  if (!system) return 0;
  PetscCall(MatDestroy(matrix));
  PetscCall(OperatorAssemble(system, false, matrix));
  return MatSetOption(*matrix, MAT_SPD, PETSC_TRUE);
}
