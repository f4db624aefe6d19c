#include "mesher/discs/draw.h"
#include "support/disc_meshes.h"

enum { MOST_DISCS = 700 };

typedef struct {
  int count;
  double rows[MOST_DISCS][3];
} List;

static const char *const periodicities[4] = {"", "periodic x", "periodic y", "periodic x,y"};

static void Add(List *list, double x, double y, double radius) {
  assert_true(list->count < MOST_DISCS);
  memcpy(list->rows[list->count++], (double[3]){x, y, radius}, sizeof list->rows[0]);
}

/* Adds the disc if it keeps 1e-3 of the smaller radius from all others, and from their images in the unit box. */
static void AddIfApart(List *list, double x, double y, double radius) {
  for (int k = 0; k < list->count; k++) {
    const double *row = list->rows[k], dx = row[0] - x, dy = row[1] - y;
    if (Length(PointAt(dx - rint(dx), dy - rint(dy))) < radius + row[2] + 1e-3 * fmin(radius, row[2])) return;
  }
  Add(list, x, y, radius);
}

/* The area of the part of the disc with X < x and Y < y, about its centre. */
static double AreaBelow(double x, double y, double r) {
  x = fmax(-r, fmin(r, x));
  y = fmax(-r, fmin(r, y));
  const double a = fabs(x), b = fabs(y);
  const double strips[2] = {(a * sqrt((r - a) * (r + a)) + r * r * asin(a / r)) / 2,
                            (b * sqrt((r - b) * (r + b)) + r * r * asin(b / r)) / 2};
  const double quarter = PETSC_PI * r * r / 4, block = a * a + b * b <= r * r ? a * b : strips[0] + strips[1] - quarter;
  return quarter + copysign(strips[0], x) + copysign(strips[1], y) + copysign(block, x * y);
}

static double AreaInBox(LacunaMesh mesh, const List *list) {
  double area = 0;
  for (int k = 0; k < list->count; k++) {
    const double *row = list->rows[k], r = row[2];
    double at[WALL_COUNT];
    for (int wall = 0; wall < WALL_COUNT; wall++)
      at[wall] = mesh->periodic[wall / 2] ? (wall % 2 ? r : -r) : WallPosition(mesh->box, wall) - row[wall / 2];
    area += AreaBelow(at[1], at[3], r) - AreaBelow(at[0], at[3], r) - AreaBelow(at[1], at[2], r) +
            AreaBelow(at[0], at[2], r);
  }
  return area;
}

/* Returns the mesh on this rank alone. */
static LacunaMesh CheckedMesh(const List *list, const char *options, const char *moreOptions) {
  char both[256];
  (void)snprintf(both, sizeof both, "%s %s", options, moreOptions);
  SCOPED_MESH shared = MeshWithOptions(PETSC_COMM_WORLD, both);
  LacunaMesh whole = MeshWithOptions(PETSC_COMM_SELF, both);
  ASSERT_OK(MeshRows(shared, list->count, &list->rows[0][0]));
  ASSERT_OK(MeshRows(whole, list->count, &list->rows[0][0]));
  AssertMeshIsSound(shared, AreaInBox(shared, list));
  AssertSameCells(shared, whole);
  return whole;
}

static void CheckEveryWay(const List *list, const char *options) {
  for (int k = 0; k < 4; k++) {
    SCOPED_MESH mesh = CheckedMesh(list, options, periodicities[k]);
    if (k == 3) assert_int_equal(mesh->globalCellCount, list->count * (mesh->options.inclusions ? 2 : 1));
  }
}

static void AssertSideCounts(LacunaMesh mesh, int sides) {
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) assert_int_equal(mesh->cells[cell].sideCount, sides + 1);
}

static double Rounded(double value, int digits) {
  return rint(value * pow(10, digits)) / pow(10, digits);
}

