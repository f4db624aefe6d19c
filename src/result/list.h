/* Arrays that grow. */
#ifndef LACUNA_RESULT_LIST_H
#define LACUNA_RESULT_LIST_H

#include "base/error.h"

/* `items` comes first, so that SCOPED frees it. */
#define LIST_OF(Item)                                                                                                  \
  struct {                                                                                                             \
    Item *items;                                                                                                       \
    size_t count, capacity;                                                                                            \
  }

/* Makes room for `wanted` items in all. */
#define LIST_RESERVE(list, wanted) ListGrow(&(list)->items, &(list)->capacity, wanted, sizeof *(list)->items)

#define LIST_APPEND(list, ...)                                                                                         \
  do {                                                                                                                 \
    PetscCall(LIST_RESERVE(list, (list)->count + 1));                                                                  \
    (list)->items[(list)->count] = (__VA_ARGS__);                                                                      \
    (list)->count++;                                                                                                   \
  } while (0)

static inline PetscErrorCode ListGrow(void *items, size_t *capacity, size_t wanted, size_t itemSize) {
  if (wanted <= *capacity && *capacity) return 0;
  const size_t grown = PetscMax(wanted, 2 * *capacity) + 16;
  PetscCall(PetscRealloc(grown * itemSize, items));
  *capacity = grown;
  return 0;
}

#endif
