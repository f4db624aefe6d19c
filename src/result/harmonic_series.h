/* Re sum_k c_k z^k + for each hole (a log |z - p| + Re sum_k c_k (r / (z - p))^k), fitted by least squares. */
#ifndef LACUNA_RESULT_HARMONIC_SERIES_H
#define LACUNA_RESULT_HARMONIC_SERIES_H

#include "base/dense.h"
#include "geometry/point.h"

/* Beyond this a fit would cost as much as it might save. */
enum { MOST_SERIES_HOLES = 3 };

typedef struct {
  Point centre;
  double radius;
  int powers;
} HoleSeries;

typedef struct {
  int powers, holeCount;
  HoleSeries holes[MOST_SERIES_HOLES];
  double *coefficients; /* the constant, then pairs for the c_k; a hole's start with its a */
} HarmonicSeries;

static inline int HarmonicSeriesTermCount(const HarmonicSeries *series) {
  int count = 1 + 2 * series->powers;
  for (int hole = 0; hole < series->holeCount; hole++) count += 1 + 2 * series->holes[hole].powers;
  return count;
}

/* Values at points. Each array has room for whole Quads, all of them finite. */
typedef struct {
  int count;
  double *x, *y, *values;
} PointValues;

enum { QUAD = sizeof(Quad) / sizeof(double) };

static inline int InWholeQuads(int count) {
  return (count + QUAD - 1) / QUAD * QUAD;
}

/* Finds the coefficients, which last as long as the arena's memory. *misfit is the largest error at a sample, or
 * infinity. The samples lie in the unit disc, and no closer to the centre of a hole than its radius. */
PetscErrorCode HarmonicSeriesFit(Arena *arena, const PointValues *samples, HarmonicSeries *series, double *misfit);

/* Adds the series to the values, and its gradient to `dx` and `dy` unless they are NULL. */
void HarmonicSeriesAdd(const HarmonicSeries *series, const PointValues *at, double dx[], double dy[]);

#endif
