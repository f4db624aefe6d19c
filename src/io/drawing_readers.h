/* The readers of drawings. Each runs on one rank, fills a drawing that starts from {0}, and names the file in its
 * messages. `layers` is NULL for all that are visible, or else a list such as "outline,holes". Each refuses a name
 * that selects nothing, and a file that gives no curve. */
#ifndef LACUNA_IO_DRAWING_READERS_H
#define LACUNA_IO_DRAWING_READERS_H

#include "mesher/drawing/drawing.h"

PetscErrorCode DxfRead(const char *path, const char *layers, Drawing *drawing);
PetscErrorCode SvgRead(const char *path, const char *layers, Drawing *drawing);
PetscErrorCode WktRead(const char *path, const char *layers, Drawing *drawing);
PetscErrorCode GeoJsonRead(const char *path, const char *layers, Drawing *drawing);

/* Whether a file starts as GeoJSON does, which is often named .json. */
bool GeoJsonIsInFile(const char *path);

/* Chooses among them by the extension. */
PetscErrorCode DrawingRead(const char *path, const char *layers, Drawing *drawing);

#endif
