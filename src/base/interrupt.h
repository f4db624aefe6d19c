/* Where long work looks for a request from LacunaInterrupt. */
#ifndef LACUNA_BASE_INTERRUPT_H
#define LACUNA_BASE_INTERRUPT_H

#include "base/error.h"

/* Fails once for each request, and on this rank only, so it belongs in work that ends in ErrorAgree. */
PetscErrorCode InterruptCheck(void);

#endif
