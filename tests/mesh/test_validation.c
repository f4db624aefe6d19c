/* Each verdict must be the same at any scale, rotation and distance from the origin. */
#include "mesh/move.h"
#include "support/sketch.h"
#include "support/testing.h"

#define SQUARE "v 0 0 1 0 1 1 0 1 l 0 1 2 3 0 "
#define PI PETSC_PI

static Placement PlacementAt(int k) {
  const Placement placements[] = {{1, 0},
                                  {1e-9 * cexp(0.7 * I), 0},
                                  {1e9 * cexp(-2.1 * I), PointAt(3e9, 1e9)},
                                  {cexp(0.3 * I), PointAt(1e6, -1e6)}};
  return placements[k];
}

enum { PLACEMENTS = 4 };

static void Accepts(const char *sketch, double area, int edges) {
  for (int k = 0; k < PLACEMENTS; k++) {
    SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
    const Placement placement = PlacementAt(k);
    if (SketchPlaced(sketch, placement, NULL, &mesh)) fail_msg("%s (%d): %s", sketch, k, LacunaErrorMessage());
    const double scale = cabs(placement.factor);
    if (!isnan(area)) ASSERT_NEAR(mesh->area / (scale * scale), area, 1e-14 * (10 + cabs(placement.shift) / scale));
    assert_int_equal(mesh->globalEdgeCount, edges);
    AssertLinked(mesh);
  }
}

static void Refuses(const char *sketch, const char *words) {
  for (int k = 0; k < PLACEMENTS; k++) {
    SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
    const PetscErrorCode code = SketchPlaced(sketch, PlacementAt(k), NULL, &mesh);
    if (code != LACUNA_BAD_INPUT || !strstr(LacunaErrorMessage(), words))
      fail_msg("%s (%d): %s", sketch, k, code ? LacunaErrorMessage() : "accepted");
  }
}

TEST(LoopsAreFoundInAnyOrder) {
  Accepts("v 0 0 1 0 1 1 0 1 l 1 0 l 2 3 l 2 1 l 0 3 o .5 .5 .25 c 4 1 0 3 2", 1 - PI / 16, 5);
  Accepts("v 0 0 1 0 a 0 1 180 l 0 1 c 0 1", PI / 8, 2);
  Accepts("v 0 0 1 0 a 0 1 180 a 0 1 -180 c 1 0", PI / 4, 2);
  Accepts("v 0 0 b 0 0 1 0 0 1 c 0", 0.15, 1);
  Accepts(SQUARE "v .2 .2 .8 .2 .5 .8 l 4 5 6 4 c 5 0 1 4 2 6 3", 0.82, 7);
  Accepts("o 0 0 .5 o 0 0 1 o 0 0 2 c 0 c 0 1 c 2 1", 4 * PI, 3);
  Accepts("s 1 0 0 1 -1 0 0 -1 s .5 0 0 -.5 -.5 0 0 .5 c 0 1 c 1", NAN, 2);
}

TEST(HardButValidCellsAreAccepted) {
  Accepts(SQUARE "o .5 .25 .2499999 c 0 1 2 3 4", 1 - PI * .2499999 * .2499999, 5);
  Accepts(SQUARE "o .3 .5 .2 o .7000001 .5 .2 c 0 1 2 3 4 5", 1 - 2 * PI * .04, 6);
  Accepts("o 0 0 1 o 0 0 .999999 c 0 1", PI * (1 - .999999 * .999999), 2);
  Accepts("p 0 0 1 0 1 .9999999 .9999999 1 0 1", 1 - 5e-15, 5);
  Accepts("p 0 0 1 0 1 1e-6 0 1e-6", 1e-6, 4);
  Accepts("p 0 0 1 0 .5 1e-6", 5e-7, 3);
  Accepts("p 0 0 1 0 1 .4995 .5 .5 1 .5005 1 1 0 1", 1 - 2.5e-4, 7);
  Accepts("v 0 0 1 0 a 0 1 .1 l 0 1 c 0 1", NAN, 2);
  Accepts("v 0 0 1 0 1 1 0 1 l 1 2 3 0 b 0 1 0 0 .5 -.5 c 0 1 2 3", NAN, 4);
  Accepts("v 0 0 1 0 2 0 2 1e-6 .7 1e-6 0 1e-6 l 0 1 2 3 4 5 0 l 1 4 c 0 6 4 5 c 1 2 3 6", 2e-6, 7);
}

