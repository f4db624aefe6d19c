/* Sparse all-to-all messages, for data whose receivers do not know the senders. */
#ifndef LACUNA_BASE_EXCHANGE_H
#define LACUNA_BASE_EXCHANGE_H

#include "base/error.h"

/* Collective. Sends item k, of `itemSize` bytes, to ranks[k]. Items arrive ordered by sender, then as sent. The caller
 * gives *received to PetscFree. */
PetscErrorCode ExchangeItems(MPI_Comm comm, size_t itemSize, PetscInt count, const PetscMPIInt ranks[],
                             const void *items, PetscInt *receivedCount, void *received);

/* The path of a list of items, kept so that each can be answered. */
typedef struct {
  int count;
  PetscMPIInt *ranks; /* ascending */
  size_t *starts;     /* count + 1 offsets, in items */
} Peers;

typedef struct {
  MPI_Comm comm;
  PetscInt sentCount, receivedCount;
  PetscInt *order; /* the sent items, grouped by receiver */
  Peers to, from;
} Route;

/* All collective. Start from {0}. `received` and `answers` have receivedCount items, the others sentCount. */
PetscErrorCode RouteCreate(MPI_Comm comm, PetscInt count, const PetscMPIInt ranks[], Route *route);
PetscErrorCode RouteSend(const Route *route, size_t itemSize, const void *items, void *received);
PetscErrorCode RouteAnswer(const Route *route, size_t itemSize, const void *answers, void *answered);
void RouteDestroy(Route *route);

/* The ranks hold consecutive slices of 0 <= id < globalCount, equal but for the last ones. */
static inline PetscInt SliceLength(PetscInt globalCount, int rankCount) {
  return globalCount > 0 ? (globalCount - 1) / rankCount + 1 : 1;
}

static inline PetscInt SliceStart(PetscInt globalCount, int rankCount, int rank) {
  return (PetscInt)PetscMin((PetscInt64)rank * SliceLength(globalCount, rankCount), (PetscInt64)globalCount);
}

typedef struct {
  PetscInt first, count;
} Slice;

/* This rank's slice. The caller gives *ids, which lists it, to PetscFree. */
PetscErrorCode SliceOfRank(MPI_Comm comm, PetscInt globalCount, Slice *slice);
PetscErrorCode SliceListIds(MPI_Comm comm, PetscInt globalCount, Slice *slice, PetscInt **ids);

/* Collective. Takes ids to the ranks whose slices hold them, where they arrive as places in the slice. The caller gives
 * *places to PetscFree. */
PetscErrorCode RouteToSlices(MPI_Comm comm, PetscInt globalCount, PetscInt count, const PetscInt ids[], Route *route,
                             PetscInt **places);

/* Rows of any length: row k is bytes[starts[k]] up to bytes[starts[k + 1]]. */
typedef struct {
  PetscInt count;
  size_t *starts;
  char *bytes;
} Rows;

void RowsDestroy(Rows *rows);

/* Collective. Sends row k to ranks[k]. Rows arrive ordered by sender, then as sent. */
PetscErrorCode ExchangeRowsTo(MPI_Comm comm, const PetscMPIInt ranks[], const Rows *rows, Rows *received);

/* Collective. Moves rows by global id, 0 <= id < globalCount: `fetched` gets one row for each wanted id. Ranks that
 * offer the same id offer the same row. An id that none offers gives an empty row. */
PetscErrorCode ExchangeRows(MPI_Comm comm, PetscInt globalCount, const PetscInt offeredIds[], const Rows *offered,
                            PetscInt wantedCount, const PetscInt wantedIds[], Rows *fetched);

#endif
