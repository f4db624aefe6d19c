/* A part of an edge on which traces are one series. */
#ifndef LACUNA_CELL_SPAN_H
#define LACUNA_CELL_SPAN_H

/* The spans of an edge cover 0 <= t <= 1 in ascending order. A closed edge with a single span is periodic, and carries
 * 1, cos 2 pi t, sin 2 pi t, ..., sin 2 pi degree t. Any other span carries polynomials in t up to `degree`. */
typedef struct {
  double start, end;
  int degree;
} Span;

#endif
