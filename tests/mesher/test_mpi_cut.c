#include "io/hdf5_mesh_layout.h"
#include "mesh/move.h"
#include "mesh/topology.h"
#include "mesh/validate.h"
#include "mesher/cut/cut.h"
#include "support/hole_field.h"
#include "support/perforated.h"
#include "support/sketch.h"
#include "support/testing.h"

#define MESH(name) SCOPED_BY(MeshRelease) LacunaMesh name = NULL
#define ANCESTRY(name) SCOPED_BY(AncestryDestroy) Ancestry name = {0}

static double Sum(MPI_Comm comm, double value) {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, comm);
  return value;
}

static void AssertEdgesFollowParents(LacunaMesh mesh, LacunaMesh cut, const Ancestry *ancestry) {
  SCOPED double *covered = NULL;
  ASSERT_OK(PetscCalloc1(mesh->edgeCount + 1, &covered));
  for (PetscInt e = 0; e < cut->edgeCount; e++) {
    const EdgeOrigin origin = ancestry->edges[e];
    const Edge *edge = &cut->edges[e];
    for (int k = 0; k < 2 && edge->ends[0] >= 0; k++)
      assert_true(cut->curves[e].anchors[k] == cut->vertices[edge->ends[k]].position);
    if (origin.parent < 0) {
      assert_true(edge->label < 0 && !edge->boundary && !edge->periodic && cut->curves[e].type == CURVE_LINE);
      continue;
    }
    const Edge *parent = &mesh->edges[origin.parent];
    assert_true(edge->label == parent->label && edge->boundary == parent->boundary &&
                edge->periodic == parent->periodic);
    const double t = origin.t0 + 0.3 * (origin.t1 - origin.t0);
    const Point expected = CurvePoint(&mesh->curves[origin.parent], t - floor(t));
    ASSERT_NEAR(Length(CurvePoint(&cut->curves[e], 0.3) - expected), 0, 1e-13 * (10 + Length(expected)));
    covered[origin.parent] += origin.t1 - origin.t0;
  }
  for (PetscInt e = 0; e < mesh->edgeCount; e++) ASSERT_NEAR(covered[e], 1, 1e-13);
}

static void AssertCellsFillParents(LacunaMesh mesh, LacunaMesh cut, const Ancestry *ancestry, double leastAngle) {
  for (PetscInt parent = 0, c = 0; parent < mesh->cellCount; parent++) {
    const Shape whole = MeshShape(mesh, parent);
    double area = 0;
    for (; c < cut->cellCount && ancestry->cells[c].parent == parent; c++) {
      const Shape piece = MeshShape(cut, c);
      area += ShapeArea(&piece);
      assert_int_equal(cut->cells[c].region, mesh->cells[parent].region);
      for (int k = 0, first = 0; k < piece.sideCount; k++) {
        const Side side = piece.sides[k], next = piece.sides[side.endsLoop ? first : k + 1];
        if (side.endsLoop) first = k + 1;
        if (ancestry->edges[side.edge].parent < 0 || ancestry->edges[next.edge].parent < 0)
          assert_true(CornerAngle(cut->curves, side, next) > leastAngle);
        if (ancestry->cells[c].unchanged)
          assert_true(ancestry->edges[side.edge].parent == whole.sides[k].edge &&
                      side.reversed == whole.sides[k].reversed);
      }
    }
    ASSERT_NEAR(area, ShapeArea(&whole), 1e-11 * mesh->area);
  }
}

static void AssertValidCut(LacunaMesh mesh, LacunaMesh cut, const Ancestry *ancestry, bool isotropic) {
  assert_true(cut != mesh);
  ASSERT_OK(MeshCheckCells(&(NumberedMesh){.mesh = cut}));
  ASSERT_OK(MeshCheckAcrossRanks(cut, false));
  AssertLinked(cut);
  AssertEdgesFollowParents(mesh, cut, ancestry);
  AssertCellsFillParents(mesh, cut, ancestry, isotropic ? 0.04 : 9e-5);
}

