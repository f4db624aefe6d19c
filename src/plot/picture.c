#include "plot/picture.h"

#include "plot/layers.h"
#include "plot/legend.h"
#include "plot/raster.h"

#include <stdint.h>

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
  if (PictureShowsValues(picture)) PetscCall(PetscMalloc1(PixelCount(picture), &layers->values));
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

static PetscErrorCode ScaleDegrees(Picture *picture) {
  LacunaResult result = picture->result;
  double extremes[2] = {-INFINITY, -INFINITY};
  for (PetscInt s = 0; result->mesh->edgeCount && s < result->firstSpans[result->mesh->edgeCount]; s++) {
    extremes[0] = fmax(extremes[0], -result->spans[s].degree);
    extremes[1] = fmax(extremes[1], result->spans[s].degree);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, extremes, 2, MPI_DOUBLE, MPI_MAX, result->mesh->comm));
  picture->scale = (ColourScale){PALETTE_VIRIDIS, -extremes[0] - 0.5, extremes[1] + 0.5, .whole = true};
  return 0;
}

/* A gradient that is unbounded at a corner would leave the rest black, so the scale stops where all but one pixel in
 * 500 are below it, if that is far from the greatest value. */
static void ClipPeaks(Picture *picture, const double values[]) {
  ColourScale *scale = &picture->scale;
  for (int round = 0; round < 200; round++) {
    const double lower = scale->high * (scale->clipped ? 0.9 : 0.7);
    int inside = 0, above = 0;
    for (int k = 0; k < PixelCount(picture); k++) inside += values[k] >= 0, above += values[k] > lower;
    if (above >= inside / 500) return;
    scale->high = lower;
    scale->clipped = true;
  }
}

static PetscErrorCode ComputeValues(Picture *picture, double values[]) {
  MPI_Comm comm = picture->mesh->comm;
  double extremes[2];
  PetscCall(ErrorAgree(comm, RasterFill(picture, values, extremes)));
  PetscCall(ReduceToRoot(comm, values, PixelCount(picture), MPI_DOUBLE, MPI_MAX));
  PetscCall(ReduceToRoot(comm, extremes, 2, MPI_DOUBLE, MPI_MAX));
  const bool slope = picture->field == PLOT_GRADIENT;
  double low = slope || !isfinite(extremes[0]) ? 0 : -extremes[0], high = isfinite(extremes[1]) ? extremes[1] : 0;
  if (high - low <= 1e-9 * fabs(high)) { /* a constant, whose rounding errors are not worth a picture */
    const double half = high ? fabs(high) / 2 : 1;
    low -= slope ? 0 : half;
    high += half;
  }
  picture->scale = (ColourScale){.palette = slope ? PALETTE_INFERNO : PALETTE_VIRIDIS, .low = low, .high = high};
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

static PetscErrorCode Compose(Picture *picture, const Layers *layers, cairo_surface_t **image) {
  if (layers->values) {
    if (picture->field == PLOT_GRADIENT) ClipPeaks(picture, layers->values);
    ColourByValue(picture, layers->values, layers->cells);
  }
  *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, picture->width, picture->height);
  cairo_t *brush = cairo_create(*image);
  ColourUse(brush, ColourFromHex(0xffffff), 1);
  cairo_paint(brush);
  cairo_set_source_surface(brush, layers->cells, 0, 0);
  cairo_paint(brush);
  cairo_set_source_surface(brush, layers->edges, 0, 0);
  cairo_paint(brush);
  PictureAnnotate(picture, brush);
  const PetscErrorCode code = CheckBrush(brush);
  cairo_destroy(brush);
  return code;
}

PetscErrorCode PictureDraw(LacunaMesh mesh, LacunaResult result, PlotField field, const int size[2],
                           cairo_surface_t **image) {
  Picture picture = {.mesh = mesh, .result = result, .field = field};
  SCOPED_BY(LayersDestroy) Layers layers = {0};
  int rank;
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &rank));
  PictureLayOut(&picture, size);
  PetscCall(ErrorAgree(mesh->comm, LayersCreate(&picture, &layers)));
  if (layers.values) PetscCall(ComputeValues(&picture, layers.values));
  if (field == PLOT_DEGREE) PetscCall(ScaleDegrees(&picture));
  PetscCall(ErrorAgree(mesh->comm, LayerDrawCells(&picture, layers.cellBrush)));
  PetscCall(LayerDrawEdges(&picture, layers.edgeBrush));
  PetscCall(MergeLayers(&picture, &layers));
  return ErrorAgree(mesh->comm, rank ? 0 : Compose(&picture, &layers, image));
}
