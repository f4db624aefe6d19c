#include "base/exchange.h"
#include "io/hdf5_mesh_layout.h"
#include "mesh/move.h"
#include "mesh/topology.h"
#include "support/sketch.h"
#include "support/testing.h"

static int World(int (*query)(MPI_Comm, int *)) {
  int answer;
  query(PETSC_COMM_WORLD, &answer);
  return answer;
}

static double Reduced(double value, MPI_Op op) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, op, PETSC_COMM_WORLD);
  return value;
}

static double Imbalance(double load) {
  return Reduced(load, MPI_MAX) * World(MPI_Comm_size) / Reduced(load, MPI_SUM);
}

/* Mostly 1 to 4, but 30 for one cell in 16. */
static double MixedCost(const Cell *cell) {
  const uint64_t draw = Scramble((uint64_t)cell->id + 1);
  return draw % 16 == 0 ? 30 : 1 + (double)(draw >> 62);
}

static void AssertSameMesh(LacunaMesh a, LacunaMesh b) {
  int checksums[2], vertices[2], edges[2];
  for (int k = 0; k < 2; k++) {
    ASSERT_OK(Hdf5MeshChecksum(k ? a : b, &checksums[k]));
    CountMasters(k ? a : b, &vertices[k], &edges[k]);
  }
  assert_int_equal(checksums[0], checksums[1]);
  assert_int_equal(vertices[0], vertices[1]);
  assert_int_equal(edges[0], edges[1]);
  AssertLinked(b);
}

static LacunaMesh Partitioned(const char *input, const char *const options[]) {
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  SCOPED double *costs = NULL;
  LacunaMesh spread = NULL;
  ASSERT_OK(LoadWith(PETSC_COMM_WORLD, input, options, &mesh));
  ASSERT_OK(PetscMalloc1(mesh->cellCount + 1, &costs));
  for (PetscInt c = 0; c < mesh->cellCount; c++) costs[c] = MixedCost(&mesh->cells[c]);
  ASSERT_OK(MeshPartition(mesh, costs, &spread));
  AssertSameMesh(mesh, spread);
  return spread;
}

static void AssertBalanced(LacunaMesh mesh) {
  double load = 0;
  for (PetscInt c = 0; c < mesh->cellCount; c++) load += MixedCost(&mesh->cells[c]);
  ASSERT_NEAR(Imbalance(load), 1, 0.05);
}

TEST(MixedCostsBalanceAndInclusionsStayInTheirCells) {
  const char *const options[] = {"size", "2000", "discs", "inclusions", "periodic", "x,y", NULL};
  SCOPED_BY(MeshRelease) LacunaMesh mesh = Partitioned("random", options);
  SCOPED int *uses = NULL;
  AssertBalanced(mesh);
  ASSERT_OK(MeshCountUses(mesh, &uses));
  double cut = 0;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    if (mesh->curves[e].closed) assert_int_equal(uses[e], 2);
    cut += uses[e] == 1 && !mesh->edges[e].periodic;
  }
  /* A square of n hexagons has about 8 sqrt(n) edges round it. */
  const int size = World(MPI_Comm_size);
  assert_true(Reduced(cut, MPI_SUM) / size < 2 * 8 * sqrt(2000.0 / size));
}

TEST(AnyCurveSurvivesTheMove) {
  SCOPED_BY(MeshRelease) LacunaMesh mesh = Partitioned(MESH_DIR "/pacman-ghost.json", NULL);
  ASSERT_NEAR(SummaryNumber(mesh, "regions.domain.area"), 4, 1e-12);
  assert_true(Reduced(mesh->cellCount > 0, MPI_SUM) > 1 || World(MPI_Comm_size) == 1);
}

TEST(RanksMayOutnumberCells) {
  SCOPED_BY(MeshRelease) LacunaMesh one = Partitioned(MESH_DIR "/eccentric-annulus.json", NULL);
  SCOPED_BY(MeshRelease) LacunaMesh two = Partitioned(MESH_DIR "/fibre-cell.json", NULL);
  ASSERT_NEAR(Reduced(one->cellCount, MPI_SUM), 1, 0);
  ASSERT_NEAR(Reduced(two->cellCount, MPI_SUM), 2, 0);
}

