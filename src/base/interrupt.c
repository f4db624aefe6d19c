#include "base/interrupt.h"

#include <stdatomic.h>

static atomic_int pending;

void LacunaInterrupt(int requested) {
  atomic_store(&pending, requested);
}

PetscErrorCode InterruptCheck(void) {
  return atomic_load(&pending) && atomic_exchange(&pending, 0) ? ErrorRaise(LACUNA_INTERRUPTED, "interrupted") : 0;
}
