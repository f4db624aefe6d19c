#include "space/rows.h"

PetscErrorCode SparseRowsGet(Mat matrix, SparseRows *rows) {
  PetscBool done;
  PetscCall(MatGetRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &rows->count, &rows->starts, &rows->columns, &done));
  PetscCheck(done, PETSC_COMM_SELF, PETSC_ERR_SUP, "the matrix does not give its rows");
  return MatSeqAIJGetArray(matrix, &rows->values);
}

PetscErrorCode SparseRowsRestore(Mat matrix, SparseRows *rows) {
  PetscBool done;
  PetscCall(MatSeqAIJRestoreArray(matrix, &rows->values));
  return MatRestoreRowIJ(matrix, 0, PETSC_FALSE, PETSC_FALSE, &rows->count, &rows->starts, &rows->columns, &done);
}

/* Whether two rows have the same columns. */
static bool SparseRowsAreAlike(const SparseRows *rows, PetscInt a, PetscInt b) {
  const PetscInt length = rows->starts[a + 1] - rows->starts[a];
  return rows->starts[b + 1] - rows->starts[b] == length &&
         !memcmp(rows->columns + rows->starts[a], rows->columns + rows->starts[b], (size_t)length * sizeof(PetscInt));
}

void SparseRowsAdd(const SparseRows *rows, int count, const PetscInt indices[], const double block[],
                   PetscInt places[]) {
  for (int i = 0; i < count; i++, block += count) {
    const PetscInt start = rows->starts[indices[i]];
    if (!i || !SparseRowsAreAlike(rows, indices[i - 1], indices[i]))
      for (PetscInt j = 0, at = 0; j < count; j++) {
        while (rows->columns[start + at] < indices[j]) at++;
        places[j] = at;
      }
    for (int j = 0; j < count; j++) rows->values[start + places[j]] += block[j];
  }
}
