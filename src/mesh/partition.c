/* Sharing the cells among the ranks: cut a Hilbert curve through them, or use the graph partitioner that the user
 * names; then even out, and move. */
#include "base/phase.h"
#include "mesh/clusters.h"
#include "mesh/even_out.h"
#include "mesh/move.h"
#include "mesh/places.h"
#include "mesh/topology.h"

/* The greatest load over the mean. */
static const double worthPartingNests = 1.05;
/* A cluster, or a run of cells along the curve, costs at most this share of a rank's load. */
static const double clusterShare = 1.0 / 200;
/* A square of n hexagons has about 8 sqrt(n) edges round it. A compact part has at most twice as many. */
static const double compactRim = 16;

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
#endif

static PetscErrorCode ChooseMethod(const char *type, MatPartitioning method) {
  REQUIRE(!MatPartitioningSetType(method, type), "-mat_partitioning_type %s: this PETSc has no such partitioner", type);
#if defined(PETSC_HAVE_PTSCOTCH)
  /* As in Debian's PETSc with 64-bit indices. */
  REQUIRE(strcmp(type, MATPARTITIONINGPTSCOTCH) != 0 || !SCOTCH_numSizeof ||
              SCOTCH_numSizeof() == (int)sizeof(PetscInt),
          "-mat_partitioning_type %s: this PETSc and its Scotch have indices of different sizes", type);
#endif
  return MatPartitioningSetFromOptions(method);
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

typedef struct {
  PetscInt place, arrival;
  double cost;
} CurveStop;

static int CompareStops(const void *first, const void *second) {
  const CurveStop *a = first, *b = second;
  return a->place != b->place ? (a->place > b->place) - (a->place < b->place)
                              : (a->arrival > b->arrival) - (a->arrival < b->arrival);
}

/* `stops` are this rank's part of the curve, in order. They are shared out in runs, of which there are at most a few
 * hundred for each rank, however large the mesh. */
static PetscErrorCode AssignStops(MPI_Comm comm, int size, PetscInt count, const CurveStop stops[], PetscMPIInt ranks[],
                                  double *greatest) {
  SCOPED PetscInt *runOf = NULL;
  SCOPED double *runCosts = NULL;
  SCOPED PetscMPIInt *runRanks = NULL;
  PetscInt runCount = 0;
  double total = 0, before;
  PetscCall(PetscMalloc1(count + 1, &runOf));
  PetscCall(PetscCalloc1(count + 1, &runCosts));
  PetscCall(PetscCalloc1(count + 1, &runRanks));
  for (PetscInt k = 0; k < count; k++) {
    runCount += !k || runCosts[runCount - 1] + stops[k].cost > clusterShare;
    runOf[k] = runCount - 1;
    runCosts[runOf[k]] += stops[k].cost;
    total += stops[k].cost;
  }
  PetscCallMPI(MPI_Scan(&total, &before, 1, MPI_DOUBLE, MPI_SUM, comm));
  before -= total;
  for (PetscInt run = 0; run < runCount; before += runCosts[run++])
    runRanks[run] = (PetscMPIInt)fmin(before + runCosts[run] / 2, size - 1);
  PetscCall(EvenOut(comm, runCount, runCosts, runRanks, greatest));
  for (PetscInt k = 0; k < count; k++) ranks[stops[k].arrival] = runRanks[runOf[k]];
  return 0;
}

static PetscErrorCode CutCurve(MPI_Comm comm, int size, const Clusters *clusters, PetscMPIInt ranks[],
                               double *greatest) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED uint64_t *keys = NULL;
  SCOPED CurveStop *own = NULL, *stops = NULL;
  SCOPED PetscMPIInt *stopRanks = NULL;
  PetscCall(PetscCalloc1(clusters->count + 1, &keys));
  PetscCall(PetscCalloc1(clusters->count + 1, &own));
  for (PetscInt k = 0; k < clusters->count; k++) {
    own[k] = (CurveStop){.place = clusters->places[k], .cost = clusters->costs[k]};
    keys[k] = (uint64_t)own[k].place;
  }
  PetscCall(RouteInOrder(comm, clusters->count, keys, &route));
  PetscCall(PetscCalloc1(route.receivedCount + 1, &stops));
  PetscCall(PetscCalloc1(route.receivedCount + 1, &stopRanks));
  PetscCall(RouteSend(&route, sizeof *own, own, stops));
  for (PetscInt k = 0; k < route.receivedCount; k++) stops[k].arrival = k;
  qsort(stops, (size_t)route.receivedCount, sizeof *stops, CompareStops);
  PetscCall(AssignStops(comm, size, route.receivedCount, stops, stopRanks, greatest));
  return RouteAnswer(&route, sizeof *ranks, stopRanks, ranks);
}

