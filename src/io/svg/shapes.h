/* Drawing SVG's paths and basic shapes. Messages have no place; the caller adds it. */
#ifndef LACUNA_IO_SVG_SHAPES_H
#define LACUNA_IO_SVG_SHAPES_H

#include "io/svg/document.h"
#include "io/svg/syntax.h"

/* `viewport` is the size to which percentages refer. */
typedef struct {
  const char *name;
  PetscErrorCode (*draw)(Pen *pen, const xmlNode *node, Point viewport);
} SvgShape;

/* NULL if the element is not a shape. */
const SvgShape *SvgShapeOf(const xmlNode *node);

/* Reads two lengths, along x and along y. One that is absent or "auto" leaves its part of *pair as it is. */
PetscErrorCode SvgLengths(const xmlNode *node, const char *x, const char *y, Point viewport, Point *pair);

#endif
