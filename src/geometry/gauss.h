/* Gauss-Legendre quadrature and Legendre polynomials. */
#ifndef LACUNA_GEOMETRY_GAUSS_H
#define LACUNA_GEOMETRY_GAUSS_H

#include "base/error.h"

/* The n-point rule on [0, 1], ascending. Nodes near 0 have full relative accuracy, and 1 - nodes[k] is
 * nodes[n - 1 - k]. The arrays are cached until PetscFinalize. */
PetscErrorCode GaussRule(int n, const double **nodes, const double **weights);

/* values[k] = P_k(x) for k = 0..degree. */
void LegendreValues(int degree, double x, double values[]);

/* The polynomial through values at the nodes of GaussRule, at an x that is none of them. */
double GaussPolynomialAt(int count, const double nodes[], const double weights[], const double values[], double x);

#endif
