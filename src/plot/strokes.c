#include "plot/strokes.h"

#include "base/exchange.h"

void StrokeDraw(cairo_t *cairo, LineStyle style, const PointList *line) {
  for (size_t k = 0; k < line->count; k++) cairo_line_to(cairo, creal(line->items[k]), cimag(line->items[k]));
  ColourUse(cairo, style.colour, style.opacity);
  cairo_set_line_width(cairo, style.width);
  cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
  /* Round ends would darken where translucent lines meet. */
  cairo_set_line_cap(cairo, style.opacity == 1 ? CAIRO_LINE_CAP_ROUND : CAIRO_LINE_CAP_BUTT);
  cairo_stroke(cairo);
}

PetscErrorCode StrokesAdd(Strokes *strokes, LineStyle style, const PointList *line) {
  for (size_t k = 0; k < line->count; k++) LIST_APPEND(&strokes->points, line->items[k]);
  LIST_APPEND(&strokes->strokes, (Stroke){style, line->count});
  return 0;
}

PetscErrorCode StrokesGather(MPI_Comm comm, Strokes *strokes) {
  SCOPED_BY(StrokesDestroy) Strokes own = *strokes;
  SCOPED PetscMPIInt *zeros = NULL;
  PetscInt strokeCount, pointCount;
  *strokes = (Strokes){0};
  PetscCall(ErrorAgree(comm, PetscCalloc1(own.points.count + own.strokes.count + 1, &zeros)));
  PetscCall(ExchangeItems(comm, sizeof(Stroke), (PetscInt)own.strokes.count, zeros, own.strokes.items, &strokeCount,
                          &strokes->strokes.items));
  PetscCall(ExchangeItems(comm, sizeof(Point), (PetscInt)own.points.count, zeros, own.points.items, &pointCount,
                          &strokes->points.items));
  strokes->strokes.count = strokes->strokes.capacity = (size_t)strokeCount;
  strokes->points.count = strokes->points.capacity = (size_t)pointCount;
  return 0;
}

void StrokesDraw(const Strokes *strokes, cairo_t *cairo) {
  for (size_t k = 0, first = 0; k < strokes->strokes.count; first += strokes->strokes.items[k++].pointCount) {
    const Stroke *stroke = &strokes->strokes.items[k];
    StrokeDraw(cairo, stroke->style, &(PointList){.items = strokes->points.items + first, .count = stroke->pointCount});
  }
}

void StrokesDestroy(Strokes *strokes) {
  (void)PetscFree(strokes->strokes.items);
  (void)PetscFree(strokes->points.items);
}
