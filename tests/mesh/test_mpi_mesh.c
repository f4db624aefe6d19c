/* Options, labels, periodic sides and the summary. */
#include "mesh/draft.h"
#include "mesh/move.h"
#include "support/sketch.h"
#include "support/testing.h"

#define MESH SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL

TEST(BadOptionsAreRefused) {
  static const char *const cases[][3] = {{"periodic", "z", "x, y or x,y"}, {"discs", "fibres", "holes or inclusions"},
                                         {"box", "0,0,1", "four numbers"}, {"box", "1,0,0,1", "X0 < X1"},
                                         {"size", "2.5", "whole numbers"}, {"size", "99999999999", "32-bit"},
                                         {"fraction", "1", "less than 1"}, {"radius", "nan", "one number"},
                                         {"seed", "-1", "0 or more"},      {"radius_scale", "0", "more than 0"},
                                         {"gap", "", "needs a value"},     {"jiter", "1", "did you mean -jitter"}};
  MESH;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
    ASSERT_REFUSED(LacunaMeshSet(mesh, cases[k][0], cases[k][1]), cases[k][2]);
  assert_null(mesh->given);
  ASSERT_OK(LacunaMeshSet(mesh, "radius", "0.1"));
  ASSERT_REFUSED(LacunaMeshLoad(mesh, "plate.MSH"), "-radius does not apply to a Gmsh mesh");
}

TEST(OtherFormatsGetAdvice) {
  MESH;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  ASSERT_REFUSED(LacunaMeshLoad(mesh, "plate.vtk"), ".json, .h5, .msh, .off, .obj");
  ASSERT_REFUSED(LacunaMeshLoad(mesh, "plate.vtk"), "meshio convert");
  ASSERT_REFUSED(LacunaMeshLoad(mesh, "plate.dwg"), "Save the drawing as DXF");
  ASSERT_REFUSED(LacunaMeshLoad(mesh, "pegbaord"), "did you mean pegboard");
  ASSERT_OK(LacunaMeshLoad(mesh, MESH_DIR "/notch.json"));
  ASSERT_REFUSED(LacunaMeshLoad(mesh, MESH_DIR "/notch.json"), "not empty");
  ASSERT_REFUSED(LacunaMeshAddVertex(mesh, 0, 0), "already set up");
  ASSERT_REFUSED(LacunaMeshSave(mesh, "notch.msh"), ".json or .h5");
}

TEST(AFailedAdditionFailsTheSetUpEverywhere) {
  MESH;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  ASSERT_REFUSED(ErrorAgree(mesh->comm, LacunaMeshAddEdge(mesh, "oval", NULL, 0, NULL, NULL)), "oval");
  ASSERT_OK(LacunaMeshAddParametricEdge(mesh, NULL, "cos(2*pi*t)", "sin(2*pi*t)", NULL));
  ASSERT_OK(LacunaMeshAddCell(mesh, 1, (PetscInt[]){0}, NULL));
  ASSERT_REFUSED(LacunaMeshSetUp(mesh), "incomplete");
}

static void AssertNamesMatch(const Names *names) {
  assert_int_equal(NamesFind(names, "hot_wall"), 0);
  assert_int_equal(NamesFind(names, "WALL"), 1);
  assert_int_equal(NamesFind(names, "Wall"), 2);
  assert_int_equal(NamesFind(names, "\xC3\xA9tage"), 3);
  assert_int_equal(NamesFind(names, "e\u0301tage"), 3);
  assert_int_equal(NamesFind(names, "\u03B3_1"), 4);
  assert_int_equal(NamesFind(names, "\xE9tage"), -1);
  assert_int_equal(NamesFind(names, "hot"), -1);
}

TEST(NamesMatchAsOptionsSpellThem) {
  char *list[] = {"Hot Wall", "wall", "Wall", "\u00C9tage", "\u0393 1"};
  AssertNamesMatch(&(Names){5, list, NULL});
  SCOPED_BY(NamesDestroy) Names added = {0};
  for (int k = 0, index; k < 5; k++) ASSERT_OK(NamesAdd(&added, list[k], &index));
  AssertNamesMatch(&added);
}

/* With the names themselves out of reach, only a search that visits none of them can succeed. */
TEST(FindingANameDoesNotGoThroughTheOthers) {
  SCOPED_BY(NamesDestroy) Names names = {0};
  for (int k = 0, index; k < 1000; k++) {
    char name[32];
    (void)snprintf(name, sizeof name, "Grain %d", k);
    ASSERT_OK(NamesAdd(&names, name, &index));
  }
  Names hidden = {names.count, NULL, names.tables};
  int index;
  ASSERT_OK(NamesAdd(&hidden, "Grain 700", &index));
  assert_int_equal(index, 700);
  assert_int_equal(NamesFind(&hidden, "grain_41"), 41);
  assert_int_equal(NamesFind(&hidden, "grain"), -1);
}

