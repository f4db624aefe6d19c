/* Mending and filling drawings, and what is refused. */
#include "mesh/move.h"
#include "support/scribble.h"
#include "support/testing.h"

#define MESH SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL
#define PI PETSC_PI

typedef struct {
  const char *drawing, *options;
  double area;
  int pieces, holes;
  const char *key; /* one more number of the summary */
  double value;
  double tolerance; /* beyond rounding */
} KnownDrawing;

static void Check(size_t count, const KnownDrawing cases[]) {
  MESH;
  for (const KnownDrawing *own = cases; own < cases + count; own++) {
    if (ScribbleMesh(own->drawing, own->options, &mesh)) fail_msg("%s: %s", own->drawing, LacunaErrorMessage());
    const double found[] = {mesh->area, MeshNumber(mesh, "drawing.pieces"), MeshNumber(mesh, "drawing.holes"),
                            own->key ? MeshNumber(mesh, own->key) : 0};
    const double wanted[] = {own->area, own->pieces, own->holes, own->value};
    for (int k = 0; k < 4; k++)
      if (!(fabs(found[k] - wanted[k]) <= 1e-9 + own->tolerance))
        fail_msg("%s %s: number %d is %.15g, not %.15g", own->drawing, own->options, k, found[k], wanted[k]);
  }
}

#define CHECK(...)                                                                                                     \
  const KnownDrawing cases[] = {__VA_ARGS__};                                                                          \
  Check(sizeof cases / sizeof *cases, cases)

TEST(OutlinesNestByEvenAndOdd) {
  CHECK({"R 0 0 4 4; C 2 2 1", "", 16 - PI, 1, 1, "labels.holes.length", 2 * PI, 0},
        {"C 0 0 1; C 0 0 3; C 0 0 2; C 0 0 4", "", 10 * PI, 2, 2, "labels.boundary.length", 8 * PI, 0},
        {"R 0 0 9 3; R 1 1 2 2; R 3 1 4 2; E 6 1.5 1 .5 0; R 10 1 11 2", "", 26 - PI / 2, 2, 3, "labels.left.length", 3,
         0},
        {"P 0 0 3 0 3 1 1 1 1 4 3 4 3 5 0 5; P 2 2 5 2 5 7 2 7 2 6 4 6 4 3 2 3", "", 18, 2, 0, NULL, 0, 0},
        {"B 0 0 3 -3 3 3 0 0", "", 2.7, 1, 0, NULL, 0, 0},
        {"R 1e7 1e7 10000004 10000004; C 10000002 10000002 1", "", 16 - PI, 1, 1, NULL, 0, 1e-7});
}

TEST(OutlinesMayShareEdges) {
  CHECK({"R 0 0 1 1; R 1 0 2 1", "", 2, 1, 0, "edges", 4, 0}, {"R 0 0 2 2; R 2 .5 3 1.5", "", 5, 1, 0, NULL, 0, 0},
        {"R 0 0 3 3; R 1 0 2 1", "", 8, 1, 0, "labels.bottom.length", 2, 0},
        {"R 0 0 3 3; R 1 0 2 1; R 1 0 2 1", "", 8, 1, 0, NULL, 0, 0},
        {"R 0 0 4 3; R 1 1 2 2; R 2 1 3 2", "", 10, 1, 1, "labels.holes.length", 6, 0},
        {"R 0 0 1 3; R 2 0 3 3; R 1 0 2 1; R 1 1 2 2; R 1 2 2 3", "", 9, 1, 0, NULL, 0, 0});
}

TEST(RepeatsCountOnce) {
  CHECK({"R 0 0 4 4; R 1 1 2 2; P 1 1 1 2 2 2 2 1", "", 15, 1, 1, "drawing.repeats.count", 4, 0},
        {"R 0 0 4 4; C 2 2 1; C 2 2 1; A 1 2 2 1 90; E 2 2 1 1 30", "", 16 - PI, 1, 1, "drawing.repeats.count", 3, 0},
        {"L 0 0 3 0; L 1 0 4 0; L 4 0 4 1 0 1 0 0", "", 4, 1, 0, "edges", 4, 0},
        {"A 1 0 0 -1 270; A -1 0 0 1 270", "", PI, 1, 0, "vertices", 0, 0},
        {"R 0 0 1 1; L 0 1e-5 1 1e-5", "", 1, 1, 0, "drawing.repeats.count", 1, 0},
        {"L 0 0 1 0; L 1 1e-5 0 -1e-5; L 1.00001 0 1 1; L .99999 0 1 1.00001; L 1 1 0 1 0 0", "", 1, 1, 0,
         "drawing.repeats.count", 2, 1e-4},
        {"R 0 0 2 2; L .5 1 1.5 1; L 1.5 1 1.5 1.0001; L 1.5 1.0001 .5 1.0001; L .5 1.0001 .5 1", "", 3.9999, 1, 1,
         "drawing.repeats.count", 0, 0},
        {"P 0 0 1 0 1 1e-9 1 1 0 1", "", 1, 1, 0, "drawing.left_out.curves of zero length", 1, 0});
}

