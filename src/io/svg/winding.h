/* Lacuna takes each outline to part the domain from the outside. So does `fill-rule: evenodd`, but `nonzero`, which is
 * the default, paints both sides of a subpath that lies in another and runs the same way round. */
#ifndef LACUNA_IO_SVG_WINDING_H
#define LACUNA_IO_SVG_WINDING_H

#include "mesher/drawing/drawing.h"

/* The paths from `firstPath` on are those of one element. Gives a point of one that `nonzero` paints on both sides, or
 * NaN. */
PetscErrorCode SvgFindPaintedOver(const Drawing *drawing, int firstPath, Point *found);

#endif
