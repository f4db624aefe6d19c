#include "io/drawn.h"

#include <glib.h>

#define MODEL(entities) "0 SECTION 2 ENTITIES " entities " 0 ENDSEC 0 EOF"
#define BLOCKS(blocks) "0 SECTION 2 BLOCKS " blocks " 0 ENDSEC "
#define BLOCK(name, entities) " 0 BLOCK 2 " name " " entities " 0 ENDBLK "
#define LAYERS "0 SECTION 2 TABLES 0 LAYER 2 Cold 70 1 62 7 0 LAYER 2 Dark 70 0 62 -7 0 LAYER 2 Part 0 ENDSEC "
#define MIRRORED " 210 0 220 0 230 -1"
#define UNIT_CIRCLE " 0 CIRCLE 10 0 20 0 40 1 "
#define HALF_DISC " 0 LWPOLYLINE 70 1 10 1 20 0 42 1 10 -1 20 0 "
#define SQUARE_POINTS " 10 0 20 0 10 2 20 0 10 2 20 2 10 0 20 2 "
#define HATCH(boundaries) MODEL("0 HATCH 10 0 20 0 30 0 70 1 71 0 91 1 " boundaries " 97 0 75 0 76 1 98 1 10 9 20 9")

/* Each word becomes a line. */
static PetscErrorCode Read(const char *words, const char *layers, Drawing *drawing) {
  g_autoptr(GString) text = g_string_new(NULL);
  while (*(words += strspn(words, " "))) {
    g_string_append_printf(text, "%.*s\r\n", (int)strcspn(words, " "), words);
    words += strcspn(words, " ");
  }
  return DrawnRead(ScratchText("drawing.dxf", text->str), layers, drawing);
}

static void AssertCases(size_t count, const DrawnCase cases[]) {
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < count; k++) {
    ASSERT_OK(Read(cases[k].text, NULL, &drawing));
    AssertDrawn(&drawing, &cases[k], 1);
  }
}

TEST(EachEntityIsExact) {
  const DrawnCase cases[] = {
      {MODEL("999 note 0 LINE 10 1 20 2 11 3,5 21 4" MIRRORED), "l", 0, {1, 2, 3.5, 4}},
      {MODEL("0 CIRCLE 10 3 20 1 30 7 40 2"), "c", 4 * PI, {1, -1, 5, 3}},
      {MODEL("0 CIRCLE 10 3 20 1 40 2" MIRRORED), "c", 4 * PI, {-5, -1, -1, 3}},
      {MODEL("0 ARC 10 3 20 0 40 1 50 270 51 90"), "a", PI / 2, {3, -1, 4, 1}},
      {MODEL("0 ARC 10 3 20 0 40 1 50 0 51 90" MIRRORED), "a", PI / 4 - 0.5, {-4, 0, -3, 1}},
      {MODEL("0 ARC 10 0 20 0 40 1 50 -180 51 180"), "c", PI, {-1, -1, 1, 1}},
      {MODEL("0 ARC 10 0 20 0 40 1 50 30 51 0"), "aa", 11 * PI / 12 + 0.25, {-1, -1, 1, 1}},
      {MODEL("0 ELLIPSE 10 1 20 0 11 0 21 4 40 0.5 41 0 42 6.28319"), "e", 8 * PI, {-1, -4, 3, 4}},
      {MODEL("0 ELLIPSE 10 1 20 0 11 4 21 0 40 0.5 41 0 42 3.141592653589793" MIRRORED), "bb", 4 * PI, {-3, -2, 5, 0}},
      {MODEL("0 ELLIPSE 10 0 20 0 11 0 21 1 40 1"), "c", PI, {-1, -1, 1, 1}},
      {MODEL(HALF_DISC), "al", PI / 2, {-1, 0, 1, 1}},
      {MODEL("0 LWPOLYLINE 70 1 10 1 20 0 10 1 20 0 42 1e-17 10 3 20 0 42 -1" MIRRORED), "la", PI / 2, {-3, -1, -1, 0}},
      {MODEL("0 POLYLINE 70 1 0 VERTEX 10 1 20 0 42 1 0 VERTEX 10 9 20 9 70 16 0 VERTEX 10 3 20 0 42 1 0 SEQEND"),
       "aa",
       PI,
       {1, -1, 3, 1}},
      {MODEL("0 POLYLINE 70 9" MIRRORED " 0 VERTEX 10 0 20 0 30 2 0 VERTEX 10 2 20 0 30 2 0 VERTEX 10 0 20 1 30 2"),
       "lll",
       1,
       {0, 0, 2, 1}}};
  AssertCases(COUNT_OF(cases), cases);
}

