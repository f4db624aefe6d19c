#include "io/node_edge.h"
#include "io/scratch.h"
#include "io/text.h"

#define FILES TEST_DIR "/io/gmsh/"

static int CountCurves(LacunaMesh mesh, CurveType type) {
  int count = 0;
  for (PetscInt k = 0; k < mesh->edgeCount; k++) count += mesh->curves[k].type == type;
  return count;
}

/* Gmsh places the nodes of an arc at equal angles, to about 1e-8. */
static void AssertQuadrant(LacunaMesh mesh, int order) {
  assert_true(mesh->cellCount == 4 && mesh->vertexCount == 7 && mesh->edgeCount == 10);
  assert_int_equal(CountCurves(mesh, CURVE_BEZIER), order > 1 ? 4 : 0);
  assert_int_equal(ScratchCountLabel(mesh, "outer rim"), 2);
  assert_int_equal(ScratchCountLabel(mesh, "outline"), 4);
  assert_int_equal(ScratchCountLabel(mesh, "7"), 2);
  for (const Curve *curve = mesh->curves; curve < mesh->curves + mesh->edgeCount; curve++)
    for (int k = 1; curve->type == CURVE_BEZIER && k < order; k++) {
      const Point turn = CurvePoint(curve, (double)k / order) / curve->anchors[0];
      ASSERT_NEAR(cabs(turn), 1, 1e-13);
      ASSERT_NEAR(fabs(carg(turn)), M_PI / 4 * k / order, 1e-7);
    }
}

TEST(EveryKindOfFileGivesTheSameMesh) {
  const char *paths[] = {FILES "v2.msh",
                         FILES "v2-binary.msh",
                         FILES "v2-parametric.msh",
                         FILES "v2-binary-parametric.msh",
                         FILES "v2-partitioned.msh",
                         FILES "v2-partitioned-with-cuts.msh",
                         FILES "v4.msh",
                         FILES "v4-binary.msh",
                         FILES "v4-parametric.msh",
                         FILES "v4-binary-parametric.msh",
                         FILES "v4-partitioned.msh",
                         FILES "v4-binary-partitioned.msh"};
  /* Two triangles, each with a parabolic segment of 2/3 chord times height. */
  const double core = sin(M_PI / 4) + 2 * (2.0 / 3) * 2 * sin(M_PI / 8) * (1 - cos(M_PI / 8));
  for (size_t k = 0; k < sizeof paths / sizeof *paths; k++) {
    (void)ScratchWarnings();
    LacunaMesh mesh = ScratchMesh(paths[k]);
    assert_non_null(strstr(ScratchWarnings(), "curves \"outer rim\" and \"outline\" overlap"));
    AssertQuadrant(mesh, 2);
    ASSERT_NEAR(ScratchRegionArea(mesh, "core"), core, 1e-13);
    ASSERT_NEAR(ScratchRegionArea(mesh, "all"), 3 * core, 1e-13);
    ASSERT_OK(LacunaMeshDestroy(&mesh));
  }
}

TEST(EveryOrderThatGmshWrites) {
  if (!ScratchRun("command -v gmsh > /dev/null")) skip();
  assert_true(
      ScratchRun("env -i PATH=\"$PATH\" PWD=\"$PWD\" HOME=\"$PWD\" gmsh '" FILES "make_orders.geo' - > gmsh.log 2>&1"));
  for (int order = 1; order <= 10; order++)
    for (int serendipity = 0; serendipity < 2; serendipity++) {
      char name[32];
      (void)snprintf(name, sizeof name, "order-%d-%d.msh", order, serendipity);
      LacunaMesh mesh = ScratchMesh(ScratchPath(name));
      AssertQuadrant(mesh, order);
      ASSERT_OK(LacunaMeshDestroy(&mesh));
    }
}

static Point Polynomial(int order, double t) {
  return PointAt(3 + 2 * t, -1 + pow(t - 0.3, order));
}