/* Returns the checksum of the cut mesh, which covers its ids. */
static int CutPerforated(MPI_Comm comm, uint64_t seed, unsigned variant) {
  static const double tensors[2][3] = {{3, 2, 2}, {1, 0, 30}};
  MESH(whole);
  MESH(mesh);
  MESH(cut);
  ANCESTRY(ancestry);
  SCOPED CutRequest *requests = NULL;
  int checksum = 0, mostSides = 0;
  ASSERT_OK(PerforatedMesh(comm, seed, &whole));
  ASSERT_OK(MeshPartition(whole, NULL, &mesh));
  ASSERT_OK(PetscCalloc1(mesh->cellCount + 1, &requests));
  for (PetscInt c = 0; c < mesh->cellCount; c++)
    requests[c] = (CutRequest){.shrink = (double)((seed + (uint64_t)mesh->cells[c].id) % 3) / 2, .radius = INFINITY};
  const CutOptions options = {seed % 5 ? NULL : tensors, seed % 7 > 1 ? NULL : requests, variant};
  ASSERT_OK(MeshCut(mesh, &options, &cut, &ancestry));
  AssertValidCut(mesh, cut, &ancestry, !options.diffusions);
  for (PetscInt c = 0; c < cut->cellCount; c++) mostSides = PetscMax(mostSides, cut->cells[c].sideCount);
  assert_in_range(mostSides, 0, 60);
  ASSERT_OK(Hdf5MeshChecksum(cut, &checksum));
  return checksum;
}

TEST(RandomShapesAreCutAlikeOnAnyRanks) {
  PetscInt first = 0, count = 9;
  int size;
  MPI_Comm_size(PETSC_COMM_WORLD, &size);
  ASSERT_OK(PetscOptionsGetInt(NULL, NULL, "-first_seed", &first, NULL));
  ASSERT_OK(PetscOptionsGetInt(NULL, NULL, "-seeds", &count, NULL));
  for (uint64_t seed = (uint64_t)first; seed < (uint64_t)first + (uint64_t)count; seed += (uint64_t)size) {
    const int checksum = CutPerforated(PETSC_COMM_WORLD, seed, 0);
    if (size > 1)
      assert_int_equal(checksum, CutPerforated(PETSC_COMM_SELF, seed, 0));
    else
      assert_int_not_equal(checksum, CutPerforated(PETSC_COMM_SELF, seed, 1));
  }
}

static void CutField(uint64_t seed, unsigned variant, LacunaMesh *cut) {
  static const double tensor[1][3] = {{3, 1, 2}};
  MESH(whole);
  MESH(mesh);
  ANCESTRY(ancestry);
  ASSERT_OK(HoleFieldMesh(seed, &whole));
  ASSERT_OK(MeshPartition(whole, NULL, &mesh));
  const CutOptions options = {.diffusions = seed % 7 == 5 ? tensor : NULL, .variant = variant};
  ASSERT_OK(MeshCut(mesh, &options, cut, &ancestry));
  AssertValidCut(mesh, *cut, &ancestry, !options.diffusions);
}

TEST(FieldsOfHolesAreTiledValidly) {
  PetscInt count = 12;
  ASSERT_OK(PetscOptionsGetInt(NULL, NULL, "-fields", &count, NULL));
  for (uint64_t seed = 1; seed <= (uint64_t)count; seed++) {
    MESH(cut);
    CutField(seed, seed % 11 == 4, &cut);
  }
}

/* Four edges of the diagram meet at each vertex, and the walls run along others. */
TEST(ALatticeOfDiscsGetsEqualSquares) {
  MESH(cut);
  CutField(0, 0, &cut);
  double squares = 0;
  for (PetscInt c = 0; c < cut->cellCount; c++) {
    const Shape shape = MeshShape(cut, c);
    if (shape.sideCount != 5 || fabs(ShapeArea(&shape) - (1 - PETSC_PI * 0.35 * 0.35)) > 1e-13) continue;
    squares++;
    /* To share a record, they must start at the same corner and have their chords run the same way. */
    for (int k = 0; k < 4; k++) {
      const Curve *curve = ShapeCurve(&shape, k);
      if (!cut->edges[shape.sides[k].edge].boundary)
        ASSERT_NEAR(Length(curve->anchors[1] - curve->anchors[0] - (k % 2 ? I : 1)), 0, 1e-13);
    }
  }
  /* The three at the re-entrant corner may merge. */
  assert_in_range((int)Sum(PETSC_COMM_WORLD, squares), 52, 55);
}

