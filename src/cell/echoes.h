/* Where a cell is thinner than its nodes are apart, the conjugate on one side follows the traces on the other: its
 * slope is their difference over the width. So it has a kink across from each end of a span, and that span's degree. */
#ifndef LACUNA_CELL_ECHOES_H
#define LACUNA_CELL_ECHOES_H

#include "cell/contour.h"
#include "cell/traces.h"

/* An end or the middle of a span. The cell's width there is in the side's parameter. */
typedef struct {
  int side;
  double t, width;
} EchoSource;

/* The place on a side across from one, with the width in this side's parameter. */
typedef struct {
  double t, width;
  int degree;
  bool kink;
  EchoSource source;
} Echo;

typedef struct {
  int count, capacity;
  Echo *items;
} Echoes;

/* A stretch is thin if it is more than this many times as long as wide: then a panel's nodes are farther apart. */
enum { THIN_STRETCH = 16 };

/* One list for each side. */
PetscErrorCode EchoesFind(Arena *arena, const Contour *contour, const EdgeTraces traces[], Echoes **echoes);

#endif