TEST(AnEdgeIsExactlyItsPolynomial) {
  for (int order = 2; order <= MAX_EDGE_ORDER; order++) {
    Point nodes[MAX_EDGE_ORDER + 1];
    double controls[2 * MAX_EDGE_ORDER];
    for (int k = 0; k <= order; k++) nodes[k] = Polynomial(order, (double)k / order);
    CurveDefinition definition = NodeEdgeCurve(order, nodes, controls);
    definition.ends[0] = nodes[0];
    definition.ends[1] = nodes[order];
    SCOPED_BY(CurveDestroy) Curve curve = {0};
    ASSERT_OK(CurveCreate(&definition, &curve));
    for (int k = 0; k <= 37; k++)
      ASSERT_NEAR(cabs(CurvePoint(&curve, k / 37.0) - Polynomial(order, k / 37.0)), 0, 1e-13);
  }
}

static size_t PutBigEndian(char *at, uint64_t value, size_t size) {
  for (size_t k = 0; k < size; k++) at[k] = (char)(value >> 8 * (size - 1 - k));
  return size;
}

/* Fills in each ~ with the next of `integers`, and each ^ with the next of `reals`. */
static const char *BigEndianFile(const char *form, const int integers[], const double reals[]) {
  char bytes[1024];
  size_t size = 0;
  for (; *form; form++) {
    uint64_t bits = 0;
    if (*form == '^') memcpy(&bits, reals++, sizeof bits);
    if (*form == '^')
      size += PutBigEndian(bytes + size, bits, 8);
    else if (*form == '~')
      size += PutBigEndian(bytes + size, (uint64_t)*integers++, 4);
    else
      bytes[size++] = *form;
  }
  return ScratchBytes("big.msh", bytes, size);
}

