/* The text layer and tables, through probe files. */
#include "io/scratch.h"
#include "io/table.h"

#include <lacuna/files.h>

static void AssertPoints(const char *path, const char *description) {
  PetscInt count;
  SCOPED double *points = NULL;
  if (LacunaReadPoints(PETSC_COMM_SELF, path, &count, &points)) fail_msg("%s: %s", description, LacunaErrorMessage());
  if (count != 2 || points[0] != 0.5 || points[1] != -0.25 || points[2] != 3 || points[3] != 0.001)
    fail_msg("misread: %s", description);
}

static PetscErrorCode TryPoints(const char *path) {
  PetscInt count;
  SCOPED double *points = NULL;
  return LacunaReadPoints(PETSC_COMM_SELF, path, &count, &points);
}

TEST(EveryFormGivesTheSamePoints) {
  const char *forms[] = {
      "0.5,-0.25\n3,0.001",
      "\uFEFFx,y\r\n0.5,-0.25\r\n3,0.001\r\n\x1A",
      "x,y\r0.5,-0.25\r3,1.0D-3\r",
      "x\ty\n0.5\t\t-0.25\n3 \t0.001\n",
      "  0.5   -0.25\n\n  3   0.001  # last\n",
      "sep=;\nX;Y\n0,5;-0,25\n;\n3;0,001\n",
      "0,5 -0,25\n3 0,001\n",
      "0,5\t-0,25\n3\t1,0e-3\n",
      "\"x\",\"y\"\n\"0,5\",\"-0,25\"\n\"3\",\"0,001\"\n",
      "Run 3 of 12, 2 points\n\nY (mm), X (mm)\n-0.25, 0.5\n0.001, 3\n",
      "Probe points\n0.5 -0.25\n3 0.001\n",
      "2\n0.5 -0.25\n3 0.001\n",
      "# y x\n-0.25 0.5\n% more\n0.001 3\n",
      "# columns: id, y, x\n1 -0.25 0.5\n2 0.001 3\n",
      ",x,y,note\n0,0.5,-0.25,\"a, \"\"b\"\"\"\n1,3,0.001,1 2 3 4 5 6\n",
      "name x y\n\"hot spot\" 0.5 -0.25\n\u00E9 3 0.001\n",
      "x,y,\n0.5,\u22120.25,\n3,\u00A00.001,\n",
      "0.5,-0.25,0\n3,0.001,0\n",
      "x (mm) y (mm) T (deg C)\n0.5 -0.25 20\n3 0.001 21\n",
      "# y [m] x [m]\n-0.25 0.5\n0.001 3\n",
      "x y note\n0.5 -0.25 hot\n3 0.001\n",
      "x | y\n0.5 | -0.25\n3 | 0.001\n",
  };
  for (size_t k = 0; k < sizeof forms / sizeof *forms; k++)
    AssertPoints(ScratchText("p\u00E9 1.csv", forms[k]), forms[k]);
}

TEST(ReadsWideEncodingsWithOrWithoutTheirMark) {
  const char text[] = "x,y\r\n0.5,-0.25\r\n3,0.001\r\n";
  for (size_t width = 2; width <= 4; width += 2)
    for (size_t big = 0; big < 2; big++) {
      unsigned char bytes[4 * sizeof text] = {0};
      const size_t low = big ? width - 1 : 0;
      bytes[low] = 0xFF;
      bytes[big ? low - 1 : 1] = 0xFE;
      for (size_t k = 1; k < sizeof text; k++) bytes[k * width + low] = (unsigned char)text[k - 1];
      AssertPoints(ScratchBytes("p.csv", bytes, width * sizeof text), "marked");
      if (width == 2) AssertPoints(ScratchBytes("p.csv", bytes + 2, 2 * sizeof text - 2), "unmarked");
      ASSERT_REFUSED(TryPoints(ScratchBytes("p.csv", bytes, width * sizeof text - 1)), "not valid in UTF-");
    }
}

