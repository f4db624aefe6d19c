#include "mesher/discs/packing.h"
#include "support/disc_meshes.h"

static int CountEdgesLike(LacunaMesh mesh, const Curve *curve, const char *label) {
  int count = 0;
  for (PetscInt k = 0; k < mesh->edgeCount; k++) {
    const Curve *other = &mesh->curves[k];
    const bool forward = other->anchors[0] == curve->anchors[0];
    if (other->anchors[!forward] != curve->anchors[0] || other->anchors[forward] != curve->anchors[1]) continue;
    if (curve->closed && other->values[2] != curve->values[2]) continue;
    count += strcmp(label, mesh->edges[k].label < 0 ? "" : mesh->labels.names[mesh->edges[k].label]) == 0;
  }
  return count;
}

TEST(PegboardMatchesItsFile) {
  SCOPED_MESH file = MeshLoaded(PETSC_COMM_SELF, MESH_DIR "/pegboard-4.json", "");
  SCOPED_MESH mesh = MeshLoaded(PETSC_COMM_SELF, "pegboard", "size 4,4 discs inclusions");
  assert_int_equal(mesh->cellCount, file->cellCount);
  assert_int_equal(mesh->edgeCount, file->edgeCount);
  assert_int_equal(mesh->vertexCount, file->vertexCount);
  for (PetscInt k = 0; k < file->edgeCount; k++) {
    const int label = file->edges[k].label;
    const char *inner = file->curves[k].closed ? "interfaces" : "";
    assert_int_equal(CountEdgesLike(mesh, &file->curves[k], label < 0 ? inner : file->labels.names[label]), 1);
  }
}

TEST(PlainTilesAreTranslatesInOneOrder) {
  static const double corners[4][2] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
  SCOPED_MESH mesh = MeshLoaded(PETSC_COMM_WORLD, "pegboard", "size 7,3 radius 0.4999 periodic y");
  assert_true(mesh->box.low == 0 && mesh->box.high == PointAt(1, 3.0 / 7));
  AssertMeshIsSound(mesh, 21 * PETSC_PI * pow(0.4999 / 7, 2));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (int k = 0; k < 4; k++) {
      const Point offset = SideStart(&shape, k) - ShapeCurve(&shape, 4)->anchors[0];
      ASSERT_NEAR(Length(offset - PointAt(corners[k][0], corners[k][1]) / 14), 0, 1e-15);
      assert_int_equal(shape.sides[k].reversed, k >= 2);
    }
  }
}

TEST(JitterMakesEveryTileDifferentAndKeepsTheDomain) {
  static const char *const options[] = {"size 9,9 jitter 0.2", "size 9,9 jitter 0.2 seed 7 periodic x,y"};
  for (int k = 0; k < 2; k++) {
    SCOPED_MESH mesh = MeshLoaded(PETSC_COMM_WORLD, "pegboard", options[k]);
    SCOPED_MESH whole = MeshLoaded(PETSC_COMM_SELF, "pegboard", options[k]);
    AssertMeshIsSound(mesh, PETSC_PI / 16);
    AssertSameCells(mesh, whole);
    for (PetscInt a = 0; a < whole->cellCount; a++) {
      for (PetscInt b = 0; b < a; b++) {
        const Shape first = MeshShape(whole, a), second = MeshShape(whole, b);
        assert_true(fabs(ShapeArea(&first) - ShapeArea(&second)) > 1e-12);
      }
    }
  }
}

TEST(JitterYieldsToLargeDiscs) {
  SCOPED_MESH mesh = MeshLoaded(PETSC_COMM_WORLD, "pegboard", "size 6 radius 0.45 jitter 0.3 discs inclusions");
  AssertMeshIsSound(mesh, PETSC_PI * 0.45 * 0.45);
}