TEST(ScatteredDiscsTileTheBox) {
  for (uint64_t seed = 0; seed < 24; seed++) {
    uint64_t random = DrawStream(seed, 0);
    const int attempts = 1 + (int)(seed * seed);
    const double largest = 0.45 / sqrt(1 + 0.1 * attempts), spread = seed % 3 ? 2 : 100;
    List list = {0};
    for (int k = 0; k < attempts; k++) {
      const double radius = largest * pow(spread, -DrawUniform(&random));
      const double x = DrawUniform(&random), y = DrawUniform(&random);
      AddIfApart(&list, x + (x - 0.5) * radius, y + (y - 0.5) * radius, radius);
    }
    CheckEveryWay(&list, seed % 2 ? "discs inclusions" : "");
  }
}

/* Centres on a coarse grid, with two radii, give exact ties of every kind. */
TEST(TiesAreBrokenAlikeByAllCells) {
  for (uint64_t seed = 0; seed < 24; seed++) {
    uint64_t random = DrawStream(seed, 1);
    List list = {0};
    for (uint64_t k = 0; k < 2 * seed + 1; k++) {
      const double x = (double)(DrawBits(&random) % 9) / 8, y = (double)(DrawBits(&random) % 9) / 8;
      AddIfApart(&list, x, y, seed % 2 && k % 2 ? 5.0 / 128 : 3.0 / 128);
    }
    CheckEveryWay(&list, "discs inclusions");
  }
}

TEST(SquareLatticesGiveFourSidesHoweverRounded) {
  for (int digits = 3; digits <= 17; digits += 2) {
    List list = {0};
    uint64_t random = DrawStream(1, 2);
    for (int j = 0; j < 7; j++)
      for (int i = 0; i < 7; i++)
        Add(&list, Rounded((i + 0.5) / 7 + pow(10, -digits) * DrawUniform(&random), digits),
            Rounded((j + 0.5) / 7, digits), 0.05);
    for (int k = 0; k < 4; k++) {
      SCOPED_MESH mesh = CheckedMesh(&list, "", periodicities[k]);
      AssertSideCounts(mesh, 4);
    }
  }
}

TEST(HoneycombLatticesGiveTriangles) {
  for (int digits = 3; digits <= 15; digits += 3) {
    List list = {0};
    for (int j = 0; j < 6; j++)
      for (int i = 0; i < 4; i++)
        Add(&list, Rounded(3 * (i >> 1) + i % 2 + 1.5 * (j % 2), digits), Rounded(j * sqrt(0.75), digits), 0.45);
    SCOPED_MESH mesh = CheckedMesh(&list, "box 0,0,6,5.196152422706632", "periodic x,y");
    AssertSideCounts(mesh, 3);
  }
}

TEST(NarrowGapsSurviveInAHexagonalLattice) {
  List list = {0};
  for (int j = 0; j < 6; j++)
    for (int i = 0; i < 5; i++) Add(&list, i + 0.5 * (j % 2), Rounded(j * sqrt(0.75), 6), 1 / 2.001);
  CheckEveryWay(&list, "box 0,0,5,5.196152422706632 discs inclusions");
  SCOPED_MESH mesh = CheckedMesh(&list, "box 0,0,5,5.196152422706632", "periodic x,y");
  AssertSideCounts(mesh, 6);
}

TEST(CollinearCentresGiveStrips) {
  for (int slope = 0; slope < 3; slope++) {
    List list = {0};
    for (int k = 0; k < 20; k++) Add(&list, (k + 0.5) / 20, 0.5 + slope * (k - 9.5) / 40, 0.02);
    CheckEveryWay(&list, "");
  }
}

TEST(ARingMeetsAtOneVertex) {
  List list = {0};
  for (int k = 0; k < 60; k++)
    Add(&list, 0.5 + 0.4 * cos(k * PETSC_PI / 30), 0.5 + 0.4 * sin(k * PETSC_PI / 30), 0.015);
  CheckEveryWay(&list, "");
  SCOPED_MESH mesh = CheckedMesh(&list, "", "");
  assert_int_equal(mesh->globalVertexCount, 1 + 60); /* four of the spokes end in the corners */
}