/* A parabola's segment is 2/3 of its control triangle. The periodic quadratic on a square is four such. */
TEST(SplinesAreExact) {
  const DrawnCase cases[] = {
      {MODEL("0 SPLINE 71 2 40 0 40 0 40 0 40 1 40 1 40 1 10 0 20 0 10 1 20 2 10 2 20 0"), "b", 4.0 / 3, {0, 0, 2, 1}},
      {MODEL("0 SPLINE 71 2 40 0 40 0 40 1 40 1 10 0 20 0 10 1 20 2 10 2 20 0"), "b", 4.0 / 3, {0, 0, 2, 1}},
      {MODEL("0 SPLINE 71 2 41 2 41 1 41 1 10 1 20 0 10 1 20 1 10 0 20 1"), "a", PI / 4 - 0.5, {0, 0, 1, 1}},
      {MODEL("0 SPLINE 71 2 10 3 20 0 41 2 10 3 20 1 41 1 10 0 20 1 41 1"), "b", 3 * (PI / 4 - 0.5), {0, 0, 3, 1}},
      {MODEL("0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4 40 5 40 6 40 7 40 8" SQUARE_POINTS "10 0 20 0 10 2 20 0"),
       "bbbb",
       10.0 / 3,
       {0, 0, 2, 2}},
      {MODEL("0 SPLINE 70 3 71 2 40 0 40 1 40 2 40 3 40 4" SQUARE_POINTS), "bbbb", 10.0 / 3, {0, 0, 2, 2}},
      {MODEL("0 SPLINE 70 11 71 2 40 0 40 0 40 0 40 1 40 2 40 2 40 2" SQUARE_POINTS), "bbbb", 10.0 / 3, {0, 0, 2, 2}},
      {MODEL("0 SPLINE 70 1 71 2 40 0 40 0 40 0 40 1 40 1 40 2 40 2 40 2 10 0 20 0 10 1 20 2 10 2 20 0 10 1 20 0 10 0 "
             "20 0"),
       "bl",
       4.0 / 3,
       {0, 0, 2, 1}},
      {MODEL("0 SPLINE 70 1 71 1" SQUARE_POINTS), "llll", 4, {0, 0, 2, 2}},
      /* The natural cubic is y = 1 - 3 x^2 / 2 + |x|^3 / 2, and the periodic one bulges by 3 / 8 and has the area 61
         / 10. */
      {MODEL("0 SPLINE 71 3 11 -1 21 0 11 0 21 1 11 0 21 1 11 1 21 0"), "bb", 1.25, {-1, 0, 1, 1}},
      {MODEL("0 SPLINE 70 1 71 3 11 0 21 0 11 2 21 0 11 2 21 2 11 0 21 2"),
       "bbbb",
       6.1,
       {-0.375, -0.375, 2.375, 2.375}},
      {MODEL("0 SPLINE 71 3 12 0 22 5 13 0 23 -1 11 0 21 0 11 3 21 0"), "b", 1.8, {0, 0, 3, 0.75}}};
  AssertCases(COUNT_OF(cases), cases);
}

