/* The range of a picture's colours, and the levels of its contours. */
#ifndef LACUNA_PLOT_SCALE_H
#define LACUNA_PLOT_SCALE_H

#include "plot/picture.h"

/* Collective. */
PetscErrorCode ScaleForDegrees(Picture *picture);

/* From all the pixels' values, and from minus the least and the greatest value. */
PetscErrorCode ScaleForValues(Picture *picture, const double values[], const double extremes[2]);

#endif
