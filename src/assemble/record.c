#include "assemble/record.h"

/* Gives the address `*used` bytes into the record, and moves on by `bytes`. */
static void *NextArray(Record *record, size_t *used, size_t bytes) {
  const size_t start = *used;
  *used += bytes;
  return record && bytes ? (char *)record + start : NULL;
}

static size_t MisfitBytes(const Record *record) {
  return (size_t)record->misfit.size * (size_t)(record->misfit.size + 1) * sizeof(float);
}

/* The layout of a record, from the counts in its header. Points the arrays into `block`, if any; returns the size. */
static size_t LayOut(Record *header, Record *block) {
  const size_t n = (size_t)header->size, vector = n * sizeof(double);
  size_t used = sizeof(Record);
  Dense *laplacian = &header->laplacian;
  header->stiffness = NextArray(block, &used, (n + 1) * vector / 2);
  if (header->hasMass) header->mass = DenseView(header->size, header->size, NextArray(block, &used, n * vector));
  *laplacian =
      DenseView(laplacian->rows, laplacian->columns,
                NextArray(block, &used, (size_t)laplacian->rows * (size_t)laplacian->columns * sizeof(double)));
  const int waves = header->mirrorWaves.rows;
  header->mirrorWaves =
      DenseView(waves, header->size + 1, NextArray(block, &used, (size_t)waves * (vector + sizeof(double))));
  header->load = NextArray(block, &used, vector);
  header->integrals = NextArray(block, &used, vector);
  header->skewLoad = NextArray(block, &used, header->extraCount ? vector : 0);
  header->absorption = NextArray(block, &used, header->reacts ? vector : 0);
  header->extras = NextArray(block, &used, (size_t)header->extraCount * (n + 2) * sizeof(float));
  header->thickness = NextArray(block, &used, (size_t)header->spanCount * sizeof(float));
  header->spanDiffusions = NextArray(block, &used, header->varies ? (size_t)header->spanCount * sizeof(float) : 0);
  header->misfit.entries = NextArray(block, &used, MisfitBytes(header));
  header->skew = NextArray(block, &used, n * (n - 1) / 2 * sizeof(uint16_t));
  header->constant = NextArray(block, &used, n * sizeof(bool));
  return used;
}

static PetscErrorCode Allocate(RecordStore *store, Record header, Record **record) {
  header.bytes = LayOut(&header, NULL);
  PetscCall(ArenaTakeBytes(&store->memory, header.bytes, false, record));
  **record = header;
  (void)LayOut(*record, *record);
  store->usedBytes += header.bytes;
  return 0;
}

void RecordDrop(RecordStore *store, Record **record) {
  if (*record && --(*record)->users == 0) store->usedBytes -= (*record)->bytes, store->droppedBytes += (*record)->bytes;
  *record = NULL;
}

PetscErrorCode RecordMove(RecordStore *store, Record **record) {
  Record *old = *record;
  if (!old->copy) {
    PetscCall(Allocate(store, *old, &old->copy));
    memcpy(old->copy + 1, old + 1, old->bytes - sizeof *old);
  }
  *record = old->copy;
  return 0;
}

void RecordStoreDestroy(RecordStore *store) {
  ArenaDestroy(&store->memory);
  *store = (RecordStore){0};
}

/* The upper half of a float, rounded: enough for a number that is itself an error. */
INLINE uint16_t Shorten(float value) {
  uint32_t bits;
  memcpy(&bits, &value, sizeof bits);
  return (uint16_t)((bits + 0x8000) >> 16);
}

INLINE float Lengthen(uint16_t upper) {
  const uint32_t bits = (uint32_t)upper << 16;
  float value;
  memcpy(&value, &bits, sizeof value);
  return value;
}

/* Takes the leading square of `fluxes` apart; bubbles get the identity. `skew` has the entries below the diagonal. */
static void SplitSymmetry(Dense fluxes, int n, Record *record) {
  uint16_t *skew = record->skew;
  for (int j = 0; j < record->size; j++) {
    double *column = RecordColumn(record, j);
    int i = j + 1;
    column[j] = j < n ? AT(fluxes, j, j) : 1;
    for (; i < n; i++) {
      const double below = AT(fluxes, i, j) / 2, above = AT(fluxes, j, i) / 2;
      column[i] = below + above;
      *skew++ = Shorten((float)(below - above));
    }
    for (; i < record->size; i++) column[i] = 0, *skew++ = 0;
  }
}

