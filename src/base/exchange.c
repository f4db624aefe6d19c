#include "base/exchange.h"

/* MPI counts are ints, so longer messages go in parts. */
static const size_t longestMessage = (size_t)1 << 30;

static PetscErrorCode PeersAllocate(int count, Peers *peers) {
  peers->count = count;
  PetscCall(PetscMalloc1(count + 1, &peers->ranks));
  PetscCall(PetscCalloc1(count + 1, &peers->starts));
  return 0;
}

static PetscErrorCode GroupByReceiver(const PetscMPIInt ranks[], Route *route) {
  int size, receivers = 0;
  PetscCallMPI(MPI_Comm_size(route->comm, &size));
  SCOPED size_t *next = NULL;
  PetscCall(PetscCalloc1(size, &next));
  for (PetscInt k = 0; k < route->sentCount; k++) receivers += next[ranks[k]]++ == 0;
  PetscCall(PeersAllocate(receivers, &route->to));
  for (int rank = 0, peer = 0; rank < size; rank++) {
    if (!next[rank]) continue;
    route->to.ranks[peer] = rank;
    route->to.starts[peer + 1] = route->to.starts[peer] + next[rank];
    next[rank] = route->to.starts[peer++];
  }
  PetscCall(PetscMalloc1(route->sentCount, &route->order));
  for (PetscInt k = 0; k < route->sentCount; k++) route->order[next[ranks[k]]++] = k;
  return 0;
}

static PetscErrorCode FindSenders(Route *route) {
  SCOPED PetscInt *sentCounts = NULL;
  SCOPED PetscInt *counts = NULL;
  SCOPED PetscMPIInt *senders = NULL;
  PetscMPIInt senderCount;
  PetscCall(PetscMalloc1(route->to.count + 1, &sentCounts));
  for (int k = 0; k < route->to.count; k++) sentCounts[k] = (PetscInt)(route->to.starts[k + 1] - route->to.starts[k]);
  PetscCall(PetscCommBuildTwoSided(route->comm, 1, MPIU_INT, route->to.count, route->to.ranks, sentCounts, &senderCount,
                                   &senders, &counts));
  if (senderCount > 1) PetscCall(PetscSortMPIIntWithIntArray(senderCount, senders, counts));
  PetscCall(PeersAllocate(senderCount, &route->from));
  for (int k = 0; k < senderCount; k++) {
    route->from.ranks[k] = senders[k];
    route->from.starts[k + 1] = route->from.starts[k] + (size_t)counts[k];
  }
  PetscCall(PetscIntCast((PetscInt64)route->from.starts[senderCount], &route->receivedCount));
  return 0;
}

PetscErrorCode RouteCreate(MPI_Comm comm, PetscInt count, const PetscMPIInt ranks[], Route *route) {
  *route = (Route){.comm = comm, .sentCount = count};
  PetscCall(GroupByReceiver(ranks, route));
  return FindSenders(route);
}

void RouteDestroy(Route *route) {
  (void)PetscFree(route->order);
  (void)PetscFree(route->to.ranks);
  (void)PetscFree(route->to.starts);
  (void)PetscFree(route->from.ranks);
  (void)PetscFree(route->from.starts);
}

/* One end of a transfer. Item k starts at rowStarts[k], or at k * itemSize if there are no rowStarts. */
typedef struct {
  const Peers *peers;
  char *bytes;
  size_t itemSize;
  const size_t *rowStarts;
} TransferEnd;

static size_t PeerOffset(const TransferEnd *buffer, int peer) {
  const size_t item = buffer->peers->starts[peer];
  return buffer->rowStarts ? buffer->rowStarts[item] : item * buffer->itemSize;
}

static size_t MostMessages(const TransferEnd *buffer) {
  return (size_t)buffer->peers->count + PeerOffset(buffer, buffer->peers->count) / longestMessage;
}

static PetscErrorCode Post(MPI_Comm comm, int tag, const TransferEnd *buffer, bool send, MPI_Request requests[],
                           int *used) {
  for (int peer = 0; peer < buffer->peers->count; peer++) {
    const int rank = buffer->peers->ranks[peer];
    const size_t end = PeerOffset(buffer, peer + 1);
    for (size_t at = PeerOffset(buffer, peer); at < end; at += longestMessage) {
      const int length = (int)PetscMin(longestMessage, end - at);
      MPI_Request *request = &requests[(*used)++];
      if (send) PetscCallMPI(MPI_Isend(buffer->bytes + at, length, MPI_BYTE, rank, tag, comm, request));
      if (!send) PetscCallMPI(MPI_Irecv(buffer->bytes + at, length, MPI_BYTE, rank, tag, comm, request));
    }
  }
  return 0;
}

static PetscErrorCode Transfer(MPI_Comm comm, TransferEnd out, TransferEnd in) {
  SCOPED MPI_Request *requests = NULL;
  MPI_Comm inner;
  int tag, used = 0;
  PetscCall(PetscMalloc((MostMessages(&out) + MostMessages(&in) + 1) * sizeof(MPI_Request), &requests));
  PetscCall(PetscCommDuplicate(comm, &inner, &tag));
  PetscCall(Post(inner, tag, &in, false, requests, &used));
  PetscCall(Post(inner, tag, &out, true, requests, &used));
  PetscCallMPI(MPI_Waitall(used, requests, MPI_STATUSES_IGNORE));
  return PetscCommDestroy(&inner);
}

