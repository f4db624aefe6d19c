/* Pictures. Each rank draws its own cells on layers the size of the picture, and rank 0 merges the layers. */
#ifndef LACUNA_PLOT_PICTURE_H
#define LACUNA_PLOT_PICTURE_H

#include "plot/palette.h"
#include "result/result.h"

/* What a picture shows, and where. Pixel coordinates run right and down. */
typedef struct {
  LacunaMesh mesh;
  LacunaResult result; /* NULL in a picture of a mesh */
  PlotField field;
  int width, height;
  double fontSize;
  Box frame;   /* the box of the mesh, in pixels */
  double zoom; /* pixels for a unit of length */
  ColourScale scale;
} Picture;

static inline Point PicturePixel(const Picture *picture, Point point) {
  const Box box = picture->mesh->box;
  return picture->frame.low + picture->zoom * PointAt(creal(point - box.low), cimag(box.high - point));
}

static inline Point PicturePoint(const Picture *picture, Point pixel) {
  const Box box = picture->mesh->box;
  return PointAt(creal(box.low), cimag(box.high)) + conj(pixel - picture->frame.low) / picture->zoom;
}

static inline bool PictureShowsValues(const Picture *picture) {
  return picture->field == PLOT_U || picture->field == PLOT_GRADIENT;
}

/* Collective. Only rank 0 gets an image. A size of 0 is left to choose. */
PetscErrorCode PictureDraw(LacunaMesh mesh, LacunaResult result, PlotField field, const int size[2],
                           cairo_surface_t **image);
void ImageDestroy(cairo_surface_t **image);

#endif
