/* Pictures. Each rank draws its own cells on layers the size of the picture, and rank 0 merges the layers. */
#ifndef LACUNA_PLOT_PICTURE_H
#define LACUNA_PLOT_PICTURE_H

#include "base/arena.h"
#include "plot/strokes.h"
#include "plot/style.h"

/* What a picture shows, and where. Pixel coordinates run right and down. */
typedef struct {
  LacunaMesh mesh;
  LacunaResult result; /* NULL in a picture of a mesh */
  PlotStyle style;
  bool keepsLines; /* edges are to be strokes, not part of the image */

  int width, height;
  double fontSize, pixelsPerPoint;
  Box frame;   /* the window, in pixels */
  double zoom; /* pixels for a unit of length */

  /* Only rank 0 has all of these. */
  ColourScale scale;
  RealList levels; /* of the contours */
  cairo_surface_t *image;
  Arena memory; /* of the image */
  Strokes strokes;
} Picture;

static inline Point PicturePixel(const Picture *picture, Point point) {
  const Box box = picture->style.window;
  return picture->frame.low + picture->zoom * PointAt(creal(point - box.low), cimag(box.high - point));
}

static inline Point PicturePoint(const Picture *picture, Point pixel) {
  const Box box = picture->style.window;
  return PointAt(creal(box.low), cimag(box.high)) + conj(pixel - picture->frame.low) / picture->zoom;
}

/* Collective. Fills in all that follows `keepsLines`. */
PetscErrorCode PictureCompute(Picture *picture);
/* On rank 0. Draws the lines, marks and lettering that go over the image. The units of `cairo` are pixels. */
void PictureOverlay(const Picture *picture, cairo_t *cairo);
void PictureDestroy(Picture *picture);

void ImageDestroy(cairo_surface_t **image);

#endif