/* What the cell's form has beyond unit diffusion: a factor times a symmetric matrix. */
typedef struct {
  double factor;
  Dense matrix;
} FormExcess;

/* Only the lower triangle is read. */
static void AddExcess(FormExcess excess, Record *record) {
  for (int j = 0; j < record->size; j++)
    for (int i = j; i < record->size; i++) {
      const double entry = excess.factor * AT(excess.matrix, i, j);
      RecordColumn(record, j)[i] += entry;
      if (record->varies) continue;
      if (record->constant[j]) record->absorption[i] += entry;
      if (record->constant[i] && i > j) record->absorption[j] += entry;
    }
}

/* The bubbles' coefficients are response (g, s) = (I + E_bb)^-1 (s load_b - E_bt g). With no excess E the response
 * has the column of s alone. */
static PetscErrorCode SolveBubbles(Arena *scratch, const Element *element, FormExcess excess, Dense *response) {
  const int n = element->traceCount, bubbles = element->bubbleCount;
  Dense block;
  PetscCall(DenseZeros(scratch, bubbles, excess.factor > 0 ? n + 1 : 1, response));
  PetscCall(PetscArraycpy(DenseColumn(*response, response->columns - 1), element->load + n, bubbles));
  if (excess.factor == 0 || !bubbles) return 0;
  PetscCall(DenseZeros(scratch, bubbles, bubbles, &block));
  DenseAdd(-excess.factor, DenseBlock(excess.matrix, n, 0, bubbles, n), *response);
  DenseAdd(excess.factor, DenseBlock(excess.matrix, n, n, bubbles, bubbles), block);
  for (int k = 0; k < bubbles; k++) AT(block, k, k) += 1;
  if (!DenseCholesky(block)) return ErrorRaise(LACUNA_NOT_CONVERGED, "its mass matrix is not positive definite");
  DenseCholeskySolve(block, *response);
  return 0;
}

/* `fluxes` has the element's rows, and a column for each of the record's functions and, if it is condensed, for s. */
static void KeepExtras(const Element *element, Dense fluxes, Record *record) {
  const int n = element->traceCount, rows = record->extraCount;
  float *next = record->extras;
  for (int j = 0; j <= record->size; j++)
    for (int i = 0; i < rows; i++) *next++ = j < fluxes.columns ? (float)AT(fluxes, n + i, j) : 0;
  for (int i = 0; i < rows; i++) {
    double sum = 0;
    for (int j = 0; j < n && record->reacts; j++) sum += element->constant[j] * AT(fluxes, n + i, j);
    *next++ = (float)sum;
  }
  for (int i = 0; i < record->size; i++)
    record->skewLoad[i] = record->condensed && !RecordIsCoupled(record) ? AT(fluxes, i, n) + element->load[i] : 0;
  for (int span = 0; span < record->spanCount; span++) record->thickness[span] = (float)element->thickness[span];
  for (int span = 0; span < record->spanCount && record->varies; span++)
    record->spanDiffusions[span] = (float)element->spanDiffusions[span];
}

static PetscErrorCode Condense(Arena *scratch, const Element *element, FormExcess excess, Record *record) {
  const int n = element->traceCount, bubbles = element->bubbleCount;
  Dense response, fluxes, functionals, responses;
  PetscCall(SolveBubbles(scratch, element, excess, &response));
  const int first = n + 1 - response.columns;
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
  if (excess.factor > 0 && bubbles) {
    Dense coupling;
    PetscCall(DenseTake(scratch, n, n, &coupling));
    DenseInnerProducts(1, DenseBlock(excess.matrix, n, 0, bubbles, n), DenseColumns(response, 0, n), 0, coupling);
    AddExcess((FormExcess){excess.factor, coupling}, record);
    if (record->varies && record->reacts)
      DenseInnerProducts(1, DenseColumns(response, 0, n), DenseView(bubbles, 1, element->absorption + n), 1,
                         DenseView(n, 1, record->absorption));
  }
  MisfitForm misfit;
  PetscCall(ElementKeepMisfit(scratch, element, response, scratch, &misfit));
  if (misfit.size) memcpy(record->misfit.entries, misfit.entries, MisfitBytes(record));
  if (element->mirrorWaves.rows) {
    Dense waves;
    PetscCall(ElementCondense(scratch, element, element->mirrorWaves, response, &waves));
    DenseCopy(waves, record->mirrorWaves);
  }
  if (!element->extraCount) return 0;
  PetscCall(ElementCondense(scratch, element, element->fluxes, response, &fluxes));
  KeepExtras(element, fluxes, record);
  return 0;
}