/* With its control points on a circle of radius r, a uniform cubic is close to a circle of radius r (2 + cos h) / 3. */
TEST(ManySmoothSpansBecomeFewCurves) {
  enum { SPANS = 4000 };
  SCOPED_DRAWING drawing = {0};
  g_autoptr(GString) text = g_string_new("0 SECTION 2 ENTITIES 0 SPLINE 70 3 71 3");
  const double step = 2 * PI / SPANS, radius = 3 / (2 + cos(step));
  for (int k = 0; k < SPANS; k++)
    g_string_append_printf(text, " 10 %.17g 20 %.17g", radius * cos(k * step), radius * sin(k * step));
  ASSERT_OK(Read(g_string_append(text, " 0 ENDSEC")->str, NULL, &drawing));
  AssertDrawn(&drawing, &(DrawnCase){"a circle", NULL, PI, {-1, -1, 1, 1}}, 1);
  assert_in_range(drawing.curveCount, 1, 8);
  assert_true(DrawingPathIsClosed(&drawing, 0));
}

TEST(BlocksArePlaced) {
  const DrawnCase cases[] = {
      {BLOCKS(BLOCK("A 10 1 20 0", HALF_DISC)) MODEL("0 INSERT 2 a 10 5 20 5 41 2 42 2 50 90"),
       "al",
       2 * PI,
       {3, 1, 5, 5}},
      {BLOCKS(BLOCK("A", HALF_DISC)) MODEL("0 INSERT 2 A 42 -1"), "al", PI / 2, {-1, -1, 1, 0}},
      {BLOCKS(BLOCK("A", HALF_DISC)) MODEL("0 INSERT 2 A 10 5 20 0 41 3" MIRRORED), "bbl", 1.5 * PI, {-8, 0, -2, 1}},
      {BLOCKS(BLOCK("A", UNIT_CIRCLE)) MODEL("0 INSERT 2 A 41 2 42 2 50 90 70 3 71 2 44 10 45 5"),
       "cccccc",
       24 * PI,
       {-7, -2, 2, 22}},
      {BLOCKS(BLOCK("B", "0 INSERT 2 A 10 1 20 0 41 2 50 90") BLOCK("A", UNIT_CIRCLE)) MODEL("0 INSERT 2 B 41 3"),
       "e",
       6 * PI,
       {0, -2, 6, 2}},
      {BLOCKS(BLOCK("A", "0 SPLINE 11 -1 21 0 11 0 21 1 11 1 21 0")) MODEL("0 INSERT 2 A 10 1 20 0 41 2"),
       "bb",
       2.5,
       {-1, 0, 3, 1}}};
  AssertCases(COUNT_OF(cases), cases);
}

TEST(HatchesServeWhenThereIsNothingElse) {
  const DrawnCase cases[] = {
      {HATCH("92 2 72 1 73 1 93 2 10 1 20 0 42 1 10 -1 20 0 42 0"), "al", PI / 2, {-1, 0, 1, 1}},
      {HATCH("92 1 93 2 72 1 10 -1 20 0 11 1 21 0 72 2 10 0 20 0 40 1 50 0 51 180 73 0"), "la", PI / 2, {-1, -1, 1, 0}},
      {HATCH("92 1 93 1 72 3 10 0 20 0 11 4 21 0 40 0.75 50 0 51 36.86989764584402 73 1"),
       "b",
       1.5 * PI - 3 * sqrt(2),
       {sqrt(8), 0, 4, sqrt(4.5)}},
      {HATCH("92 1 93 1 72 4 94 2 73 1 74 0 95 0 96 3 10 1 20 0 42 2 10 1 20 1 42 1 10 0 20 1 42 1"),
       "a",
       PI / 4 - 0.5,
       {0, 0, 1, 1}},
      {MODEL("0 HATCH 91 1 92 2" SQUARE_POINTS UNIT_CIRCLE), "c", PI, {-1, -1, 1, 1}}};
  AssertCases(COUNT_OF(cases), cases);
}

