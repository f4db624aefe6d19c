#include "plot/palette.h"

#include <math.h>

enum { STOP_COUNT = 25, NAMED_COUNT = 8 };

/* Even samples of Matplotlib's perceptually uniform maps, which are in the public domain. */
static const unsigned stops[][STOP_COUNT] = {
    [PALETTE_VIRIDIS] = {0x440154, 0x471163, 0x481f71, 0x472d7b, 0x443a83, 0x404688, 0x3b528b, 0x355d8d, 0x31688e,
                         0x2c728e, 0x287c8e, 0x24868e, 0x21908c, 0x1f9a8a, 0x20a486, 0x28ae80, 0x35b779, 0x47c06f,
                         0x5dc963, 0x75d054, 0x8fd744, 0xabdc32, 0xc7e020, 0xe3e418, 0xfde725},
    [PALETTE_INFERNO] = {0x000004, 0x050418, 0x110a30, 0x210c4a, 0x330a5e, 0x450a69, 0x57106d, 0x68166e, 0x781c6d,
                         0x89226a, 0x9a2865, 0xab2f5e, 0xbb3755, 0xca404a, 0xd84c3f, 0xe35932, 0xed6925, 0xf47a17,
                         0xf98d0a, 0xfca108, 0xfcb519, 0xf9ca32, 0xf4de52, 0xf2f17b, 0xfcffa4}};

Colour ColourFromHex(unsigned hex) {
  return (Colour){(hex >> 16 & 255) / 255.0, (hex >> 8 & 255) / 255.0, (hex & 255) / 255.0};
}

static Colour Mix(Colour a, Colour b, double share) {
  return (Colour){a.red + share * (b.red - a.red), a.green + share * (b.green - a.green),
                  a.blue + share * (b.blue - a.blue)};
}

Colour ColourOfValue(const ColourScale *scale, double value) {
  const double position = (STOP_COUNT - 1) * (value - scale->low) / (scale->high - scale->low);
  const unsigned *colours = stops[scale->palette];
  if (!(position > 0)) return ColourFromHex(colours[0]);
  if (position >= STOP_COUNT - 1) return ColourFromHex(colours[STOP_COUNT - 1]);
  const int stop = (int)position;
  return Mix(ColourFromHex(colours[stop]), ColourFromHex(colours[stop + 1]), position - stop);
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
  return Mix(ColourOfLine(index), ColourFromHex(0xffffff), index % 2 ? 0.3 : 0.55);
}

void ColourUse(cairo_t *cairo, Colour colour, double opacity) {
  cairo_set_source_rgba(cairo, colour.red, colour.green, colour.blue, opacity);
}
