#include "base/arena.h"

#include <stdint.h>
#include <sys/mman.h>

enum { ALIGNMENT = 64, SMALLEST_BLOCK = 1 << 16 };

struct ArenaBlock {
  struct ArenaBlock *older;
};

static void Rewind(Arena *arena) {
  char *start = (char *)(arena->blocks + 1);
  arena->next = start + (ALIGNMENT - (uintptr_t)start % ALIGNMENT) % ALIGNMENT;
}

/* Large blocks are filled once from end to end, and faulting them in page by page costs as much as filling them. */
static void AskForHugePages(char *start, size_t bytes) {
#ifdef MADV_HUGEPAGE
  const size_t page = (size_t)2 << 20, skipped = (page - (uintptr_t)start % page) % page;
  if (bytes >= skipped + page) (void)madvise(start + skipped, (bytes - skipped) / page * page, MADV_HUGEPAGE);
#else
  (void)start, (void)bytes;
#endif
}

static PetscErrorCode AddBlock(Arena *arena, size_t bytes) {
  struct ArenaBlock *block;
  PetscCall(PetscMalloc(sizeof *block + ALIGNMENT + bytes, &block));
  block->older = arena->blocks;
  arena->blocks = block;
  Rewind(arena);
  AskForHugePages(arena->next, bytes);
  arena->limit = arena->next + bytes;
  arena->size += bytes;
  return 0;
}

PetscErrorCode ArenaTakeBytes(Arena *arena, size_t bytes, bool zeroed, void *pointer) {
  const size_t padded = (bytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  if (!arena->blocks || padded > (size_t)(arena->limit - arena->next))
    PetscCall(AddBlock(arena, PetscMax(padded, PetscMax(arena->size / 2, (size_t)SMALLEST_BLOCK))));
  if (zeroed) memset(arena->next, 0, bytes);
  memcpy(pointer, &arena->next, sizeof arena->next);
  arena->next += padded;
  return 0;
}

PetscErrorCode ArenaGrowBytes(Arena *arena, size_t itemSize, int count, int *capacity, void *pointer) {
  if (count < *capacity) return 0;
  void *old, *grown;
  memcpy(&old, pointer, sizeof old);
  *capacity = 2 * count + 16;
  PetscCall(ArenaTakeBytes(arena, (size_t)*capacity * itemSize, false, &grown));
  if (count) memcpy(grown, old, (size_t)count * itemSize);
  memcpy(pointer, &grown, sizeof grown);
  return 0;
}

PetscErrorCode ArenaReset(Arena *arena) {
  if (!arena->blocks) return 0;
  if (!arena->blocks->older) {
    Rewind(arena);
    return 0;
  }
  const size_t size = arena->size;
  ArenaDestroy(arena);
  return AddBlock(arena, size);
}

void ArenaRelease(Arena *arena, ArenaMark mark) {
  while (arena->blocks != mark.blocks) {
    struct ArenaBlock *block = arena->blocks;
    arena->blocks = block->older;
    (void)PetscFree(block);
  }
  *arena = mark;
}

void ArenaDestroy(Arena *arena) {
  ArenaRelease(arena, (ArenaMark){0});
}
