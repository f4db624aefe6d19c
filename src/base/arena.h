/* Scratch memory that is released all at once, so that a loop over cells allocates nothing after its first turns. */
#ifndef LACUNA_BASE_ARENA_H
#define LACUNA_BASE_ARENA_H

#include "base/error.h"

/* Start from {0}. */
typedef struct {
  struct ArenaBlock *blocks;
  char *next, *limit;
  size_t size;
} Arena;

/* Points *pointer at `count` items, uninitialised or zeroed, that last until the next reset. */
#define ArenaTake(arena, count, pointer) ArenaTakeBytes(arena, (size_t)(count) * sizeof **(pointer), false, pointer)
#define ArenaZeros(arena, count, pointer) ArenaTakeBytes(arena, (size_t)(count) * sizeof **(pointer), true, pointer)
PetscErrorCode ArenaTakeBytes(Arena *arena, size_t bytes, bool zeroed, void *pointer);

/* Makes room for one more item in an array of the arena that holds `count`, by moving it if it is full. */
#define ArenaGrow(arena, count, capacity, pointer) ArenaGrowBytes(arena, sizeof **(pointer), count, capacity, pointer)
PetscErrorCode ArenaGrowBytes(Arena *arena, size_t itemSize, int count, int *capacity, void *pointer);

/* Releasing gives back what was taken since the mark. */
typedef Arena ArenaMark;
static inline ArenaMark ArenaGetMark(const Arena *arena) {
  return *arena;
}
void ArenaRelease(Arena *arena, ArenaMark mark);

PetscErrorCode ArenaReset(Arena *arena);
void ArenaDestroy(Arena *arena);

#endif