static PetscErrorCode Fill(Arena *scratch, const Element *element, double reaction, Record *record) {
  for (int i = 0; i < record->size; i++) record->constant[i] = i < element->traceCount && element->constant[i] != 0;
  PetscCall(PetscArraycpy(record->load, element->load, record->size));
  PetscCall(PetscArraycpy(record->integrals, element->integrals, record->size));
  SplitSymmetry(element->fluxes, element->traceCount, record);
  const FormExcess excess = record->varies ? (FormExcess){1, element->excess} : (FormExcess){reaction, element->mass};
  for (int i = 0; i < record->size && record->reacts; i++)
    record->absorption[i] = record->varies ? element->absorption[i] : 0;
  if (excess.factor > 0) AddExcess(excess, record);
  if (record->condensed) return Condense(scratch, element, excess, record);
  if (record->laplacian.rows) DenseCopy(element->laplacians, record->laplacian);
  if (record->hasMass) DenseCopy(element->mass, record->mass);
  if (record->extraCount) KeepExtras(element, element->fluxes, record);
  if (!record->misfit.size) return 0;
  MisfitForm misfit;
  PetscCall(MisfitFormCreate(scratch, &element->misfit, scratch, &misfit));
  memcpy(record->misfit.entries, misfit.entries, MisfitBytes(record));
  return 0;
}

PetscErrorCode RecordCreate(Arena *scratch, const RecordRecipe *recipe, const Element *element, RecordStore *store,
                            Record **record) {
  const int n = element->traceCount, bubbles = element->bubbleCount;
  const bool condensed = recipe->condensed, reacts = recipe->reaction > 0,
             varies = recipe->element.coefficients != NULL;
  const Record header = {.size = condensed ? n : n + bubbles,
                         .extraCount = element->extraCount,
                         .spanCount = element->extraCount ? element->spanCount : 0,
                         .condensed = condensed,
                         .reacts = reacts,
                         .varies = varies,
                         .hasMass = recipe->element.mass && !condensed,
                         .laplacian = {.rows = bubbles ? element->laplacians.rows : 0,
                                       .columns = !condensed         ? bubbles
                                                  : reacts || varies ? n + 1
                                                                     : 1},
                         .mirrorWaves.rows = element->mirrorWaves.rows,
                         .misfit.size = !element->misfit.values.columns ? 0
                                        : condensed                     ? n + 1
                                                                        : n + bubbles,
                         .defect = element->defect,
                         .level = element->level,
                         .nodeCount = element->nodeCount,
                         .users = 1};
  PetscCall(Allocate(store, header, record));
  const PetscErrorCode code = Fill(scratch, element, recipe->reaction, *record);
  if (code) RecordDrop(store, record);
  return code;
}

void RecordFetch(const Record *record, unsigned parts) {
  const int n = record->size;
  if (!n || n > MOST_FETCHED_SIZE) return;
  FetchAhead(record->constant, record->constant + n);
  if (parts & RECORD_STIFFNESS) FetchAhead(record->stiffness, RecordColumn(record, n - 1) + n);
  if (parts & RECORD_VECTORS) FetchAhead(record->load, (record->skewLoad ? record->skewLoad : record->integrals) + n);
  if (parts & RECORD_EXTRAS && record->extras) FetchAhead(record->extras, record->thickness + record->spanCount);
  if (parts & RECORD_SKEW && record->skew) FetchAhead(record->skew, record->constant);
}

double RecordCentre(const Record *record, double g[]) {
  const double level = g[0];
  for (int i = 0; i < record->size; i++) g[i] -= record->constant[i] ? level : 0;
  return level;
}

