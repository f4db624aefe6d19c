#include "assemble/record.h"

static PetscErrorCode KeepVector(Arena *memory, int count, const double from[], double **kept) {
  PetscCall(ArenaTake(memory, count, kept));
  return PetscArraycpy(*kept, from, count);
}

/* Takes the leading square of `fluxes` apart as Record.matrix describes; bubbles get the identity. */
static void SplitSymmetry(Dense fluxes, int n, Dense matrix) {
  for (int j = 0; j < n; j++)
    for (int i = j; i < n; i++) {
      const double below = AT(fluxes, i, j) / 2, above = AT(fluxes, j, i) / 2;
      AT(matrix, j, i) = above - below;
      AT(matrix, i, j) = above + below;
    }
  for (int j = 0; j < matrix.columns; j++)
    for (int i = j < n ? n : 0; i < matrix.rows; i++) AT(matrix, i, j) = i == j;
}

/* `mass` is symmetric, and only its lower triangle is read. */
static void AddReaction(double reaction, Dense mass, Record *record) {
  for (int j = 0; j < record->size; j++)
    for (int i = j; i < record->size; i++) {
      const double entry = reaction * AT(mass, i, j);
      AT(record->matrix, i, j) += entry;
      if (record->constant[j]) record->absorption[i] += entry;
      if (record->constant[i] && i > j) record->absorption[j] += entry;
    }
}

/* The bubbles' coefficients are response (g, s) = (I + c M_bb)^-1 (s load_b - c M_bt g). With no reaction the response
 * has the column of s alone. */
static PetscErrorCode SolveBubbles(Arena *scratch, const Element *element, double reaction, Dense *response) {
  const int n = element->traceCount, bubbles = element->bubbleCount;
  Dense block;
  PetscCall(DenseZeros(scratch, bubbles, reaction > 0 ? n + 1 : 1, response));
  PetscCall(PetscArraycpy(DenseColumn(*response, response->columns - 1), element->load + n, bubbles));
  if (reaction == 0 || !bubbles) return 0;
  PetscCall(DenseZeros(scratch, bubbles, bubbles, &block));
  DenseAdd(-reaction, DenseBlock(element->mass, n, 0, bubbles, n), *response);
  DenseAdd(reaction, DenseBlock(element->mass, n, n, bubbles, bubbles), block);
  for (int k = 0; k < bubbles; k++) AT(block, k, k) += 1;
  if (!DenseCholesky(block)) return ErrorRaise(LACUNA_NOT_CONVERGED, "its mass matrix is not positive definite");
  DenseCholeskySolve(block, *response);
  return 0;
}

static PetscErrorCode KeepExtras(const Element *element, Dense fluxes, Arena *memory, Record *record) {
  const int n = element->traceCount, rows = record->extraCount = element->extraCount;
  if (!rows) return 0;
  PetscCall(ArenaTake(memory, (size_t)rows * (size_t)(n + 2), &record->extras));
  record->spanCount = element->spanCount;
  PetscCall(ArenaTake(memory, element->spanCount, &record->thickness));
  float *next = record->extras;
  for (int j = 0; j <= n; j++)
    for (int i = 0; i < rows; i++) *next++ = (float)AT(fluxes, n + i, j);
  for (int i = 0; i < rows; i++) {
    double sum = 0;
    for (int j = 0; j < n && record->reacts; j++) sum += element->constant[j] * AT(fluxes, n + i, j);
    *next++ = (float)sum;
  }
  for (int span = 0; span < element->spanCount; span++) record->thickness[span] = (float)element->thickness[span];
  return 0;
}