TEST(FreeEndsAreJoinedNearestFirst) {
  CHECK({"L 0 0 1 0 1 1; L 1 1.0001 0 1 0 0", "", 1.000025, 1, 0, "drawing.gaps.widest", 1e-4, 0},
        {"L 0 0 1 0 1 1 0 1 0 .02", "join=.03", 0.995, 1, 0, "drawing.gaps.count", 1, 0},
        {"L 1 0 1 1 0 1 0 0 .99992 0; L .99996 0 .99997 0", "", 1, 1, 0, "drawing.gaps.count", 2, 1e-5},
        {"R 0 0 1 1; P .5 .5 .50005 .5 .5 .50005", "", 1 - 1.25e-9, 1, 1, "drawing.gaps.count", 0, 0},
        {"P 0 0 1.00002 0 1 -.00002 1 1 0 1", "", 1, 1, 0, "edges", 4, 0},
        {"L 0 0 1 0 1 1 0 1 0 .02", "join=.03", 0.995, 1, 0, "labels.bottom.length", hypot(1, 0.01), 0},
        {"L 0 0 1 0 2 0 2 1 0 1 -.0001 -.0001", "join=.001", 2, 1, 0, "labels.bottom.length", 2, 1e-4},
        {"A 1 0 1 -1e-5 359.99942704220487", "", PI, 1, 0, "drawing.gaps.count", 1, 1e-4});
}

TEST(OpenLinesAreLeftOut) {
  CHECK({"C 0 0 2; C 0 0 1; L -3 0 3 0; L 0 -3 0 3", "", 3 * PI, 1, 1, "drawing.left_out.open lines", 2, 0},
        {"R 0 0 4 4; C 2 2 1; L 0 2 4 2; L 2 0 2 4", "", 16 - PI, 1, 1, "edges", 5, 0},
        {"R 0 0 4 4; R 1 1 2 2; L 0 0 1 1", "", 15, 1, 1, "drawing.left_out.open lines", 1, 0},
        {"R 0 0 4 4; R 1 1 2 2; L 0 0 1 1; L 2 2 4 4", "", 15, 1, 1, NULL, 0, 0},
        {"R 0 0 4 4; C 2 2 1; A 3.2 2 2 .8 270", "", 16 - PI, 1, 1, NULL, 0, 0},
        {"R -2 -2 9 9; C 0 0 .2; C 7 7 .2; L -.3 0 7.3 0; L -.3 7 7.3 7; L 0 -.3 0 7.3; L 7 -.3 7 7.3", "",
         121 - 0.08 * PI, 1, 2, "drawing.left_out.open lines", 4, 0},
        {"R 0 0 4 4; L 1 1 3 1; L 1 1.1 3 1.1; L -1 0 5 0", "", 16, 1, 0, NULL, 0, 0});
}

TEST(FaultsAreRefusedWithTheirPlace) {
  static const char *const cases[][3] = {
      {"R 0 0 4 4; L 1 1 2 1 2 2 1 2 1 1.01", "", "with a gap of 0.01 to (1, 1"},
      {"R 0 0 4 4; L 1 1 2 1 2 2 1 2 1 1.01", "", "-join 0.011"},
      {"R 0 0 4 4; L 1 1 2 1; L 2 1.01 2 2; L 1.98 2 1 2; L 1 1.99 1 1.01", "", "the widest of 4"},
      {"L 0 0 4 0 4 4 0 4; C 2 2 1", "", "a gap of 4"},
      {"L 0 0 1 0 1 1; L 1 1.0001 0 1 0 0", "join=1e-5", "an outline is open"},
      {"L 0 0 1 1", "", "no closed outline"},
      {"R 0 0 2 2; R 1 1 3 3", "", "the first of 2 places: the item at line 1 meets the item at line 2"},
      {"P 0 0 2 2 2 0 0 2", "", "cross at (1, 1): the item at line 1 meets itself"},
      {"R 0 0 2 2; P 2 .5 3 1 2 1.5 1 1", "", "-fill all"},
      {"B 0 0 3 2 -2 2 1 0; L 1 0 0 0", "", "meets itself"},
      {"R 0 0 2 2; L 1 0 1 1.99", "fill=all", "a gap of 0.01"}};
  MESH;
  for (size_t k = 0; k < sizeof cases / sizeof *cases; k++)
    ASSERT_REFUSED(ScribbleMesh(cases[k][0], cases[k][1], &mesh), cases[k][2]);
}