TEST(RadiusZeroGivesPlainTiles) {
  SCOPED_MESH mesh = MeshLoaded(PETSC_COMM_WORLD, "pegboard", "size 1,2 radius 0 discs inclusions periodic x,y");
  assert_int_equal(mesh->globalCellCount, 2);
  assert_int_equal(mesh->globalEdgeCount, 7);
  AssertMeshIsSound(mesh, 0);
}

static double LeastGap(const PackingRequest *request, const Disc discs[]) {
  const Point side = request->box.high - request->box.low;
  double least = INFINITY;
  for (int a = 0; a < request->count; a++) {
    for (int wall = 0; wall < WALL_COUNT; wall++)
      if (!request->periodic[wall / 2])
        least = fmin(least, WallDistance(request->box, wall, discs[a].centre) - discs[a].radius);
    for (int b = 0; b < a; b++) {
      Point apart = discs[a].centre - discs[b].centre;
      for (int axis = 0; axis < 2; axis++)
        if (request->periodic[axis])
          apart = WithCoordinate(apart, axis, remainder(Coordinate(apart, axis), Coordinate(side, axis)));
      least = fmin(least, Length(apart) - discs[a].radius - discs[b].radius);
    }
  }
  return least;
}

static void AssertIsAsRequested(const PackingRequest *request, const Disc discs[]) {
  const Point side = request->box.high - request->box.low;
  double area = 0, meanRadius = 0;
  for (int d = 0; d < request->count; d++) {
    area += PETSC_PI * discs[d].radius * discs[d].radius;
    meanRadius += discs[d].radius / request->count;
  }
  ASSERT_NEAR(area / creal(side) / cimag(side), request->fraction, 1e-13);
  assert_true(LeastGap(request, discs) >= (1 - 1e-12) * request->gap * meanRadius);
}

TEST(PackingsHaveTheFractionAndGapAskedFor) {
  const Box unit = {0, PointAt(1, 1)}, strip = {PointAt(-3, 2), PointAt(17, 3)};
  const PackingRequest requests[] = {
      {1, 0.5, 0.1, 1, unit, {true, true}},      {2, 0.3, 0.1, 2, unit, {false, false}},
      {300, 0.35, 0.3, 3, unit, {false, false}}, {300, 0.75, 0.01, 4, unit, {true, true}},
      {200, 0.6, 0.1, 5, strip, {true, false}},  {1100, 0.01, 5, 6, strip, {false, true}}};
  for (size_t k = 0; k < sizeof requests / sizeof requests[0]; k++) {
    SCOPED Disc *discs = NULL;
    bool packed;
    ASSERT_OK(PetscMalloc1(requests[k].count, &discs));
    ASSERT_OK(PackDiscs(&requests[k], discs, &packed));
    assert_true(packed);
    AssertIsAsRequested(&requests[k], discs);
  }
}

TEST(SoDoPackingsByBlocks) {
  const Box unit = {0, PointAt(1, 1)}, strip = {PointAt(-3, 2), PointAt(17, 3)};
  const PackingRequest requests[] = {{40, 0.5, 0.1, 1, unit, {false, true}},
                                     {4100, 0.65, 0.05, 2, unit, {true, false}},
                                     {3100, 0.35, 0.3, 3, strip, {false, false}}};
  for (size_t k = 0; k < sizeof requests / sizeof requests[0]; k++) {
    SCOPED Disc *discs = NULL;
    int count;
    bool packed;
    ASSERT_OK(PackDiscsByBlocks(PETSC_COMM_SELF, &requests[k], &count, &discs, &packed));
    assert_true(packed && count == requests[k].count);
    AssertIsAsRequested(&requests[k], discs);
  }
}

TEST(PackingsByBlocksDoNotDependOnTheRanks) {
  static const char *const options = "size 4200 fraction 0.6 periodic x packing parallel";
  SCOPED_MESH mesh = MeshLoaded(PETSC_COMM_WORLD, "random", options);
  SCOPED_MESH whole = MeshLoaded(PETSC_COMM_SELF, "random", options);
  AssertMeshIsSound(mesh, 0.6);
  AssertSameCells(mesh, whole);
}

