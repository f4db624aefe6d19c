#include "result/sampling.h"
#include "support/known_result.h"

/* Checks that no triangle is folded, and returns their area. */
static double TriangulatedArea(LacunaMesh mesh, int resolution) {
  LacunaMesh shared;
  Sampling sampling = {0};
  double area = 0;
  ASSERT_OK(MeshPartition(mesh, NULL, &shared));
  ASSERT_OK(SamplingCreate(shared, resolution, &sampling));
  for (size_t k = 0; k < sampling.triangles.count; k++) {
    const PetscInt64 *corners = sampling.triangles.items[k].corners;
    const Point *points = sampling.points.items;
    const Point first = points[corners[1]] - points[corners[0]], second = points[corners[2]] - points[corners[0]];
    assert_true(Cross(first, second) > 1e-12 * Length(first) * Length(second));
    area += Cross(first, second) / 2;
  }
  assert_false(MPI_Allreduce(MPI_IN_PLACE, &area, 1, MPI_DOUBLE, MPI_SUM, PETSC_COMM_WORLD));
  SamplingDestroy(&sampling);
  ASSERT_OK(LacunaMeshDestroy(&shared));
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  return area;
}

TEST(HolesStayOpen) {
  const char *const options[] = {"size", "3,3", "jitter", "0.1", NULL};
  ASSERT_NEAR(TriangulatedArea(LoadMesh("pegboard", options), 30), 1 - M_PI / 16, 1e-4);
}

TEST(NeighboursMeetAlongCurvedEdges) {
  const char *const options[] = {"size", "200", "fraction", "0.5", "gap", "0.01", "discs", "inclusions", NULL};
  for (int resolution = 1; resolution < 8; resolution += 3) {
    ASSERT_NEAR(TriangulatedArea(LoadMesh(MESH_DIR "/pacman-ghost.json", NULL), resolution), 4, 1e-13);
    ASSERT_NEAR(TriangulatedArea(LoadMesh("random", options), resolution), 1, 1e-12);
  }
}

/* A disc of radius `scale` with a hole whose centre is at `offset` times that. */
static LacunaMesh Ring(double scale, double offset, double radius) {
  LacunaMesh mesh;
  const Point centre = scale * offset * cexp(0.3 * I);
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  ASSERT_OK(LacunaMeshAddEdge(mesh, "circle", NULL, 3, (double[]){0, 0, scale}, NULL));
  ASSERT_OK(LacunaMeshAddEdge(mesh, "circle", NULL, 3, (double[]){creal(centre), cimag(centre), scale * radius}, NULL));
  ASSERT_OK(LacunaMeshAddCell(mesh, 2, (PetscInt[]){0, 1}, NULL));
  ASSERT_OK(LacunaMeshSetUp(mesh));
  return mesh;
}

TEST(ChordsAvoidHolesNearTheBoundaryAtAnyScale) {
  for (int power = -9; power <= 9; power += 9) {
    const double scale = pow(10, power), disc = M_PI * scale * scale;
    ASSERT_NEAR(TriangulatedArea(Ring(scale, 0.4999, 0.5), 1) / disc, 0.75, 0.02);
    ASSERT_NEAR(TriangulatedArea(Ring(scale, 0.995, 0.002), 1) / disc, 1, 0.02);
  }
}

TEST(ARingIsZippedOnlyIfNoTriangleFolds) {
  PolygonCorner corners[8];
  for (int k = 0; k < 4; k++) {
    corners[k] = (PolygonCorner){.point = 3 * cpow(I, k), .next = (k + 1) % 4};
    corners[4 + k] = (PolygonCorner){.point = cpow(I, 0.5 - k), .next = 4 + (k + 1) % 4};
  }
  const CellPolygon outline = {corners, 8, 8};
  SCOPED TriangleList triangles = {0};
  bool done;
  ASSERT_OK(TriangulateRing(&outline, 0, &triangles, &done));
  double area = 0;
  for (size_t k = 0; k < triangles.count; k++) {
    const PetscInt64 *c = triangles.items[k].corners;
    area += fabs(Cross(corners[c[1]].point - corners[c[0]].point, corners[c[2]].point - corners[c[0]].point)) / 2;
  }
  assert_true(done);
  ASSERT_NEAR(area, 18 - 2, 1e-13);
  corners[0].point = 0.1; /* inside the hole */
  ASSERT_OK(TriangulateRing(&outline, 0, &triangles, &done));
  assert_false(done);
  assert_int_equal(triangles.count, 8);
}

static double SumOfSquaredSides(const TriangleList *triangles, const Point points[]) {
  double sum = 0;
  for (size_t k = 0; k < 3 * triangles->count; k++) {
    const PetscInt64 *corners = triangles->items[k / 3].corners;
    sum += pow(Length(points[corners[k % 3]] - points[corners[(k + 1) % 3]]), 2);
  }
  return sum;
}

/* Points in general position have one constrained Delaunay triangulation. */
TEST(FlipsGiveTheTrianglesOfGts) {
  enum { OUTER = 9, RIM = OUTER + 7, ALL = RIM + 6 };
  for (int trial = 0; trial < 20; trial++) {
    PolygonCorner corners[RIM];
    Point points[ALL];
    for (int k = 0; k < ALL; k++) {
      const double noise = 0.1 * sin(7.0 * k * k + trial), turn = 2 * M_PI * (k + noise);
      points[k] = k < OUTER ? (3 + noise) * cexp(I * turn / OUTER)
                  : k < RIM ? (1 + noise) * cexp(-I * turn / (RIM - OUTER))
                            : (2 + noise) * cexp(I * turn / (ALL - RIM));
      if (k < RIM)
        corners[k] = (PolygonCorner){.point = points[k], .next = k == OUTER - 1 ? 0 : k == RIM - 1 ? OUTER : k + 1};
    }
    const CellPolygon outline = {corners, RIM, RIM};
    SCOPED TriangleList own = {0}, expected = {0};
    bool done;
    ASSERT_OK(TriangulateByFlips(&outline, ALL, points, 0, &own, &done));
    ASSERT_OK(Triangulate(&outline, ALL, points, 0, &expected));
    assert_true(done);
    assert_int_equal(own.count, expected.count);
    ASSERT_NEAR(SumOfSquaredSides(&own, points), SumOfSquaredSides(&expected, points), 1e-11);
  }
}

TEST_MAIN(cmocka_unit_test(FlipsGiveTheTrianglesOfGts), cmocka_unit_test(ARingIsZippedOnlyIfNoTriangleFolds),
          cmocka_unit_test(HolesStayOpen), cmocka_unit_test(NeighboursMeetAlongCurvedEdges),
          cmocka_unit_test(ChordsAvoidHolesNearTheBoundaryAtAnyScale))
