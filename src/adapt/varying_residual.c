#include "adapt/varying_residual.h"

/* In the frame: a column for each OperatorTerm. */
static PetscErrorCode TakeDerivatives(Arena *arena, const Frame *frame, Field field, const SampledSolution *u,
                                      bool second, Dense *derivatives) {
  const int n = u->source->rule.count;
  PetscCall(DenseZeros(arena, n, TERM_COUNT, derivatives));
  for (int i = 0; i < n; i++) {
    const Point gradient = FrameInverseGradient(frame, u->gradients[i]);
    AT(*derivatives, i, TERM_VALUE) = u->values[i], AT(*derivatives, i, TERM_LAPLACIAN) = u->laplacian[i];
    AT(*derivatives, i, TERM_X) = creal(gradient), AT(*derivatives, i, TERM_Y) = cimag(gradient);
  }
  if (!second) return 0;
  /* A difference of gradients along the frame's first axis, over about the root of rounding. */
  static const double step = 1e-7;
  const Point shift = FrameInverse(frame, step) - frame->centre;
  Point *points, *gradients;
  double *values;
  PetscCall(ArenaTake(arena, n, &points));
  PetscCall(ArenaTake(arena, n, &gradients));
  PetscCall(ArenaTake(arena, n, &values));
  for (int i = 0; i < n; i++) points[i] = u->source->rule.points[i] + shift;
  PetscCall(FieldEvaluate(field, n, points, values, gradients));
  for (int i = 0; i < n; i++) {
    /* The Hessian takes d to (Laplace u d + (u_xx - u_yy + 2i u_xy) conj(d)) / 2. */
    const Point d = FrameVector(frame, points[i] - u->source->rule.points[i]);
    const Point change = FrameInverseGradient(frame, gradients[i] - u->gradients[i]);
    const Point deviator = d == 0 ? 0 : (2 * change - u->laplacian[i] * d) / conj(d);
    AT(*derivatives, i, TERM_XX_LESS_YY) = creal(deviator), AT(*derivatives, i, TERM_XY) = cimag(deviator) / 2;
  }
  return 0;
}

/* The operator's factors, and the measure, at each point. */
static PetscErrorCode TakeFactors(Arena *arena, const CellCoefficients *coefficients, const Frame *frame,
                                  const AreaRule *rule, Dense *factors, double **measure) {
  WeightedForm form;
  Bivariate polynomials[TERM_COUNT];
  Point *points;
  PetscCall(CoefficientsWeigh(arena, coefficients, &form));
  PetscCall(WeightedFormOperator(arena, &form, polynomials));
  PetscCall(ArenaTake(arena, rule->count, &points));
  PetscCall(ArenaTake(arena, rule->count, measure));
  PetscCall(DenseTake(arena, rule->count, TERM_COUNT, factors));
  for (int i = 0; i < rule->count; i++) points[i] = FramePoint(frame, rule->points[i]);
  for (int term = 0; term < TERM_COUNT; term++)
    BivariateEvaluate(polynomials[term], rule->count, points, DenseColumn(*factors, term));
  BivariateEvaluate(coefficients->measure, rule->count, points, *measure);
  for (int i = 0; i < rule->count && !coefficients->measure.count; i++) (*measure)[i] = 1;
  return 0;
}

/* The residual is that of the fitted coefficients. Its weight is that of the constant case with the local diffusion.
 * Next to the axis that is taken over the length which the bubbles resolve. */
PetscErrorCode VaryingResidual(Arena *arena, const CellState *state, const Frame *frame, Field field, double eigenvalue,
                               const SampledSolution *u, VaryingIntegrals *integrals) {
  const CellCoefficients *coefficients = &state->coefficients.coefficients;
  const AreaRule *rule = &u->source->rule;
  const int degree = state->choice.bubbleDegree;
  const double unit = state->diffusion / state->area, resolved = fmin(MeasureSlope(coefficients) / degree, 1);
  const double oscillation = OscillationWeight(frame, state->diffusion / state->measure, degree - 2);
  Dense derivatives, factors;
  double *measure;
  PetscCall(TakeDerivatives(arena, frame, field, u, coefficients->form.parts[PART_STRETCH].count > 0, &derivatives));
  PetscCall(TakeFactors(arena, coefficients, frame, rule, &factors, &measure));
  *integrals = (VaryingIntegrals){0};
  PetscCall(ArenaTake(arena, rule->count, &integrals->reactions));
  for (int i = 0; i < rule->count; i++) {
    double residual = measure[i] * (u->source->values[i] + eigenvalue * u->values[i]);
    for (int term = 0; term < TERM_COUNT; term++) residual -= unit * AT(factors, i, term) * AT(derivatives, i, term);
    const double mean = -AT(factors, i, TERM_LAPLACIAN), reaction = unit * AT(factors, i, TERM_VALUE);
    const Point beta = -PointAt(AT(factors, i, TERM_XX_LESS_YY), AT(factors, i, TERM_XY) / 2);
    const Point gradient = PointAt(AT(derivatives, i, TERM_X), AT(derivatives, i, TERM_Y));
    const double least = measure[i] > 0 ? (mean - Length(beta)) * fmax(1, resolved / measure[i]) : 1;
    const double stiffness = fmax(fmax(least, PETSC_MACHINE_EPSILON) / oscillation, reaction - eigenvalue * measure[i]);
    u->source->values[i] = residual * sqrt(state->measure / stiffness);
    integrals->gradientEnergy +=
        state->measure * unit * rule->weights[i] * (mean * Dot(gradient, gradient) + Dot(beta, gradient * gradient));
    integrals->squares += state->measure * measure[i] * rule->weights[i] * u->values[i] * u->values[i];
    integrals->reactions[i] = state->measure * fmax(reaction, 0);
  }
  return 0;
}
