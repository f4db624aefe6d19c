/* What an element gains when its coefficients vary. Its functions stay those of unit diffusion in its frame. */
#ifndef LACUNA_CELL_VARYING_H
#define LACUNA_CELL_VARYING_H

#include "cell/traces.h"
#include "cell/weighted_form.h"

/* In the frame, and scaled so that A is about the identity and the measure about 1. */
typedef struct {
  WeightedForm form;
  Bivariate measure; /* a factor in every integral: the radius in a body of revolution; {0} for none */
} CellCoefficients;

static inline double MeasureSlope(const CellCoefficients *coefficients) {
  const Bivariate measure = coefficients->measure;
  return measure.count ? hypot(measure.terms[1], measure.terms[2]) : 0;
}

/* The form times the measure. */
PetscErrorCode CoefficientsWeigh(Arena *arena, const CellCoefficients *coefficients, WeightedForm *form);
int CoefficientsDegree(const CellCoefficients *coefficients);

/* The stiffness matrix less that of unit diffusion, and its product with the function 1, which has the coefficients
 * `constant`. `integrals` are those of the functions. */
PetscErrorCode VaryingExcess(Arena *arena, const CellFunctions *functions, const CellCoefficients *coefficients,
                             int traceCount, const double constant[], const double integrals[], Dense *excess,
                             double **absorption);

/* `waves` has the extra waves of each node's span. `fluxes` has du/dn against those of all spans, and gets
 * A grad u . n in its place, over the span's entry of `diffusions`. */
PetscErrorCode VaryingExtraFluxes(Arena *arena, const CellFunctions *functions, const CellCoefficients *coefficients,
                                  const EdgeTraces traces[], Dense waves, Dense fluxes, double diffusions[]);

#endif