void RecordUnpack(const Record *record, Dense lower) {
  for (int j = 0; j < record->size; j++)
    memcpy(&AT(lower, j, j), RecordColumn(record, j) + j, (size_t)(record->size - j) * sizeof(double));
}

/* Four columns at a time, from the last, so that the rows below them come in fours as well. */
VECTORISED static void MultiplyLower(const Record *record, const double *restrict g, double *restrict y) {
  const int n = record->size;
  int end = n;
  for (; end >= 4; end -= 4) {
    const int first = end - 4;
    const double *columns[4];
    Quad sums[4] = {{0}};
    for (int k = 0; k < 4; k++) columns[k] = RecordColumn(record, first + k);
    for (int i = end; i < n; i += 4) {
      const Quad x = *(const Quad *)(g + i);
      Quad sum = *(Quad *)(y + i);
#pragma GCC unroll 4
      for (int k = 0; k < 4; k++) {
        const Quad a = *(const Quad *)(columns[k] + i);
        sum += a * g[first + k], sums[k] += a * x;
      }
      *(Quad *)(y + i) = sum;
    }
#pragma GCC unroll 4
    for (int k = 0; k < 4; k++) {
      double sum = (sums[k][0] + sums[k][1]) + (sums[k][2] + sums[k][3]);
#pragma GCC unroll 4
      for (int i = 0; i < 4; i++) sum += columns[PetscMin(i, k)][first + PetscMax(i, k)] * g[first + i];
      y[first + k] = sum;
    }
  }
  for (int j = end - 1; j >= 0; j--) {
    const double *restrict column = RecordColumn(record, j);
    double sum = column[j] * g[j];
#pragma omp simd reduction(+ : sum)
    for (int i = j + 1; i < n; i++) {
      y[i] += column[i] * g[j];
      sum += column[i] * g[i];
    }
    y[j] = sum;
  }
}

void RecordMultiply(const Record *record, const double g[], double y[]) {
  MultiplyLower(record, g, y);
}

VECTORISED static void MultiplySkew(const Record *record, const double *restrict g, double *restrict y) {
  const uint16_t *column = record->skew;
  memset(y, 0, (size_t)record->size * sizeof *y);
  for (int j = 0; j < record->size; column += record->size - ++j) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int i = j + 1; i < record->size; i++) {
      const double entry = Lengthen(column[i - j - 1]);
      y[i] += entry * g[j];
      sum += entry * g[i];
    }
    y[j] -= sum;
  }
}

void RecordMultiplySkew(const Record *record, const double g[], double y[]) {
  MultiplySkew(record, g, y);
}

/* The columns are for each of g, then for s, then for the function 1. */
VECTORISED static void MultiplyExtras(const Record *record, const double g[], double level, double s,
                                      double *restrict fluxes) {
  const size_t rows = (size_t)record->extraCount, n = (size_t)record->size;
  for (size_t i = 0; i < rows; i++) fluxes[i] = 0;
  for (size_t j = 0; j < n + 2; j++) {
    const double factor = j < n ? g[j] : j == n ? s : level;
    for (size_t i = 0; i < rows; i++) fluxes[i] += record->extras[j * rows + i] * factor;
  }
}

void RecordExtraFluxes(const Record *record, const double g[], double level, double s, double fluxes[]) {
  MultiplyExtras(record, g, level, s, fluxes);
}

void RecordMirrorWaves(const Record *record, const double g[], double s, double waves[]) {
  const Dense map = record->mirrorWaves;
  for (int i = 0; i < map.rows; i++) waves[i] = s * AT(map, i, record->size);
  DenseProduct(1, DenseColumns(map, 0, record->size), DenseView(record->size, 1, (double *)g), 1,
               DenseView(map.rows, 1, waves));
}

/* The columns are for the last functions of g and then, in a condensed record, for s. */
void RecordLaplacian(const Record *record, const double g[], double s, double coefficients[]) {
  const Dense map = record->laplacian;
  const int first = record->size + record->condensed - map.columns;
  for (int i = 0; i < map.rows; i++) coefficients[i] = 0;
  for (int j = 0; j < map.columns; j++) {
    const double factor = first + j < record->size ? g[first + j] : s;
    for (int i = 0; i < map.rows; i++) coefficients[i] += AT(map, i, j) * factor;
  }
}
