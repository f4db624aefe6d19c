/* Sparse all-to-all messages, for data whose receivers do not know the senders. */
#ifndef LACUNA_BASE_EXCHANGE_H
#define LACUNA_BASE_EXCHANGE_H

#include "base/error.h"

/* Collective. Sends item k, of `itemSize` bytes, to ranks[k]. Items arrive ordered by sender, then as sent. The caller
 * gives *received to PetscFree. */
PetscErrorCode ExchangeItems(MPI_Comm comm, size_t itemSize, PetscInt count, const PetscMPIInt ranks[],
                             const void *items, PetscInt *receivedCount, void *received);

/* Rows of any length: row k is bytes[starts[k]] up to bytes[starts[k + 1]]. */
typedef struct {
  PetscInt count;
  size_t *starts;
  char *bytes;
} Rows;

void RowsDestroy(Rows *rows);

/* Collective. Moves rows by global id, 0 <= id < globalCount: `fetched` gets one row for each wanted id. Ranks that
 * offer the same id offer the same row. */
PetscErrorCode ExchangeRows(MPI_Comm comm, PetscInt globalCount, const PetscInt offeredIds[], const Rows *offered,
                            PetscInt wantedCount, const PetscInt wantedIds[], Rows *fetched);

#endif
