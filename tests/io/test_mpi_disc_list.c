#include "support/disc_meshes.h"

#include <unistd.h>

/* Only rank 0 has the file. */
static PetscErrorCode LoadText(LacunaMesh mesh, const char *text) {
  char path[] = "/tmp/lacuna-discs-XXXXXX.csv";
  int rank;
  MPI_Comm_rank(mesh->comm, &rank);
  if (rank == 0) {
    const int file = mkstemps(path, 4);
    assert_int_equal(write(file, text, strlen(text)), strlen(text));
    close(file);
  }
  const PetscErrorCode code = LacunaMeshLoad(mesh, path);
  if (rank == 0) unlink(path);
  return code;
}

static int CountCircles(LacunaMesh mesh, double x, double y, double radius) {
  int count = 0;
  for (PetscInt k = 0; k < mesh->edgeCount; k++) {
    const Curve *curve = &mesh->curves[k];
    count += curve->closed && curve->anchors[0] == PointAt(x, y) && curve->values[2] == radius;
  }
  MPI_Allreduce(MPI_IN_PLACE, &count, 1, MPI_INT, MPI_SUM, mesh->comm);
  return count;
}

TEST(SampleListsGiveACellForEachDisc) {
  SCOPED_MESH plate = MeshLoaded(PETSC_COMM_WORLD, MESH_DIR "/discs-16.csv", "");
  SCOPED_MESH fibres = MeshLoaded(PETSC_COMM_WORLD, MESH_DIR "/discs-256.csv", "discs inclusions");
  assert_int_equal(plate->globalCellCount, 16);
  assert_int_equal(fibres->globalCellCount, 512);
  ASSERT_NEAR(plate->area, 0.65, 1e-8);
  AssertMeshIsSound(fibres, RegionArea(fibres, "inclusions"));
  ASSERT_NEAR(RegionArea(fibres, "inclusions"), 0.35, 1e-8);
}

TEST(EveryFormGivesTheSameDiscs) {
  static const char *const forms[][2] = {
      {"", "x,y,r\n0.25,0.3,0.125\n0.7,0.6,0.125\n"},
      {"", "0.25 0.3 0.125\n0.7 0.6 0.125"},
      {"", "0.25,0.3,0.125,9\n0.7,0.6,0.125,9"},
      {"", "2\n0.25 0.3 0.125\n0.7 0.6 0.125"},
      {"", "id,Radius,note,Y,X\n1,0.125,a,0.3,0.25\n2,0.125,b,0.6,0.7\n"},
      {"", "\xef\xbb\xbfPlate\r\nx;y;Diameter\r\n0,25;0,3;0,25\r\n\r\n# next\r\n0,7;0,6;0,25\r\n"},
      {"", "x\ty\td\tr\n\"0.25\"\t3.0D-1\t0.25\t0.125\n0.7\t0.6\t0.25\t0.125\n"},
      {"radius_scale 0.25", "x,y,r\n0.25,0.3,0.5\n0.7,0.6,0.5\n"},
      {"radius 0.125", "y,x\n0.3,0.25\n0.6,0.7\n"},
      {"radius 0.125", "2 1.0\n0.25 0.3\n0.7 0.6\n"},
  };
  for (size_t k = 0; k < sizeof forms / sizeof forms[0]; k++) {
    SCOPED_MESH mesh = MeshWithOptions(PETSC_COMM_WORLD, forms[k][0]);
    ASSERT_OK(LoadText(mesh, forms[k][1]));
    assert_int_equal(mesh->globalCellCount, 2);
    assert_int_equal(CountCircles(mesh, 0.25, 0.3, 0.125), 1);
    assert_int_equal(CountCircles(mesh, 0.7, 0.6, 0.125), 1);
  }
}

TEST(RegionsMakeMaterialsAndHoles) {
  static const char *const forms[] = {
      "x,y,r,Region\n.2,.2,.1,glass\n.8,.2,.1,Glass\n.2,.8,.15,HOLE\n.8,.8,.05,2\n.5,.5,.12,\n",
      ".2,.2,.1,glass\n.8,.2,.1,Glass\n.2,.8,.15,HOLE\n.8,.8,.05,2\n.5,.5,.12\n"};
  for (int k = 0; k < 2; k++) {
    SCOPED_MESH mesh = MeshWithOptions(PETSC_COMM_WORLD, k ? "discs inclusions" : "");
    ASSERT_OK(LoadText(mesh, forms[k]));
    assert_int_equal(mesh->globalCellCount, 8 + k);
    ASSERT_NEAR(RegionArea(mesh, "glass"), 0.02 * PETSC_PI, 1e-14);
    ASSERT_NEAR(RegionArea(mesh, "2"), 0.0025 * PETSC_PI, 1e-14);
    ASSERT_NEAR(RegionArea(mesh, "inclusions"), k * 0.0144 * PETSC_PI, 1e-14);
    ASSERT_NEAR(mesh->area, 1 - (0.0225 + !k * 0.0144) * PETSC_PI, 1e-14);
  }
}