TEST(TheSummaryGivesLabelsAndTheWorstCell) {
  MESH;
  ASSERT_OK(Sketch("p 9 1 10 1 10 3 9 3 v 0 0 4 0 0 3 l 4 5 6 4 o 1 .6 .5 c 4 5 6 7", NULL, &mesh));
  ASSERT_NEAR(SummaryNumber(mesh, "cells"), 2, 0);
  ASSERT_NEAR(SummaryNumber(mesh, "regions.domain.area"), 8 - PETSC_PI / 4, 1e-14);
  ASSERT_NEAR(SummaryNumber(mesh, "labels.left.length"), 3, 1e-14);
  ASSERT_NEAR(SummaryNumber(mesh, "labels.right.length"), 2, 1e-14);
  ASSERT_NEAR(SummaryNumber(mesh, "labels.bottom.length"), 4, 1e-14);
  ASSERT_NEAR(SummaryNumber(mesh, "labels.top.length"), 1, 1e-14);
  ASSERT_NEAR(SummaryNumber(mesh, "labels.boundary.edges"), 4, 0);
  ASSERT_NEAR(SummaryNumber(mesh, "worst.smallest_angle.value"), atan(0.75) * 180 / PETSC_PI, 1e-12);
  ASSERT_NEAR(SummaryNumber(mesh, "worst.smallest_angle.x"), 4, 0);
  ASSERT_NEAR(SummaryNumber(mesh, "worst.shortest_edge.value"), 1 / sqrt(5), 1e-14);
  ASSERT_NEAR(SummaryNumber(mesh, "worst.narrowest_gap.value"), 0.1 / 5, 4e-5);
  ASSERT_NEAR(SummaryNumber(mesh, "worst.narrowest_gap.cell"), 1, 0);
}

TEST(ASideWithNoisyVerticesKeepsAllItsEdges) {
  static const char noisy[] = "p 0 0 1 0 1 .3 .9999999 .6 1 1 0 1 1e-7 .6 0 .3";
  MESH;
  ASSERT_OK(Sketch(noisy, NULL, &mesh));
  ASSERT_NEAR(SummaryNumber(mesh, "labels.left.edges"), 3, 0);
  ASSERT_NEAR(SummaryNumber(mesh, "labels.right.edges"), 3, 0);
  MeshRelease(&mesh);
  ASSERT_REFUSED(Sketch(noisy, "x", &mesh), "has no twin");
  MeshRelease(&mesh);
  ASSERT_OK(Sketch("p 0 0 1e6 0 1e6 1 .5 1 0 .5", NULL, &mesh));
  ASSERT_NEAR(SummaryNumber(mesh, "labels.left.length"), 0.5, 1e-14);
}

static void AssertPeriodic(const char *sketch, const char *directions, int vertices, int edges) {
  for (int k = 0; k < 2; k++) {
    MESH;
    SCOPED_BY(MeshRelease) LacunaMesh spread = NULL;
    ASSERT_OK(SketchPlaced(sketch, k ? (Placement){-1e-9, PointAt(1e-4, 3e-4)} : (Placement){1, 0}, directions, &mesh));
    ASSERT_OK(MeshPartition(mesh, NULL, &spread));
    int vertexMasters, edgeMasters;
    CountMasters(spread, &vertexMasters, &edgeMasters);
    assert_int_equal(vertexMasters, vertices);
    assert_int_equal(edgeMasters, edges);
    AssertLinked(mesh);
    AssertLinked(spread);
  }
}

TEST(OppositeSidesAreJoined) {
  AssertPeriodic("p 0 0 1 0 1 1 0 1", "x,y", 1, 2);
  AssertPeriodic("p 0 0 1 0 1 1 0 1", "x", 2, 3);
  AssertPeriodic("v 0 0 2 0 2 1 0 1 l 0 1 2 l 0 3 2 l 0 2 c 0 1 4 c 2 3 4", "x,y", 1, 3);
  AssertPeriodic("v 0 0 1 0 1 1 0 1 a 0 1 40 l 1 2 a 2 3 -40 l 3 0 c 0 1 2 3", "x", 2, 3);
}

TEST(StraightSidesAreSplitToMatch) {
  AssertPeriodic("p 0 0 .3 0 1 0 1 .2 1 .9 1 1 .6 1 0 1 0 .9", "x,y", 5, 6);
}

TEST(SidesThatCannotMatchAreRefused) {
  MESH;
  ASSERT_REFUSED(Sketch("p 0 0 1 0 1 .5 .8 1 0 1", "x", &mesh), "on the left side has no twin");
  MeshRelease(&mesh);
  ASSERT_REFUSED(Sketch("o 0 0 1 c 0", "y", &mesh), "not periodic in y");
}

/* On a torus, vertices - edges + faces = 0; each circle adds one closed edge. */
TEST(APeriodicDiagramIsATorus) {
  static const char *const counts[] = {"1", "2", "3", "200"};
  for (int k = 0; k < 4; k++) {
    MESH;
    const char *const options[] = {"size", counts[k], "periodic", "x,y", "fraction", "0.2", NULL};
    ASSERT_OK(LoadWith(PETSC_COMM_WORLD, "random", options, &mesh));
    int vertices, edges;
    CountMasters(mesh, &vertices, &edges);
    assert_int_equal(vertices - (edges - mesh->options.size[0]) + mesh->globalCellCount, 0);
    AssertLinked(mesh);
    ASSERT_NEAR(SummaryNumber(mesh, "labels.left.length"), SummaryNumber(mesh, "labels.right.length"), 1e-12);
  }
}

TEST_MAIN(cmocka_unit_test(BadOptionsAreRefused), cmocka_unit_test(OtherFormatsGetAdvice),
          cmocka_unit_test(AFailedAdditionFailsTheSetUpEverywhere), cmocka_unit_test(NamesMatchAsOptionsSpellThem),
          cmocka_unit_test(FindingANameDoesNotGoThroughTheOthers),
          cmocka_unit_test(TheSummaryGivesLabelsAndTheWorstCell),
          cmocka_unit_test(ASideWithNoisyVerticesKeepsAllItsEdges), cmocka_unit_test(OppositeSidesAreJoined),
          cmocka_unit_test(StraightSidesAreSplitToMatch), cmocka_unit_test(SidesThatCannotMatchAreRefused),
          cmocka_unit_test(APeriodicDiagramIsATorus))
