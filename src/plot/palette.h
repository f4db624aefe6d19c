/* Colours. */
#ifndef LACUNA_PLOT_PALETTE_H
#define LACUNA_PLOT_PALETTE_H

#include <cairo.h>
#include <stdbool.h>

typedef struct {
  double red, green, blue;
} Colour;

enum { INK = 0x1c2026, PAPER = 0xffffff, PLAIN_AREA = 0xe4e7eb };

/* In the order of the choices of plot_palette. */
typedef enum { PALETTE_AUTOMATIC, PALETTE_VIRIDIS, PALETTE_INFERNO, PALETTE_DIVERGING, PALETTE_GREY } Palette;

/* A map from numbers to colours. A diverging palette is palest at 0, or in the middle if 0 is not in the range. */
typedef struct {
  Palette palette;
  double low, high;
  bool exceeded[2]; /* some values lie below `low`; above `high` */
  bool whole;       /* all are integers */
} ColourScale;

/* Whether pale lines show better on most of it than dark ones. */
static inline bool PaletteIsDark(Palette palette) {
  return palette == PALETTE_VIRIDIS || palette == PALETTE_INFERNO;
}

Colour ColourFromHex(unsigned hex);
Colour ColourOfValue(const ColourScale *scale, double value);
/* Ink or paper, whichever stands out. */
Colour ColourAgainst(Colour background);

/* A distinct colour for each index: strong for lines, pale for areas. */
Colour ColourOfLine(int index);
Colour ColourOfArea(int index);

/* cairo's ARGB32, for an opacity from 0 to 255. */
static inline unsigned ColourAsPixel(Colour colour, int opacity) {
  const unsigned red = (unsigned)(colour.red * opacity + 0.5), green = (unsigned)(colour.green * opacity + 0.5);
  return (unsigned)opacity << 24 | red << 16 | green << 8 | (unsigned)(colour.blue * opacity + 0.5);
}

void ColourUse(cairo_t *cairo, Colour colour, double opacity);

#endif
