/* Running out of memory. */
#ifndef LACUNA_BASE_MEMORY_H
#define LACUNA_BASE_MEMORY_H

#include "base/error.h"

/* Records that memory ran out, and what would help. Returns PETSC_ERR_MEM. */
PetscErrorCode MemoryRanOut(void);

/* Call before the first use of BLAS. OpenBLAS maps a workspace at its first use, and tries for ever if a limit on
 * memory forbids that; this has it do so now, or fails. */
PetscErrorCode MemoryReserveForBlas(void);

#endif