TEST(BigEndianFilesWithSparseTags) {
  const double reals[] = {0, 0, 0, 3, 0, 0, 0, 1, 0};
  LacunaMesh mesh = ScratchMesh(
      BigEndianFile("$MeshFormat\r\n2.2 1 8\r\n~\r\n$EndMeshFormat\r\n$PhysicalNames\r\n1\r\n2 5 "
                    "\"b\xE9ton\"\r\n$EndPhysicalNames\r\n"
                    "$Nodes\r\n3\r\n~^^^~^^^~^^^\r\n$EndNodes\r\n$Elements\r\n1\r\n~~~~~~~~\r\n$EndElements\r\n",
                    (const int[]){1, 0x0A0D0A0D, 7, 2000000000, 2, 1, 1, 99, 5, 7, 0x0A0D0A0D, 2000000000}, reals));
  ASSERT_NEAR(ScratchRegionArea(mesh, "b\u00E9ton"), 1.5, 1e-15);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  mesh = ScratchMesh(BigEndianFile(
      "$MeshFormat\n4.1 1 "
      "4\n~\n$EndMeshFormat\n$Nodes\n~~~~~~~~~~~^^^^^^^^^\n$EndNodes\n$Elements\n~~~~~~~~~~~~\n$EndElements\n",
      (const int[]){1, 1, 3, 7, 900, 2, 1, 0, 3, 900, 7, 80, 1, 1, 5, 5, 2, 1, 2, 1, 5, 7, 80, 900}, reals));
  ASSERT_NEAR(ScratchRegionArea(mesh, "domain"), 1.5, 1e-15);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

#define FORMAT "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES "$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n$EndNodes\n"
#define WITH_ELEMENTS(lines) FORMAT NODES "$Elements\n" lines "\n$EndElements\n"

TEST(TwoEdgesMayShareBothEnds) {
  LacunaMesh mesh = ScratchMesh(ScratchText(
      "m.msh", FORMAT
      "$Nodes\n10\n1 -1 0 0\n2 1 0 0\n3 0 2 0\n4 0 -2 0\n5 0 0.3 0\n6 0 -0.3 0\n7 0.5 1 0\n8 -0.5 1 0\n9 0.5 -1 0\n"
      "10 -0.5 -1 0\n$EndNodes\n$Elements\n3\n1 9 0 1 2 3 5 7 8\n2 9 0 1 2 4 6 9 10\n3 8 1 4 2 1 5\n$EndElements\n"));
  ASSERT_NEAR(mesh->area, 4 - 2 * (2.0 / 3) * 2 * 0.3, 1e-14);
  assert_int_equal(ScratchCountLabel(mesh, "4"), 1);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST(ALabelThatReachesNoEdgeIsReported) {
  (void)ScratchWarnings();
  ASSERT_OK(ScratchTryMesh(ScratchText("m.msh", WITH_ELEMENTS("2\n1 2 0 1 2 3\n2 1 1 8 1 4"))));
  assert_non_null(strstr(ScratchWarnings(), "element 2 of \"8\""));
  ASSERT_OK(ScratchTryMesh(ScratchText(
      "m.msh", WITH_ELEMENTS("1\n1 2 2 0 1 1 2 3") "$PhysicalNames\n1\n1 1 \"wall\"\n$EndPhysicalNames\n")));
  assert_non_null(strstr(ScratchWarnings(), "save as 4.1"));
  ASSERT_OK(
      ScratchTryMesh(ScratchText("m.msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 \"fibre\"\n"
                                          "$EndPhysicalNames\n$Nodes\n1 3 1 3\n2 0 0 3\n1\n2\n3\n0 0 0\n1 0 0\n0 1 0\n"
                                          "$EndNodes\n$Elements\n1 1 1 1\n2 0 2 1\n1 1 2 3\n$EndElements\n")));
  assert_non_null(strstr(ScratchWarnings(), "convert to version 2.2"));
}

TEST(FaultyFilesAreRefused) {
  const char *cases[][2] = {
      {"$MeshFormat\n4 0 8\n$EndMeshFormat\n",
       "m.msh, line 2: expected MSH version 2.2 or 4.1, but found 4; convert it with: gmsh"},
      {"$MeshFormat\n5.0 1 8\n", "but found 5.0"},
      {"$NOD\n1\n", "version 1; convert"},
      {"(0 \"Fluent\")\n", "looks like a Fluent mesh; save it as"},
      {"a mesh\n", "expected $MeshFormat"},
      {WITH_ELEMENTS("1\n1 4 0 1 2 3 4"), "line 13: expected a 2D mesh of triangles and quadrilaterals, but found 3D"},
      {WITH_ELEMENTS("1\n1 2 0 1 2 4"), "line 9: expected a 2D mesh in a plane"},
      {WITH_ELEMENTS("1\n1 34 0 1 2 3"), "element type 34"},
      {WITH_ELEMENTS("1\n1 1 0 1 2"), "Physical Surface"},
      {WITH_ELEMENTS("1\n7 2 0 1 2 9"), "line 13: element 7 uses node 9"},
      {WITH_ELEMENTS("1\n1 2 0 1 2 3 4"), "line 13: expected the line to end"},
      {WITH_ELEMENTS("1\n1 2 0 1 2 3\n2 2 0 1 2 3"), "line 14: expected $EndElements"},
      {WITH_ELEMENTS("2\n1 2 0 1 2 3"), "line 14: expected an element's tag"},
      {FORMAT "$Comments\na\nb\n$EndComments\n$Nodes\n1\n1 0 zero 0\n", "line 10: expected a number"},
      {FORMAT "$NodeData\n1\n", "line 4: expected $EndNodeData"},
      {FORMAT NODES NODES, "is there twice"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
    ASSERT_REFUSED(ScratchTryMesh(ScratchText("m.msh", cases[k][0])), cases[k][1]);
  ASSERT_REFUSED(ScratchTryMesh(FILES "piece_1.msh"), "holds only partition 1");
}

TEST(AFileCutShortAnywhereIsRefused) {
  const char *paths[] = {FILES "v2.msh", FILES "v2-binary.msh", FILES "v4.msh", FILES "v4-binary.msh"};
  for (int k = 0; k < 4; k++) {
    SCOPED_BY(TextDestroy) Text whole = {0};
    ASSERT_OK(TextLoadBytes(paths[k], &whole));
    for (size_t size = 0; size + 1 < whole.size; size += 7)
      ASSERT_REFUSED(ScratchTryMesh(ScratchBytes("cut.msh", whole.bytes, size)), "cut.msh");
  }
}

TEST_MAIN(cmocka_unit_test(EveryKindOfFileGivesTheSameMesh), cmocka_unit_test(EveryOrderThatGmshWrites),
          cmocka_unit_test(AnEdgeIsExactlyItsPolynomial), cmocka_unit_test(BigEndianFilesWithSparseTags),
          cmocka_unit_test(TwoEdgesMayShareBothEnds), cmocka_unit_test(ALabelThatReachesNoEdgeIsReported),
          cmocka_unit_test(FaultyFilesAreRefused), cmocka_unit_test(AFileCutShortAnywhereIsRefused))