TEST(SmallDiscsCrowdALargeOne) {
  List list = {0};
  Add(&list, 0.5, 0.5, 0.4);
  for (int k = 0; k < 300; k++) {
    const Point at = PointAt(0.5, 0.5) + 0.404004 * cexp(I * (k * PETSC_PI / 150));
    Add(&list, creal(at), cimag(at), 0.004);
  }
  CheckEveryWay(&list, "");
}

TEST(ClustersLeaveLargeAreasEmpty) {
  uint64_t random = DrawStream(3, 3);
  List list = {0};
  for (int k = 0; k < 400; k++) {
    const double size = k % 2 ? 1e-2 : 1e-6, x = DrawUniform(&random), y = DrawUniform(&random);
    AddIfApart(&list, (k % 2 ? 0.1 : 0.8) + size * x, 0.3 + size * y, size / 50);
  }
  CheckEveryWay(&list, "");
}

TEST(ScaleAndPositionDoNotChangeTheCells) {
  static const double frames[][2] = {{1, 0}, {1e-9, 0}, {1e9, -3e9}, {1, 1e5}, {3e-7, 1e-3}};
  uint64_t random = DrawStream(4, 4);
  List unit = {0};
  for (int k = 0; k < 300; k++) {
    const double x = DrawUniform(&random);
    AddIfApart(&unit, x, DrawUniform(&random), 0.03);
  }
  PetscInt edges = 0;
  for (int k = 0; k < 5; k++) {
    const double scale = frames[k][0], low = frames[k][1];
    List list = {0};
    for (int d = 0; d < unit.count; d++)
      Add(&list, low + scale * unit.rows[d][0], low + scale * unit.rows[d][1], scale * unit.rows[d][2]);
    char box[128];
    (void)snprintf(box, sizeof box, "box %.17g,%.17g,%.17g,%.17g", low, low, low + scale, low + scale);
    SCOPED_MESH mesh = CheckedMesh(&list, box, "periodic x");
    if (!k) edges = mesh->globalEdgeCount;
    assert_int_equal(mesh->globalEdgeCount, edges);
  }
}

TEST(WallsCutOneDiscIntoTheExpectedPieces) {
  static const struct {
    double x, y, radius;
    int pieces;
  } cases[] = {{0.5, 0.5, 0.3, 1},  {0, 0, 0.5, 1},       {0.5, 0.5, 0.6, 4},   {0.2, 0.2, 0.25, 2},
               {-0.2, 0.4, 0.3, 1}, {0.5, 0.299, 0.3, 1}, {-0.1, -0.1, 0.2, 1}, {0.5, -9.7, 10, 1},
               {0.1, 0.5, 0.55, 1}, {0.3, 0.5, 0.55, 3}};
  for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
    const List list = {1, {{cases[k].x, cases[k].y, cases[k].radius}}};
    SCOPED_MESH holes = CheckedMesh(&list, "", "");
    SCOPED_MESH filled = CheckedMesh(&list, "discs inclusions", "");
    assert_int_equal(holes->globalCellCount, cases[k].pieces);
    assert_int_equal(filled->globalCellCount, cases[k].pieces + 1);
  }
}

TEST(OneDiscIsPeriodicAnywhereInAnyBox) {
  const List corner = {1, {{0, 0, 0.4}}}, band = {1, {{0.9, 0.2, 0.3}}};
  CheckEveryWay(&corner, "discs inclusions");
  CheckEveryWay(&corner, "box 0,0,30,1");
  SCOPED_MESH cut = CheckedMesh(&band, "box 0,0,1,0.4 discs inclusions", "periodic x");
  assert_int_equal(cut->globalCellCount, 3);
}

