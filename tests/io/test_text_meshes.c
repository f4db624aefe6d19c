/* JSON, OFF and OBJ meshes. */
#include "io/scratch.h"

#include <lacuna/files.h>
#include <locale.h>
#include <sys/resource.h>
#include <unistd.h>

static void AssertMesh(const char *name, const char *text, int cells, int edges, double area) {
  if (ScratchTryMesh(ScratchText(name, text))) fail_msg("%s\n%s", text, LacunaErrorMessage());
  LacunaMesh mesh = ScratchMesh(ScratchPath(name));
  assert_int_equal(mesh->cellCount, cells);
  assert_int_equal(mesh->edgeCount, edges);
  ASSERT_NEAR(mesh->area, area, 1e-14);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

static void AssertAllRefused(const char *name, size_t count, const char *cases[][2]) {
  for (size_t k = 0; k < count; k++) ASSERT_REFUSED(ScratchTryMesh(ScratchText(name, cases[k][0])), cases[k][1]);
}

static const char halfDisc[] = "\uFEFF// half a disc\r\n{\"Version\": 1.0, /* of\r\nradius 0.5 */\r\n"
                               "\"VERTICES\": [[\"-0,5\", +0.], [5.0D-1, \"0\"],], # two\r\n"
                               "\"edges\": [{\"ends\": [0, 1.0], \"label\": \" a // b \"},\r\n"
                               "{\"Ends\": [\"1\", 0], \"type\": \" Arc \", \"angle\": 1.8e2, \"label\": 12,},],\r\n"
                               "\"cells\": [{\"edges\": [0, 1], \"region\": null}]}";

TEST(JsonAsPeopleWriteIt) {
  AssertMesh("m.json", halfDisc, 1, 2, M_PI / 8);
  LacunaMesh mesh = ScratchMesh(ScratchPath("m.json"));
  assert_true(ScratchCountLabel(mesh, "a // b") == 1 && ScratchCountLabel(mesh, "12") == 1);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

#define WITH_EDGE(edge)                                                                                                \
  "{\"version\": null, /*\n*/ \"vertices\": [[0, 0], [1, 0]],\n\"edges\": [{\"ends\": [0, 1]},\n" edge                 \
  "],\n\"cells\": [{\"edges\": [0, 1]}]}"

TEST(EveryJsonFaultHasItsLine) {
  const char *cases[][2] = {
      {WITH_EDGE("{\"ends\": [0, 1],\n\"lable\": \"a\"}"),
       "m.json, line 5: unknown key \"lable\" in an edge; did you mean \"label\"?"},
      {WITH_EDGE("{\"colour\": 1}"), "line 4: unknown key \"colour\" in an edge; expected one of type, label"},
      {WITH_EDGE("{\"type\": \"cirlce\"}"), "line 4: unknown type \"cirlce\"; did you mean \"circle\"?"},
      {WITH_EDGE("{\"ends\": [0, 1], \"angle\": 90}"), "line 4: edge 1 has the type line, which takes no \"angle\""},
      {WITH_EDGE("{\"ends\": [0, 1], \"type\": \"arc\"}"), "line 4: expected \"angle\""},
      {WITH_EDGE("{\"ends\": [0,\n2]}"), "line 5: there is no vertex 2; expected a whole number from 0 to 1"},
      {WITH_EDGE("{\"ends\": [0, 0.5]}"), "there is no vertex 0.5"},
      {WITH_EDGE("{\"ends\": [0, 4294967297]}"), "there is no vertex 4294967297"},
      {WITH_EDGE("{\"ends\": [0]}"), "line 4: expected a list of two vertices"},
      {WITH_EDGE("{\"ends\": [0, null]}"), "line 4: expected a finite number"},
      {WITH_EDGE("{\"ends\": [0, 1], \"Ends\": [1, 0]}"), "line 4: expected \"ends\" only once"},
      {WITH_EDGE("{\"ends\": [0, 1], \"ends\": [1, 0]}"), "line 4: invalid JSON: duplicate"},
      {WITH_EDGE("{\"ends\": [0, 1] \"label\": 1}"), "line 4: invalid JSON: '}' expected"},
      {WITH_EDGE("{\"type\": \"circle\", \"center\": [0, 0], \"radius\": -1}"), "line 4: edge 1"},
      {WITH_EDGE("{\"type\": \"circle\", \"center\": [0, 0], \"radius\": NaN}"), "line 4: expected a finite number"},
      {WITH_EDGE("{\"type\": \"circle\", \"center\": [0, 0], \"radius\": 0,5}"), "decimal point"},
      {WITH_EDGE("{\"type\": \"circle\", \"center\": [0, 0], \"radius\": \"1,500\"}"), "thousands separator"},
      {WITH_EDGE("{\"type\": \"bezier\", \"ends\": [0, 1], \"controls\": [[0, 1]], \"weights\": [1]}"),
       "expected 3 numbers for the weights"},
      {WITH_EDGE(""), "line 5: there is no edge 1"},
      {"{\"future\": 1,\n\"version\": 3}",
       "line 2: expected version 1 or 2 of the mesh format, but found 3; it needs a newer"},
      {"{\"vertices\": [[0, 0],\n[1, 2, 3]]}", "line 2: expected 2 numbers for a vertex, but found 3"},
      {"{\"edges\": []}", "expected a list of \"cells\""},
      {"{\"edges\": [], \"cells\": [],\n\"box\": [0, 0, 1, 1]}", "line 2: expected \"periodic\""},
      {"{\"edges\": [\n", "invalid JSON"},
      {"[]", "expected a mesh as {...}"},
      {"\n/* open", "line 2: expected */"},
      {"", "the file is empty"},
  };
  AssertAllRefused("m.json", sizeof cases / sizeof *cases, cases);
}

/* A rectangle of 1.5 by 1, as two triangles. */
TEST(EveryFormOfOffGivesTheSameMesh) {
  const char *forms[] = {
      "OFF\n4 2 0\n0 0 0\n1.5 0 0\n1.5 1 0\n0 1 0\n3 0 1 2\n3 0 3 2\n",
      ("My mesh\n# by hand\ncoff 4 2 5\r\n\r\n0 0 7 255 0 0 1\r\n1.5D0 0 7 1 1 1 1\r\n1.5 1 7 # far\r\n0 1 7\r\n3 0 1 "
       "2 "
       "0.1 0.2 0.3\r\n3 0 2\r\n3\r\n"),
      "4 2\n0;0\n1,5;0\n1,5;1\n0;1\n4 0 1 2 0\n5 0 0 2 3 3\n",
      "OFF5 2 5\n0 0 0\n1.5 0 0\n1.5 1 0\n0 1 0\n9 9 9\n3 0 1 2\n3 0 2 3\n0 1\n",
      "NnOFF\n2\n4 2 0\n0 0 0 1\n1.5 0 1 0\n1.5 1 0 1\n0 1 1 0\n3 0 1 2\n3 0 2 3\n",
      "OFF\n7 2 0\n0 0\n1.5 0\n1.5 1\n0 0\n1.5 1\n0 1\n0 1\n3 0 1 2\n4 3 4 5 6\n",
  };
  for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) AssertMesh("m.off", forms[k], 2, 5, 1.5);
}

TEST(EveryFormOfObjGivesTheSameMesh) {
  const char *forms[] = {
      "v 0 0 0\nv 1.5 0 0\nv 1.5 1 0\nv 0 1 0\nf 1 2 3\nf 1 4 3\n",
      "My mesh\nmtllib a.mtl\nv 0 0 0 1 0 0\nv 1.5 0 0\nV 1.5 \\\n1 0\nvt 0 0\nvn 0 0 1\ns off\nf -3/1/1 -2/1/1 "
      "-1/1/1\nv 0 1\nF 1//1 3//1\\\n -1//1 # end",
      "f 1 2 3 1\nf 1 3 4\nl 1 2\nv 0 0\nv\t1,5\t0\nv \"1,5\" 1\nv 0 1\n",
  };
  for (size_t k = 0; k < sizeof forms / sizeof *forms; k++) AssertMesh("m.obj", forms[k], 2, 5, 1.5);
}

#define SQUARE "v 0 0\nv 4 0\nv 4 4\nv 0 4\n"

TEST(ObjGroupsOrMaterialsAreRegions) {
  const char *forms[] = {SQUARE "g soft p\u00E2te\nf 1 2 3\ng default\nf 1 3 4\n",
                         SQUARE "g all\nusemtl soft p\u00E2te\nf 1 2 3\nusemtl hard\nf 1 3 4\n"};
  for (int k = 0; k < 2; k++) {
    LacunaMesh mesh = ScratchMesh(ScratchText("m.obj", forms[k]));
    ASSERT_NEAR(ScratchRegionArea(mesh, "soft p\u00E2te"), 8, 1e-14);
    ASSERT_OK(LacunaMeshDestroy(&mesh));
  }
}

TEST(ABridgeLeadsToAHoleButASlitIsRefused) {
  AssertMesh("m.obj", SQUARE "v 1 1\nv 1 2\nv 2 1\nf 1 2 3 4 1 5 6 7 5\n", 1, 7, 15.5);
  ASSERT_REFUSED(ScratchTryMesh(ScratchText("m.obj", SQUARE "v 1 1\nf 1 2 3 4 1 5\n")), "cell 1");
}

TEST(FaultyPolygonFilesAreRefused) {
  const char *off[][2] = {
      {"OFF\n3 1 0\n0 0\n1 0\n0 1\n3 1 2 3\n", "m.off, line 6: there is no vertex 3"},
      {"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 1\n3 0 1 2\n", "line 5: expected a 2D mesh"},
      {"OFF\n3 1 0\n0 0\n1 nan\n0 1\n3 0 1 2\n", "line 4: expected a number for y"},
      {"OFF\n3 2 0\n0 0\n1 0\n0 1\n3 0 1 2\n", "expected 2 faces, but the file ends after 1"},
      {"OFF\n3 1 0\n0 0\n1 0\n0 1\n3 0 1 2\n3 0 1 2\n", "line 7: expected the file to end"},
      {"OFF\n3 2 0\n0 0\n1 0\n0 1\n4 0 1 2\n2 0 1\n", "line 6: expected 4 corners"},
      {"OFF\n3 1 0\n0 0\n1 0\n0 1\n3 0 1 1\n", "line 6: expected at least three different corners"},
      {"OFF\n0 0 0\n", "at least one face"},
      {"OFF BINARY\n", "ASCII"},
      {"4OFF\n", "four coordinates"},
      {"ply\nformat ascii 1.0\n", "expected the keyword OFF"},
  };
  const char *obj[][2] = {
      {SQUARE "f 0 1 2\n", "m.obj, line 5: there is no vertex 0"},
      {SQUARE "f 1 2 -5\n", "line 5: there is no vertex -5"},
      {SQUARE "f 1 2 5\n", "line 5: there is no vertex 5"},
      {SQUARE "f 1 2\n", "line 5: expected at least three corners"},
      {SQUARE "f 1 2 a\n", "line 5: expected the number of a vertex"},
      {SQUARE "v 1 1 1\nf 1 2 5\n", "line 5: expected a 2D mesh"},
      {SQUARE "cstype bspline\n", "free-form"},
      {"w 0 0 0\n" SQUARE "f 1 2 3\n", "line 1: expected a vertex"},
      {SQUARE, "at least one face"},
  };
  AssertAllRefused("m.off", sizeof off / sizeof *off, off);
  AssertAllRefused("m.obj", sizeof obj / sizeof *obj, obj);
}

/* The cap is on top of what is mapped already, so it also works beside a sanitizer's shadow memory. */
static void CapMemory(rlim_t extra) {
  char pages[64];
  struct rlimit limit = {0};
  FILE *status = fopen("/proc/self/statm", "r");
  assert_non_null(status);
  assert_non_null(fgets(pages, sizeof pages, status));
  assert_true(fclose(status) == 0 && getrlimit(RLIMIT_AS, &limit) == 0);
  limit.rlim_cur = extra ? strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + extra : limit.rlim_max;
  assert_int_equal(setrlimit(RLIMIT_AS, &limit), 0);
}

TEST(WhatAHeaderClaimsIsNotAllocated) {
  const char *off[][2] = {
      {"OFF\n2000000000 1 0\n0 0 0\n", "line 2: expected the number of vertices, but 2000000000 is impossible"},
      {"OFF\n1 -1 0\n0 0 0\n", "impossible"},
      {"OFF\n3 1 0\n0 0\n1 0\n0 1\n2000000000 0 1 2\n", "impossible"}};
  const char *msh[][2] = {{"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n2000000000\n", "impossible"},
                          {"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Elements\n1\n1 2 2000000000\n", "impossible"},
                          {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 1 1 1\n2 1 0 99999999999\n", "impossible"}};
  static char deep[100000];
  memset(deep, '[', sizeof deep - 1);
  char aliases[2048] = "a: &a [abcdefghijklmnopqrstuvwxyz, abcdefghijklmnopqrstuvwxyz]\n";
  for (int c = 'b'; c <= 'm'; c++)
    (void)sprintf(aliases + strlen(aliases), "%c: &%c [*%c, *%c, *%c, *%c, *%c]\n", c, c, c - 1, c - 1, c - 1, c - 1,
                  c - 1);
  PetscInt count;
  LacunaSetting *settings;
  CapMemory((rlim_t)200 << 20);
  AssertAllRefused("m.off", 3, off);
  AssertAllRefused("m.msh", 3, msh);
  ASSERT_REFUSED(ScratchTryMesh(ScratchText("m.json", deep)), "at most 16 levels");
  ASSERT_REFUSED(LacunaReadCase(PETSC_COMM_SELF, ScratchText("c.yaml", deep), &count, &settings), "at most 16 levels");
  ASSERT_REFUSED(LacunaReadCase(PETSC_COMM_SELF, ScratchText("c.yaml", aliases), &count, &settings), "aliases");
  CapMemory(0);
}

/* Turkish has a decimal comma, and a capital I whose small letter is not i. */
TEST(TheLocaleDoesNotMatter) {
  if (!ScratchRun("localedef -i tr_TR -f ISO-8859-9 ./decimal_comma 2> /dev/null")) skip();
  assert_int_equal(setenv("LOCPATH", ScratchPath(""), 1), 0);
  assert_non_null(setlocale(LC_ALL, "decimal_comma"));
  assert_string_equal(localeconv()->decimal_point, ",");
  LacunaMesh mesh = ScratchMesh(ScratchText("m.json", halfDisc));
  ASSERT_OK(LacunaMeshSave(mesh, ScratchPath("copy.json")));
  ASSERT_OK(LacunaMeshDestroy(&mesh));
  AssertMesh("m.obj", "v 0 0\nv 0.12345678901234567 0\nv 0 2\nf 1 2 3\n", 1, 3, 0.12345678901234567);
  assert_non_null(setlocale(LC_ALL, "C"));
  assert_true(ScratchRun("grep -qF '[-0.5, 0]' copy.json"));
}

TEST_MAIN(cmocka_unit_test(JsonAsPeopleWriteIt), cmocka_unit_test(EveryJsonFaultHasItsLine),
          cmocka_unit_test(EveryFormOfOffGivesTheSameMesh), cmocka_unit_test(EveryFormOfObjGivesTheSameMesh),
          cmocka_unit_test(ObjGroupsOrMaterialsAreRegions), cmocka_unit_test(ABridgeLeadsToAHoleButASlitIsRefused),
          cmocka_unit_test(FaultyPolygonFilesAreRefused), cmocka_unit_test(WhatAHeaderClaimsIsNotAllocated),
          cmocka_unit_test(TheLocaleDoesNotMatter))
