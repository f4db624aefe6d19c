#include "io/hdf5_mesh_layout.h"
#include "io/scratch.h"
#include "mesh/move.h"
#include "mesher/cut/cut.h"
#include "support/sketch.h"

#include <signal.h>
#include <sys/resource.h>

#define MESH(name) SCOPED_BY(MeshRelease) LacunaMesh name = NULL
#define FIXTURE TEST_DIR "/io/hdf5/mesh-version-1"

typedef struct {
  char text[256];
} Path;

static bool IsRoot(void) {
  int rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  return rank == 0;
}

static Path Shared(const char *name) {
  Path path = {""};
  if (IsRoot()) (void)snprintf(path.text, sizeof path.text, "%s", ScratchPath(name));
  MPI_Bcast(path.text, sizeof path.text, MPI_CHAR, 0, PETSC_COMM_WORLD);
  return path;
}

static void Run(const char *command) {
  int succeeded = !IsRoot() || ScratchRun(command);
  MPI_Bcast(&succeeded, 1, MPI_INT, 0, PETSC_COMM_WORLD);
  assert_true(succeeded);
}

static PetscErrorCode Convert(const char *input, const char *const options[], const char *output) {
  MESH(mesh);
  MESH(spread);
  PetscCall(LoadWith(PETSC_COMM_WORLD, input, options, &mesh));
  PetscCall(MeshPartition(mesh, NULL, &spread));
  AssertLinked(spread);
  return LacunaMeshSave(spread, Shared(output).text);
}

static void AssertRoundTrip(const char *input, const char *const options[]) {
  ASSERT_OK(Convert(input, options, "direct.json"));
  ASSERT_OK(Convert(input, options, "stored.h5"));
  ASSERT_OK(Convert(Shared("stored.h5").text, NULL, "again.json"));
  Run("cmp direct.json again.json");
}

TEST(JsonToHdf5AndBackLosesNothing) {
  AssertRoundTrip(FIXTURE ".json", NULL);
  AssertRoundTrip(MESH_DIR "/eccentric-annulus.json", NULL);
  AssertRoundTrip("pegboard", (const char *[]){"size", "3,2", "periodic", "y", NULL});
  AssertRoundTrip("random", (const char *[]){"size", "60", "periodic", "x,y", "discs", "inclusions", NULL});
}

TEST(VersionOneStillLoads) {
  ASSERT_OK(Convert(FIXTURE ".json", NULL, "direct.json"));
  ASSERT_OK(Convert(FIXTURE ".h5", NULL, "again.json"));
  Run("cmp direct.json again.json");
}

/* With x = 2t - 1, the arch is (1 - x + (x^3 - x) / 8, 1 - x^2), which encloses 4/3 + 1/15. */
TEST(VersionTwoHoldsChebyshevCurves) {
  MESH(mesh);
  AssertRoundTrip(TEST_DIR "/io/hdf5/mesh-version-2.json", NULL);
  Run("grep -q '\"version\": 2' direct.json");
  ASSERT_OK(LoadWith(PETSC_COMM_WORLD, TEST_DIR "/io/hdf5/mesh-version-2.h5", NULL, &mesh));
  ASSERT_NEAR(mesh->area, 1.4, 1e-15);
}

TEST(TheFileDoesNotDependOnTheRanks) {
  ASSERT_OK(Convert(FIXTURE ".json", NULL, "all.h5"));
  if (IsRoot()) {
    MESH(alone);
    ASSERT_OK(LoadWith(PETSC_COMM_SELF, FIXTURE ".json", NULL, &alone));
    ASSERT_OK(LacunaMeshSave(alone, ScratchPath("alone.h5")));
  }
  Run("/usr/bin/python3 -c \"import h5py; a, b = (h5py.File(n)['mesh'] for n in ('all.h5', 'alone.h5'));"
      "assert list(a) == list(b) and all(a[k][...].tobytes() == b[k][...].tobytes() for k in a)\"");
}

