/* A sequential sparse matrix in single precision, for the smoother: a third of the size of an AIJ matrix. */
#ifndef LACUNA_SPACE_COMPACT_ROWS_H
#define LACUNA_SPACE_COMPACT_ROWS_H

#include "base/arena.h"
#include "space/rows.h"

/* Rows are padded to a multiple of this, with zeros in their last column. */
enum { ROW_PADDING = 4 };

/* Consecutive rows with the same columns share the list of them, and their values are one dense block. */
typedef struct {
  float *values;
  const PetscInt *columns;
  PetscInt length;
} CompactRow;

/* Start from {0}. */
typedef struct {
  PetscInt count;
  CompactRow *rows;
  double unit; /* of the values, which keeps them within the range of a float */
  Arena memory;
} CompactRows;

static inline size_t PaddedLength(PetscInt length) {
  return ((size_t)length + ROW_PADDING - 1) / ROW_PADDING * ROW_PADDING;
}

/* The rows are then set by CompactRowsSetBlock. */
PetscErrorCode CompactRowsCreate(PetscInt count, CompactRows *matrix);
/* Gives `height` rows, from `first`, zeros in these ascending columns. */
PetscErrorCode CompactRowsSetBlock(CompactRows *matrix, PetscInt first, PetscInt height, PetscInt length,
                                   const PetscInt columns[]);
/* A copy of a MATSEQAIJ with a positive diagonal. */
PetscErrorCode CompactRowsFromMatrix(Mat from, CompactRows *matrix);
void CompactRowsDestroy(CompactRows *matrix);

/* As SparseRowsAdd. Each row of `precise` is empty or has the columns of the matrix, and then it takes the sum. */
void CompactRowsAdd(const CompactRows *matrix, const SparseRows *precise, int count, const PetscInt indices[],
                    const double block[], PetscInt places[]);
/* Copies those rows of such a matrix that are not empty. */
void CompactRowsCopy(const SparseRows *precise, const CompactRows *matrix);

#endif
