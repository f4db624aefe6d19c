#include "mesher/discs/keys.h"

#include "base/exchange.h"

PetscErrorCode KeyTableCreate(MPI_Comm comm, int discCount, size_t expectedKeys, KeyTable *table) {
  *table = (KeyTable){.discCount = discCount};
  PetscCall(DiscsOfRank(comm, discCount, &table->own));
  for (int disc = table->own.first; disc < table->own.last; disc++) LIST_APPEND(&table->heads, -1);
  PetscCall(PetscHMapICreate(&table->others));
  return GROW(table->entries, table->capacity, expectedKeys);
}

void KeyTableDestroy(KeyTable *table) {
  ScopedFree(&table->heads);
  ScopedFree(&table->entries);
  (void)PetscHMapIDestroy(&table->others);
}

static PetscErrorCode FindHead(KeyTable *table, int disc, PetscInt *head) {
  *head = disc - table->own.first;
  if (RangeHolds(table->own, disc)) return 0;
  PetscCall(PetscHMapIGet(table->others, disc, head));
  if (*head >= 0) return 0;
  *head = (PetscInt)table->heads.count;
  LIST_APPEND(&table->heads, -1);
  return PetscHMapISet(table->others, disc, *head);
}

PetscErrorCode KeyTableAdd(KeyTable *table, EntityKey key, int *index) {
  PetscInt head;
  PetscCall(GROW(table->entries, table->capacity, table->count + 1));
  PetscCall(FindHead(table, key.disc, &head));
  int *link = &table->heads.items[head];
  while (*link >= 0 && table->entries[*link].key.tag < key.tag) link = &table->entries[*link].next;
  if (*link < 0 || table->entries[*link].key.tag != key.tag) {
    table->entries[table->count] = (KeyEntry){key, *link};
    *link = table->count++;
  }
  *index = *link;
  return 0;
}

/* Takes the keys of other ranks' discs to those ranks, where they arrive as the entries *asked. */
static PetscErrorCode AskOwners(KeyTable *table, MPI_Comm comm, Route *route, int **asked) {
  SCOPED EntityKey *keys = NULL, *received = NULL;
  SCOPED PetscMPIInt *owners = NULL;
  PetscMPIInt ranks;
  PetscInt count = 0;
  PetscCallMPI(MPI_Comm_size(comm, &ranks));
  PetscCall(PetscMalloc1(table->count + 1, &keys));
  PetscCall(PetscMalloc1(table->count + 1, &owners));
  for (int k = 0; k < table->count; k++) {
    const EntityKey key = table->entries[k].key;
    if (RangeHolds(table->own, key.disc)) continue;
    owners[count] = RankOfDisc(table->discCount, ranks, key.disc);
    keys[count++] = key;
  }
  PetscCall(RouteCreate(comm, count, owners, route));
  PetscCall(PetscMalloc1(route->receivedCount + 1, &received));
  PetscCall(PetscMalloc1(route->receivedCount + 1, asked));
  PetscCall(RouteSend(route, sizeof *keys, keys, received));
  for (PetscInt k = 0; k < route->receivedCount; k++) PetscCall(KeyTableAdd(table, received[k], &(*asked)[k]));
  return 0;
}

static PetscErrorCode NumberOwnKeys(const KeyTable *table, MPI_Comm comm, PetscInt ids[]) {
  PetscInt count = 0, end;
  for (int k = 0; k < table->count; k++) count += RangeHolds(table->own, table->entries[k].key.disc);
  PetscCallMPI(MPI_Scan(&count, &end, 1, MPIU_INT, MPI_SUM, comm));
  PetscInt id = end - count;
  for (int head = 0; head < table->own.last - table->own.first; head++)
    for (int k = table->heads.items[head]; k >= 0; k = table->entries[k].next) ids[k] = id++;
  return 0;
}

PetscErrorCode KeyTableNumber(KeyTable *table, MPI_Comm comm, PetscInt **ids) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED int *asked = NULL;
  SCOPED PetscInt *answers = NULL, *answered = NULL;
  PetscCall(AskOwners(table, comm, &route, &asked));
  PetscCall(PetscCalloc1(table->count + 1, ids));
  PetscCall(NumberOwnKeys(table, comm, *ids));
  PetscCall(PetscMalloc1(route.receivedCount + 1, &answers));
  PetscCall(PetscMalloc1(route.sentCount + 1, &answered));
  for (PetscInt k = 0; k < route.receivedCount; k++) answers[k] = (*ids)[asked[k]];
  PetscCall(RouteAnswer(&route, sizeof *answers, answers, answered));
  for (int k = 0, sent = 0; k < table->count; k++)
    if (!RangeHolds(table->own, table->entries[k].key.disc)) (*ids)[k] = answered[sent++];
  return 0;
}
