#include "mesh/even_out.h"

#include "base/exchange.h"

typedef struct {
  double cost;
  PetscInt rank, next; /* the next share of the same rank, or -1 */
} Share;

/* What the heaviest rank gives to a lighter one, and what it takes back, if anything. */
typedef struct {
  PetscInt given, taken;
} Trade;

/* The best trade moves as nearly `half` as it can; any that moves less than twice that helps. */
static Trade FindTrade(const Share shares[], PetscInt heavyFirst, PetscInt lightFirst, double half) {
  Trade best = {-1, -1};
  double least = half * (1 - 1e-9);
  for (PetscInt given = heavyFirst; given >= 0; given = shares[given].next)
    if (fabs(shares[given].cost - half) < least) least = fabs(shares[given].cost - half), best.given = given;
  if (best.given >= 0) return best;
  for (PetscInt given = heavyFirst; given >= 0; given = shares[given].next) {
    for (PetscInt taken = lightFirst; taken >= 0; taken = shares[taken].next) {
      const double miss = fabs(shares[given].cost - shares[taken].cost - half);
      if (miss < least) least = miss, best = (Trade){given, taken};
    }
  }
  return best;
}

static void MoveShare(PetscInt share, int rank, double loads[], PetscInt firsts[], Share shares[]) {
  PetscInt *link = &firsts[shares[share].rank];
  while (*link != share) link = &shares[*link].next;
  *link = shares[share].next;
  loads[shares[share].rank] -= shares[share].cost;
  loads[rank] += shares[share].cost;
  shares[share] = (Share){shares[share].cost, rank, firsts[rank]};
  firsts[rank] = share;
}

/* The heaviest rank tries the lightest first, then any that is below the mean. */
static bool TradeOnce(int size, double loads[], PetscInt firsts[], Share shares[]) {
  int heavy = 0, light = 0;
  for (int rank = 0; rank < size; rank++) {
    if (loads[rank] > loads[heavy]) heavy = rank;
    if (loads[rank] < loads[light]) light = rank;
  }
  if (loads[heavy] <= EVEN_ENOUGH) return false;
  Trade trade = FindTrade(shares, firsts[heavy], firsts[light], (loads[heavy] - loads[light]) / 2);
  for (int rank = 0; rank < size && trade.given < 0; rank++) {
    light = rank;
    if (loads[light] < 1) trade = FindTrade(shares, firsts[heavy], firsts[light], (loads[heavy] - loads[light]) / 2);
  }
  if (trade.given >= 0) MoveShare(trade.given, light, loads, firsts, shares);
  if (trade.taken >= 0) MoveShare(trade.taken, heavy, loads, firsts, shares);
  return trade.given >= 0;
}

/* Rank 0 sees one number for each share. */
static PetscErrorCode TradeOnFirstRank(MPI_Comm comm, int size, PetscInt count, const double costs[], double loads[],
                                       PetscMPIInt ranks[]) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscMPIInt *root = NULL;
  SCOPED Share *own = NULL;
  SCOPED Share *all = NULL;
  SCOPED PetscInt *firsts = NULL;
  PetscCall(PetscCalloc1(count + 1, &root));
  PetscCall(PetscCalloc1(count + 1, &own));
  for (PetscInt k = 0; k < count; k++) own[k] = (Share){costs[k], ranks[k], -1};
  PetscCall(RouteCreate(comm, count, root, &route));
  PetscCall(PetscCalloc1(route.receivedCount + 1, &all));
  PetscCall(RouteSend(&route, sizeof(Share), own, all));
  PetscCall(PetscMalloc1(size, &firsts));
  for (int rank = 0; rank < size; rank++) firsts[rank] = -1;
  for (PetscInt k = 0; k < route.receivedCount; k++) {
    all[k].next = firsts[all[k].rank];
    firsts[all[k].rank] = k;
  }
  for (int moves = 0; moves < 200 * size && TradeOnce(size, loads, firsts, all);) moves++;
  PetscCall(RouteAnswer(&route, sizeof(Share), all, own));
  for (PetscInt k = 0; k < count; k++) ranks[k] = (PetscMPIInt)own[k].rank;
  return 0;
}

static PetscErrorCode SumLoads(MPI_Comm comm, int size, PetscInt count, const double costs[], const PetscMPIInt ranks[],
                               double loads[], double *greatest) {
  PetscCall(PetscArrayzero(loads, size));
  for (PetscInt k = 0; k < count; k++) loads[ranks[k]] += costs[k];
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, loads, size, MPI_DOUBLE, MPI_SUM, comm));
  *greatest = 0;
  for (int rank = 0; rank < size; rank++) *greatest = fmax(*greatest, loads[rank]);
  PetscCallMPI(MPI_Bcast(greatest, 1, MPI_DOUBLE, 0, comm)); /* all must branch alike */
  return 0;
}

PetscErrorCode EvenOut(MPI_Comm comm, PetscInt count, const double costs[], PetscMPIInt ranks[], double *greatest) {
  SCOPED double *loads = NULL;
  int size;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(PetscMalloc1(size, &loads));
  PetscCall(SumLoads(comm, size, count, costs, ranks, loads, greatest));
  if (*greatest <= EVEN_ENOUGH) return 0;
  PetscCall(TradeOnFirstRank(comm, size, count, costs, loads, ranks));
  return SumLoads(comm, size, count, costs, ranks, loads, greatest);
}
