#include "linear/sweep.h"

#include "base/dense.h"

enum { LANES = 4 };

typedef struct SweepPatch {
  const PatchPart *parts;
  int partCount, size;
  double *inverse; /* by columns, each padded with zeros to a multiple of LANES */
} SweepPatch;

void SweepDestroy(Sweep *sweep) {
  ArenaDestroy(&sweep->memory);
}

INLINE size_t Padded(PetscInt count) {
  return ((size_t)count + LANES - 1) / LANES * LANES;
}

/* The rows of a part have the same columns, so they are a dense block. */
static void CopyPatch(const SparseRows *matrix, const SweepPatch *patch) {
  const size_t stride = Padded(patch->size);
  double *to = patch->inverse;
  for (const PatchPart *part = patch->parts; part < patch->parts + patch->partCount; part++) {
    const PetscInt start = matrix->starts[part->first], width = matrix->starts[part->first + 1] - start;
    PetscInt at = 0, row = 0;
    for (const PatchPart *other = patch->parts; other < patch->parts + patch->partCount; row += other++->count) {
      while (at < width && matrix->columns[start + at] < other->first) at++;
      if (at == width || matrix->columns[start + at] != other->first) continue;
      for (PetscInt j = 0; j < part->count; j++)
        for (PetscInt i = 0; i < other->count; i++)
          to[(size_t)j * stride + (size_t)(row + i)] = matrix->values[start + j * width + at + i];
    }
    to += (size_t)part->count * stride;
  }
}

/* Gauss-Jordan by columns. A function that rounding has made dependent on the others is left out. */
VECTORISED static void Invert(const SweepPatch *patch, double *restrict pivot) {
  const size_t n = (size_t)patch->size, stride = Padded(patch->size);
  double *a = patch->inverse;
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
}

static PetscErrorCode FillPatches(const SparseRows *matrix, const Patches *patches, Sweep *sweep) {
  const PatchPart *parts = patches->parts;
  PetscInt longest = 0, largest = 0;
  for (PetscInt k = 0; k < patches->count; k++) sweep->patchCount += !k || parts[k].leader != parts[k - 1].leader;
  PetscCall(ArenaZeros(&sweep->memory, sweep->patchCount, &sweep->patches));
  for (PetscInt k = 0, index = -1; k < patches->count; k++) {
    if (!k || parts[k].leader != parts[k - 1].leader) sweep->patches[++index].parts = &parts[k];
    sweep->patches[index].partCount++;
    sweep->patches[index].size += (int)parts[k].count;
    largest = PetscMax(largest, sweep->patches[index].size);
    longest = PetscMax(longest, matrix->starts[parts[k].first + 1] - matrix->starts[parts[k].first]);
  }
  PetscCall(ArenaTake(&sweep->memory, PetscMax(Padded(longest), Padded(largest)), &sweep->gathered));
  PetscCall(ArenaTake(&sweep->memory, Padded(largest), &sweep->residual));
  for (SweepPatch *patch = sweep->patches; patch < sweep->patches + sweep->patchCount; patch++) {
    PetscCall(ArenaZeros(&sweep->memory, (size_t)patch->size * Padded(patch->size), &patch->inverse));
    CopyPatch(matrix, patch);
    Invert(patch, sweep->gathered);
  }
  return 0;
}

PetscErrorCode SweepCreate(Mat matrix, const Patches *patches, Sweep *sweep) {
  SparseRows rows;
  sweep->matrix = matrix;
  PetscCall(SparseRowsGet(matrix, &rows));
  const PetscErrorCode code = FillPatches(&rows, patches, sweep);
  PetscCall(SparseRowsRestore(matrix, &rows));
  return code;
}

/* t -= A x on `rows` rows of a part, a number that is known when compiling, so that their sums stay in registers. */
INLINE void SubtractRows(int rows, size_t width, size_t used, const double *a, const double x[], double t[]) {
  Quad sums[LANES] = {{0}};
  size_t k = 0;
  for (; k + LANES <= used; k += LANES)
    for (int i = 0; i < rows; i++) sums[i] += *(const Quad *)(a + (size_t)i * width + k) * *(const Quad *)(x + k);
  for (int i = 0; i < rows; i++) {
    double sum = (sums[i][0] + sums[i][1]) + (sums[i][2] + sums[i][3]);
    for (size_t rest = k; rest < used; rest++) sum += a[(size_t)i * width + rest] * x[rest];
    t[i] -= sum;
  }
}