TEST(PeriodicCopiesAreDropped) {
  static const double rows[][3] = {{1.05, 0.3, 0.1}, {0.050001, 0.3, 0.1}, {0, 0, 0.2},     {1, 0, 0.2},
                                   {0, 1, 0.2},      {1, 1, 0.2},          {7.5, -2.5, 0.1}};
  SCOPED_MESH mesh = MeshWithOptions(PETSC_COMM_WORLD, "periodic x,y");
  ASSERT_OK(MeshRows(mesh, 7, &rows[0][0]));
  assert_int_equal(mesh->globalCellCount, 3);
  AssertMeshIsSound(mesh, 0.06 * PETSC_PI);
}

TEST(BadLayoutsAreRefusedWithTheirLines) {
  static const struct {
    const char *options, *words;
    double rows[3][3];
  } cases[] = {
      {"", "lines 1 and 3 overlap; a -radius_scale below 0.5 ", {{.2, .2, .1}, {.7, .7, .1}, {.3, .2, .1}}},
      {"", "lines 2 and 3 touch; a -radius_scale", {{.2, .2, .1}, {.7, .7, .1}, {.5, .7, .1}}},
      {"radius_scale 2",
       "lines 1 and 2 overlap; a -radius_scale below 1.5 ",
       {{.3, .3, .1}, {.6, .3, .1}, {.5, .8, .01}}},
      {"", "lines 1 and 2 overlap, with the same centre", {{.2, .2, .1}, {.2, .2, .1}, {.5, .7, .1}}},
      {"periodic x", "lines 1 and 3 overlap across a periodic side", {{.05, .2, .1}, {.5, .5, .1}, {.9, .2, .1}}},
      {"periodic x box 0,0,1,9", "line 2 and its own periodic image", {{.5, 1, .1}, {.5, 4, .6}, {.5, 8, .1}}},
      {"",
       "line 2 touches the top wall of the box; shrink all radii with -radius_scale",
       {{.2, .2, .1}, {.5, .9, .1}, {.7, .2, .1}}},
      {"",
       "line 3, at (1.3, 0.2), lies outside the box 0,0,1,1; give the right one with -box",
       {{.2, .2, .1}, {.5, .5, .1}, {1.3, .2, .1}}},
      {"", "line 1, at (-0.08, -0.08), lies outside", {{-.08, -.08, .1}, {.5, .5, .1}, {.8, .2, .1}}},
      {"", "line 1 passes through the corner (0, 0)", {{.06, .08, .1}, {.5, .5, .1}, {.8, .2, .1}}},
      {"", "line 2 covers the whole box", {{.2, .2, .1}, {.5, .5, 5}, {.8, .2, .1}}},
      {"", "on line 3 is too small", {{.2, .2, .1}, {.5, .5, .1}, {.8, .2, 1e-14}}},
  };
  for (size_t k = 0; k < sizeof cases / sizeof cases[0]; k++) {
    SCOPED_MESH mesh = MeshWithOptions(PETSC_COMM_WORLD, cases[k].options);
    ASSERT_REFUSED(MeshRows(mesh, 3, &cases[k].rows[0][0]), cases[k].words);
  }
}

TEST_MAIN(cmocka_unit_test(ScatteredDiscsTileTheBox), cmocka_unit_test(TiesAreBrokenAlikeByAllCells),
          cmocka_unit_test(SquareLatticesGiveFourSidesHoweverRounded), cmocka_unit_test(HoneycombLatticesGiveTriangles),
          cmocka_unit_test(NarrowGapsSurviveInAHexagonalLattice), cmocka_unit_test(CollinearCentresGiveStrips),
          cmocka_unit_test(ARingMeetsAtOneVertex), cmocka_unit_test(SmallDiscsCrowdALargeOne),
          cmocka_unit_test(ClustersLeaveLargeAreasEmpty), cmocka_unit_test(ScaleAndPositionDoNotChangeTheCells),
          cmocka_unit_test(WallsCutOneDiscIntoTheExpectedPieces), cmocka_unit_test(OneDiscIsPeriodicAnywhereInAnyBox),
          cmocka_unit_test(PeriodicCopiesAreDropped), cmocka_unit_test(BadLayoutsAreRefusedWithTheirLines))