static PetscErrorCode Condense(Arena *scratch, const Element *element, double reaction, Arena *memory, Record *record) {
  const int n = element->traceCount, bubbles = element->bubbleCount;
  Dense response, fluxes, functionals, responses;
  PetscCall(SolveBubbles(scratch, element, reaction, &response));
  const int first = n + 1 - response.columns;
  PetscCall(DenseTake(memory, bubbles ? element->laplacians.rows : 0, response.columns, &record->laplacian));
  DenseProduct(1, element->laplacians, response, 0, record->laplacian);

  /* What the bubbles add to the load and to the integrals. The system is symmetric, so both follow from the response.
   */
  PetscCall(DenseTake(scratch, bubbles, 2, &functionals));
  PetscCall(DenseZeros(scratch, n + 1, 2, &responses));
  PetscCall(PetscArraycpy(DenseColumn(functionals, 0), element->load + n, bubbles));
  PetscCall(PetscArraycpy(DenseColumn(functionals, 1), element->integrals + n, bubbles));
  DenseInnerProducts(1, response, functionals, 0, DenseRows(responses, first, response.columns));
  for (int i = 0; i < n; i++) record->load[i] += AT(responses, i, 0), record->integrals[i] += AT(responses, i, 1);
  record->bubbleEnergy = AT(responses, n, 0);
  record->bubbleIntegral = AT(responses, n, 1);
  if (reaction > 0 && bubbles) {
    Dense coupling;
    PetscCall(DenseTake(scratch, n, n, &coupling));
    DenseInnerProducts(1, DenseBlock(element->mass, n, 0, bubbles, n), DenseColumns(response, 0, n), 0, coupling);
    AddReaction(reaction, coupling, record);
  }
  if (!element->extraCount) return 0;

  PetscCall(DenseZeros(scratch, element->fluxes.rows, n + 1, &fluxes));
  DenseCopy(DenseColumns(element->fluxes, 0, n), fluxes);
  DenseProduct(1, DenseColumns(element->fluxes, n, bubbles), response, 1,
               DenseColumns(fluxes, first, response.columns));
  PetscCall(ArenaZeros(memory, n, &record->skewLoad));
  for (int i = 0; i < n && reaction == 0; i++) record->skewLoad[i] = AT(fluxes, i, n) + element->load[i];
  return KeepExtras(element, fluxes, memory, record);
}

PetscErrorCode RecordCreate(Arena *scratch, const Element *element, double reaction, bool condensed, Arena *memory,
                            Record **created) {
  const int n = element->traceCount, size = condensed ? n : n + element->bubbleCount;
  Record *record;
  PetscCall(ArenaTake(memory, 1, &record));
  *record = (Record){.size = size,
                     .condensed = condensed,
                     .reacts = reaction > 0,
                     .defect = element->defect,
                     .level = element->level,
                     .nodeCount = element->nodeCount};
  *created = record;
  PetscCall(ArenaZeros(memory, size, &record->constant));
  for (int i = 0; i < n; i++) record->constant[i] = element->constant[i] != 0;
  PetscCall(KeepVector(memory, size, element->load, &record->load));
  PetscCall(KeepVector(memory, size, element->integrals, &record->integrals));
  PetscCall(DenseTake(memory, size, size, &record->matrix));
  SplitSymmetry(element->fluxes, n, record->matrix);
  if (reaction > 0) {
    PetscCall(ArenaZeros(memory, size, &record->absorption));
    AddReaction(reaction, element->mass, record);
  }
  if (condensed) return Condense(scratch, element, reaction, memory, record);
  PetscCall(DenseDuplicate(memory, element->laplacians, &record->laplacian));
  if (!element->bubbleCount) record->laplacian.rows = 0;
  return DenseDuplicate(memory, element->mass, &record->mass);
}

double RecordCentre(const Record *record, double g[]) {
  const double level = g[0];
  for (int i = 0; i < record->size; i++) g[i] -= record->constant[i] ? level : 0;
  return level;
}

VECTORISED static void MultiplyLower(Dense a, const double *restrict g, double *restrict y) {
  for (int j = 0; j < a.columns; j++) {
    const double *restrict column = DenseColumn(a, j);
    double sum = column[j] * g[j];
#pragma omp simd reduction(+ : sum)
    for (int i = j + 1; i < a.rows; i++) {
      y[i] += column[i] * g[j];
      sum += column[i] * g[i];
    }
    y[j] += sum;
  }
}

void RecordMultiply(const Record *record, const double g[], double y[]) {
  memset(y, 0, (size_t)record->size * sizeof *y);
  MultiplyLower(record->matrix, g, y);
}

VECTORISED static void MultiplySkew(const Record *record, const double *restrict g, double *restrict y) {
  for (int j = 0; j < record->size; j++) {
    const double *column = DenseColumn(record->matrix, j);
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = 0; i < j; i++) {
      y[i] += column[i] * g[j];
      sum -= column[i] * g[i];
    }
    y[j] = sum;
  }
}

void RecordMultiplySkew(const Record *record, const double g[], double y[]) {
  MultiplySkew(record, g, y);
}
