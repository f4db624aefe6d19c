/* The solution at the centres of pixels. */
#ifndef LACUNA_PLOT_RASTER_H
#define LACUNA_PLOT_RASTER_H

#include "plot/picture.h"

/* Collective. `values` has the rows of the picture, and gets -INFINITY where no local cell lies. `extremes` gets minus
 * the least and the greatest value that was met. */
PetscErrorCode RasterFill(const Picture *picture, double values[], double extremes[2]);

/* The value of a pixel, or of one close by if its centre is outside the domain; -INFINITY if there is none. */
double RasterNearest(const Picture *picture, const double values[], int column, int row);

#endif
