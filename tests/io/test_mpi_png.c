#include "plot/legend.h"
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
  Plot plot = {{.mesh = result->mesh, .field = result->options.plotField}, cairo_image_surface_create_from_png(path)};
  RemoveScratch(path);
  assert_int_equal(cairo_image_surface_get_width(plot.image), 400);
  assert_int_equal(cairo_image_surface_get_height(plot.image), 340);
  PictureLayOut(&plot.picture, result->options.plotSize);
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
  ASSERT_REFUSED(LacunaMeshPlot(mesh, NULL, NULL, ScratchPath("a.pdf", path)), "PNG");
  ASSERT_REFUSED(LacunaMeshPlot(mesh, NULL, "200", ScratchPath("missing/a.png", path)), "missing");
  ASSERT_OK(LacunaMeshDestroy(&mesh));
}

TEST_MAIN(cmocka_unit_test(ValuesGetTheirColoursAndHolesStayWhite), cmocka_unit_test(PeriodicCellsFillTheBox),
          cmocka_unit_test(RegionsGetTheColoursOfTheirKey), cmocka_unit_test(ImpossiblePicturesAreRefused))
