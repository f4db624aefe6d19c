#include "plot/picture.h"

#include "base/memory.h"
#include "plot/contours.h"
#include "plot/layers.h"
#include "plot/legend.h"
#include "plot/marks.h"
#include "plot/raster.h"
#include "plot/scale.h"

#include <stdint.h>

static const double contourPoints = 0.4;

typedef struct {
  cairo_surface_t *cells, *edges;
  cairo_t *cellBrush, *edgeBrush;
  double *values;
  Arena memory; /* of the edges and the values */
} Layers;

void ImageDestroy(cairo_surface_t **image) {
  cairo_surface_destroy(*image);
  *image = NULL;
}

static void LayersDestroy(Layers *layers) {
  cairo_destroy(layers->cellBrush);
  cairo_destroy(layers->edgeBrush);
  ImageDestroy(&layers->cells);
  ImageDestroy(&layers->edges);
  ArenaDestroy(&layers->memory);
}

static PetscErrorCode CheckBrush(cairo_t *brush) {
  const cairo_status_t status = cairo_status(brush);
  if (status == CAIRO_STATUS_NO_MEMORY) return MemoryRanOut();
  return status ? ErrorRaise(PETSC_ERR_LIB, "cannot draw the picture: %s", cairo_status_to_string(status)) : 0;
}

static int PixelCount(const Picture *picture) {
  return picture->width * picture->height;
}

static cairo_surface_t *ImageOfPixels(const Picture *picture, cairo_format_t format, void *pixels) {
  return cairo_image_surface_create_for_data(pixels, format, picture->width, picture->height, 4 * picture->width);
}

/* The pixels of the cells become those of the image. */
static PetscErrorCode LayersCreate(Picture *picture, Layers *layers) {
  uint32_t *cells, *edges;
  PetscCall(ArenaZeros(&picture->memory, PixelCount(picture), &cells));
  PetscCall(ArenaZeros(&layers->memory, PixelCount(picture), &edges));
  layers->cells = ImageOfPixels(picture, CAIRO_FORMAT_ARGB32, cells);
  layers->edges = ImageOfPixels(picture, CAIRO_FORMAT_ARGB32, edges);
  layers->cellBrush = cairo_create(layers->cells);
  layers->edgeBrush = cairo_create(layers->edges);
  PetscCall(CheckBrush(layers->cellBrush));
  PetscCall(CheckBrush(layers->edgeBrush));
  if (PlotShowsValues(&picture->style)) PetscCall(ArenaTake(&layers->memory, PixelCount(picture), &layers->values));
  return 0;
}

static void AddUpToFull(void *input, void *output, int *count, MPI_Datatype *type) {
  const unsigned char *terms = input;
  unsigned char *sums = output;
  (void)type;
  for (int k = 0; k < *count; k++) sums[k] = (unsigned char)PetscMin(sums[k] + terms[k], 255);
}

static PetscErrorCode ReduceToRoot(MPI_Comm comm, void *data, int count, MPI_Datatype type, MPI_Op op) {
  int rank;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Reduce(rank ? data : MPI_IN_PLACE, rank ? NULL : data, count, type, op, 0, comm));
  return 0;
}

static PetscErrorCode MergeLayer(const Picture *picture, cairo_surface_t *layer, MPI_Op op) {
  cairo_surface_flush(layer);
  PetscCall(ReduceToRoot(picture->mesh->comm, cairo_image_surface_get_data(layer), 4 * PixelCount(picture),
                         MPI_UNSIGNED_CHAR, op));
  cairo_surface_mark_dirty(layer);
  return 0;
}

static PetscErrorCode MergeLayers(const Picture *picture, Layers *layers) {
  MPI_Op add;
  PetscCallMPI(MPI_Op_create(AddUpToFull, 1, &add));
  const PetscErrorCode code = MergeLayer(picture, layers->cells, add);
  PetscCallMPI(MPI_Op_free(&add));
  PetscCall(code);
  return MergeLayer(picture, layers->edges, MPI_MAX);
}

static PetscErrorCode ComputeValues(Picture *picture, double values[]) {
  MPI_Comm comm = picture->mesh->comm;
  double extremes[2];
  int rank;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(RasterFill(picture, values, extremes));
  PetscCall(ReduceToRoot(comm, values, PixelCount(picture), MPI_DOUBLE, MPI_MAX));
  PetscCall(ReduceToRoot(comm, extremes, 2, MPI_DOUBLE, MPI_MAX));
  PetscCall(ErrorAgree(comm, rank ? 0 : ScaleForValues(picture, values, extremes)));
  PetscCallMPI(MPI_Bcast(&picture->scale, sizeof picture->scale, MPI_BYTE, 0, comm));
  return 0;
}

