/* Kernels for matrices of up to about a hundred rows, on which BLAS spends as long packing as multiplying. */
#ifndef LACUNA_BASE_SMALL_PRODUCT_H
#define LACUNA_BASE_SMALL_PRODUCT_H

#include "base/dense.h"

/* Whether it, or WideProduct, beats BLAS for these sizes on this processor. */
bool SmallProductSuits(Dense b, Dense c);

/* c = alpha a b + beta c, or the same with a^T. With beta = 0, c is not read. b has at least one row. */
void SmallProduct(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c);

enum { SMALL_CHOLESKY_ROWS = 128 };

/* As DenseCholesky, for at most that many rows. */
bool SmallCholesky(Dense a);

#endif
