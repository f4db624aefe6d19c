/* The local cells and edges, each drawn on a transparent image. */
#ifndef LACUNA_PLOT_LAYERS_H
#define LACUNA_PLOT_LAYERS_H

#include "plot/picture.h"

/* The shares that cells have of a pixel are added, so that neighbours leave no seam. */
PetscErrorCode LayerDrawCells(const Picture *picture, cairo_t *cairo);

/* Collective. Lines thin and fade as the cells beside them shrink. If the picture keeps lines, those of all but the
 * smallest cells go to its strokes instead. */
PetscErrorCode LayerDrawEdges(Picture *picture, cairo_t *cairo);

PetscErrorCode LayerDrawCurve(const Picture *picture, cairo_t *cairo, const Curve *curve, LineStyle style);

/* Cuts off what lies outside the window. Where that is the side of the domain, its line is left whole. */
void LayerClip(const Picture *picture, cairo_t *cairo);

#endif
