/* A path that is filled and has no stroke is seen as closed, whether it is or not. */
#ifndef LACUNA_IO_SVG_FILLS_H
#define LACUNA_IO_SVG_FILLS_H

#include "mesher/drawing/drawing.h"

/* Adds a line between the ends of each of these paths that is open and not straight, unless one of its ends is next to
 * another end: then it is part of a longer outline, or has a mere gap. Gives the number of lines added. */
PetscErrorCode SvgCloseFills(Drawing *drawing, size_t count, const int paths[], long *closed);

#endif