TEST(FillAllKeepsEveryFace) {
  const double lens = 2 * PI / 3 - sqrt(3) / 2;
  CHECK(
      {"C 0 0 1; C 1 0 1", "fill=all region_lens=.5,0", 2 * PI - lens, 1, 0, "regions.lens.area", lens, 0},
      {"L -1 0 3 0; L -1 1 3 1; L 0 -1 0 2; L 2 -1 2 2", "fill=all", 2, 1, 0, "drawing.left_out.open lines", 8, 0},
      {"R 0 0 2 1; L 1 0 1 1; L 1 .5 2 .5", "fill=all region_a=1.5,.2", 2, 1, 0, "regions.a.area", 0.5, 0},
      {"R 0 0 2 1; L 1 1e-5 1 1.00001", "fill=all region_a=1.5,.2", 2, 1, 0, "regions.a.area", 1, 0},
      {"R -1 -1 1 1; L 0 -1 0 1; L -1 0 -2e-4 0; L 1 0 2e-4 0", "fill=all region_a=.5,.5", 4, 1, 0, "regions.a.area", 1,
       0},
      {"R -1 -1 1 1; L -1 -1 1 1; L -1 1 1 -1; L 0 -1 0 1", "fill=all region_a=.5,0", 4, 1, 0, "regions.a.area", 1, 0},
      {"R -1 -1 1 1; L -1 0 -2e-5 0; L 0 -1 -2e-5 -1e-5; L 1 0 2e-5 0; L 0 1 2e-5 1e-5",
       "fill=all region_a=.5,-.5 region_b=-.5,.5", 4, 1, 0, "regions.a.area", 1, 1e-4},
      {"E 0 0 2 1 0; E 0 0 2 1 90", "fill=all region_hole=0,0", 4 * PI - 16 * atan(0.5), 4, 1, NULL, 0, 0},
      {"R 0 0 1 1; B 0 0 .5 1 1 0", "fill=all region_a=.5,.1", 1, 1, 0, "regions.a.area", 1.0 / 3, 0});
}

TEST(PinchesAndCuspsAreMended) {
  CHECK({"R 0 0 4 4; P 2 0 3 1 1 1", "", 15, 1, 1, NULL, 0, 0},
        {"R 0 0 5 5; R 1 1 2 2; R 2 2 3 3; R 3 1 4 2", "", 22, 1, 3, NULL, 0, 0},
        {"R 0 0 1 1; R 1 1 2 2", "", 2, 2, 0, "vertices", 8, 0},
        {"C 0 0 1; C 2 0 1", "", 2 * PI, 2, 0, "drawing.cusps.count", 0, 0},
        {"R 0 0 6 4; C 2 2 1; C 4 2 1", "join=1e-6", 24 - 2 * PI, 1, 2, "drawing.cusps.count", 2, 1e-6},
        {"C 0 0 2; C 1 0 1; C 5 0 1", "join=1e-6", 4 * PI, 2, 1, "drawing.cusps.count", 2, 1e-6},
        {"R -1 -1 1 1; C 0 0 1", "fill=all region_a=0,0 join=1e-6", 4, 1, 0, "regions.a.area", PI, 1e-6},
        {"R -2 -2 3 3; A 1 0 0 1 -90; A 0 1 -1 0 -90; L -1 0 -1 -1 1 -1 1 0", "", 21 + PI / 2, 1, 1,
         "drawing.cusps.count", 0, 0});
}

TEST(LayersLabelEdges) {
  CHECK({"@wall R 0 0 4 4; @bore C 2 2 1; @hot L 1 0 2 0", "labels=layers", 16 - PI, 1, 1, "labels.hot.length", 1, 0},
        {"@wall R 0 0 4 4; @coat C 2 2 1", "labels=layers fill=all", 16, 1, 0, "labels.coat.length", 2 * PI, 0});
}

TEST_MAIN(cmocka_unit_test(OutlinesNestByEvenAndOdd), cmocka_unit_test(OutlinesMayShareEdges),
          cmocka_unit_test(RepeatsCountOnce), cmocka_unit_test(FreeEndsAreJoinedNearestFirst),
          cmocka_unit_test(OpenLinesAreLeftOut), cmocka_unit_test(FaultsAreRefusedWithTheirPlace),
          cmocka_unit_test(FillAllKeepsEveryFace), cmocka_unit_test(PinchesAndCuspsAreMended),
          cmocka_unit_test(LayersLabelEdges))