TEST(BadListsAreRefusedWithTheirLines) {
  static const char *const cases[][3] = {
      {"", "", "no discs"},
      {"", "x,y,r\n", "no discs"},
      {"", "x,z,r\n.5,.5,.1\n", "line 1: expected a header that names the columns x, y and r (or d), but found no y"},
      {"", "x,y\n.5,.5\n", "line 1: expected the columns x, y and r (or d), but found no radius; -radius R"},
      {"", "\n.5 .5\n", "line 2: expected the columns x, y and r (or d), but found no radius"},
      {"radius 0.1", "x,y,r\n.5,.5,.1\n", "-radius does not apply"},
      {"", "x,y,r\n.2,.2,.1\n.5,.5,0\n", "line 3: expected a positive radius"},
      {"", "x,y,r\n.2,.2,.1\n.5,half,.1\n", "line 3: expected a number for y"},
      {"", "x,y,r\n.2,.2,.1\n.5,.5\n", "line 3: expected a number for the radius"},
      {"", "x,y,r,d\n.2,.2,.1,.3\n", "line 2: expected the diameter 0.3 to be twice the radius"},
      {"", "x,y,r\n.2,.2,1e200\n", "line 2: expected lengths below"},
      {"", "# two\nx,y,r\n.2,.2,.1\n\n.3,.2,.1\n", "lines 3 and 5 overlap"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
    SCOPED_MESH mesh = MeshWithOptions(PETSC_COMM_WORLD, cases[k][0]);
    ASSERT_REFUSED(LoadText(mesh, cases[k][1]), cases[k][2]);
  }
}

enum { LONG_SIDE = 50 };

/* A lattice in a scrambled order, with a title, comments, and a region that only late rows have. `row` replaces the row
 * on line 2000, and all ranks see the file. */
static PetscErrorCode LoadLongList(LacunaMesh mesh, const char *row) {
  enum { COUNT = LONG_SIDE * LONG_SIDE, ODD_LINE = 2000 };
  char path[] = "/tmp/lacuna-discs-XXXXXX.csv";
  int rank;
  MPI_Comm_rank(mesh->comm, &rank);
  if (rank == 0) {
    FILE *file = fdopen(mkstemps(path, 4), "w");
    assert_true(fprintf(file, "Fibres\r\nx;y;r;region\r\n") > 0);
    for (int k = 0, line = 3; k < COUNT; k++, line++) {
      const int site = k * 997 % COUNT, i = site % LONG_SIDE, j = site / LONG_SIDE;
      if (k % 700 == 1) line += 2, assert_true(fprintf(file, "# more\r\n\r\n") > 0);
      if (line == ODD_LINE && row) assert_true(fprintf(file, "%s\r\n", row) > 0);
      assert_true(fprintf(file, "%.15f;%.15f;0.005;%s\r\n", (i + 0.5) / LONG_SIDE, (j + 0.5) / LONG_SIDE,
                          k < 1800   ? "hole"
                          : k < 2200 ? "glass"
                          : k < 2400 ? "carbon"
                                     : "Glass") > 0);
    }
    assert_int_equal(fclose(file), 0);
  }
  MPI_Bcast(path, sizeof path, MPI_CHAR, 0, mesh->comm);
  const PetscErrorCode code = LacunaMeshLoad(mesh, path);
  if (rank == 0) unlink(path);
  return code;
}

TEST(ALongListIsTheSameOnAnyRanks) {
  SCOPED_MESH mesh = MeshWithOptions(PETSC_COMM_WORLD, "");
  SCOPED_MESH whole = MeshWithOptions(PETSC_COMM_SELF, "");
  ASSERT_OK(LoadLongList(mesh, NULL));
  ASSERT_OK(LoadLongList(whole, NULL));
  AssertSameCells(mesh, whole);
  assert_int_equal(mesh->regions.count, 3);
  assert_string_equal(mesh->regions.names[1], "glass");
  ASSERT_NEAR(RegionArea(mesh, "glass"), 500 * 25e-6 * PETSC_PI, 1e-13);
  ASSERT_NEAR(RegionArea(mesh, "carbon"), 200 * 25e-6 * PETSC_PI, 1e-13);
}

TEST(AFaultLateInALongListHasItsLine) {
  static const char *const cases[][2] = {{"0.5;0.5;oops", "line 2000: expected a number for the radius"},
                                         {"0,5;0,5;0,001", "a point on line 3 and another has a comma on line 2000"},
                                         {"0.012;0.01;0.005", "lines 3 and 2000 overlap"},
                                         {"3;0.5;0.005", "line 2000, at (3, 0.5), lies outside"}};
  for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
    SCOPED_MESH mesh = MeshWithOptions(PETSC_COMM_WORLD, "");
    ASSERT_REFUSED(LoadLongList(mesh, cases[k][0]), cases[k][1]);
  }
}

TEST_MAIN(cmocka_unit_test(ALongListIsTheSameOnAnyRanks), cmocka_unit_test(AFaultLateInALongListHasItsLine),
          cmocka_unit_test(SampleListsGiveACellForEachDisc), cmocka_unit_test(EveryFormGivesTheSameDiscs),
          cmocka_unit_test(RegionsMakeMaterialsAndHoles), cmocka_unit_test(BadListsAreRefusedWithTheirLines))