PetscErrorCode RouteSend(const Route *route, size_t itemSize, const void *items, void *received) {
  SCOPED char *grouped = NULL;
  PetscCall(PetscMalloc((size_t)route->sentCount * itemSize + 1, &grouped));
  for (PetscInt k = 0; k < route->sentCount; k++)
    memcpy(grouped + (size_t)k * itemSize, (const char *)items + (size_t)route->order[k] * itemSize, itemSize);
  return Transfer(route->comm, (TransferEnd){&route->to, grouped, itemSize, NULL},
                  (TransferEnd){&route->from, received, itemSize, NULL});
}

PetscErrorCode RouteAnswer(const Route *route, size_t itemSize, const void *answers, void *answered) {
  SCOPED char *grouped = NULL;
  PetscCall(PetscMalloc((size_t)route->sentCount * itemSize + 1, &grouped));
  PetscCall(Transfer(route->comm, (TransferEnd){&route->from, (char *)answers, itemSize, NULL},
                     (TransferEnd){&route->to, grouped, itemSize, NULL}));
  for (PetscInt k = 0; k < route->sentCount; k++)
    memcpy((char *)answered + (size_t)route->order[k] * itemSize, grouped + (size_t)k * itemSize, itemSize);
  return 0;
}

PetscErrorCode ExchangeItems(MPI_Comm comm, size_t itemSize, PetscInt count, const PetscMPIInt ranks[],
                             const void *items, PetscInt *receivedCount, void *received) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED char *arrived = NULL;
  PetscCall(RouteCreate(comm, count, ranks, &route));
  PetscCall(PetscMalloc((size_t)route.receivedCount * itemSize + 1, &arrived));
  PetscCall(RouteSend(&route, itemSize, items, arrived));
  *receivedCount = route.receivedCount;
  memcpy(received, &arrived, sizeof arrived);
  arrived = NULL;
  return 0;
}

void RowsDestroy(Rows *rows) {
  (void)PetscFree(rows->starts);
  (void)PetscFree(rows->bytes);
  rows->count = 0;
}

/* Turns the lengths in starts[1..count] into offsets, and makes room for the bytes. */
static PetscErrorCode RowsFromLengths(Rows *rows) {
  rows->starts[0] = 0;
  for (PetscInt k = 0; k < rows->count; k++) rows->starts[k + 1] += rows->starts[k];
  return PetscMalloc(rows->starts[rows->count] + 1, &rows->bytes);
}

/* Row k of `picked` is row picks[k] of `rows`, or empty if that is -1. */
static PetscErrorCode RowsPick(const Rows *rows, PetscInt count, const PetscInt picks[], Rows *picked) {
  picked->count = count;
  PetscCall(PetscMalloc1(count + 1, &picked->starts));
  for (PetscInt k = 0; k < count; k++)
    picked->starts[k + 1] = picks[k] < 0 ? 0 : rows->starts[picks[k] + 1] - rows->starts[picks[k]];
  PetscCall(RowsFromLengths(picked));
  for (PetscInt k = 0; k < count; k++) {
    const size_t length = picked->starts[k + 1] - picked->starts[k];
    if (length) memcpy(picked->bytes + picked->starts[k], rows->bytes + rows->starts[picks[k]], length);
  }
  return 0;
}

/* `rows` are already grouped by receiver. */
static PetscErrorCode TransferRows(MPI_Comm comm, const Peers *to, const Rows *rows, const Peers *from, Rows *arrived) {
  SCOPED size_t *lengths = NULL;
  PetscCall(PetscMalloc1(rows->count + 1, &lengths));
  for (PetscInt k = 0; k < rows->count; k++) lengths[k] = rows->starts[k + 1] - rows->starts[k];
  arrived->count = (PetscInt)from->starts[from->count];
  PetscCall(PetscMalloc1(arrived->count + 1, &arrived->starts));
  PetscCall(Transfer(comm, (TransferEnd){to, (char *)lengths, sizeof(size_t), NULL},
                     (TransferEnd){from, (char *)(arrived->starts + 1), sizeof(size_t), NULL}));
  PetscCall(RowsFromLengths(arrived));
  return Transfer(comm, (TransferEnd){to, rows->bytes, 0, rows->starts},
                  (TransferEnd){from, arrived->bytes, 0, arrived->starts});
}

static PetscErrorCode RouteSendRows(const Route *route, const Rows *rows, Rows *received) {
  bool inOrder = true;
  for (PetscInt k = 0; k < route->sentCount; k++) inOrder = inOrder && route->order[k] == k;
  SCOPED_BY(RowsDestroy) Rows grouped = {0};
  if (!inOrder) PetscCall(RowsPick(rows, route->sentCount, route->order, &grouped));
  return TransferRows(route->comm, &route->to, inOrder ? rows : &grouped, &route->from, received);
}

