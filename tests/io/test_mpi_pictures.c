#include "mesh/box_tree.h"
#include "plot/contours.h"
#include "plot/coverage.h"
#include "plot/legend.h"
#include "plot/ticks.h"
#include "support/known_result.h"

#include <stdint.h>

static double Ramp(Point z, int mode) {
  return mode ? cimag(z) : creal(z);
}

typedef struct {
  Picture picture;
  cairo_surface_t *image;
} Plot;

static Plot Draw(LacunaResult result, const char *field) {
  char path[PETSC_MAX_PATH_LEN];
  ASSERT_OK(LacunaResultSet(result, "plot_field", field));
  ASSERT_OK(LacunaResultSet(result, "plot_size", "400,340"));
  ASSERT_OK(LacunaResultPlot(result, ScratchPath("plot.png", path)));
  Plot plot = {{.mesh = result->mesh, .style = {.field = result->options.plotField, .size = {400, 340}}},
               cairo_image_surface_create_from_png(path)};
  RemoveScratch(path);
  assert_int_equal(cairo_image_surface_get_width(plot.image), 400);
  assert_int_equal(cairo_image_surface_get_height(plot.image), 340);
  ASSERT_OK(PlotStyleRead(result->mesh, result->given, &plot.picture.style));
  PictureLayOut(&plot.picture);
  return plot;
}

static void AssertColour(const Plot *plot, Point point, Colour expected) {
  const Point pixel = PicturePixel(&plot->picture, point);
  const uint32_t *pixels = (void *)cairo_image_surface_get_data(plot->image);
  const Colour seen = ColourFromHex(pixels[(int)cimag(pixel) * plot->picture.width + (int)creal(pixel)]);
  ASSERT_NEAR(seen.red, expected.red, 0.02);
  ASSERT_NEAR(seen.green, expected.green, 0.02);
  ASSERT_NEAR(seen.blue, expected.blue, 0.02);
}