TEST(LayersAreChosenAndInherited) {
  static const char text[] = LAYERS BLOCKS(BLOCK("A", UNIT_CIRCLE UNIT_CIRCLE "8 Inner"))
      MODEL(UNIT_CIRCLE "8 PART" UNIT_CIRCLE "8 Dark" UNIT_CIRCLE
                        "8 Cold 0 INSERT 2 A 8 Part 0 INSERT 2 A 8 Dark 0 INSERT 2 A 8 Cold");
  SCOPED_DRAWING drawing = {0};
  ASSERT_OK(Read(text, NULL, &drawing));
  assert_string_equal(DrawnLayers(&drawing), "Part Part Inner Inner ");
  assert_int_equal(drawing.omitted[OMITTED_HIDDEN], 4);
  ASSERT_OK(Read(text, "cold, dark", &drawing));
  assert_string_equal(DrawnLayers(&drawing), "Dark Cold Dark Cold ");
  ASSERT_REFUSED(Read(text, "part,Prat", &drawing),
                 "-layers Prat selects nothing; the layers with curves are \"Part\", \"Dark\"");
}

TEST(TheRestIsCounted) {
  SCOPED_DRAWING drawing = {0};
  ASSERT_OK(Read("0 SECTION 2 HEADER 9 $DWGCODEPAGE 3 ANSI_1251 9 $INSUNITS 70 4 0 ENDSEC 0 ENDSEC " MODEL(
                     UNIT_CIRCLE "8 \xC6\\U+00E9" UNIT_CIRCLE "67 1" UNIT_CIRCLE
                                 "60 1 0 MTEXT 0 TEXT 0 DIMENSION 0 XLINE 0 REGION 0 LINE 10 1 20 1 11 1 21 1"),
                 NULL, &drawing));
  assert_string_equal(DrawnLayers(&drawing), "\u0416\u00E9 ");
  assert_string_equal(drawing.unit, "mm");
  assert_int_equal(drawing.paths[0].place, 22);
  const long omitted[OMITTED_KIND_COUNT] = {
      [OMITTED_TEXT] = 2,        [OMITTED_DIMENSIONS] = 1,  [OMITTED_CONSTRUCTION_LINES] = 1, [OMITTED_HIDDEN] = 1,
      [OMITTED_PAPER_SPACE] = 1, [OMITTED_ZERO_LENGTH] = 1, [OMITTED_UNSUPPORTED] = 1};
  assert_memory_equal(drawing.omitted, omitted, sizeof omitted);
  assert_non_null(strstr(ScratchWarnings(), "this REGION is left out"));
}

TEST(AClippedInsertGetsAWarning) {
  static const struct {
    const char *insert, *enabled;
    bool warns;
  } cases[] = {{"360 a1", "1", true}, {"360 A1", "0", false}, {"360 B1", "1", false}, {"360 A1 8 Cold", "1", false}};
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < COUNT_OF(cases); k++) {
    g_autofree char *text = g_strdup_printf(
        LAYERS BLOCKS(BLOCK(
            "disc", UNIT_CIRCLE)) "0 SECTION 2 ENTITIES 0 INSERT 2 disc %s" UNIT_CIRCLE " 0 ENDSEC 0 SECTION 2 OBJECTS "
                                  "0 DICTIONARY 5 A1 3 Other 360 C1 3 ACAD_FILTER 360 A2 "
                                  "0 DICTIONARY 5 A2 330 A1 3 SPATIAL 360 A3 "
                                  "0 SPATIAL_FILTER 5 A3 330 A2 70 2 10 0 20 0 10 1 20 1 71 %s 0 ENDSEC 0 EOF",
        cases[k].insert, cases[k].enabled);
    (void)ScratchWarnings();
    ASSERT_OK(Read(text, NULL, &drawing));
    assert_int_equal(strstr(ScratchWarnings(), "this INSERT is read whole") != NULL, cases[k].warns);
  }
}

