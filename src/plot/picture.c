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
  (void)PetscFree(layers->values);
}

static PetscErrorCode CheckBrush(cairo_t *brush) {
  const cairo_status_t status = cairo_status(brush);
  if (status == CAIRO_STATUS_NO_MEMORY) return MemoryRanOut();
  return status ? ErrorRaise(PETSC_ERR_LIB, "cannot draw the picture: %s", cairo_status_to_string(status)) : 0;
}

static int PixelCount(const Picture *picture) {
  return picture->width * picture->height;
}

static PetscErrorCode LayersCreate(const Picture *picture, Layers *layers) {
  layers->cells = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, picture->width, picture->height);
  layers->edges = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, picture->width, picture->height);
  layers->cellBrush = cairo_create(layers->cells);
  layers->edgeBrush = cairo_create(layers->edges);
  PetscCall(CheckBrush(layers->cellBrush));
  PetscCall(CheckBrush(layers->edgeBrush));
  if (PlotShowsValues(&picture->style)) PetscCall(PetscMalloc1(PixelCount(picture), &layers->values));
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
static void ColourByValue(const Picture *picture, const double values[], cairo_surface_t *cells) {
  cairo_surface_flush(cells);
  uint32_t *pixel = (void *)cairo_image_surface_get_data(cells);
  for (int row = 0; row < picture->height; row++)
    for (int column = 0; column < picture->width; column++, pixel++) {
      const uint32_t opacity = *pixel >> 24;
      if (!opacity) continue;
      const double value = RasterNearest(picture, values, column, row);
      const Colour colour = isfinite(value) ? ColourOfValue(&picture->scale, value) : ColourFromHex(0x6b7280);
      *pixel = opacity << 24 | (uint32_t)lround(colour.red * opacity) << 16 |
               (uint32_t)lround(colour.green * opacity) << 8 | (uint32_t)lround(colour.blue * opacity);
    }
  cairo_surface_mark_dirty(cells);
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

static PetscErrorCode Compose(Picture *picture, const Layers *layers) {
  if (layers->values) {
    ColourByValue(picture, layers->values, layers->cells);
    PetscCall(AddContours(picture, layers->values));
  }
  picture->image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, picture->width, picture->height);
  cairo_t *brush = cairo_create(picture->image);
  ColourUse(brush, ColourFromHex(PAPER), 1);
  cairo_paint(brush);
  cairo_set_source_surface(brush, layers->cells, 0, 0);
  cairo_paint(brush);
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

void PicturePaint(const Picture *picture, cairo_t *cairo) {
  cairo_save(cairo);
  cairo_set_source_surface(cairo, picture->image, 0, 0);
  cairo_paint(cairo);
  LayerClip(picture, cairo);
  StrokesDraw(&picture->strokes, cairo);
  cairo_restore(cairo);
  MarksDrawPlaces(picture, cairo);
  PictureAnnotate(picture, cairo);
}

void PictureDestroy(Picture *picture) {
  (void)PetscFree(picture->levels.items);
  ImageDestroy(&picture->image);
  StrokesDestroy(&picture->strokes);
}
