#include "assemble/varying_cells.h"

#include "mesh/positions.h"

/* The coefficients are fitted once, and again if they were rough in a cell that has since been found to stay whole. */
PetscErrorCode CellFitCoefficients(const Discretization *d, Cells *cells, PetscInt cell) {
  enum { CUT_FIT_DEGREE = 15, WHOLE_FIT_DEGREE = 25 };
  CellState *state = &cells->states[cell];
  CoefficientFit *fit = &state->coefficients;
  const int highest = state->choice.whole ? WHOLE_FIT_DEGREE : CUT_FIT_DEGREE;
  if (!d->equation.axisymmetric && !MaterialVaries(CellMaterial(d, cell))) return 0;
  if (fit->highestDegree && !(fit->rough && fit->highestDegree < highest)) return 0;
  return CoefficientFitCreate(&cells->scratch, &cells->fitMemory, d, cell, highest, fit);
}

/* The share of the energy that lies in the bubbles is about the square of the coefficients' variation. Each degree
 * takes a factor e^4 off what is left of it, or under e^2 around a hole, where the Laplacian has a pole
 * (bench/coefficients.py). */
int VaryingBubbleDegree(const Shape *shape, const CellState *state, double tolerance) {
  enum { MOST_INHERITED = 10 };
  const double variation = state->coefficients.variation;
  const double efoldsPerDegree = ShapeLoopEnd(shape, 0) < shape->sideCount ? 1.75 : 4;
  const int wanted = (int)PetscMin(2 + log1p(variation * variation / tolerance) / efoldsPerDegree, CUT_VARYING_DEGREE);
  return variation > 0 ? PetscMax(wanted, PetscMin(state->choice.parentDegree, MOST_INHERITED)) : 0;
}

PetscErrorCode RequestWeighSource(Arena *arena, ElementRequest *request) {
  const Dense plain = request->source;
  if (!request->coefficients || !request->coefficients->measure.count || !plain.rows) return 0;
  PetscCall(DenseZeros(arena, ZernikeCount(ZernikeDegree(plain.rows) + 1), 1, &request->source));
  return BivariateMultiplyZernike(arena, request->coefficients->measure, plain, request->source);
}

/* A least-squares fit errs in the energy by far less than its misfit, but at least by the square of it. */
PetscErrorCode CellsCheckCoefficients(const Discretization *d, const Cells *cells) {
  static const double warningFactor = 100;
  const double tolerance = d->accuracy.quadrature.tolerance;
  double misfit = 0;
  Point where = 0;
  for (const CellState *state = cells->states; state < cells->states + cells->count; state++) {
    const CoefficientFit *fit = &state->coefficients;
    const double reaction = fmax(fit->reaction, d->meanReaction * state->area / state->diffusion);
    const double own = fit->diffusionError + (reaction > 0 ? fit->reactionError / reaction : 0);
    if (fit->rough && own > misfit) misfit = own, where = fit->hotspot.centre;
  }
  PetscCall(FindHeaviest(d->mesh->comm, &misfit, &where));
  if (misfit * misfit > tolerance)
    return ErrorRaise(LACUNA_NOT_CONVERGED,
                      "polynomials fit the coefficients only to %.1e in the cell at (%g, %g); use -tol, smaller cells, "
                      "or an edge along each jump",
                      misfit, creal(where), cimag(where));
  if (misfit > warningFactor * tolerance)
    Notify(d->mesh->comm, LACUNA_WARNING,
           "polynomials fit the coefficients only to %.1e in the cell at (%g, %g), which is less than -quadrature_tol "
           "asks; use smaller cells there",
           misfit, creal(where), cimag(where));
  return 0;
}
