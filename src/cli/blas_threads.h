/* The ranks already fill the cores, and the matrices of a cell are too small for threads. */
#ifndef LACUNA_CLI_BLAS_THREADS_H
#define LACUNA_CLI_BLAS_THREADS_H

/* Call first in main. OPENBLAS_NUM_THREADS overrides it. */
void BlasUseOneThread(void);

#endif
