/* Arrays that grow. */
#ifndef LACUNA_BASE_GROW_H
#define LACUNA_BASE_GROW_H

#include "base/error.h"

/* `array` is the address of a pointer, which may be NULL at first, is never NULL afterwards, and goes to PetscFree in
 * the end. */
static inline PetscErrorCode GrowArray(size_t needed, size_t itemSize, size_t *capacity, void *array) {
  enum { LEAST_CAPACITY = 16 };
  if (needed <= *capacity && *capacity) return 0;
  void *smaller, *larger;
  const size_t room = PetscMax(PetscMax(needed, 2 * *capacity), (size_t)LEAST_CAPACITY);
  memcpy(&smaller, array, sizeof smaller);
  PetscCall(PetscMalloc(room * itemSize, &larger));
  if (smaller) memcpy(larger, smaller, *capacity * itemSize);
  memcpy(array, &larger, sizeof larger);
  *capacity = room;
  return PetscFree(smaller);
}

#define GROW(array, capacity, needed) GrowArray((size_t)(needed), sizeof *(array), &(capacity), &(array))

/* An array with its count. Start from {0}. `items` comes first, so that SCOPED frees it. */
#define LIST_OF(Item)                                                                                                  \
  struct {                                                                                                             \
    Item *items;                                                                                                       \
    size_t count, capacity;                                                                                            \
  }

/* Makes room for `wanted` items in all. */
#define LIST_RESERVE(list, wanted) GROW((list)->items, (list)->capacity, wanted)

/* A statement, which returns from the function if memory runs out. */
#define LIST_APPEND(list, ...)                                                                                         \
  do {                                                                                                                 \
    PetscCall(LIST_RESERVE(list, (list)->count + 1));                                                                  \
    (list)->items[(list)->count] = (__VA_ARGS__);                                                                      \
    (list)->count++;                                                                                                   \
  } while (0)

#endif
