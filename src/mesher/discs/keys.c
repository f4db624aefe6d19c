#include "mesher/discs/keys.h"

#include "base/exchange.h"
#include "base/grow.h"

/* Goes to the rank that meshes the key's disc, and comes back with the id. */
typedef struct {
  EntityKey key;
  PetscMPIInt asker;
  int askerIndex, ownerIndex;
  PetscInt id;
} Query;

PetscErrorCode KeyTableCreate(int discCount, size_t expectedKeys, KeyTable *table) {
  *table = (KeyTable){.discCount = discCount};
  PetscCall(PetscMalloc1(discCount, &table->heads));
  for (int disc = 0; disc < discCount; disc++) table->heads[disc] = -1;
  return GROW(table->entries, table->capacity, expectedKeys);
}

void KeyTableDestroy(KeyTable *table) {
  ScopedFree(&table->heads);
  ScopedFree(&table->entries);
}

PetscErrorCode KeyTableAdd(KeyTable *table, EntityKey key, int *index) {
  PetscCall(GROW(table->entries, table->capacity, table->count + 1));
  int *link = &table->heads[key.disc];
  while (*link >= 0 && table->entries[*link].key.tag < key.tag) link = &table->entries[*link].next;
  if (*link < 0 || table->entries[*link].key.tag != key.tag) {
    table->entries[table->count] = (KeyEntry){key, *link};
    *link = table->count++;
  }
  *index = *link;
  return 0;
}

static bool InStretch(DiscRange stretch, EntityKey key) {
  return key.disc >= stretch.first && key.disc < stretch.last;
}

static PetscErrorCode SendQueries(const KeyTable *table, MPI_Comm comm, DiscRange stretch, PetscInt *receivedCount,
                                  Query **received) {
  PetscMPIInt rank, ranks;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscInt count = 0;
  for (int k = 0; k < table->count; k++) count += !InStretch(stretch, table->entries[k].key);
  SCOPED Query *queries = NULL;
  SCOPED PetscMPIInt *owners = NULL;
  PetscCall(PetscCalloc1(count + 1, &queries));
  PetscCall(PetscMalloc1(count + 1, &owners));
  for (int k = 0, sent = 0; k < table->count; k++) {
    const EntityKey key = table->entries[k].key;
    if (InStretch(stretch, key)) continue;
    owners[sent] = DiscOwner(table->discCount, ranks, key.disc);
    queries[sent++] = (Query){.key = key, .asker = rank, .askerIndex = k};
  }
  return ExchangeItems(comm, sizeof(Query), count, owners, queries, receivedCount, received);
}

static PetscErrorCode NumberOwnKeys(const KeyTable *table, MPI_Comm comm, DiscRange stretch, PetscInt ids[]) {
  PetscInt count = 0, end;
  for (int k = 0; k < table->count; k++) count += InStretch(stretch, table->entries[k].key);
  PetscCallMPI(MPI_Scan(&count, &end, 1, MPIU_INT, MPI_SUM, comm));
  PetscInt id = end - count;
  for (int disc = stretch.first; disc < stretch.last; disc++)
    for (int k = table->heads[disc]; k >= 0; k = table->entries[k].next) ids[k] = id++;
  return 0;
}

static PetscErrorCode AnswerQueries(MPI_Comm comm, PetscInt count, Query queries[], PetscInt ids[]) {
  SCOPED PetscMPIInt *askers = NULL;
  PetscCall(PetscMalloc1(count + 1, &askers));
  for (PetscInt k = 0; k < count; k++) {
    askers[k] = queries[k].asker;
    queries[k].id = ids[queries[k].ownerIndex];
  }
  SCOPED Query *answers = NULL;
  PetscInt answerCount;
  PetscCall(ExchangeItems(comm, sizeof(Query), count, askers, queries, &answerCount, &answers));
  for (PetscInt k = 0; k < answerCount; k++) ids[answers[k].askerIndex] = answers[k].id;
  return 0;
}

PetscErrorCode KeyTableNumber(KeyTable *table, MPI_Comm comm, PetscInt **ids) {
  DiscRange stretch;
  SCOPED Query *queries = NULL;
  PetscInt count;
  PetscCall(DiscRangeOfRank(comm, table->discCount, &stretch));
  PetscCall(SendQueries(table, comm, stretch, &count, &queries));
  for (PetscInt k = 0; k < count; k++) PetscCall(KeyTableAdd(table, queries[k].key, &queries[k].ownerIndex));
  PetscCall(PetscMalloc1(table->count + 1, ids));
  PetscCall(NumberOwnKeys(table, comm, stretch, *ids));
  return AnswerQueries(comm, count, queries, *ids);
}