/* Keeps the opacity of each pixel, which is the share of it that the domain covers. */
static PetscErrorCode ColourByValue(const Picture *picture, const double values[], cairo_surface_t *cells) {
  enum { SHADES = 1 << 14 }; /* a twentieth of a step of colour apart, or less */
  const ColourScale *scale = &picture->scale;
  const double range = scale->high - scale->low, density = SHADES / range;
  SCOPED uint32_t *shades = NULL;
  PetscCall(PetscMalloc1(SHADES, &shades));
  for (int k = 0; k < SHADES; k++)
    shades[k] = ColourAsPixel(ColourOfValue(scale, scale->low + (k + 0.5) / SHADES * range), 255);
  cairo_surface_flush(cells);
  uint32_t *pixel = (void *)cairo_image_surface_get_data(cells);
  const double *own = values;
  for (int row = 0; row < picture->height; row++)
    for (int column = 0; column < picture->width; column++, pixel++, own++) {
      const int opacity = (int)(*pixel >> 24);
      if (!opacity) continue;
      const double place = (*own - scale->low) * density;
      if (opacity == 255 && place >= 0 && place < SHADES) {
        *pixel = shades[(int)place];
        continue;
      }
      const double value = isfinite(*own) ? *own : RasterNearest(picture, values, column, row);
      *pixel = ColourAsPixel(isfinite(value) ? ColourOfValue(scale, value) : ColourFromHex(0x6b7280), opacity);
    }
  cairo_surface_mark_dirty(cells);
  return 0;
}

static PetscErrorCode AddContours(Picture *picture, const double values[]) {
  for (size_t k = 0; k < picture->levels.count; k++) {
    const double level = picture->levels.items[k];
    const LineStyle style = {ColourAgainst(ColourOfValue(&picture->scale, level)), 1,
                             fmax(1, contourPoints * picture->pixelsPerPoint)};
    PetscCall(ContoursTrace((PixelValues){picture->width, picture->height, values}, level, style, &picture->strokes));
  }
  return 0;
}

/* The colours are already multiplied by their opacity, so none exceeds it, and white adds what that lacks to each. */
static void LayOnPaper(int count, uint32_t pixels[]) {
  _Static_assert(PAPER == 0xffffff, "the paper is white");
  for (int k = 0; k < count; k++) pixels[k] += (255 - (pixels[k] >> 24)) * 0x01010101U;
}

static PetscErrorCode Compose(Picture *picture, const Layers *layers) {
  if (layers->values) {
    PetscCall(ColourByValue(picture, layers->values, layers->cells));
    PetscCall(AddContours(picture, layers->values));
  }
  cairo_surface_flush(layers->cells);
  uint32_t *pixels = (void *)cairo_image_surface_get_data(layers->cells);
  LayOnPaper(PixelCount(picture), pixels);
  picture->image = ImageOfPixels(picture, CAIRO_FORMAT_RGB24, pixels);
  cairo_t *brush = cairo_create(picture->image);
  cairo_set_source_surface(brush, layers->edges, 0, 0);
  cairo_paint(brush);
  PetscErrorCode code = MarksDrawLines(picture, brush);
  if (!code) code = CheckBrush(brush);
  cairo_destroy(brush);
  return code;
}

PetscErrorCode PictureCompute(Picture *picture) {
  MPI_Comm comm = picture->mesh->comm;
  SCOPED_BY(LayersDestroy) Layers layers = {0};
  int rank;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PictureLayOut(picture);
  PetscCall(ErrorAgree(comm, LayersCreate(picture, &layers)));
  if (layers.values) PetscCall(ComputeValues(picture, layers.values));
  if (picture->style.field == PLOT_DEGREE) PetscCall(ScaleForDegrees(picture));
  PetscCall(ErrorAgree(comm, LayerDrawCells(picture, layers.cellBrush)));
  if (picture->mesh->globalCellCount) PetscCall(LayerDrawEdges(picture, layers.edgeBrush));
  PetscCall(MergeLayers(picture, &layers));
  if (picture->keepsLines) PetscCall(StrokesGather(comm, &picture->strokes));
  return ErrorAgree(comm, rank ? 0 : Compose(picture, &layers));
}

void PictureOverlay(const Picture *picture, cairo_t *cairo) {
  cairo_save(cairo);
  LayerClip(picture, cairo);
  StrokesDraw(&picture->strokes, cairo);
  cairo_restore(cairo);
  MarksDrawPlaces(picture, cairo);
  PictureAnnotate(picture, cairo);
}

void PictureDestroy(Picture *picture) {
  (void)PetscFree(picture->levels.items);
  ImageDestroy(&picture->image);
  ArenaDestroy(&picture->memory);
  StrokesDestroy(&picture->strokes);
}