TEST(CellsMayTouchAtAVertex) {
  Accepts("v 0 0 1 0 0 1 -1 0 0 -1 9 9 l 0 1 2 0 3 4 0 c 0 1 2 c 3 4 5", 1, 6);
  Accepts("v 0 0 2 0 -2 0 a 0 1 180 a 1 0 180 a 0 2 180 a 2 0 180 c 0 1 c 2 3", 2 * PI, 4);
}

TEST(IslandsAndNarrowChannelsAreAccepted) {
  Accepts("o 0 0 2 o 0 0 1 o 0 0 .9999 c 0 1 c 2", PI * (3 + .9999 * .9999), 3);
  Accepts("p 0 0 1 0 1 1 0 1 p 1.00001 0 2 0 2 1 1.00001 1", 1.99999, 8);
}

TEST(BrokenLoopsAreRefused) {
  Refuses(SQUARE "c 0 1 2", "open loop");
  Refuses(SQUARE "v .5 .5 l 0 4 c 0 1 2 3 4", "open loop");
  Refuses(SQUARE "v .5 .5 l 0 4 c 0 1 2 3 4 4", "slit");
  Refuses("p 0 0 1 0 1 .5 .5 .5 1 .5 1 1 0 1", "slit");
  Refuses(SQUARE "v .5 .2 .2 .5 l 0 4 5 0 c 0 1 2 3 4 5 6", "touches itself");
  Refuses(SQUARE "c 0 1 2 7", "lists edge 7");
  Refuses("v 0 0 l 0 1", "vertex 1");
  Refuses(SQUARE, "no cells");
}

TEST(DegenerateCellsAreRefused) {
  Refuses("p 0 0 1 0 1 0 0 1", "zero length");
  Refuses("p 0 0 1 0 1 1e-14 0 1", "zero length");
  Refuses("v 0 0 1 0 0 1 l 2 0 1 a 1 2 -90 c 0 1 2", "cusp");
  Refuses("p 0 0 1 0 .5 0", "cusp");
  Refuses("p 0 0 1 1 1 0 0 1", "crosses itself");
  Refuses("p 1 0 -.8 .6 .3 -.95 .3 .95 -.8 -.6", "crosses itself");
  Refuses("p 0 0 1 0 1 1 .5 0 0 1", "crosses itself");
  Refuses("v 0 0 1 0 1 1 0 1 l 1 2 3 0 b 0 1 .5 2.1 c 0 1 2 3", "folded");
  Refuses("v 0 0 1 0 l 0 1 b 0 1 2 1 -1 1 c 0 1", "meets itself");
  Refuses("s 1 1 1 -1 -1 1 -1 -1 c 0", "meets itself");
}

TEST(MisplacedHolesAreRefused) {
  Refuses(SQUARE "o 2 .5 .2 c 0 1 2 3 4", "hole outside");
  Refuses(SQUARE "o .9 .5 .2 c 0 1 2 3 4", "touches its outer");
  Refuses(SQUARE "o .75 .5 .25 c 0 1 2 3 4", "touches its outer");
  Refuses(SQUARE "o .4 .5 .2 o .6 .5 .2 c 0 1 2 3 4 5", "touches another");
  Refuses(SQUARE "o .375 .5 .125 o .625 .5 .125 c 0 1 2 3 4 5", "touches another");
  Refuses(SQUARE "o .5 .5 .3 o .5 .5 .1 c 0 1 2 3 4 5", "inside another hole");
}

TEST(OverlapsAreRefused) {
  Refuses("p 0 0 1 0 1 1 0 1 p .5 .5 2 .5 2 2", "cell 0 and cell 1 overlap");
  Refuses(SQUARE "o .5 .5 .2 c 0 1 2 3 c 4", "lies inside");
  Refuses(SQUARE "l 0 2 o .5 .5 .2 c 0 1 4 c 2 3 4 c 5", "lies inside");
  Refuses(SQUARE "c 0 1 2 3 c 0 1 2 3", "same side");
  Refuses("p 0 0 1 0 0 1 p 0 0 1 0 0 1", "same side");
  Refuses("v 0 0 1 0 0 1 0 -1 1 2 l 0 1 2 0 3 1 4 0 c 0 1 2 c 0 3 4 c 0 5 6", "three cells");
}

static int warningCount;

static void CountWarning(LacunaNotice kind, const char *text, void *context) {
  warningCount += kind == LACUNA_WARNING && strstr(text, context);
}