/* Matplotlib's viridis is 3b528b at a quarter and 5ec962 at three quarters. */
TEST(ValuesGetTheirColoursAndHolesStayWhite) {
  LacunaResult result = KnownResult(LoadMesh("pegboard", (const char *[]){"size", "2,2", NULL}), 2, Ramp, 0, 1);
  Plot plot = Draw(result, "u");
  AssertColour(&plot, 0.25 + 0.9 * I, ColourFromHex(0x3b528b));
  AssertColour(&plot, 0.75 + 0.1 * I, ColourFromHex(0x5ec962));
  AssertColour(&plot, 0.25 + 0.25 * I, ColourFromHex(0xffffff));
  ImageDestroy(&plot.image);
  ASSERT_OK(LacunaResultSet(result, "mode", "2"));
  plot = Draw(result, "u");
  AssertColour(&plot, 0.1 + 0.75 * I, ColourFromHex(0x5ec962));
  ImageDestroy(&plot.image);
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(PeriodicCellsFillTheBox) {
  const char *const options[] = {"size", "5", "fraction", "0.3", "periodic", "x,y", "discs", "inclusions", NULL};
  LacunaResult result = KnownResult(LoadMesh("random", options), 1, Ramp, 0, 1);
  result->drifts[0] = 1;
  Plot plot = Draw(result, "u");
  const uint32_t *pixels = (void *)cairo_image_surface_get_data(plot.image);
  const Box frame = plot.picture.frame;
  int dark = 0; /* u = x is near 0 all down the left side, except under an edge */
  for (int row = (int)cimag(frame.low); row < cimag(frame.high); row++)
    dark += ColourFromHex(pixels[row * plot.picture.width + (int)creal(frame.low) + 3]).green < 0.05;
  assert_true(dark > 0.9 * cimag(frame.high - frame.low));
  ImageDestroy(&plot.image);
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(RegionsGetTheColoursOfTheirKey) {
  const char *const options[] = {"size", "2,2", "discs", "inclusions", NULL};
  LacunaResult result = KnownResult(LoadMesh("pegboard", options), 1, Ramp, 0, 1);
  Plot plot = Draw(result, "regions");
  AssertColour(&plot, 0.75 + 0.75 * I, ColourOfArea(NamesFind(&result->mesh->regions, "inclusions")));
  AssertColour(&plot, 0.1 + 0.1 * I, ColourOfArea(NamesFind(&result->mesh->regions, "matrix")));
  ImageDestroy(&plot.image);
  ASSERT_OK(LacunaResultDestroy(&result));
}

TEST(ImpossiblePicturesAreRefused) {
  LacunaMesh mesh = LoadMesh(MESH_DIR "/l-shape.json", NULL);
  char path[PETSC_MAX_PATH_LEN];
  ASSERT_REFUSED(LacunaMeshPlot(mesh, "gradient", NULL, ScratchPath("a.png", path)), "needs a solution");
  ASSERT_REFUSED(LacunaMeshPlot(mesh, NULL, NULL, ScratchPath("a.jpg", path)), "PNG");
  ASSERT_REFUSED(LacunaMeshPlot(mesh, NULL, "200", ScratchPath("missing/a.png", path)), "missing");
  ASSERT_REFUSED(LacunaMeshSet(mesh, "plot_window", "5,5,6,6"), "misses the domain");
  ASSERT_REFUSED(LacunaResultSet(NULL, "plot_range", "1,1"), "LOW below HIGH");
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

static LacunaResult OnPegboard(double (*function)(Point, int), int degree) {
  return KnownResult(LoadMesh("pegboard", (const char *[]){"size", "2,2", "discs", "inclusions", NULL}), 1, function, 0,
                     degree);
}

TEST(AFixedRangeSetsTheColours) {
  LacunaResult result = OnPegboard(Ramp, 1);
  ASSERT_OK(LacunaResultSet(result, "plot_range", "0,0.4"));
  Plot plot = Draw(result, "u");
  AssertColour(&plot, 0.3 + 0.95 * I, ColourFromHex(0x5ec962));
  AssertColour(&plot, 0.7 + 0.95 * I, ColourFromHex(0xfde725));
  ImageDestroy(&plot.image);
  ASSERT_OK(LacunaResultDestroy(&result));
}

/* The circle of radius 1/8 about (1/4, 1/4) passes through the middle of the window, some 1e8 pixels across. */
TEST(ATinyWindowShowsBothSidesOfACurve) {
  LacunaResult result = OnPegboard(Ramp, 1);
  ASSERT_OK(LacunaResultSet(result, "plot_window", "0.3249999,0.3499999,0.3250001,0.3500001"));
  const Point middle = 0.325 + 0.35 * I, outward = 1e-8 * (0.6 + 0.8 * I);
  Plot plot = Draw(result, "regions");
  AssertColour(&plot, middle - outward, ColourOfArea(NamesFind(&result->mesh->regions, "inclusions")));
  AssertColour(&plot, middle + outward, ColourOfArea(NamesFind(&result->mesh->regions, "matrix")));
  ImageDestroy(&plot.image);
  plot = Draw(result, "u");
  AssertColour(&plot, middle + 5e-8, ColourFromHex(0x5ec962));
  ImageDestroy(&plot.image);
  ASSERT_OK(LacunaResultDestroy(&result));
}

static double Signed(Point z, int mode) {
  return creal(z) - 0.25 + mode;
}

TEST(ASignedFieldIsPaleAtZeroAndEdgesCanBeLeftOut) {
  LacunaResult result = OnPegboard(Signed, 1);
  ASSERT_OK(LacunaResultSet(result, "plot_edges", "off"));
  Plot plot = Draw(result, "u");
  AssertColour(&plot, 0.25 + 0.95 * I, ColourFromHex(0xf2f2f2));
  AssertColour(&plot, 0.25 + 0.5 * I, ColourFromHex(0xf2f2f2)); /* on the edge between two cells */
  AssertColour(&plot, 0.625 + 0.95 * I,
               ColourOfValue(&(ColourScale){.palette = PALETTE_DIVERGING, .low = -1, .high = 1}, 0.5));
  ImageDestroy(&plot.image);
  ASSERT_OK(LacunaResultDestroy(&result));
}

static double Saddle(Point z, int mode) {
  return creal(z * z) + mode;
}

/* x^2 - y^2 = 1/4 runs from (1/2, 0) to (1, sqrt(3)/2). */
TEST(AContourFollowsItsLevelInOnePiece) {
  LacunaResult result = OnPegboard(Saddle, 2);
  ASSERT_OK(LacunaResultSet(result, "plot_levels", "0.25"));
  SCOPED_BY(PictureDestroy) Picture picture = {.mesh = result->mesh, .result = result, .style = {.size = {300}}};
  ASSERT_OK(PlotStyleRead(result->mesh, result->given, &picture.style));
  ASSERT_OK(PictureCompute(&picture));
  Box reach = BoxEmpty();
  for (size_t k = 0; k < picture.strokes.points.count; k++) {
    const Point z = PicturePoint(&picture, picture.strokes.points.items[k]);
    ASSERT_NEAR(Saddle(z, 0) / (2 * Length(z)), 0.25 / (2 * Length(z)), 0.25 / picture.zoom);
    reach = BoxUnion(reach, (Box){z, z});
  }
  if (picture.image) {
    assert_int_equal(picture.strokes.strokes.count, 1);
    ASSERT_NEAR(Length(reach.low - 0.5) + Length(reach.high - PointAt(1, sqrt(0.75))), 0, 4 / picture.zoom);
  }
  ASSERT_OK(LacunaResultDestroy(&result));
}

/* Peaks that touch at their corners are apart above the mean of the four, and joined below it. */
TEST(ContoursCloseRoundPeaksAndChooseAtSaddles) {
  const double values[16] = {[5] = 1, [10] = 1};
  for (int joined = 0; joined < 2; joined++) {
    SCOPED_BY(StrokesDestroy) Strokes strokes = {0};
    ASSERT_OK(ContoursTrace((PixelValues){4, 4, values}, joined ? 0.4 : 0.6, (LineStyle){0}, &strokes));
    assert_int_equal(strokes.strokes.count, 2 - joined);
    ASSERT_NEAR(Length(strokes.points.items[0] - strokes.points.items[strokes.strokes.items[0].pointCount - 1]), 0,
                1e-14);
  }
}

TEST(EachEdgeIsKeptAsOneLineForPdfAndSvg) {
  LacunaMesh mesh = LoadMesh("pegboard", (const char *[]){"size", "2,2", NULL});
  SCOPED_BY(PictureDestroy)
  Picture picture = {.mesh = mesh, .style = {.field = PLOT_LABELS, .size = {300}}, .keepsLines = true};
  ASSERT_OK(PlotStyleRead(mesh, NULL, &picture.style));
  ASSERT_OK(PictureCompute(&picture));
  assert_int_equal(picture.strokes.strokes.count, picture.image ? 12 + 4 : 0);
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

static void AssertLastTick(double low, double high, const char *label, const char *note) {
  const Ticks ticks = TicksShorten(TicksChoose(low, high, 10, 0));
  char text[TICK_TEXT_SIZE];
  TickLabel(ticks, ticks.count - 1, text);
  assert_string_equal(text, label);
  TicksNote(ticks, text);
  assert_string_equal(text, note);
}

TEST(LongNumbersOnTheBarLoseAFactorAndAnOffset) {
  AssertLastTick(-1, -0.5, "−0.5", "");
  AssertLastTick(0, 3e-12, "3", "×10⁻¹²");
  AssertLastTick(0, 2e6, "2", "×10⁶");
  AssertLastTick(300, 300.0004, "4", "×10⁻⁴ + 300");
}

/* Of the triangle, the part x + y < 5.5 of the pixels from (1, 1) to (4, 4) is in view. */
TEST(APixelIsAsOpaqueAsItIsCovered) {
  enum { SIDE = 5 };
  int32_t pixels[SIDE * SIDE] = {0};
  const Coverage coverage = {pixels, SIDE, 1, 1, 4, 4};
  const Point corners[3] = {PointAt(-10, -20), PointAt(25.5, -20), PointAt(-10, 15.5)};
  for (int k = 2; k >= 0; k--) CoverageAddSegment(&coverage, corners[k], corners[(k + 1) % 3]);
  CoveragePaint(&coverage, ColourFromHex(0xff0000));
  for (int k = 0; k < SIDE * SIDE; k++) {
    const int x = k % SIDE, y = k / SIDE;
    const double share = x % 4 == 0 || y % 4 == 0 || x + y > 5 ? 0 : x + y == 5 ? 0.125 : x + y == 4 ? 0.875 : 1;
    assert_int_equal((uint32_t)pixels[k], (uint32_t)lround(255 * share) * 0x01010000U);
  }
}

TEST_MAIN(cmocka_unit_test(APixelIsAsOpaqueAsItIsCovered), cmocka_unit_test(AFixedRangeSetsTheColours),
          cmocka_unit_test(ATinyWindowShowsBothSidesOfACurve),
          cmocka_unit_test(ASignedFieldIsPaleAtZeroAndEdgesCanBeLeftOut),
          cmocka_unit_test(AContourFollowsItsLevelInOnePiece),
          cmocka_unit_test(ContoursCloseRoundPeaksAndChooseAtSaddles),
          cmocka_unit_test(EachEdgeIsKeptAsOneLineForPdfAndSvg),
          cmocka_unit_test(LongNumbersOnTheBarLoseAFactorAndAnOffset),
          cmocka_unit_test(ValuesGetTheirColoursAndHolesStayWhite), cmocka_unit_test(PeriodicCellsFillTheBox),
          cmocka_unit_test(RegionsGetTheColoursOfTheirKey), cmocka_unit_test(ImpossiblePicturesAreRefused))