TEST(RandomMeshesDependOnTheSeedAlone) {
  static const char *const options[] = {"size 2500 fraction 0.6 discs inclusions", "size 150 fraction 0.6 periodic x,y",
                                        "size 150 fraction 0.6 periodic x,y seed 2"};
  Point firstCorners[3];
  for (int k = 0; k < 3; k++) {
    SCOPED_MESH mesh = MeshLoaded(PETSC_COMM_WORLD, "random", options[k]);
    SCOPED_MESH whole = MeshLoaded(PETSC_COMM_SELF, "random", options[k]);
    assert_int_equal(mesh->globalCellCount, k ? 150 : 5000);
    AssertMeshIsSound(mesh, 0.6);
    AssertSameCells(mesh, whole);
    firstCorners[k] = whole->vertices[0].position;
  }
  assert_true(firstCorners[1] != firstCorners[2]);
}

/* Along a Hilbert curve, most steps lead to a neighbour; in a random order they would be half the box long. */
TEST(CellsFollowACurveAndHaveFewShortEdges) {
  SCOPED_MESH mesh = MeshLoaded(PETSC_COMM_SELF, "random", "size 1600");
  const double cellSide = 1.0 / 40;
  double path = 0;
  int shortEdges = 0;
  for (PetscInt cell = 1; cell < mesh->cellCount; cell++) {
    const Shape a = MeshShape(mesh, cell - 1), b = MeshShape(mesh, cell);
    path += Length(ShapeCurve(&a, a.sideCount - 1)->anchors[0] - ShapeCurve(&b, b.sideCount - 1)->anchors[0]);
  }
  for (PetscInt k = 0; k < mesh->edgeCount; k++) shortEdges += CurveLength(&mesh->curves[k]) < 0.05 * cellSide;
  assert_true(path < 2.5 * cellSide * 1600);
  assert_true(shortEdges < mesh->edgeCount / 1000);
}

TEST(ImpossibleRequestsAreRefused) {
  static const char *const cases[][3] = {{"pegboard", "radius 0.5", "just under 0.5"},
                                         {"pegboard", "jitter 0.5", "-jitter 0.5"},
                                         {"pegboard", "size 50000,50000", "tiles"},
                                         {"random", "size 10,10", "one number"},
                                         {"random", "size 2000000000", "count of discs"},
                                         {"random", "size 100 fraction 0.9", "do not fit"},
                                         {"random", "size 4200 fraction 0.84 gap 0.01 packing parallel", "do not fit"},
                                         {"random", "size 1 fraction 0.7 gap 0.2", "do not fit"},
                                         {"random", "size 20 fraction 0.83 gap 0.01", "do not fit"}};
  for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
    SCOPED_MESH mesh = MeshWithOptions(PETSC_COMM_WORLD, cases[k][1]);
    ASSERT_REFUSED(LacunaMeshLoad(mesh, cases[k][0]), cases[k][2]);
  }
}

TEST_MAIN(cmocka_unit_test(PegboardMatchesItsFile), cmocka_unit_test(PlainTilesAreTranslatesInOneOrder),
          cmocka_unit_test(JitterMakesEveryTileDifferentAndKeepsTheDomain), cmocka_unit_test(JitterYieldsToLargeDiscs),
          cmocka_unit_test(RadiusZeroGivesPlainTiles), cmocka_unit_test(PackingsHaveTheFractionAndGapAskedFor),
          cmocka_unit_test(SoDoPackingsByBlocks), cmocka_unit_test(PackingsByBlocksDoNotDependOnTheRanks),
          cmocka_unit_test(RandomMeshesDependOnTheSeedAlone), cmocka_unit_test(CellsFollowACurveAndHaveFewShortEdges),
          cmocka_unit_test(ImpossibleRequestsAreRefused))
