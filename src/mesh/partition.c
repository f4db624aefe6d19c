/* Sharing the cells among the ranks: cluster, partition the clusters' graph, even out, move. */
#include "base/exchange.h"
#include "base/phase.h"
#include "mesh/clusters.h"
#include "mesh/move.h"
#include "mesh/topology.h"

/* Each is the greatest load over the mean. */
static const double evenEnough = 1.02, worthPartingNests = 1.05;
/* A cluster costs at most this share of a rank's load. */
static const double clusterShare = 1.0 / 200;

/* A cell's work is about N^2 (1 + N / 300) for N nodes: kernels at first, then factorisation. */
static double GuessCost(const Shape *shape) {
  double nodes = 0;
  for (int k = 0; k < shape->sideCount; k++) {
    const Curve *curve = ShapeCurve(shape, k);
    nodes += curve->closed ? 32 : curve->type == CURVE_LINE ? 12 : 20;
  }
  return nodes * nodes * (1 + nodes / 300);
}

/* Scales the costs so that the mean load of a rank is 1. */
static PetscErrorCode NormaliseCosts(LacunaMesh mesh, int size, const double given[], double costs[]) {
  double total = 0;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    costs[c] = given ? given[c] : GuessCost(&shape);
    if (!(costs[c] > 0 && isfinite(costs[c]))) costs[c] = 1e-100;
    total += costs[c];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  for (PetscInt c = 0; c < mesh->cellCount; c++) costs[c] *= size / total;
  return 0;
}

typedef struct {
  Mat graph;
  MatPartitioning method;
  IS parts;
} Partitioner;

static void PartitionerDestroy(Partitioner *partitioner) {
  (void)ISDestroy(&partitioner->parts);
  (void)MatPartitioningDestroy(&partitioner->method);
  (void)MatDestroy(&partitioner->graph);
}

#if defined(PETSC_HAVE_PTSCOTCH)
extern int SCOTCH_numSizeof(void) __attribute__((weak));

/* Debian links its PETSc with 64-bit indices to a Scotch with 32-bit ones. */
static bool ScotchFits(void) {
  return !SCOTCH_numSizeof || SCOTCH_numSizeof() == (int)sizeof(PetscInt);
}
#endif

/* PETSc's own default, where it has no partitioning library, leaves everything where it is. */
static PetscErrorCode ChooseMethod(MatPartitioning method, bool *usable) {
  PetscBool chosen, stationary;
  char type[64] = "";
  PetscCall(PetscOptionsGetString(NULL, NULL, "-mat_partitioning_type", type, sizeof type, &chosen));
  REQUIRE(!chosen || !MatPartitioningSetType(method, type),
          "-mat_partitioning_type %s: this PETSc has no such partitioner", type);
#if defined(PETSC_HAVE_PTSCOTCH)
  *usable = false;
  if (!chosen && !ScotchFits()) return 0;
  if (!chosen) PetscCall(MatPartitioningSetType(method, MATPARTITIONINGPTSCOTCH));
  if (!chosen) PetscCall(MatPartitioningPTScotchSetStrategy(method, MP_PTSCOTCH_BALANCE));
#endif
  PetscCall(MatPartitioningSetFromOptions(method));
  PetscCall(PetscObjectTypeCompare((PetscObject)method, MATPARTITIONINGCURRENT, &stationary));
  *usable = chosen || !stationary;
  return 0;
}

static PetscErrorCode ApplyMethod(Partitioner *partitioner, const Clusters *clusters, double weightOfRank,
                                  PetscMPIInt ranks[]) {
  PetscInt *weights;
  PetscCall(MatPartitioningSetAdjacency(partitioner->method, partitioner->graph));
  PetscCall(PetscMalloc1(clusters->count + 1, &weights));
  for (PetscInt k = 0; k < clusters->count; k++) weights[k] = (PetscInt)ceil(clusters->costs[k] * weightOfRank);
  PetscCall(MatPartitioningSetVertexWeights(partitioner->method, weights)); /* which now owns them */
  PetscCall(MatPartitioningApply(partitioner->method, &partitioner->parts));
  const PetscInt *parts;
  PetscCall(ISGetIndices(partitioner->parts, &parts));
  for (PetscInt k = 0; k < clusters->count; k++) ranks[k] = (PetscMPIInt)parts[k];
  return ISRestoreIndices(partitioner->parts, &parts);
}

/* Without a library, or with hardly more clusters than ranks, cuts the Hilbert curve instead. */
static PetscErrorCode PartitionClusters(LacunaMesh mesh, int size, const Clusters *clusters, PetscMPIInt ranks[]) {
  SCOPED_BY(PartitionerDestroy) Partitioner partitioner = {0};
  PetscInt total;
  bool usable = false;
  PetscCallMPI(MPI_Allreduce(&clusters->count, &total, 1, MPIU_INT, MPI_SUM, mesh->comm));
  PetscCall(MatPartitioningCreate(mesh->comm, &partitioner.method));
  PetscCall(ChooseMethod(partitioner.method, &usable));
  if (usable && total > 2 * size) {
    PetscCall(ClustersConnect(mesh, clusters, &partitioner.graph));
    return ApplyMethod(&partitioner, clusters, fmin(200.0 * (double)total, 2e8) / size, ranks);
  }
  SCOPED PetscMPIInt *cuts = NULL;
  PetscCall(CutPlaces(mesh->comm, clusters->count, clusters->places, clusters->costs, &cuts));
  for (PetscInt k = 0; k < clusters->count; k++) ranks[k] = RankOfPlace(cuts, clusters->places[k]);
  return 0;
}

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
  if (loads[heavy] <= evenEnough) return false;
  Trade trade = FindTrade(shares, firsts[heavy], firsts[light], (loads[heavy] - loads[light]) / 2);
  for (int rank = 0; rank < size && trade.given < 0; rank++) {
    light = rank;
    if (loads[light] < 1) trade = FindTrade(shares, firsts[heavy], firsts[light], (loads[heavy] - loads[light]) / 2);
  }
  if (trade.given >= 0) MoveShare(trade.given, light, loads, firsts, shares);
  if (trade.taken >= 0) MoveShare(trade.taken, heavy, loads, firsts, shares);
  return trade.given >= 0;
}

