/* Cases, probe files, outputs and JSON meshes, where only rank 0 touches the file. */
#include "io/output_file.h"
#include "io/scratch.h"

#include <lacuna/files.h>

static int Rank(void) {
  int rank;
  MPI_Comm_rank(PETSC_COMM_WORLD, &rank);
  return rank;
}

static PetscErrorCode TryCase(const char *text) {
  PetscInt count;
  SCOPED LacunaSetting *settings = NULL;
  return LacunaReadCase(PETSC_COMM_WORLD, ScratchText("case.yaml", text), &count, &settings);
}

TEST(ACaseIsFlattened) {
  const char *text =
      "\uFEFF# plate\r\nmesh: my pl\u00E2te.json\r\ndirichlet:\r\n\tleft: &g -sin(x)\r\n\touter rim: *g\r\n"
      "probe: [[0.5, 1], [2, '3']]\r\nlog_view: ~\r\nsource: |\r\n\tx +\r\n\ty\r\n";
  const LacunaSetting expected[] = {{"mesh", "my pl\u00E2te.json", 2},
                                    {"dirichlet_left", "-sin(x)", 4},
                                    {"dirichlet_outer rim", "-sin(x)", 5},
                                    {"probe", "0.5,1,2,3", 6},
                                    {"log_view", "", 7},
                                    {"source", "x + y", 8}};
  PetscInt count;
  SCOPED LacunaSetting *settings = NULL;
  ASSERT_OK(LacunaReadCase(PETSC_COMM_WORLD, Rank() ? "" : ScratchText("case.yaml", text), &count, &settings));
  assert_int_equal(count, 6);
  for (int k = 0; k < 6; k++) {
    assert_string_equal(settings[k].name, expected[k].name);
    assert_string_equal(settings[k].value, expected[k].value);
    assert_int_equal(settings[k].line, expected[k].line);
  }
}

