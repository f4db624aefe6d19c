#include "linear/sweep.h"

#include "base/dense.h"

#include <float.h>

/* What is stored is in single precision, but all sums are in double: so a sweep is linear, as CG needs. */
enum { LANES = ROW_PADDING };

/* Raising a patch's diagonal by this share keeps it definite, and its inverse too, whatever their rounding. */
static const double diagonalShift = 32 * FLT_EPSILON;

typedef struct SweepPatch {
  const PatchPart *parts;
  int partCount, size;
  float *inverse; /* symmetric; its rows are padded like those of the matrix */
} SweepPatch;

void SweepDestroy(Sweep *sweep) {
  CompactRowsDestroy(&sweep->matrix);
  ArenaDestroy(&sweep->memory);
}

#define WIDEN(floats) ((Quad){(floats)[0], (floats)[1], (floats)[2], (floats)[3]})

/* The rows of a part have the same columns, so they are a dense block. */
static void CopyPatch(const CompactRows *matrix, const SweepPatch *patch, Dense a) {
  int column = 0;
  memset(a.values, 0, (size_t)a.columns * (size_t)a.stride * sizeof *a.values);
  for (const PatchPart *part = patch->parts; part < patch->parts + patch->partCount; column += (int)part++->count) {
    const CompactRow *rows = matrix->rows + part->first;
    PetscInt at = 0, row = 0;
    for (const PatchPart *other = patch->parts; other < patch->parts + patch->partCount; row += other++->count) {
      while (at < rows->length && rows->columns[at] < other->first) at++;
      if (at == rows->length || rows->columns[at] != other->first) continue;
      for (PetscInt j = 0; j < part->count; j++)
        for (PetscInt i = 0; i < other->count; i++) AT(a, row + i, column + j) = rows[j].values[at + i];
    }
  }
  for (int k = 0; k < a.columns; k++) AT(a, k, k) *= 1 + diagonalShift;
}

/* Gauss-Jordan by columns. A function that rounding has made dependent on the others is left out. */
VECTORISED static void Invert(const SweepPatch *patch, double *a, double *restrict pivot) {
  const size_t n = (size_t)patch->size, stride = PaddedLength(patch->size);
  for (size_t k = 0; k < n; k++) {
    const double inverse = a[k * stride + k] > 0 ? 1 / a[k * stride + k] : 0;
    for (size_t i = 0; i < stride; i += LANES) *(Quad *)(pivot + i) = *(Quad *)(a + k * stride + i) * inverse;
    for (size_t j = 0; j < n; j++) {
      double *column = a + j * stride;
      const double share = column[k];
      for (size_t i = 0; i < stride; i += LANES) *(Quad *)(column + i) -= share * *(Quad *)(pivot + i);
      column[k] = -share * inverse;
    }
    memcpy(a + k * stride, pivot, stride * sizeof *a);
    a[k * stride + k] = inverse;
  }
  for (size_t k = 0; k < n * stride; k++) patch->inverse[k] = (float)a[k];
}

PetscErrorCode SweepSetUp(const Patches *patches, Sweep *sweep) {
  const CompactRows *matrix = &sweep->matrix;
  SCOPED double *room = NULL;
  const PatchPart *parts = patches->parts;
  PetscInt longest = 0, largest = 0;
  for (PetscInt k = 0; k < patches->count; k++) sweep->patchCount += !k || parts[k].leader != parts[k - 1].leader;
  PetscCall(ArenaZeros(&sweep->memory, sweep->patchCount, &sweep->patches));
  for (PetscInt k = 0, index = -1; k < patches->count; k++) {
    if (!k || parts[k].leader != parts[k - 1].leader) sweep->patches[++index].parts = &parts[k];
    sweep->patches[index].partCount++;
    sweep->patches[index].size += (int)parts[k].count;
    largest = PetscMax(largest, sweep->patches[index].size);
    longest = PetscMax(longest, matrix->rows[parts[k].first].length);
  }
  PetscCall(ArenaTake(&sweep->memory, PetscMax(PaddedLength(longest), PaddedLength(largest)), &sweep->gathered));
  PetscCall(ArenaTake(&sweep->memory, PaddedLength(largest), &sweep->residual));
  PetscCall(PetscMalloc1((size_t)largest * PaddedLength(largest), &room));
  for (SweepPatch *patch = sweep->patches; patch < sweep->patches + sweep->patchCount; patch++) {
    PetscCall(ArenaTake(&sweep->memory, (size_t)patch->size * PaddedLength(patch->size), &patch->inverse));
    CopyPatch(matrix, patch, (Dense){patch->size, patch->size, (int)PaddedLength(patch->size), room});
    Invert(patch, room, sweep->gathered);
  }
  return 0;
}

