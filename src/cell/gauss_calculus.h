/* Calculus on the polynomial through samples at the n Gauss nodes of [0, 1]. Matrices are kept until PetscFinalize. */
#ifndef LACUNA_CELL_GAUSS_CALCULUS_H
#define LACUNA_CELL_GAUSS_CALCULUS_H

#include "base/dense.h"
#include "geometry/point.h"

/* Entry (i, j) is the share of sample j in the derivative at node i, times that node's weight. */
PetscErrorCode GaussDifferentiationMatrix(Arena *scratch, int n, Dense *matrix);

/* Entry (j, i) is the share of the weighted sample j in the integral from 0 to node i. */
PetscErrorCode GaussIntegrationMatrix(Arena *scratch, int n, Dense *matrix);

/* To the nodes of another Gauss rule. */
PetscErrorCode GaussInterpolate(int n, const Point values[], int fineCount, Point fine[]);

#endif
