/* Colours. */
#ifndef LACUNA_PLOT_PALETTE_H
#define LACUNA_PLOT_PALETTE_H

#include <cairo.h>
#include <stdbool.h>

typedef struct {
  double red, green, blue;
} Colour;

typedef enum { PALETTE_VIRIDIS, PALETTE_INFERNO } Palette;

/* A map from numbers to colours. `clipped` says that some values exceed `high`; `whole`, that all are integers. */
typedef struct {
  Palette palette;
  double low, high;
  bool clipped, whole;
} ColourScale;

Colour ColourFromHex(unsigned hex);
Colour ColourOfValue(const ColourScale *scale, double value);

/* A distinct colour for each index: strong for lines, pale for areas. */
Colour ColourOfLine(int index);
Colour ColourOfArea(int index);

void ColourUse(cairo_t *cairo, Colour colour, double opacity);

#endif