/* t -= A x on `rows` rows of a part, a number that is known when compiling, so that their sums stay in registers. */
INLINE void SubtractRows(int rows, size_t width, size_t used, const float *a, const double x[], double t[]) {
  Quad sums[LANES] = {{0}};
  for (size_t k = 0; k < used; k += LANES)
#pragma GCC unroll 4
    for (int i = 0; i < rows; i++) sums[i] += WIDEN(a + (size_t)i * width + k) * *(const Quad *)(x + k);
#pragma GCC unroll 4
  for (int i = 0; i < rows; i++) t[i] -= (sums[i][0] + sums[i][1]) + (sums[i][2] + sums[i][3]);
}

/* The same on a block whose rows are `width` apart, of which the first `used` columns count. */
INLINE void SubtractBlock(size_t height, size_t width, size_t used, const float *a, const double x[], double t[]) {
  size_t row = 0;
  for (; row + 4 <= height; row += 4) SubtractRows(4, width, used, a + row * width, x, t + row);
  if (height - row == 3) SubtractRows(3, width, used, a + row * width, x, t + row);
  if (height - row == 2) SubtractRows(2, width, used, a + row * width, x, t + row);
  if (height - row == 1) SubtractRows(1, width, used, a + row * width, x, t + row);
}

/* t = b - A x on a part, in the matrix's unit, where x is 0 from the row `reached` on. */
INLINE void PartResidual(const CompactRows *matrix, const PatchPart *part, PetscInt reached, const double b[],
                         const double x[], double gathered[], double t[]) {
  const PetscInt *columns = matrix->rows[part->first].columns;
  const size_t width = PaddedLength(matrix->rows[part->first].length), height = (size_t)part->count;
  const float *a = matrix->rows[part->first].values;
  const double scale = 1 / matrix->unit;
  size_t used = 0;
  for (; used < width && columns[used] < reached; used += LANES)
    *(Quad *)(gathered + used) =
        (Quad){x[columns[used]], x[columns[used + 1]], x[columns[used + 2]], x[columns[used + 3]]};
  for (size_t i = 0; i < height; i++) t[i] = scale * b[(size_t)part->first + i];
  SubtractBlock(height, width, used, a, gathered, t);
}

/* The parts are small and scattered, so the processor does not fetch them ahead by itself. */
INLINE void Prefetch(const CompactRows *matrix, const SweepPatch *patch) {
  enum { LINE = 16 };
  for (const PatchPart *part = patch->parts; part < patch->parts + patch->partCount; part++) {
    const CompactRow *row = &matrix->rows[part->first];
    for (PetscInt at = 0; at < row->length; at += LINE) __builtin_prefetch(row->columns + at);
    for (size_t at = 0; at < (size_t)part->count * PaddedLength(row->length); at += LINE)
      __builtin_prefetch(row->values + at);
  }
  for (size_t at = 0; at < (size_t)patch->size * PaddedLength(patch->size); at += LINE)
    __builtin_prefetch(patch->inverse + at);
}

VECTORISED static void Relax(const Sweep *sweep, bool forward, const double b[], double x[]) {
  const CompactRows *matrix = &sweep->matrix;
  PetscInt reached = forward ? 0 : matrix->count;
  for (PetscInt k = 0; k < sweep->patchCount; k++) {
    const SweepPatch *patch = &sweep->patches[forward ? k : sweep->patchCount - 1 - k];
    const PatchPart *end = patch->parts + patch->partCount;
    const size_t stride = PaddedLength(patch->size);
    double *t = sweep->residual, *step = sweep->gathered;
    if (k + 1 < sweep->patchCount) Prefetch(matrix, forward ? patch + 1 : patch - 1);
    for (const PatchPart *part = patch->parts; part < end; t += part++->count)
      PartResidual(matrix, part, reached, b, x, sweep->gathered, t);
    for (size_t i = (size_t)patch->size; i < stride; i++) sweep->residual[i] = 0;
    for (size_t i = 0; i < stride; i += LANES) *(Quad *)(step + i) = (Quad){0};
    SubtractBlock((size_t)patch->size, stride, stride, patch->inverse, sweep->residual, step);
    for (const PatchPart *part = patch->parts; part < end; part++)
      for (PetscInt row = part->first; row < part->first + part->count; row++) x[row] -= *step++;
    reached = PetscMax(reached, end[-1].first + end[-1].count);
  }
}

static PetscErrorCode Run(const Sweep *sweep, bool forward, Vec b, Vec x) {
  const double *rightSide;
  double *solution;
  PetscCall(VecGetArrayRead(b, &rightSide));
  PetscCall(VecGetArray(x, &solution));
  Relax(sweep, forward, rightSide, solution);
  PetscCall(VecRestoreArray(x, &solution));
  return VecRestoreArrayRead(b, &rightSide);
}

PetscErrorCode SweepForward(const Sweep *sweep, Vec b, Vec x) {
  PetscCall(VecSet(x, 0));
  return Run(sweep, true, b, x);
}

PetscErrorCode SweepBackward(const Sweep *sweep, Vec b, Vec x) {
  return Run(sweep, false, b, x);
}
