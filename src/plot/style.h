/* How a picture is to look: the plot_ options. */
#ifndef LACUNA_PLOT_STYLE_H
#define LACUNA_PLOT_STYLE_H

#include "plot/palette.h"
#include "result/result.h"

/* In the order of the choices of plot_edges. */
typedef enum { EDGES_FADING, EDGES_ON, EDGES_OFF } EdgeVisibility;

typedef struct {
  PlotField field;
  bool withLabels;    /* as well as the regions */
  int size[2];        /* in pixels; 0 where it is left to choose */
  double millimetres; /* the width on the page that the lettering suits */
  bool exactWidth;
  Box window;
  EdgeVisibility edges;
  Palette palette;
  const double *range; /* the least and greatest value of the colours, or NULL */
  int contourCount, levelCount;
  const double *levels;
} PlotStyle;

/* Reads all but the field and the size. The style points into `given`. */
PetscErrorCode PlotStyleRead(LacunaMesh mesh, const struct OptionValue *given, PlotStyle *style);

static inline bool PlotShowsValues(const PlotStyle *style) {
  return style->field == PLOT_U || style->field == PLOT_GRADIENT;
}

static inline bool PlotShowsLabels(const PlotStyle *style) {
  return style->field == PLOT_LABELS || style->withLabels;
}

static inline bool PlotHasContours(const PlotStyle *style) {
  return PlotShowsValues(style) && (style->contourCount || style->levelCount);
}

#endif
