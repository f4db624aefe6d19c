#include "assemble/operator.h"

#include "base/event.h"
#include "base/phase.h"
#include "space/rows.h"

PetscErrorCode CellVectorsCreate(const System *system, CellVectors *work) {
  const int size = system->largestRecord + 2;
  return PetscMalloc3(size, &work->entries, size, &work->g, size, &work->y);
}

void CellVectorsDestroy(CellVectors *work) {
  (void)PetscFree3(work->entries, work->g, work->y);
}

void CellVectorsGather(const System *system, PetscInt cell, const double local[], CellVectors *work) {
  const int size = SystemCell(system, cell)->record->size;
  NumberingCell(&system->numbering, cell, work->entries);
  for (int i = 0; i < size; i++) work->g[i] = local[work->entries[i]];
}

int EdgeVectorsGather(const System *system, PetscInt edge, const double local[], CellVectors *work) {
  const PetscInt *firsts = system->numbering.firsts + EdgeEntity(system->mesh, edge);
  const int size = 2 + (int)(firsts[1] - firsts[0]);
  NumberingEdge(&system->numbering, edge, work->entries);
  for (int i = 0; i < size; i++) work->g[i] = work->entries[i] < 0 ? 0 : local[work->entries[i]];
  return size;
}

static double DotProduct(int count, const double x[], const double y[]) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += x[i] * y[i];
  return sum;
}

double CellIntegral(const CellState *state, const double g[]) {
  const Record *record = state->record;
  return state->area * (DotProduct(record->size, record->integrals, g) + state->source * record->bubbleIntegral);
}

/* Room for one block of the matrix, with its free functions in ascending order. */
typedef struct {
  PetscInt *entries, *indices, *order;
  double *values;
  SparseRows own; /* the rows and columns of this rank */
  Arena arena;
} MatrixBlock;

static void MatrixBlockDestroy(MatrixBlock *block) {
  ArenaDestroy(&block->arena);
  (void)PetscFree4(block->entries, block->indices, block->order, block->values);
}

/* Adds `factor` times the symmetric matrix whose lower triangle is given. */
static PetscErrorCode AddBlock(const Numbering *numbering, Dense lower, double factor, MatrixBlock *block, Mat matrix) {
  PetscInt count = 0;
  for (int i = 0; i < lower.columns; i++) {
    const PetscInt index = block->entries[i] < 0 ? -1 : numbering->globals[block->entries[i]];
    if (index < 0) continue;
    PetscInt at = count++;
    for (; at > 0 && block->indices[at - 1] > index; at--)
      block->indices[at] = block->indices[at - 1], block->order[at] = block->order[at - 1];
    block->indices[at] = index, block->order[at] = i;
  }
  for (size_t j = 0; j < (size_t)count; j++)
    for (size_t i = j; i < (size_t)count; i++) {
      const PetscInt a = block->order[i], b = block->order[j];
      block->values[j * (size_t)count + i] = block->values[i * (size_t)count + j] =
          factor * AT(lower, PetscMax(a, b), PetscMin(a, b));
    }
  const PetscInt low = numbering->layout->rstart;
  if (!count) return 0;
  if (block->indices[0] < low || block->indices[count - 1] >= numbering->layout->rend)
    return MatSetValues(matrix, count, block->indices, count, block->indices, block->values, ADD_VALUES);
  /* Nearly all cells are of this kind, and MatSetValues would search for each entry. */
  for (PetscInt k = 0; k < count; k++) block->indices[k] -= low;
  SparseRowsAdd(&block->own, (int)count, block->indices, block->values, block->order);
  return 0;
}