TEST(EachRankReadsASlice) {
  MESH(mesh);
  int size;
  MPI_Comm_size(PETSC_COMM_WORLD, &size);
  ASSERT_OK(Convert("pegboard", (const char *[]){"size", "10,6", NULL}, "board.h5"));
  ASSERT_OK(LoadWith(PETSC_COMM_WORLD, Shared("board.h5").text, (const char *[]){"periodic", "x", NULL}, &mesh));
  assert_true(mesh->cellCount <= 60 / size + 1 && mesh->periodic[0]);
  AssertLinked(mesh);
}

static PetscErrorCode TryLoading(const char *name) {
  MESH(mesh);
  return LoadWith(PETSC_COMM_WORLD, Shared(name).text, NULL, &mesh);
}

static hid_t OpenCopy(void) {
  assert_true(ScratchRun("cp good.h5 bad.h5"));
  return H5Fopen(ScratchPath("bad.h5"), H5F_ACC_RDWR, H5P_DEFAULT);
}

/* Loads a copy of good.h5 with one number changed. */
static PetscErrorCode TryEdited(const char *name, int index, double value) {
  if (IsRoot()) {
    double values[256];
    const hid_t file = OpenCopy(), dataset = H5Dopen2(file, name, H5P_DEFAULT);
    assert_true(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    values[index] = value;
    assert_true(H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    assert_true(H5Dclose(dataset) >= 0 && H5Fclose(file) >= 0);
  }
  return TryLoading("bad.h5");
}

/* Three triangles apart from each other, the second with a hole. */
static void WriteGoodFile(void) {
  MESH(mesh);
  ASSERT_OK(Sketch("p 0 0 1 0 0 1 v 2 0 3 0 2 1 l 3 4 5 3 o 2.2 .2 .1 c 3 4 5 6 p 4 0 5 0 4 1", NULL, &mesh));
  ASSERT_OK(LacunaMeshSave(mesh, Shared("good.h5").text));
}

TEST(LyingNumbersAreRefused) {
  WriteGoodFile();
  ASSERT_OK(TryEdited("mesh/vertices", 0, 0));
  ASSERT_REFUSED(TryEdited("mesh/vertices", 0, 0.001), "checksum");
  ASSERT_REFUSED(TryEdited("mesh/vertices", 16, NAN), "vertex 8");
  ASSERT_REFUSED(TryEdited("mesh/edges", 0, 1e12), "of mesh/vertices");
  ASSERT_REFUSED(TryEdited("mesh/edges", 0, -1), "out of range");
  ASSERT_REFUSED(TryEdited("mesh/edges", 2, 99), "out of range");
  ASSERT_REFUSED(TryEdited("mesh/edges", 2, 4), "formulas");
  ASSERT_REFUSED(TryEdited("mesh/edges", 2, 5), "edge 0");
  ASSERT_REFUSED(TryEdited("mesh/edges", 3, 99), "out of range");
  ASSERT_REFUSED(TryEdited("mesh/cell_edges", 9, -5), "row -5");
  ASSERT_REFUSED(TryEdited("mesh/cell_edges", 9, 0), "no cell has edge");
  ASSERT_REFUSED(TryEdited("mesh/cell_edges_starts", 3, 2e9), "too few rows");
  ASSERT_REFUSED(TryEdited("mesh/cell_edges_starts", 1, 9), "ascend");
  ASSERT_REFUSED(TryEdited("mesh/cell_regions", 2, 1), "region 1");
  ASSERT_REFUSED(TryEdited("mesh/box", 2, -1), "mesh/box");
}

TEST(StoredMeshesAreValidated) {
  WriteGoodFile();
  ASSERT_REFUSED(TryEdited("mesh/edges", 0, 2), "open loop");
  ASSERT_REFUSED(TryEdited("mesh/edge_values", 2, 0.3), "hole");
  ASSERT_REFUSED(TryEdited("mesh/vertices", 4, 9), "overlap");
}

TEST(AFineSlitThatWasCutLoadsAgain) {
  MESH(mesh);
  MESH(cut);
  ASSERT_OK(Sketch("p -1 -2 2 -2 2 2 -1 2 -1 1e-5 1 0 -1 -1e-5", NULL, &mesh));
  ASSERT_OK(MeshCut(mesh, &(CutOptions){0}, &cut, NULL));
  ASSERT_OK(LacunaMeshSave(cut, Shared("slit.h5").text));
  ASSERT_OK(TryLoading("slit.h5"));
  Run("/usr/bin/python3 -c \"import h5py; del h5py.File('slit.h5', 'a')['mesh/checksum']\"");
  ASSERT_REFUSED(TryLoading("slit.h5"), "crack");
}

TEST(NewerAndOversizedFilesAreRefused) {
  WriteGoodFile();
  if (IsRoot()) {
    const hid_t file = OpenCopy(), group = H5Gopen2(file, "mesh", H5P_DEFAULT);
    const hid_t version = H5Aopen(group, "version", H5P_DEFAULT);
    assert_true(H5Awrite(version, H5T_NATIVE_INT, &(int){MESH_VERSION + 1}) >= 0);
    assert_true(H5Aclose(version) >= 0 && H5Gclose(group) >= 0 && H5Fclose(file) >= 0);
  }
  ASSERT_REFUSED(TryLoading("bad.h5"), "newer Lacuna");
  if (IsRoot()) {
    const hid_t file = OpenCopy(), space = H5Screate_simple(1, &(hsize_t){2000000000}, NULL);
    assert_true(H5Ldelete(file, "mesh/cell_regions", H5P_DEFAULT) >= 0);
    const hid_t huge =
        H5Dcreate2(file, "mesh/cell_regions", H5T_STD_I32LE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    assert_true(H5Dclose(huge) >= 0 && H5Sclose(space) >= 0 && H5Fclose(file) >= 0);
  }
  ASSERT_REFUSED(TryLoading("bad.h5"), "claims 8000000000 bytes");
}

TEST(TruncatedAndForeignFilesAreRefused) {
  WriteGoodFile();
  Run("head -c -40 good.h5 > cut.h5 && echo x,y,r > text.h5");
  if (IsRoot()) assert_true(H5Fclose(H5Fcreate(ScratchPath("other.h5"), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT)) >= 0);
  ASSERT_REFUSED(TryLoading("cut.h5"), "truncated");
  ASSERT_REFUSED(TryLoading("text.h5"), "not an HDF5 file");
  ASSERT_REFUSED(TryLoading("other.h5"), "expected the format");
  ASSERT_REFUSED(TryLoading("absent.h5"), "cannot be read");
}

TEST(AFullDiskLeavesTheEarlierFile) {
  MESH(mesh);
  struct rlimit before, limit;
  WriteGoodFile();
  ASSERT_OK(LoadWith(PETSC_COMM_WORLD, "pegboard", (const char *[]){"size", "60", NULL}, &mesh));
  assert_int_equal(getrlimit(RLIMIT_FSIZE, &before), 0);
  limit = (struct rlimit){400000, before.rlim_max};
  assert_true(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && setrlimit(RLIMIT_FSIZE, &limit) == 0);
  const PetscErrorCode code = LacunaMeshSave(mesh, Shared("good.h5").text);
  assert_int_equal(setrlimit(RLIMIT_FSIZE, &before), 0);
  assert_int_equal(code, PETSC_ERR_FILE_WRITE);
  Run("test $(ls -A | grep -c good) = 1");
  MeshRelease(&mesh);
  ASSERT_OK(LoadWith(PETSC_COMM_WORLD, Shared("good.h5").text, NULL, &mesh));
  assert_int_equal(mesh->globalCellCount, 3);
}

TEST_MAIN(cmocka_unit_test(AFineSlitThatWasCutLoadsAgain), cmocka_unit_test(JsonToHdf5AndBackLosesNothing),
          cmocka_unit_test(VersionOneStillLoads), cmocka_unit_test(VersionTwoHoldsChebyshevCurves),
          cmocka_unit_test(TheFileDoesNotDependOnTheRanks), cmocka_unit_test(EachRankReadsASlice),
          cmocka_unit_test(LyingNumbersAreRefused), cmocka_unit_test(StoredMeshesAreValidated),
          cmocka_unit_test(NewerAndOversizedFilesAreRefused), cmocka_unit_test(TruncatedAndForeignFilesAreRefused),
          cmocka_unit_test(AFullDiskLeavesTheEarlierFile))
