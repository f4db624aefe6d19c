#include "mesh/clusters.h"

#include "mesh/move.h"
#include "mesh/topology.h"

enum { MOST_MEMBERS = 16 };

/* A nest is a cell with those inside its holes, and is named by the outermost. */
typedef struct {
  LacunaMesh mesh;
  PetscInt *pairs; /* for each edge, the exclusive or of 1 + each of its local cells */
  PetscInt *nests;
  double *nestCosts;
} Nesting;

/* The local cell across an edge, or -1. */
static PetscInt Across(const Nesting *nesting, PetscInt cell, PetscInt edge) {
  return (nesting->pairs[edge] ^ (cell + 1)) - 1;
}

static void FindNests(const Nesting *nesting, const double costs[], double limit) {
  LacunaMesh mesh = nesting->mesh;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = 0; k < shape.sideCount; k++) nesting->pairs[shape.sides[k].edge] ^= c + 1;
    nesting->nests[c] = c;
    nesting->nestCosts[c] = costs[c];
  }
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = ShapeLoopEnd(&shape, 0); k < shape.sideCount; k++) {
      const PetscInt filling = Across(nesting, c, shape.sides[k].edge);
      if (filling < 0) continue;
      const PetscInt outer = SetFind(nesting->nests, c), inner = SetFind(nesting->nests, filling);
      if (outer == inner || nesting->nestCosts[outer] + nesting->nestCosts[inner] > limit) continue;
      nesting->nests[inner] = outer;
      nesting->nestCosts[outer] += nesting->nestCosts[inner];
    }
  }
}

/* Gathers nests breadth first from `seed` into a new cluster. */
static void Grow(const Nesting *nesting, PetscInt seed, double limit, Clusters *clusters) {
  PetscInt members[MOST_MEMBERS] = {seed};
  int memberCount = 1;
  double cost = nesting->nestCosts[seed];
  clusters->ofCell[seed] = clusters->count;
  for (int m = 0; m < memberCount; m++) {
    const Shape shape = MeshShape(nesting->mesh, members[m]);
    for (int k = 0; k < shape.sideCount && memberCount < MOST_MEMBERS; k++) {
      const PetscInt neighbour = Across(nesting, members[m], shape.sides[k].edge);
      if (neighbour < 0) continue;
      const PetscInt nest = SetFind(nesting->nests, neighbour);
      if (clusters->ofCell[nest] >= 0 || cost + nesting->nestCosts[nest] > limit) continue;
      clusters->ofCell[nest] = clusters->count;
      cost += nesting->nestCosts[nest];
      members[memberCount++] = nest;
    }
  }
  clusters->places[clusters->count] = MeshCellPlace(nesting->mesh, seed);
  clusters->costs[clusters->count++] = cost;
}

PetscErrorCode ClustersCreate(LacunaMesh mesh, const double costs[], double nestLimit, double limit,
                              Clusters *clusters) {
  SCOPED PetscInt *pairs = NULL;
  SCOPED PetscInt *nests = NULL;
  SCOPED double *nestCosts = NULL;
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &pairs));
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &nests));
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &nestCosts));
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &clusters->ofCell));
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &clusters->places));
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &clusters->costs));
  const Nesting nesting = {mesh, pairs, nests, nestCosts};
  FindNests(&nesting, costs, nestLimit);
  clusters->count = 0;
  for (PetscInt c = 0; c < mesh->cellCount; c++) clusters->ofCell[c] = -1;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const PetscInt nest = SetFind(nests, c);
    if (clusters->ofCell[nest] < 0) Grow(&nesting, nest, limit, clusters);
    clusters->ofCell[c] = clusters->ofCell[nest];
  }
  return 0;
}

void ClustersDestroy(Clusters *clusters) {
  (void)PetscFree(clusters->ofCell);
  (void)PetscFree(clusters->places);
  (void)PetscFree(clusters->costs);
}

/* The global numbers of the clusters on the two sides of an edge, in a form that MPI_MAX combines. They are doubles
 * because PetscSF takes two 64-bit integers for a pair that only MPI_MAXLOC combines. */
typedef struct {
  double greater, negatedLesser;
} EdgeClusters;

static PetscErrorCode FindFlanks(LacunaMesh mesh, const Clusters *clusters, PetscInt first, EdgeClusters flanks[]) {
  for (PetscInt e = 0; e < mesh->edgeCount; e++) flanks[e] = (EdgeClusters){-1, -INFINITY};
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    const double own = (double)(first + clusters->ofCell[c]);
    for (int k = 0; k < shape.sideCount; k++) {
      EdgeClusters *both = &flanks[shape.sides[k].edge];
      *both = (EdgeClusters){PetscMax(both->greater, own), PetscMax(both->negatedLesser, -own)};
    }
  }
  return MeshShare(mesh->edgeCopies, MPI_DOUBLE, 2, MPI_MAX, flanks);
}

/* For each side that parts two clusters, advances next[cluster], and there writes the other one if there are columns.
 */
static void ListNeighbours(LacunaMesh mesh, const Clusters *clusters, PetscInt first, const EdgeClusters flanks[],
                           PetscInt next[], PetscInt columns[]) {
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    const PetscInt own = clusters->ofCell[c];
    for (int k = 0; k < shape.sideCount; k++) {
      const EdgeClusters both = flanks[shape.sides[k].edge];
      if (both.greater == -both.negatedLesser) continue;
      if (columns) columns[next[own]] = (PetscInt)(both.greater - both.negatedLesser) - (first + own);
      next[own]++;
    }
  }
}

PetscErrorCode ClustersConnect(LacunaMesh mesh, const Clusters *clusters, Mat *graph) {
  PetscInt end, total;
  PetscCallMPI(MPI_Scan(&clusters->count, &end, 1, MPIU_INT, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(&clusters->count, &total, 1, MPIU_INT, MPI_SUM, mesh->comm));
  const PetscInt count = clusters->count, first = end - count;
  SCOPED EdgeClusters *flanks = NULL;
  SCOPED PetscInt *starts = NULL;
  SCOPED PetscInt *columns = NULL;
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &flanks));
  PetscCall(PetscCalloc1(count + 2, &starts));
  PetscCall(FindFlanks(mesh, clusters, first, flanks));
  ListNeighbours(mesh, clusters, first, flanks, starts + 2, NULL);
  for (PetscInt k = 0; k < count; k++) starts[k + 2] += starts[k + 1];
  PetscCall(PetscCalloc1(starts[count + 1] + 1, &columns));
  ListNeighbours(mesh, clusters, first, flanks, starts + 1, columns);
  for (PetscInt k = 0, from = 0; k < count; k++) {
    const PetscInt next = starts[k + 1];
    PetscInt length = next - from;
    PetscCall(PetscSortRemoveDupsInt(&length, columns + from));
    memmove(columns + starts[k], columns + from, (size_t)length * sizeof(PetscInt));
    starts[k + 1] = starts[k] + length;
    from = next;
  }
  PetscCall(MatCreateMPIAdj(mesh->comm, count, total, starts, columns, NULL, graph));
  starts = columns = NULL; /* the matrix owns them */
  return 0;
}