TEST(ALegacyCodePageIsReadWithAWarning) {
  SCOPED_BY(TableDestroy) Table table = {0};
  bool found;
  (void)ScratchWarnings();
  ASSERT_OK(TableOpen(ScratchText("p.csv", "x;y;name\n1;2;\"b\xE9ton \"\"A\"\"\"\n"),
                      (const char *const[]){"x", "y", NULL}, &table));
  assert_non_null(strstr(ScratchWarnings(), "line 2: not UTF-8"));
  ASSERT_OK(TableNextRow(&table, &found));
  assert_string_equal(TableText(&table, 2), "b\u00E9ton \"A\"");
}

TEST(NoFaultyRowIsDroppedOrGuessed) {
  const char *cases[][2] = {
      {"x,y\n1,2\n\n3,abc\n", "p.csv, line 4: expected a number for y, but found \"abc\""},
      {"x,y\r1,2\r3\r", "line 3: expected a number for y, but found none"},
      {"x,y\nnan,nan\n1,2\n", "line 2: expected a number for x"},
      {"0.5,abc\n1,2\n", "line 1: expected a number for y"},
      {"0.5,abc\n0.5,abc\n1,2\n", "line 1: expected a number for y"},
      {"0.5 nan\n1 2\n", "line 1: expected a number for y"},
      {"1,2\n#N/A,3\n", "line 2: expected a number for x"},
      {"x,y\n0,5,0,25\n", "line 2: expected 2 values, as in the header, but found 4; with decimal commas"},
      {"point id x y T\n1 0.5 0.25 20\n", "line 2: expected 5 values, as in the header, but found 4"},
      {"0,5,0,25\n", "add a header"},
      {"1 0.5 0.25\n", "add a header"},
      {"x;y\n0,5;1\n1.234;2\n", "a point on line 3 and another has a comma on line 2"},
      {"x\ty\n1,234\t12,500\n", "line 2: a comma before three digits"},
      {"a,b\n1,2\n", "line 1: expected a column named x"},
      {"x,y,X\n1,2,3\n", "expected one column for x"},
      {"x [mm],y [m]\n1,2\n", "found mm and m"},
      {"1,2\nx,y\n3,4\n", "line 1 is already a row"},
      {"x,y\n\"1,2\n", "line 2: expected a closing quote"},
      {"name,x,y\na,1,2\nTotal,1,2\n", "line 3: expected a row of data"},
      {"just words\n", "line 1: expected a header, or a row"},
      {"x,y\n", "found none"},
      {"", "found none"},
      {"PK\3\4", "spreadsheet"},
      {"\uFEFFx,y\n\xE9", "line 2: expected UTF-8"},
  };
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
    ASSERT_REFUSED(TryPoints(ScratchText("p.csv", cases[k][0])), cases[k][1]);
  ASSERT_REFUSED(TryPoints(ScratchBytes("p.csv", "1,2\n3,4\0\0\0", 10)), "line 2: expected text");
  ASSERT_REFUSED(TryPoints(ScratchPath("absent.csv")), "absent.csv");
  ASSERT_REFUSED(TryPoints(ScratchPath("")), "directory");
}

TEST(RefusesTooManyColumns) {
  char text[4096] = "x,y\n";
  for (size_t k = 4; k < sizeof text - 2; k++) text[k] = k % 2 ? ',' : '1';
  ASSERT_REFUSED(TryPoints(ScratchText("p.csv", text)), "line 2: expected at most 1024 columns");
}

TEST_MAIN(cmocka_unit_test(EveryFormGivesTheSamePoints), cmocka_unit_test(ReadsWideEncodingsWithOrWithoutTheirMark),
          cmocka_unit_test(ALegacyCodePageIsReadWithAWarning), cmocka_unit_test(NoFaultyRowIsDroppedOrGuessed),
          cmocka_unit_test(RefusesTooManyColumns))
