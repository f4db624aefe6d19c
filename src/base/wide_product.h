/* The product of small matrices with AVX-512. Its masks let a tile end at any row, so nothing is padded. */
#ifndef LACUNA_BASE_WIDE_PRODUCT_H
#define LACUNA_BASE_WIDE_PRODUCT_H

#include "base/dense.h"

/* As SmallProduct. Only for a processor that HasWideRegisters. */
void WideProduct(bool transposed, double alpha, Dense a, Dense b, double beta, Dense c);

#endif
