/* Contour lines, by marching squares on the values at the centres of pixels. */
#ifndef LACUNA_PLOT_CONTOURS_H
#define LACUNA_PLOT_CONTOURS_H

#include "plot/strokes.h"

/* By rows; not finite outside the domain. */
typedef struct {
  int width, height;
  const double *values;
} PixelValues;

PetscErrorCode ContoursTrace(PixelValues pixels, double level, LineStyle style, Strokes *strokes);

#endif
