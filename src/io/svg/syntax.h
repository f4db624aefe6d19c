/* The small languages inside SVG's attributes. Messages have no place; the caller adds it. */
#ifndef LACUNA_IO_SVG_SYNTAX_H
#define LACUNA_IO_SVG_SYNTAX_H

#include "io/drawing/pen.h"

#define SVG_BLANKS " \t\n\r\f"
#define SVG_PIXELS_PER_MM (96 / 25.4)

/* Passes blanks and commas. */
const char *SvgSkip(const char *at);
/* Takes a number after such separators. It may end where the next begins, as in "1.5.5-2". */
bool SvgTakeNumber(const char **at, double *number);
/* The same with a unit, in pixels. `whole` is the length of 100%. */
bool SvgTakeLength(const char **at, double whole, double *pixels);

PetscErrorCode SvgParseTransform(const char *text, Affine *map);

/* `box` has the corner and the size, which is 0 if `text` is NULL. */
PetscErrorCode SvgParseViewBox(const char *text, Point box[2]);
/* The map that fits a viewBox into a viewport of this size. `aspect` is preserveAspectRatio, or NULL. */
Affine SvgFitViewBox(const Point box[2], const char *aspect, Point size);

PetscErrorCode SvgDrawPathData(Pen *pen, const char *data);

#endif