PetscErrorCode ExchangeRowsTo(MPI_Comm comm, const PetscMPIInt ranks[], const Rows *rows, Rows *received) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  *received = (Rows){0};
  PetscCall(RouteCreate(comm, rows->count, ranks, &route));
  return RouteSendRows(&route, rows, received);
}

PetscErrorCode SliceOfRank(MPI_Comm comm, PetscInt globalCount, Slice *slice) {
  int rank, size;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  slice->first = SliceStart(globalCount, size, rank);
  slice->count = SliceStart(globalCount, size, rank + 1) - slice->first;
  return 0;
}

PetscErrorCode SliceListIds(MPI_Comm comm, PetscInt globalCount, Slice *slice, PetscInt **ids) {
  PetscCall(SliceOfRank(comm, globalCount, slice));
  PetscCall(PetscMalloc1(slice->count + 1, ids));
  for (PetscInt k = 0; k < slice->count; k++) (*ids)[k] = slice->first + k;
  return 0;
}

PetscErrorCode RouteToSlices(MPI_Comm comm, PetscInt globalCount, PetscInt count, const PetscInt ids[], Route *route,
                             PetscInt **places) {
  int size;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  const PetscInt length = SliceLength(globalCount, size);
  SCOPED PetscMPIInt *ranks = NULL;
  PetscCall(PetscMalloc1(count + 1, &ranks));
  for (PetscInt k = 0; k < count; k++) ranks[k] = (PetscMPIInt)(ids[k] / length);
  PetscCall(RouteCreate(comm, count, ranks, route));
  PetscCall(PetscMalloc1(route->receivedCount + 1, places));
  PetscCall(RouteSend(route, sizeof(PetscInt), ids, *places));
  for (PetscInt k = 0; k < route->receivedCount; k++) (*places)[k] %= length;
  return 0;
}

/* (*rowAt)[place] is the row of `stored` for that place in this rank's slice, or -1. */
static PetscErrorCode StoreInSlices(MPI_Comm comm, PetscInt globalCount, const PetscInt ids[], const Rows *offered,
                                    Rows *stored, PetscInt **rowAt) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscInt *places = NULL;
  Slice slice = {0};
  PetscCall(SliceOfRank(comm, globalCount, &slice));
  PetscCall(RouteToSlices(comm, globalCount, offered->count, ids, &route, &places));
  PetscCall(PetscMalloc1(slice.count + 1, rowAt));
  for (PetscInt k = 0; k < slice.count; k++) (*rowAt)[k] = -1;
  for (PetscInt k = 0; k < route.receivedCount; k++) (*rowAt)[places[k]] = k;
  return RouteSendRows(&route, offered, stored);
}

static PetscErrorCode PickOnOneRank(PetscInt globalCount, const PetscInt offeredIds[], const Rows *offered,
                                    PetscInt wantedCount, const PetscInt wantedIds[], Rows *fetched) {
  SCOPED PetscInt *rowAt = NULL, *picks = NULL;
  PetscCall(PetscMalloc1(globalCount + 1, &rowAt));
  PetscCall(PetscMalloc1(wantedCount + 1, &picks));
  for (PetscInt id = 0; id < globalCount; id++) rowAt[id] = -1;
  for (PetscInt k = 0; k < offered->count; k++) rowAt[offeredIds[k]] = k;
  for (PetscInt k = 0; k < wantedCount; k++) picks[k] = rowAt[wantedIds[k]];
  *fetched = (Rows){0};
  return RowsPick(offered, wantedCount, picks, fetched);
}

PetscErrorCode ExchangeRows(MPI_Comm comm, PetscInt globalCount, const PetscInt offeredIds[], const Rows *offered,
                            PetscInt wantedCount, const PetscInt wantedIds[], Rows *fetched) {
  int size;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  if (size == 1) return PickOnOneRank(globalCount, offeredIds, offered, wantedCount, wantedIds, fetched);
  SCOPED_BY(RowsDestroy) Rows stored = {0};
  SCOPED PetscInt *rowAt = NULL;
  PetscCall(StoreInSlices(comm, globalCount, offeredIds, offered, &stored, &rowAt));

  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED_BY(RowsDestroy) Rows answers = {0};
  SCOPED PetscInt *picks = NULL;
  PetscCall(RouteToSlices(comm, globalCount, wantedCount, wantedIds, &route, &picks));
  for (PetscInt k = 0; k < route.receivedCount; k++) picks[k] = rowAt[picks[k]];
  PetscCall(RowsPick(&stored, route.receivedCount, picks, &answers));
  RowsDestroy(&stored);

  SCOPED_BY(RowsDestroy) Rows grouped = {0};
  SCOPED PetscInt *arrivedAt = NULL;
  PetscCall(TransferRows(comm, &route.from, &answers, &route.to, &grouped));
  RowsDestroy(&answers);
  PetscCall(PetscMalloc1(wantedCount + 1, &arrivedAt));
  for (PetscInt k = 0; k < wantedCount; k++) arrivedAt[route.order[k]] = k;
  *fetched = (Rows){0};
  return RowsPick(&grouped, wantedCount, arrivedAt, fetched);
}
