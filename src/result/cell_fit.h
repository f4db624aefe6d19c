/* In a cell's frame, u is a polynomial P with the stored Laplacian, plus a harmonic function. A series is fitted to
 * that on the boundary. By the maximum principle the error inside is no more than on the boundary, where it is
 * measured. */
#ifndef LACUNA_RESULT_CELL_FIT_H
#define LACUNA_RESULT_CELL_FIT_H

#include "cell/contour.h"
#include "result/harmonic_series.h"
#include "result/result.h"

typedef struct {
  HarmonicSeries series;
  double misfit, range; /* of u, both on the boundary */
} CellFit;

/* Start from {.result = ...}, and destroy the arena in the end. */
typedef struct {
  LacunaResult result;
  Arena arena;
  PetscInt cell;
  int mode;
  Contour contour;
  Dense polynomial; /* columns: P and its gradient; no rows if P is 0 */
  CellFit fit;
} CellFitter;

/* Finds P. */
PetscErrorCode CellFitterStart(CellFitter *fitter, PetscInt cell, int mode);
/* Sets the fit, for a cell with at most MOST_SERIES_HOLES. Attempts count from 0, and each takes a longer series. */
PetscErrorCode CellFitterTry(CellFitter *fitter, int attempt);

/* Adds `factor` times P, and then times its gradient, to as many columns as `sums` has. */
PetscErrorCode CellFitterAddPolynomial(CellFitter *fitter, double factor, const PointValues *at, Dense sums);

#endif
