/* The rows of the key beside a picture of a mesh. */
#ifndef LACUNA_PLOT_KEY_H
#define LACUNA_PLOT_KEY_H

#include "plot/picture.h"

typedef enum { SYMBOL_AREA, SYMBOL_LINE, SYMBOL_DASHES, SYMBOL_RING } KeySymbol;

typedef struct {
  const char *name; /* NULL for a rank, which is named by its row */
  Colour colour;
  KeySymbol symbol;
} KeyRow;

/* A single region under coloured labels stays grey. */
Colour ColourOfRegion(const Picture *picture, int region);

/* Regions, labels, and then what the picture of a drawing marks. Only rank 0 knows the last. */
int KeyRowCount(const Picture *picture);
KeyRow KeyRowAt(const Picture *picture, int index);
/* In bytes, the same on all ranks. */
size_t KeyLongestName(const Picture *picture);

/* Centred on `place`, and `width` pixels wide. */
void KeyDrawSymbol(const Picture *picture, cairo_t *cairo, KeyRow row, Point place, double width);

#endif