static void Joins(const char *sketch, double area, int edges, char *warning) {
  warningCount = 0;
  LacunaSetListener(CountWarning, warning);
  Accepts(sketch, area, edges);
  LacunaSetListener(NULL, NULL);
  assert_int_equal(warningCount, PLACEMENTS);
}

TEST(CracksAreJoinedWithAWarning) {
  Joins("p 0 0 1 0 1 1 0 1 p 1 0 2 0 2 1 1 1", 2, 7, "duplicate vertices");
  Joins("p 0 0 1 0 1 1 0 1 p 1.00000000001 0 2 0 2 1 1 1", 2, 7, "duplicate vertices");
  Joins(SQUARE "o .5 .5 .2 o .5 .5 .2 c 0 1 2 3 4 c 5", 1, 5, "duplicate edges");
  Joins("v 0 0 1 0 l 0 1 a 0 1 90 a 1 0 -90 a 0 1 180 c 0 1 c 2 3", PI / 8, 3, "duplicate edges");
  Joins(SQUARE "v 1 .3 2 .5 l 1 4 2 5 1 c 0 1 2 3 c 4 5 6 7", 1.5, 7, "split");
  Joins(SQUARE "v 1.000003 .3 2 .5 l 1 4 2 5 1 c 0 1 2 3 c 4 5 6 7", 1.5, 7, "split");
  Joins(SQUARE "v .999997 .3 2 .5 l 1 4 2 5 1 c 0 1 2 3 c 4 5 6 7", 1.5, 7, "split");
  Joins("p 0 0 1 0 1 1 0 1 p 1 .5 2 .5 2 1.5 1 1.5", 2, 9, "split");
  Joins(SQUARE "o .5 .5 .2 c 0 1 2 3", 1, 4, "in no cell");
}

TEST(OtherCracksAreRefused) {
  Refuses("v -1 0 1 0 0 -1 0 -3 l 0 1 a 0 1 180 a 0 2 90 a 2 1 90 v -3 0 3 0 l 0 4 3 5 1 c 0 1 c 2 3 4 5 6 7",
          "not split");
  Refuses("p 0 0 1 0 1 1 0 1 p 1.00000005 0 2 0 2 1 1.00000005 1", "crack");
  Refuses(SQUARE "v 1.00001 .7 2 .5 l 1 4 5 1 c 0 1 2 3 c 4 5 6", "crack");
}

TEST(MessagesGiveNumbersAndAPosition) {
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  ASSERT_REFUSED(Sketch("p 5 5 6 5 5 6 p 0 0 1 1 1 0 0 1", NULL, &mesh),
                 "cell 1 crosses itself or is folded: edge 3 meets edge 5 at (0.5, 0.5)");
}

/* A polygon of 40 sides inside one of 80, with 36 discs between them and one more at `stray`. */
static PetscErrorCode TryManySidesAndHoles(double stray) {
  LacunaMesh mesh = NULL;
  PetscInt edges[157];
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (int k = 0; k < 120; k++) {
    const Point point = k < 80 ? 4 * cexp(I * PI * k / 40) : 2 * cexp(I * PI * k / 20);
    ASSERT_OK(LacunaMeshAddVertex(mesh, creal(point), cimag(point)));
  }
  for (PetscInt k = 0; k < 157; k++) {
    const double circle[3] = {k < 156 ? 1.3 + 0.004 * (double)k : stray, k < 156 ? 1.8 : 0, 0.001};
    const PetscInt ends[2] = {k, k == 79 ? 0 : k == 119 ? 80 : k + 1};
    ASSERT_OK(k < 120 ? LacunaMeshAddEdge(mesh, "line", ends, 0, NULL, NULL)
                      : LacunaMeshAddEdge(mesh, "circle", NULL, 3, circle, NULL));
    edges[k] = k;
  }
  ASSERT_OK(LacunaMeshAddCell(mesh, 157, edges, NULL));
  const PetscErrorCode code = LacunaMeshSetUp(mesh);
  (void)LacunaMeshDestroy(&mesh);
  return code;
}

TEST(ManyHolesArePlacedAmongManySides) {
  ASSERT_OK(TryManySidesAndHoles(-3));
  ASSERT_REFUSED(TryManySidesAndHoles(-1), "inside another hole");
  ASSERT_REFUSED(TryManySidesAndHoles(-5), "hole outside");
}

