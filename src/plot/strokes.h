/* Lines that are kept as lines, so that PDF and SVG files have them sharp at any scale. */
#ifndef LACUNA_PLOT_STROKES_H
#define LACUNA_PLOT_STROKES_H

#include "plot/palette.h"
#include "result/outline.h"

typedef struct {
  Colour colour;
  double opacity, width;
} LineStyle;

typedef struct {
  LineStyle style;
  size_t pointCount;
} Stroke;

/* Start from {0}. The points, in pixels, are those of one stroke after another. */
typedef struct {
  LIST_OF(Stroke) strokes;
  PointList points;
} Strokes;

void StrokeDraw(cairo_t *cairo, LineStyle style, const PointList *line);

PetscErrorCode StrokesAdd(Strokes *strokes, LineStyle style, const PointList *line);
/* Collective. Moves all to rank 0. */
PetscErrorCode StrokesGather(MPI_Comm comm, Strokes *strokes);
void StrokesDraw(const Strokes *strokes, cairo_t *cairo);
void StrokesDestroy(Strokes *strokes);

#endif