/* Rank 0 sees one number for each cluster, and only when the partitioner's balance is poor. */
static PetscErrorCode EvenOut(MPI_Comm comm, int size, const Clusters *clusters, double loads[], PetscMPIInt ranks[]) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscMPIInt *root = NULL;
  SCOPED Share *own = NULL;
  SCOPED Share *all = NULL;
  SCOPED PetscInt *firsts = NULL;
  PetscCall(PetscCalloc1(clusters->count + 1, &root));
  PetscCall(PetscCalloc1(clusters->count + 1, &own));
  for (PetscInt k = 0; k < clusters->count; k++) own[k] = (Share){clusters->costs[k], ranks[k], -1};
  PetscCall(RouteCreate(comm, clusters->count, root, &route));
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
  for (PetscInt k = 0; k < clusters->count; k++) ranks[k] = (PetscMPIInt)own[k].rank;
  return 0;
}

static PetscErrorCode SumLoads(MPI_Comm comm, int size, const Clusters *clusters, const PetscMPIInt ranks[],
                               double loads[], double *greatest) {
  PetscCall(PetscArrayzero(loads, size));
  for (PetscInt k = 0; k < clusters->count; k++) loads[ranks[k]] += clusters->costs[k];
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, loads, size, MPI_DOUBLE, MPI_SUM, comm));
  *greatest = 0;
  for (int rank = 0; rank < size; rank++) *greatest = fmax(*greatest, loads[rank]);
  PetscCallMPI(MPI_Bcast(greatest, 1, MPI_DOUBLE, 0, comm)); /* all must branch alike */
  return 0;
}

static PetscErrorCode AssignCells(LacunaMesh mesh, int size, const double costs[], double nestLimit,
                                  PetscMPIInt cellRanks[], double *greatest) {
  SCOPED_BY(ClustersDestroy) Clusters clusters = {0};
  SCOPED PetscMPIInt *ranks = NULL;
  SCOPED double *loads = NULL;
  PetscCall(ClustersCreate(mesh, costs, nestLimit, clusterShare, &clusters));
  PetscCall(PetscCalloc1(clusters.count + 1, &ranks));
  PetscCall(PetscMalloc1(size, &loads));
  PetscCall(PartitionClusters(mesh, size, &clusters, ranks));
  PetscCall(SumLoads(mesh->comm, size, &clusters, ranks, loads, greatest));
  if (*greatest > evenEnough) {
    PetscCall(EvenOut(mesh->comm, size, &clusters, loads, ranks));
    PetscCall(SumLoads(mesh->comm, size, &clusters, ranks, loads, greatest));
  }
  for (PetscInt c = 0; c < mesh->cellCount; c++) cellRanks[c] = ranks[clusters.ofCell[c]];
  return 0;
}

/* Inclusions stay with the cells round them, unless parting them mends a poor balance. */
static PetscErrorCode ChooseRanks(LacunaMesh mesh, int size, const double given[], PetscMPIInt ranks[]) {
  SCOPED double *costs = NULL;
  SCOPED PetscMPIInt *parted = NULL;
  double greatest, greatestParted;
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &costs));
  PetscCall(NormaliseCosts(mesh, size, given, costs));
  PetscCall(AssignCells(mesh, size, costs, evenEnough, ranks, &greatest));
  if (greatest <= worthPartingNests) return 0;
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &parted));
  PetscCall(AssignCells(mesh, size, costs, 0, parted, &greatestParted));
  if (greatestParted < greatest - 1e-3) PetscCall(PetscArraycpy(ranks, parted, mesh->cellCount));
  return 0;
}

PetscErrorCode MeshPartition(LacunaMesh mesh, const double costs[], LacunaMesh *partitioned) {
  IN_PHASE(PHASE_PARTITION);
  int size;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &size));
  if (size == 1) {
    *partitioned = MeshReference(mesh);
    return 0;
  }
  SCOPED_BY(MeshRelease) LacunaMesh moved = NULL;
  SCOPED PetscMPIInt *ranks = NULL;
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &ranks));
  PetscCall(ChooseRanks(mesh, size, costs, ranks));
  PetscCall(LacunaMeshCreate(mesh->comm, &moved));
  PetscCall(MeshMove(mesh, mesh->cellCount, NULL, ranks, moved));
  PetscCall(MeshLinkCopies(moved));
  *partitioned = MeshReference(moved);
  return 0;
}
