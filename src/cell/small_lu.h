/* LU factors for matrices of a few hundred rows, where LAPACK spends more time packing and swapping than
 * multiplying. There is no pivoting, which a system of the second kind rarely needs; use it as a preconditioner. */
#ifndef LACUNA_CELL_SMALL_LU_H
#define LACUNA_CELL_SMALL_LU_H

#include "base/dense.h"

enum { SMALL_LU_ROWS = 640 };

typedef struct {
  int rows, blocks;
  double *strips; /* each block of 8 rows, column by column */
  double *panel;  /* room for `width` columns */
  size_t width;
} SmallLu;

/* The first chooses the tiles that suit this processor. */
PetscErrorCode SmallLuCreate(Arena *arena, Dense matrix, SmallLu *lu);
PetscErrorCode SmallLuCreateTiled(Arena *arena, Dense matrix, bool wide, SmallLu *lu);
void SmallLuSolve(const SmallLu *lu, Dense rightSides, Dense solutions);

#endif