TEST(CellsRoundOneDiscStayWhole) {
  static const char *const options[][9] = {{"size", "2000", "fraction", "0.5", NULL},
                                           {"size", "500", "periodic", "x,y", "discs", "inclusions", NULL}};
  for (int k = 0; k < 2; k++) {
    MESH(mesh);
    MESH(cut);
    ASSERT_OK(LoadWith(PETSC_COMM_WORLD, "random", options[k], &mesh));
    ASSERT_OK(MeshCut(mesh, &(CutOptions){0}, &cut, NULL));
    assert_true(cut == mesh);
  }
}

static bool Holds(LacunaMesh mesh, PetscInt cell, Point point) {
  const Shape shape = MeshShape(mesh, cell);
  double distance = 0;
  ASSERT_OK(ShapeSignedDistance(&shape, 1, &point, &distance));
  return distance > 0;
}

/* No cell holds points on both sides of the gap, which runs along a curve. */
static void AssertGapIsParted(const char *sketch, Point (*along)(double), const double (*diffusions)[3],
                              double halfWidth) {
  for (unsigned variant = 0; variant < 3; variant++) {
    MESH(mesh);
    MESH(cut);
    ANCESTRY(ancestry);
    ASSERT_OK(Sketch(sketch, NULL, &mesh));
    ASSERT_OK(MeshCut(mesh, &(CutOptions){.diffusions = diffusions, .variant = variant}, &cut, &ancestry));
    AssertValidCut(mesh, cut, &ancestry, !diffusions);
    assert_in_range(cut->globalCellCount, 2, 30); /* pieces of 16:1 would be over 100 */
    for (int k = 1; k < 10; k++) {
      const Point middle = along(k / 10.0), step = along(k / 10.0 + 1e-6) - middle,
                  across = halfWidth * I * step / Length(step);
      double found = 0;
      for (PetscInt c = 0; c < cut->cellCount; c++) {
        const bool left = Holds(cut, c, middle + across), right = Holds(cut, c, middle - across);
        assert_false(left && right);
        found += left + right;
      }
      ASSERT_NEAR(Sum(PETSC_COMM_WORLD, found), 2, 0);
    }
  }
}

static Point AlongAxis(double s) {
  return 2 * s - 1.001;
}

static Point AlongArc(double s) {
  return cexp(I * (PETSC_PI * s + 0.001));
}

#define FRAME "v -2 -2 2 -2 2 2 -2 2 l 0 1 2 3 0 "

TEST(TheSidesOfAGapGoInDifferentCells) {
  AssertGapIsParted(FRAME "v -1 -.001 1 -.001 1 .001 -1 .001 l 4 5 6 7 4 c 0 1 2 3 4 5 6 7", AlongAxis, NULL, 0.002);
  AssertGapIsParted(FRAME "v -1 0 1 0 a 4 5 .3 a 5 4 .3 c 0 1 2 3 4 5", AlongAxis, NULL, 0.002);
  AssertGapIsParted(FRAME
                    "v .999 0 1.001 0 -1.001 0 -.999 0 a 4 5 180 a 5 6 180 a 6 7 180 a 7 4 -180 c 0 1 2 3 4 5 6 7",
                    AlongArc, NULL, 0.002);
  AssertGapIsParted("p -1 -2 2 -2 2 2 -1 2 -1 .001 1 0 -1 -.001", AlongAxis, NULL, 0.002);
  /* Diffusion that is far faster in y makes a round hole slender. */
  AssertGapIsParted(FRAME "o 0 0 1 c 0 1 2 3 4", AlongAxis, (const double[][3]){{1, 0, 1e4}}, 1.5);
}

