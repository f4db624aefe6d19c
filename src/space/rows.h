/* Direct access to the compressed rows of a sequential AIJ matrix. */
#ifndef LACUNA_SPACE_ROWS_H
#define LACUNA_SPACE_ROWS_H

#include "base/error.h"

typedef struct {
  PetscInt count;
  const PetscInt *starts, *columns;
  double *values;
} SparseRows;

PetscErrorCode SparseRowsGet(Mat matrix, SparseRows *rows);
PetscErrorCode SparseRowsRestore(Mat matrix, SparseRows *rows);

/* Adds a dense square block, given by rows, at ascending `indices`, which may repeat. The matrix has all its entries.
 * `places` is room for `count` numbers. */
void SparseRowsAdd(const SparseRows *rows, int count, const PetscInt indices[], const double block[],
                   PetscInt places[]);

#endif