TEST(FaultsAreRefusedWithTheirPlaces) {
  static const char *const cases[][2] = {
      {"", "empty"},
      {"AC1027", "is a DWG file"},
      {"hello", "line 1: expected a DXF group code"},
      {"0 SECTION 2 HEADER 0 ENDSEC", "ENTITIES section"},
      {"0 SECTION 2 ENTITIES" UNIT_CIRCLE, "line 6: the file ends among its entities"},
      {MODEL("0 TEXT"), "no lines or curves, and so no closed outline; left out were text (1)"},
      {MODEL("0 CIRCLE 10 0 20 nan 40 1"), "line 10: expected a number for group 20 of the CIRCLE"},
      {MODEL("0 CIRCLE 10 0 20 0"), "line 6: the CIRCLE lacks its radius"},
      {MODEL("0 CIRCLE 10 0 20 0 40 1e300"), "expected coordinates below"},
      {MODEL(UNIT_CIRCLE "210 1 220 0 230 1"), "not flat: the CIRCLE is tilted out of the xy plane by 45 degrees"},
      {MODEL(UNIT_CIRCLE UNIT_CIRCLE "30 2"), "not flat: z is 0 at line 6, and 2 at line 14"},
      {MODEL("0 LINE 10 0 20 0 11 1 21 0 31 1"), "not flat"},
      {MODEL("0 SPLINE 71 26" SQUARE_POINTS), "degree 1 to 25"},
      {MODEL("0 SPLINE 71 4" SQUARE_POINTS), "needs more than 4 control points"},
      {MODEL("0 SPLINE 71 3 40 0" SQUARE_POINTS), "needs 8 knots, but has 1"},
      {MODEL("0 SPLINE 71 1 40 0 40 2 40 1 40 3" SQUARE_POINTS), "1 follows 2"},
      {MODEL("0 SPLINE 71 3 41 1 41 0 41 1 41 1" SQUARE_POINTS), "must be positive"},
      {MODEL("0 SPLINE 71 3 41 1e300 41 1 41 1 41 1e-300" SQUARE_POINTS), "too uneven"},
      {HATCH("92 1 93 1 72 7"), "type 1 to 4"},
      {MODEL("0 INSERT 2 Gone"), "line 6: the INSERT needs the block \"Gone\""},
      {BLOCKS(BLOCK("A", "0 INSERT 2 B") BLOCK("B", "0 INSERT 2 A")) MODEL("0 INSERT 2 A"), "inserts itself"},
      {BLOCKS(BLOCK("A", UNIT_CIRCLE)) MODEL("0 INSERT 2 A 70 30000 71 30000"), "expand to more than the limit"}};
  SCOPED_DRAWING drawing = {0};
  for (size_t k = 0; k < COUNT_OF(cases); k++) ASSERT_REFUSED(Read(cases[k][0], NULL, &drawing), cases[k][1]);
  g_autoptr(GString) text = g_string_new("0 SECTION 2 BLOCKS");
  for (int k = 0; k < 70; k++) g_string_append_printf(text, BLOCK("B%d", "0 INSERT 2 B%d"), k, k + 1);
  g_string_append(text, "0 ENDSEC " MODEL("0 INSERT 2 B0"));
  ASSERT_REFUSED(Read(text->str, NULL, &drawing), "nest deeper than the limit of 64");
}

TEST_MAIN(cmocka_unit_test(EachEntityIsExact), cmocka_unit_test(SplinesAreExact),
          cmocka_unit_test(ManySmoothSpansBecomeFewCurves), cmocka_unit_test(BlocksArePlaced),
          cmocka_unit_test(HatchesServeWhenThereIsNothingElse), cmocka_unit_test(LayersAreChosenAndInherited),
          cmocka_unit_test(TheRestIsCounted), cmocka_unit_test(AClippedInsertGetsAWarning),
          cmocka_unit_test(FaultsAreRefusedWithTheirPlaces))
