#include "plot/palette.h"

#include <math.h>

enum { STOP_COUNT = 25, NAMED_COUNT = 8 };

/* Even samples. Viridis and inferno are Matplotlib's perceptually uniform maps, which are in the public domain. */
static const unsigned stops[][STOP_COUNT] = {
    [PALETTE_VIRIDIS] = {0x440154, 0x471163, 0x481f71, 0x472d7b, 0x443a83, 0x404688, 0x3b528b, 0x355d8d, 0x31688e,
                         0x2c728e, 0x287c8e, 0x24868e, 0x21908c, 0x1f9a8a, 0x20a486, 0x28ae80, 0x35b779, 0x47c06f,
                         0x5dc963, 0x75d054, 0x8fd744, 0xabdc32, 0xc7e020, 0xe3e418, 0xfde725},
    [PALETTE_INFERNO] = {0x000004, 0x050418, 0x110a30, 0x210c4a, 0x330a5e, 0x450a69, 0x57106d, 0x68166e, 0x781c6d,
                         0x89226a, 0x9a2865, 0xab2f5e, 0xbb3755, 0xca404a, 0xd84c3f, 0xe35932, 0xed6925, 0xf47a17,
                         0xf98d0a, 0xfca108, 0xfcb519, 0xf9ca32, 0xf4de52, 0xf2f17b, 0xfcffa4},
    /* For -1 <= t <= 1 in Oklab: lightness 0.96 - 0.54 |t|, chroma 0.15 sin(1.9 |t|), and hue 258 or 28 degrees. */
    [PALETTE_DIVERGING] = {0x0e4998, 0x1a56aa, 0x2763ba, 0x3671c8, 0x467fd4, 0x578ede, 0x6a9ce6, 0x7fabec, 0x94b9f0,
                           0xabc8f3, 0xc2d6f4, 0xd9e4f3, 0xf2f2f2, 0xf2ddda, 0xf2c9c3, 0xefb5ad, 0xeba298, 0xe58f83,
                           0xdd7c70, 0xd36a5e, 0xc7594e, 0xba493f, 0xab3a31, 0x9b2c25, 0x8a211b}};

Colour ColourFromHex(unsigned hex) {
  return (Colour){(hex >> 16 & 255) / 255.0, (hex >> 8 & 255) / 255.0, (hex & 255) / 255.0};
}

static Colour Mix(Colour a, Colour b, double share) {
  return (Colour){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                  a.blue + share * (b.blue - a.blue)};
}

/* From 0 to 1. */
static double PlaceInPalette(const ColourScale *scale, double value) {
  const double within = fmin(fmax(value, scale->low), scale->high);
  if (scale->palette == PALETTE_DIVERGING && scale->low < 0 && scale->high > 0)
    return (1 + within / fmax(-scale->low, scale->high)) / 2;
  return (within - scale->low) / (scale->high - scale->low);
}

Colour ColourOfValue(const ColourScale *scale, double value) {
  const double place = PlaceInPalette(scale, value), position = (STOP_COUNT - 1) * place;
  if (scale->palette == PALETTE_GREY) return Mix(ColourFromHex(0xf2f2f2), ColourFromHex(0x303030), place);
  const unsigned *colours = stops[scale->palette];
  if (!(position > 0)) return ColourFromHex(colours[0]);
  if (position >= STOP_COUNT - 1) return ColourFromHex(colours[STOP_COUNT - 1]);
  const int stop = (int)position;
  return Mix(ColourFromHex(colours[stop]), ColourFromHex(colours[stop + 1]), position - stop);
}

Colour ColourAgainst(Colour background) {
  const double luma = 0.299 * background.red + 0.587 * background.green + 0.114 * background.blue; /* ITU-R BT.601 */
  return ColourFromHex(luma > 0.45 ? INK : PAPER);
}

/* After the first few, hues step by the golden angle, which keeps any run of indices apart. */
Colour ColourOfLine(int index) {
  static const unsigned named[NAMED_COUNT] = {0x1769aa, 0xe06c00, 0x14905f, 0xc9283e,
                                              0x7d4cb8, 0xc9a400, 0x12a5bd, 0xd65fa6};
  if (index < NAMED_COUNT) return ColourFromHex(named[index]);
  const double hue = 2.399963 * index, level = 0.38 + 0.1 * (index % 3), third = 2 * M_PI / 3;
  return (Colour){level + 0.36 * cos(hue), level + 0.3 * cos(hue - third), level + 0.36 * cos(hue + third)};
}

Colour ColourOfArea(int index) {
  return Mix(ColourOfLine(index), ColourFromHex(PAPER), index % 2 ? 0.3 : 0.55);
}

void ColourUse(cairo_t *cairo, Colour colour, double opacity) {
  cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, opacity);
}
