/* Least-squares polynomials of the lowest degree that will do. */
#ifndef LACUNA_CELL_MONOMIAL_FIT_H
#define LACUNA_CELL_MONOMIAL_FIT_H

#include "cell/bivariate.h"

/* Points in the unit disc, with a row of values each. A residual counts as itself over the point's scale. */
typedef struct {
  const Point *points;
  const double *scales;
  Dense values;
} FitData;

/* One polynomial for each column of values, from some of the points. The degree is the lowest, up to `highest`, whose
 * residual there has a root mean square within `goal`, or within twice the least that any has. */
PetscErrorCode MonomialsFit(Arena *arena, const FitData *data, int highest, double goal, Bivariate fits[]);

#endif
