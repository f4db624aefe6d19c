/* Arrays that grow. */
#ifndef LACUNA_BASE_GROW_H
#define LACUNA_BASE_GROW_H

#include "base/error.h"

/* `array` is the address of a pointer, which may be NULL at first and goes to PetscFree in the end. */
static inline PetscErrorCode GrowArray(size_t needed, size_t itemSize, size_t *capacity, void *array) {
  if (needed <= *capacity) return 0;
  void *smaller, *larger;
  const size_t room = PetscMax(needed, 2 * *capacity);
  memcpy(&smaller, array, sizeof smaller);
  PetscCall(PetscMalloc(room * itemSize, &larger));
  if (smaller) memcpy(larger, smaller, *capacity * itemSize);
  memcpy(array, &larger, sizeof larger);
  *capacity = room;
  return PetscFree(smaller);
}

#define GROW(array, capacity, needed) GrowArray((size_t)(needed), sizeof *(array), &(capacity), &(array))

#endif