PetscErrorCode OperatorAssemble(const System *system, bool mass, Mat *matrix) {
  IN_PHASE(PHASE_ASSEMBLE);
  IN_EVENT(EVENT_MATRIX);
  const size_t size = (size_t)system->largestRecord + 2;
  SCOPED_BY(MatrixBlockDestroy) MatrixBlock block = {0};
  PetscCall(NumberingCreateMatrix(&system->numbering, matrix));
  PetscCall(PetscMalloc4(size, &block.entries, size, &block.indices, size, &block.order, size * size, &block.values));
  Mat own;
  PetscCall(MatGetDiagonalBlock(*matrix, &own));
  PetscCall(SparseRowsGet(own, &block.own));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const CellState *state = SystemCell(system, cell);
    Dense lower = state->record->mass;
    NumberingCell(&system->numbering, cell, block.entries);
    PetscCall(ArenaReset(&block.arena));
    if (!mass) PetscCall(EnclosureEliminate(system->enclosures.ofCell[cell], state->record, &block.arena, &lower));
    PetscCall(AddBlock(&system->numbering, lower, mass ? state->area : state->diffusion, &block, *matrix));
  }
  for (PetscInt edge = 0; edge < system->mesh->edgeCount && !mass; edge++) {
    if (!system->terms.ofEdge[edge] || !system->terms.ofEdge[edge]->matrix.values) continue;
    NumberingEdge(&system->numbering, edge, block.entries);
    PetscCall(AddBlock(&system->numbering, system->terms.ofEdge[edge]->matrix, 1, &block, *matrix));
  }
  PetscCall(SparseRowsRestore(own, &block.own));
  PetscCall(MatAssemblyBegin(*matrix, MAT_FINAL_ASSEMBLY));
  PetscCall(MatAssemblyEnd(*matrix, MAT_FINAL_ASSEMBLY));
  return MatSetOption(*matrix, MAT_SYMMETRIC, PETSC_TRUE);
}

/* y = K g for the record's K, which leaves g centred. Returns g^T K g. */
static double ApplyRecord(const Record *record, CellVectors *work) {
  const double level = RecordCentre(record, work->g);
  int nonzero = 0;
  while (nonzero < record->size && work->g[nonzero] == 0) nonzero++;
  if (nonzero < record->size)
    RecordMultiply(record, work->g, work->y);
  else
    memset(work->y, 0, (size_t)record->size * sizeof *work->y);
  double energy = DotProduct(record->size, work->g, work->y);
  for (int i = 0; i < record->size && record->reacts; i++) {
    const double absorbed = level * record->absorption[i];
    work->y[i] += absorbed;
    energy += absorbed * (2 * work->g[i] + (record->constant[i] ? level : 0));
  }
  return energy;
}

PetscErrorCode OperatorResidual(const System *system, const double u[], const double densities[], double residual[],
                                Totals *totals) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  PetscCall(CellVectorsCreate(system, &work));
  PetscCall(PetscArrayzero(residual, system->numbering.localSize));
  *totals = (Totals){0};
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const CellState *state = SystemCell(system, cell);
    const Record *record = state->record;
    const double sink =
        densities && SystemPiece(system, cell) >= 0 ? densities[SystemPiece(system, cell)] * state->area : 0;
    CellVectorsGather(system, cell, u, &work);
    totals->integral += CellIntegral(state, work.g);
    totals->loads += state->source != 0 && !record->reacts;
    totals->noise += 1e-25 * state->diffusion * work.g[0] * work.g[0];
    totals->energy +=
        state->diffusion * (ApplyRecord(record, &work) + state->source * state->source * record->bubbleEnergy);
    for (int i = 0; i < record->size; i++)
      residual[work.entries[i]] +=
          state->diffusion * (state->source * record->load[i] - work.y[i]) - sink * record->integrals[i];
  }
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    if (!system->terms.ofEdge[edge] || !system->terms.ofEdge[edge]->load) continue;
    totals->loads += !system->terms.ofEdge[edge]->matrix.values && system->terms.ofEdge[edge]->size > 0;
    for (int i = 0, size = EdgeVectorsGather(system, edge, u, &work); i < size; i++)
      if (work.entries[i] >= 0) residual[work.entries[i]] += EdgeTermFlux(system->terms.ofEdge[edge], i, work.g);
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, totals, sizeof *totals / sizeof(double), MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  return 0;
}

PetscErrorCode OperatorProduct(const System *system, const double u[], const double v[], double *product) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  PetscCall(CellVectorsCreate(system, &work));
  *product = 0;
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const Record *record = SystemCell(system, cell)->record;
    CellVectorsGather(system, cell, u, &work);
    (void)ApplyRecord(record, &work);
    CellVectorsGather(system, cell, v, &work);
    (void)RecordCentre(record, work.g);
    *product += SystemCell(system, cell)->diffusion * DotProduct(record->size, work.g, work.y);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, product, 1, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  return 0;
}
