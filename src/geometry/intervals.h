/* Finds where a function on 0 < x < 1 jumps, and divides that range into intervals on which it is smooth. */
#ifndef LACUNA_GEOMETRY_INTERVALS_H
#define LACUNA_GEOMETRY_INTERVALS_H

#include "base/grow.h"

/* The Gauss rule of this many nodes integrates the function on each interval. */
enum { INTERVAL_NODES = 12 };

typedef struct {
  PetscErrorCode (*evaluate)(void *context, int count, const double x[], double values[]);
  void *context;
  double grain; /* the least step in x that is well above rounding; it is not evaluated closer to 0 or 1 */
} LineFunction;

typedef struct {
  double start, end;
  double integral, error;
  double jumpAtStart; /* its height, or 0 */
} SmoothInterval;

/* In no order. Start from {0}, and give `items` to PetscFree. */
typedef LIST_OF(SmoothInterval) SmoothIntervals;

/* Starts from `count` equal intervals, and divides each whose integral may err by more than `tolerance`. */
PetscErrorCode IntervalsFind(const LineFunction *function, int count, double tolerance, SmoothIntervals *intervals);

#endif