/* t = b - A x on a part, where x is 0 from the row `reached` on. */
INLINE void PartResidual(const SparseRows *matrix, const PatchPart *part, PetscInt reached, const double b[],
                         const double x[], double gathered[], double t[]) {
  const PetscInt start = matrix->starts[part->first], *columns = matrix->columns + start;
  const size_t width = (size_t)(matrix->starts[part->first + 1] - start), height = (size_t)part->count;
  const double *a = matrix->values + start;
  size_t used = 0, row = 0;
  for (; used < width && columns[used] < reached; used++) gathered[used] = x[columns[used]];
  for (size_t i = 0; i < height; i++) t[i] = b[(size_t)part->first + i];
  for (; row + 4 <= height; row += 4) SubtractRows(4, width, used, a + row * width, gathered, t + row);
  if (height - row == 3) SubtractRows(3, width, used, a + row * width, gathered, t + row);
  if (height - row == 2) SubtractRows(2, width, used, a + row * width, gathered, t + row);
  if (height - row == 1) SubtractRows(1, width, used, a + row * width, gathered, t + row);
}

/* The parts are small and scattered, so the processor does not fetch them ahead by itself. */
INLINE void Prefetch(const SparseRows *matrix, const SweepPatch *patch) {
  enum { LINE = 8 };
  for (const PatchPart *part = patch->parts; part < patch->parts + patch->partCount; part++) {
    const PetscInt start = matrix->starts[part->first];
    for (PetscInt at = start; at < matrix->starts[part->first + 1]; at += 2 * LINE)
      __builtin_prefetch(matrix->columns + at);
    for (PetscInt at = start; at < matrix->starts[part->first + part->count]; at += LINE)
      __builtin_prefetch(matrix->values + at);
  }
  for (size_t at = 0; at < (size_t)patch->size * Padded(patch->size); at += LINE)
    __builtin_prefetch(patch->inverse + at);
}

VECTORISED static void Relax(const Sweep *sweep, const SparseRows *matrix, bool forward, const double b[], double x[]) {
  PetscInt reached = forward ? 0 : matrix->count;
  for (PetscInt k = 0; k < sweep->patchCount; k++) {
    const SweepPatch *patch = &sweep->patches[forward ? k : sweep->patchCount - 1 - k];
    const PatchPart *end = patch->parts + patch->partCount;
    const size_t stride = Padded(patch->size);
    double *t = sweep->residual, *step = sweep->gathered;
    if (k + 1 < sweep->patchCount) Prefetch(matrix, forward ? patch + 1 : patch - 1);
    for (const PatchPart *part = patch->parts; part < end; t += part++->count)
      PartResidual(matrix, part, reached, b, x, sweep->gathered, t);
    for (size_t i = 0; i < stride; i += LANES) {
      Quad sum = {0};
      for (size_t j = 0; j < (size_t)patch->size; j++)
        sum += *(const Quad *)(patch->inverse + j * stride + i) * sweep->residual[j];
      *(Quad *)(step + i) = sum;
    }
    for (const PatchPart *part = patch->parts; part < end; part++)
      for (PetscInt row = part->first; row < part->first + part->count; row++) x[row] += *step++;
    reached = PetscMax(reached, end[-1].first + end[-1].count);
  }
}

static PetscErrorCode Run(const Sweep *sweep, bool forward, Vec b, Vec x) {
  SparseRows rows;
  const double *rightSide;
  double *solution;
  PetscCall(SparseRowsGet(sweep->matrix, &rows));
  PetscCall(VecGetArrayRead(b, &rightSide));
  PetscCall(VecGetArray(x, &solution));
  Relax(sweep, &rows, forward, rightSide, solution);
  PetscCall(VecRestoreArray(x, &solution));
  PetscCall(VecRestoreArrayRead(b, &rightSide));
  return SparseRowsRestore(sweep->matrix, &rows);
}

PetscErrorCode SweepForward(const Sweep *sweep, Vec b, Vec x) {
  PetscCall(VecSet(x, 0));
  return Run(sweep, true, b, x);
}

PetscErrorCode SweepBackward(const Sweep *sweep, Vec b, Vec x) {
  return Run(sweep, false, b, x);
}