TEST(CellsWithNoNeighboursAreShared) {
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  SCOPED_BY(MeshRelease) LacunaMesh spread = NULL;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (PetscInt k = 0; k < 24 * World(MPI_Comm_size); k++) {
    ASSERT_OK(LacunaMeshAddEdge(mesh, "circle", NULL, 3, (double[]){(double)k, 0, 0.4}, NULL));
    ASSERT_OK(LacunaMeshAddCell(mesh, 1, &k, NULL));
  }
  ASSERT_OK(LacunaMeshSetUp(mesh));
  ASSERT_OK(MeshPartition(mesh, NULL, &spread));
  assert_int_equal(spread->cellCount, 24);
}

TEST(AMeshThatIsWellSharedIsNotCopied) {
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  SCOPED_BY(MeshRelease) LacunaMesh spread = NULL;
  ASSERT_OK(LoadWith(PETSC_COMM_WORLD, "pegboard", (const char *[]){"size", "30,20", NULL}, &mesh));
  ASSERT_OK(MeshPartition(mesh, NULL, &spread));
  assert_ptr_equal(spread, mesh);
}

TEST(ThePartitionerCanBeChosen) {
  ASSERT_OK(PetscOptionsSetValue(NULL, "-mat_partitioning_type", "average"));
  SCOPED_BY(MeshRelease) LacunaMesh mesh = Partitioned("pegboard", (const char *[]){"size", "40,30", NULL});
  AssertBalanced(mesh);
  if (World(MPI_Comm_size) > 1) {
    LacunaMesh again = NULL;
    ASSERT_OK(PetscOptionsSetValue(NULL, "-mat_partitioning_type", "none_such"));
    ASSERT_REFUSED(MeshPartition(mesh, NULL, &again), "none_such");
  }
  ASSERT_OK(PetscOptionsClearValue(NULL, "-mat_partitioning_type"));
}

TEST(ItemsArriveInOrderOfSender) {
  const int rank = World(MPI_Comm_rank), size = World(MPI_Comm_size), items[] = {2 * rank, -1, 2 * rank + 1};
  SCOPED int *received = NULL;
  PetscInt count;
  ASSERT_OK(ExchangeItems(PETSC_COMM_WORLD, sizeof(int), 3, (PetscMPIInt[]){size - 1, 0, size - 1}, items, &count,
                          &received));
  int next = 0;
  for (PetscInt k = 0; k < count; k++)
    if (received[k] >= 0) assert_int_equal(received[k], next++);
  assert_int_equal(next, rank == size - 1 ? 2 * size : 0);
  assert_int_equal(count - next, rank == 0 ? size : 0);
}

TEST(RowsAreFetchedById) {
  const PetscInt rank = World(MPI_Comm_rank), size = World(MPI_Comm_size), next = (rank + 1) % size;
  char bytes[] = {'a', 'b', 'c', (char)rank};
  const Rows offered = {2, (size_t[]){0, 3, 4}, bytes};
  SCOPED_BY(RowsDestroy) Rows fetched = {0};
  ASSERT_OK(ExchangeRows(PETSC_COMM_WORLD, size + 2, (PetscInt[]){size, rank}, &offered, 3,
                         (PetscInt[]){size, size + 1, next}, &fetched));
  assert_memory_equal(fetched.starts, ((size_t[]){0, 3, 3, 4}), 4 * sizeof(size_t));
  assert_memory_equal(fetched.bytes, ((char[]){'a', 'b', 'c', (char)next}), 4);
}

TEST_MAIN(cmocka_unit_test(MixedCostsBalanceAndInclusionsStayInTheirCells), cmocka_unit_test(AnyCurveSurvivesTheMove),
          cmocka_unit_test(RanksMayOutnumberCells), cmocka_unit_test(CellsWithNoNeighboursAreShared),
          cmocka_unit_test(AMeshThatIsWellSharedIsNotCopied), cmocka_unit_test(ThePartitionerCanBeChosen),
          cmocka_unit_test(ItemsArriveInOrderOfSender), cmocka_unit_test(RowsAreFetchedById))
