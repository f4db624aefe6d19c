#include "space/compact_rows.h"

PetscErrorCode CompactRowsCreate(PetscInt count, CompactRows *matrix) {
  *matrix = (CompactRows){.count = count, .unit = 1};
  return ArenaTake(&matrix->memory, count, &matrix->rows);
}

void CompactRowsDestroy(CompactRows *matrix) {
  ArenaDestroy(&matrix->memory);
}

PetscErrorCode CompactRowsSetBlock(CompactRows *matrix, PetscInt first, PetscInt height, PetscInt length,
                                   const PetscInt columns[]) {
  const size_t padded = PaddedLength(length);
  PetscInt *shared;
  PetscCall(ArenaTakeBytes(&matrix->memory, padded * (sizeof *shared + (size_t)height * sizeof(float)), true, &shared));
  for (size_t k = 0; k < padded; k++) shared[k] = columns[PetscMin(k, (size_t)length - 1)];
  for (PetscInt row = 0; row < height; row++)
    matrix->rows[first + row] = (CompactRow){(float *)(shared + padded) + (size_t)row * padded, shared, length};
  return 0;
}

static PetscErrorCode CopyRows(const SparseRows *from, CompactRows *matrix) {
  double least = INFINITY, most = 0;
  PetscCall(CompactRowsCreate(from->count, matrix));
  for (PetscInt first = 0, end = 1; first < from->count; first = end++) {
    const PetscInt start = from->starts[first];
    while (end < from->count && SparseRowsAreAlike(from, first, end)) end++;
    PetscCall(CompactRowsSetBlock(matrix, first, end - first, from->starts[first + 1] - start, from->columns + start));
    for (PetscInt at = start; at < from->starts[first + 1]; at++)
      if (from->columns[at] == first && from->values[at] > 0)
        least = PetscMin(least, from->values[at]), most = PetscMax(most, from->values[at]);
  }
  if (most > 0) matrix->unit = sqrt(least) * sqrt(most);
  CompactRowsCopy(from, matrix);
  return 0;
}

PetscErrorCode CompactRowsFromMatrix(Mat from, CompactRows *matrix) {
  SparseRows rows;
  PetscCall(SparseRowsGet(from, &rows));
  const PetscErrorCode code = CopyRows(&rows, matrix);
  PetscCall(SparseRowsRestore(from, &rows));
  return code;
}

void CompactRowsAdd(const CompactRows *matrix, const SparseRows *precise, int count, const PetscInt indices[],
                    const double block[], PetscInt places[]) {
  const double scale = 1 / matrix->unit;
  const PetscInt *columns = NULL;
  for (int i = 0; i < count; i++, block += count) {
    const CompactRow row = matrix->rows[indices[i]];
    const PetscInt *starts = precise->starts + indices[i];
    for (PetscInt j = 0, at = 0; j < count && row.columns != columns; j++) {
      while (row.columns[at] < indices[j]) at++;
      places[j] = at;
    }
    columns = row.columns;
    if (starts[1] > starts[0])
      for (int j = 0; j < count; j++) precise->values[starts[0] + places[j]] += block[j];
    else
      for (int j = 0; j < count; j++) row.values[places[j]] += (float)(scale * block[j]);
  }
}

void CompactRowsCopy(const SparseRows *precise, const CompactRows *matrix) {
  const double scale = 1 / matrix->unit;
  for (PetscInt row = 0; row < matrix->count; row++)
    for (PetscInt start = precise->starts[row], k = 0; k < precise->starts[row + 1] - start; k++)
      matrix->rows[row].values[k] = (float)(scale * precise->values[start + k]);
}