TEST(AThinCoatIsCutAcross) {
  MESH(mesh);
  MESH(cut);
  ANCESTRY(ancestry);
  ASSERT_OK(Sketch(FRAME "o 0 0 1 o 0 0 1.0001 c 4 c 4 5 c 0 1 2 3 5", NULL, &mesh));
  ASSERT_OK(MeshCut(mesh, &(CutOptions){0}, &cut, &ancestry));
  AssertValidCut(mesh, cut, &ancestry, true);
  for (PetscInt c = 0; c < cut->cellCount; c++) {
    const Shape shape = MeshShape(cut, c);
    const double widths = ShapeArea(&shape) / 1e-8;
    if (mesh->cells[ancestry.cells[c].parent].id == 1) assert_true(widths > 500 && widths < 3100);
  }
}

TEST(ALongWavyCurveIsCut) {
  MESH(mesh);
  MESH(cut);
  ANCESTRY(ancestry);
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  ASSERT_OK(LacunaMeshAddParametricEdge(mesh, NULL, "(1+0.03*sin(120*pi*t))*cos(2*pi*t)",
                                        "(1+0.03*sin(120*pi*t))*sin(2*pi*t)", NULL));
  ASSERT_OK(LacunaMeshAddEdge(mesh, "circle", NULL, 3, (double[]){0.2, 0.1, 0.1}, NULL));
  ASSERT_OK(LacunaMeshAddCell(mesh, 2, (PetscInt[]){0, 1}, NULL));
  ASSERT_OK(LacunaMeshSetUp(mesh));
  ASSERT_OK(MeshCut(mesh, &(CutOptions){0}, &cut, &ancestry));
  AssertValidCut(mesh, cut, &ancestry, true);
}

TEST(ARequestShrinksTheCellAtItsPoint) {
  MESH(mesh);
  MESH(cut);
  ANCESTRY(ancestry);
  const CutRequest request = {.shrink = 0.01, .point = PointAt(0.3137, 0.6221)};
  ASSERT_OK(Sketch("p 0 0 1 0 1 1 0 1", "x,y", &mesh));
  ASSERT_OK(MeshCut(mesh, &(CutOptions){.requests = &request}, &cut, &ancestry));
  AssertValidCut(mesh, cut, &ancestry, true);
  assert_in_range(cut->globalCellCount, 10, 40);
  for (PetscInt c = 0; c < cut->cellCount; c++) {
    const Shape shape = MeshShape(cut, c);
    const Box box = ShapeBounds(&shape);
    if (Holds(cut, c, request.point)) assert_true(Length(box.high - box.low) < 0.03);
  }
}

/* Two ranks may split one edge at different places, and a closed edge may be split just once. */
TEST(SplitsReachAllCopiesAndTwins) {
  MESH(whole);
  MESH(mesh);
  MESH(refined);
  ANCESTRY(ancestry);
  SCOPED_BY(RefinementDestroy) Refinement refinement = {0};
  int vertices, edges;
  ASSERT_OK(LoadWith(PETSC_COMM_WORLD, "pegboard", (const char *[]){"size", "3,2", "periodic", "x,y", NULL}, &whole));
  ASSERT_OK(MeshPartition(whole, NULL, &mesh));
  ASSERT_OK(RefinementCreate(mesh, &refinement));
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = 0; k < shape.sideCount; k++)
      ASSERT_OK(RefinementSplit(&refinement, (BasePoint){shape.sides[k].edge, (1 + (double)mesh->cells[c].id) / 8}));
  }
  ASSERT_OK(MeshRefine(&refinement, &refined, &ancestry));
  AssertValidCut(mesh, refined, &ancestry, true);
  CountMasters(refined, &vertices, &edges);
  assert_int_equal(vertices, 6 + 2 * 12 + 6);
  assert_int_equal(edges, 3 * 12 + 6);
}

TEST_MAIN(cmocka_unit_test(FieldsOfHolesAreTiledValidly), cmocka_unit_test(ALatticeOfDiscsGetsEqualSquares),
          cmocka_unit_test(AThinCoatIsCutAcross), cmocka_unit_test(ALongWavyCurveIsCut),
          cmocka_unit_test(SplitsReachAllCopiesAndTwins), cmocka_unit_test(CellsRoundOneDiscStayWhole),
          cmocka_unit_test(TheSidesOfAGapGoInDifferentCells), cmocka_unit_test(ARequestShrinksTheCellAtItsPoint),
          cmocka_unit_test(RandomShapesAreCutAlikeOnAnyRanks))
