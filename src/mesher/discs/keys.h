/* Names for vertices and edges that all ranks can work out alone, and ids for them that no rank count changes. */
#ifndef LACUNA_MESHER_DISCS_KEYS_H
#define LACUNA_MESHER_DISCS_KEYS_H

#include "base/grow.h"
#include "mesher/discs/layout.h"

#include <petsc/private/hashmapi.h>

/* The id of a disc near the entity, and a tag that tells it from that disc's others. */
typedef struct {
  int disc, tag;
} EntityKey;

typedef struct {
  EntityKey key;
  int next; /* the disc's entry with the next higher tag, or -1 */
} KeyEntry;

typedef struct {
  int discCount, count;
  DiscRange own;
  LIST_OF(int) heads; /* a disc's entry with the lowest tag, or -1: for the own discs in order, then for others */
  PetscHMapI others;  /* from their ids to their heads */
  KeyEntry *entries;
  size_t capacity;
} KeyTable;

PetscErrorCode KeyTableCreate(MPI_Comm comm, int discCount, size_t expectedKeys, KeyTable *table);
void KeyTableDestroy(KeyTable *table);

/* Keys are indexed from 0 in the order in which they are first added. */
PetscErrorCode KeyTableAdd(KeyTable *table, EntityKey key, int *index);

/* Collective. ids[index] is the place of that key among the sorted keys of all ranks. Adds other ranks' keys to the
 * table. The caller gives *ids to PetscFree. */
PetscErrorCode KeyTableNumber(KeyTable *table, MPI_Comm comm, PetscInt **ids);

#endif