TEST(AFaultyCaseIsRefusedWithItsLine) {
  const char *cases[][2] = {
      {"a_b: 1\nc: 2\nA:\n  B: 3\n", "case.yaml, line 4: expected each setting once"},
      {"a: 1\nb: [1, 2\nc: 3\n", "on line 2"},
      {"a: 1\nb: c: d\n", "line 2: mapping values are not allowed"},
      {"a: 1\nb: *c\n", "line 2: found undefined alias"},
      {"a: 1\nb: \"\\0\"\n", "line 2: expected text"},
      {"a: 1\nb: \1\n", "line 2: control characters"},
      {"a: 1\n---\nb: 2\n", "line 3: expected one case"},
      {"a:\n  - b: 1\n", "line 2: expected plain values"},
      {"a:\n\tb: 1\n  c: 2\n", "line 3: expected one kind of indentation"},
      {"mesh:plate.json\n", "a space after each colon"},
      {"", "expected settings"},
      {"a: [[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]\n", "levels of nesting"},
      {"a: &a\n  b: *a\n", "levels of nesting"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) ASSERT_REFUSED(TryCase(cases[k][0]), cases[k][1]);
}

TEST(EveryRankGetsThePoints) {
  PetscInt count;
  SCOPED double *points = NULL;
  ASSERT_REFUSED(LacunaReadPoints(PETSC_COMM_WORLD, ScratchText("p.csv", "1,2\n3,z\n"), &count, &points), "line 2");
  ASSERT_OK(LacunaReadPoints(PETSC_COMM_WORLD, Rank() ? "" : ScratchText("p.csv", "1,2\n3,4\n"), &count, &points));
  assert_int_equal(count, 2);
  assert_memory_equal(points, ((double[]){1, 2, 3, 4}), sizeof(double[4]));
}

TEST(AWarningReachesTheFirstRankOfAnyCommunicator) {
  PetscInt count;
  SCOPED double *points = NULL;
  (void)ScratchWarnings();
  ASSERT_OK(LacunaReadPoints(PETSC_COMM_SELF, ScratchText("p.csv", "x,y,name\n1,2,b\xE9ton\n"), &count, &points));
  assert_non_null(strstr(ScratchWarnings(), "not UTF-8"));
}

TEST(AnOutputSurvivesOnlyIfAllRanksSucceed) {
  int size;
  MPI_Comm_size(PETSC_COMM_WORLD, &size);
  const char *path = ScratchText("result", "earlier");
  for (int fails = 1; fails >= 0; fails--) {
    SCOPED_BY(OutputFileDiscard) OutputFile file = {0};
    ASSERT_OK(OutputFileBegin(PETSC_COMM_WORLD, path, &file));
    ScratchAssertHolds(file.temporary, "");
    const PetscErrorCode code = fails && Rank() == size - 1 ? ErrorRaise(PETSC_ERR_FILE_WRITE, "full") : 0;
    assert_int_equal(OutputFileEnd(PETSC_COMM_WORLD, code, &file), fails ? PETSC_ERR_FILE_WRITE : 0);
    if (Rank() == 0) ScratchAssertHolds(path, fails ? "earlier" : "");
    assert_false(ScratchRun("ls -A | grep -q tmp"));
  }
}

/* In the form that is written, so that a lossless round trip gives the same bytes. */
static const char everyCurve[] =
    "{\n  \"version\": 1,\n  \"vertices\": [\n    [0, 0],\n    [4, 0.30000000000000004],\n    [4, 4],\n    [0, 4]\n  "
    "],\n"
    "  \"edges\": [\n"
    "    {\"ends\": [0, 1], \"type\": \"arc\", \"angle\": 20, \"label\": \"b\u00E9ton \\\"A\\\"\"},\n"
    "    {\"ends\": [1, 2], \"type\": \"bezier\", \"controls\": [[5, 2]], \"weights\": [1, 0.7, 1], \"label\": "
    "\"7\"},\n"
    "    {\"ends\": [2, 3], \"type\": \"parametric\", \"x\": \"4 - 4*t\", \"y\": \"4 + t*(1 - t)\", \"label\": "
    "\"7\"},\n"
    "    {\"ends\": [0, 3], \"type\": \"spline\", \"points\": [[-0.1, 1], [-0.1, 3]], \"label\": \"7\"},\n"
    "    {\"type\": \"circle\", \"center\": [1, 1], \"radius\": 0.1},\n"
    "    {\"type\": \"ellipse\", \"center\": [2, 2], \"axes\": [0.5, 0.25], \"rotation\": 30}\n  ],\n"
    "  \"cells\": [\n    {\"edges\": [4], \"region\": \"a\"},\n    {\"edges\": [5], \"region\": \"b\"},\n"
    "    {\"edges\": [0, 1, 2, 3, 4, 5], \"region\": \"c\"}\n  ]\n}\n";

static void Convert(MPI_Comm comm, const char *from, const char *to) {
  LacunaMesh mesh, spread;
  ASSERT_OK(LacunaMeshCreate(comm, &mesh));
  ASSERT_OK(LacunaMeshLoad(mesh, from));
  ASSERT_OK(MeshPartition(mesh, NULL, &spread));
  ASSERT_OK(LacunaMeshSave(spread, to));
  ASSERT_OK(LacunaMeshDestroy(&spread));
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST(JsonKeepsEveryCurveExactly) {
  Convert(PETSC_COMM_WORLD, ScratchText("in.json", everyCurve), ScratchPath("out.json"));
  if (Rank() == 0) ScratchAssertHolds(ScratchPath("out.json"), everyCurve);
}

TEST(JsonKeepsThePeriodOfALargeMesh) {
  LacunaMesh mesh;
  ASSERT_OK(LacunaMeshCreate(PETSC_COMM_WORLD, &mesh));
  ASSERT_OK(LacunaMeshSet(mesh, "size", "900"));
  ASSERT_OK(LacunaMeshSet(mesh, "fraction", "0.3"));
  ASSERT_OK(LacunaMeshSet(mesh, "periodic", "x,y"));
  ASSERT_OK(LacunaMeshLoad(mesh, "random"));
  ASSERT_OK(LacunaMeshSave(mesh, ScratchPath("large.json")));
  if (Rank() == 0) {
    LacunaMesh copy = ScratchMesh(ScratchPath("large.json"));
    assert_true(copy->periodic[0] && copy->periodic[1] && copy->box.low == 0 && copy->box.high == PointAt(1, 1));
    assert_int_equal(copy->edgeCount, mesh->globalEdgeCount);
    ASSERT_NEAR(copy->area, mesh->area, 1e-13);
    for (PetscInt k = 0; k < mesh->vertexCount; k++)
      assert_true(copy->vertices[mesh->vertices[k].id].position == mesh->vertices[k].position);
    ASSERT_OK(LacunaMeshDestroy(&copy));
  }
  ASSERT_REFUSED(LacunaMeshSave(mesh, ScratchPath("absent/large.json")), "directory does not exist");
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST_MAIN(cmocka_unit_test(ACaseIsFlattened), cmocka_unit_test(AFaultyCaseIsRefusedWithItsLine),
          cmocka_unit_test(EveryRankGetsThePoints), cmocka_unit_test(AWarningReachesTheFirstRankOfAnyCommunicator),
          cmocka_unit_test(AnOutputSurvivesOnlyIfAllRanksSucceed), cmocka_unit_test(JsonKeepsEveryCurveExactly),
          cmocka_unit_test(JsonKeepsThePeriodOfALargeMesh))