/* With hardly more clusters than ranks, cuts the curve instead. */
static PetscErrorCode PartitionGraph(LacunaMesh mesh, int size, const char *type, const Clusters *clusters,
                                     PetscMPIInt ranks[], double *greatest) {
  SCOPED_BY(PartitionerDestroy) Partitioner partitioner = {0};
  PetscInt total;
  PetscCallMPI(MPI_Allreduce(&clusters->count, &total, 1, MPIU_INT, MPI_SUM, mesh->comm));
  PetscCall(MatPartitioningCreate(mesh->comm, &partitioner.method));
  PetscCall(ChooseMethod(type, partitioner.method));
  if (total <= 2 * size) return CutCurve(mesh->comm, size, clusters, ranks, greatest);
  PetscCall(ClustersConnect(mesh, clusters, &partitioner.graph));
  PetscCall(ApplyMethod(&partitioner, clusters, fmin(200.0 * (double)total, 2e8) / size, ranks));
  return EvenOut(mesh->comm, clusters->count, clusters->costs, ranks, greatest);
}

/* `type` is the graph partitioner, or empty. */
static PetscErrorCode AssignCells(LacunaMesh mesh, int size, const char *type, const double costs[], double nestLimit,
                                  PetscMPIInt cellRanks[], double *greatest) {
  SCOPED_BY(ClustersDestroy) Clusters clusters = {0};
  SCOPED PetscMPIInt *ranks = NULL;
  PetscCall(ClustersCreate(mesh, costs, nestLimit, *type ? clusterShare : 0, &clusters));
  PetscCall(PetscCalloc1(clusters.count + 1, &ranks));
  PetscCall(*type ? PartitionGraph(mesh, size, type, &clusters, ranks, greatest)
                  : CutCurve(mesh->comm, size, &clusters, ranks, greatest));
  for (PetscInt c = 0; c < mesh->cellCount; c++) cellRanks[c] = ranks[clusters.ofCell[c]];
  return 0;
}

/* Inclusions stay with the cells round them, unless parting them mends a poor balance. */
static PetscErrorCode ChooseRanks(LacunaMesh mesh, int size, const char *type, const double costs[],
                                  PetscMPIInt ranks[]) {
  SCOPED PetscMPIInt *parted = NULL;
  double greatest = 0, greatestParted = 0;
  PetscCall(AssignCells(mesh, size, type, costs, EVEN_ENOUGH, ranks, &greatest));
  if (greatest <= worthPartingNests) return 0;
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &parted));
  PetscCall(AssignCells(mesh, size, type, costs, 0, parted, &greatestParted));
  if (greatestParted < greatest - 1e-3) PetscCall(PetscArraycpy(ranks, parted, mesh->cellCount));
  return 0;
}

/* Whether every rank's part is already light enough and compact. */
static PetscErrorCode IsWellShared(LacunaMesh mesh, const double costs[], int *well) {
  SCOPED int *uses = NULL;
  double load = 0, rim = 0;
  PetscCall(MeshCountUses(mesh, &uses));
  for (PetscInt c = 0; c < mesh->cellCount; c++) load += costs[c];
  for (PetscInt e = 0; e < mesh->edgeCount; e++) rim += uses[e] == 1 && !mesh->edges[e].boundary;
  *well = load <= EVEN_ENOUGH && rim <= compactRim * sqrt((double)mesh->cellCount);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, well, 1, MPI_INT, MPI_MIN, mesh->comm));
  return 0;
}

PetscErrorCode MeshPartition(LacunaMesh mesh, const double costs[], LacunaMesh *partitioned) {
  IN_PHASE(PHASE_PARTITION);
  int size;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &size));
  SCOPED_BY(MeshRelease) LacunaMesh moved = NULL;
  SCOPED PetscMPIInt *ranks = NULL;
  SCOPED double *loads = NULL;
  char type[64] = "";
  int stays = size == 1;
  if (!stays) {
    PetscCall(PetscOptionsGetString(NULL, NULL, "-mat_partitioning_type", type, sizeof type, NULL));
    PetscCall(PetscCalloc1(mesh->cellCount + 1, &loads));
    PetscCall(NormaliseCosts(mesh, size, costs, loads));
    if (!*type) PetscCall(IsWellShared(mesh, loads, &stays));
  }
  if (stays) {
    *partitioned = MeshReference(mesh);
    return 0;
  }
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &ranks));
  PetscCall(ChooseRanks(mesh, size, type, loads, ranks));
  PetscCall(LacunaMeshCreate(mesh->comm, &moved));
  PetscCall(MeshMove(mesh, mesh->cellCount, NULL, ranks, moved));
  PetscCall(MeshLinkCopies(moved));
  *partitioned = MeshReference(moved);
  return 0;
}
