/* What WKT and GeoJSON share. */
#ifndef LACUNA_IO_DRAWING_MAP_DATA_H
#define LACUNA_IO_DRAWING_MAP_DATA_H

#include "io/drawing/pen.h"

/* Ends a polygon's ring, and counts it if it did not end where it began. */
PetscErrorCode MapCloseRing(Pen *pen, long *openRings);

/* Warns of such rings, and of coordinates that look like longitude and latitude. `system` names the coordinate system
 * that the file declares, or is NULL. */
void MapWarn(const char *path, const Drawing *drawing, long openRings, const char *system);

#endif