TEST(ACellMayHaveThousandsOfHoles) {
  enum { ROWS = 50, HOLES = ROWS * ROWS };
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  PetscInt edges[HOLES + 1];
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (int k = 0; k <= HOLES; k++) {
    const div_t place = div(k, ROWS);
    const double circle[3] = {place.rem, place.quot, k < HOLES ? 0.4999 : 2 * ROWS};
    ASSERT_OK(LacunaMeshAddEdge(mesh, "circle", NULL, 3, circle, NULL));
    edges[k] = k;
  }
  ASSERT_OK(LacunaMeshAddCell(mesh, HOLES + 1, edges, NULL));
  ASSERT_OK(LacunaMeshSetUp(mesh));
  ASSERT_NEAR(mesh->area, PI * HOLES * (4 - 0.4999 * 0.4999), 1e-8);
  ASSERT_NEAR(SummaryNumber(mesh, "worst.narrowest_gap.value") * 4 * ROWS * sqrt(2), 2e-4, 1e-6);
}

enum { STRIP_CELLS = 1009, STRIDE = 400 };

/* Cell k is the unit square from x = STRIDE k mod STRIP_CELLS. Vertex 2 x + y is at (x, y). */
static PetscErrorCode BuildScatteredStrip(int foldedCell, LacunaMesh *mesh) {
  PetscCall(LacunaMeshCreate(PETSC_COMM_WORLD, mesh));
  for (int x = 0; x <= STRIP_CELLS; x++) {
    for (int y = 0; y < 2; y++) PetscCall(LacunaMeshAddVertex(*mesh, x, y));
    PetscCall(LacunaMeshAddEdge(*mesh, "line", (PetscInt[]){2 * x, 2 * x + 1}, 0, NULL, NULL));
  }
  for (int k = 0; k < STRIP_CELLS; k++) {
    const int x = STRIDE * k % STRIP_CELLS, first = STRIP_CELLS + 1 + 2 * k;
    for (int y = 0; y < 2; y++)
      PetscCall(LacunaMeshAddEdge(*mesh, "line", (PetscInt[]){2 * x + y, 2 * x + 2 + (y ^ (k == foldedCell))}, 0, NULL,
                                  NULL));
    PetscCall(LacunaMeshAddCell(*mesh, 4, (PetscInt[]){x, x + 1, first, first + 1}, NULL));
  }
  return LacunaMeshSetUp(*mesh);
}

TEST(ScatteredCellsAreOrderedAndKeepTheirNumbers) {
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  SCOPED_BY(MeshRelease) LacunaMesh folded = NULL;
  ASSERT_OK(BuildScatteredStrip(-1, &mesh));
  double tour = 0, last = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const double x = creal(ShapeBounds(&shape).low);
    ASSERT_NEAR(x, (double)(STRIDE * mesh->cells[cell].id % STRIP_CELLS), 0);
    assert_int_equal(mesh->edges[shape.sides[0].edge].id, (int)x);
    const Vertex *vertex = &mesh->vertices[MeshSideVertex(mesh, shape.sides[0], 0)];
    ASSERT_NEAR(2 * creal(vertex->position) + cimag(vertex->position), (double)vertex->id, 0);
    tour += fabs(x - last), last = x;
  }
  assert_true(tour < 2 * STRIP_CELLS);
  AssertLinked(mesh);
  ASSERT_REFUSED(BuildScatteredStrip(1, &folded), "cell 1 crosses itself or is folded: edge 101");
}

TEST_MAIN(cmocka_unit_test(ScatteredCellsAreOrderedAndKeepTheirNumbers),
          cmocka_unit_test(ManyHolesArePlacedAmongManySides), cmocka_unit_test(LoopsAreFoundInAnyOrder),
          cmocka_unit_test(HardButValidCellsAreAccepted), cmocka_unit_test(CellsMayTouchAtAVertex),
          cmocka_unit_test(IslandsAndNarrowChannelsAreAccepted), cmocka_unit_test(BrokenLoopsAreRefused),
          cmocka_unit_test(DegenerateCellsAreRefused), cmocka_unit_test(MisplacedHolesAreRefused),
          cmocka_unit_test(OverlapsAreRefused), cmocka_unit_test(CracksAreJoinedWithAWarning),
          cmocka_unit_test(OtherCracksAreRefused), cmocka_unit_test(MessagesGiveNumbersAndAPosition),
          cmocka_unit_test(ACellMayHaveThousandsOfHoles))
