#include "cell/misfit.h"

#include "geometry/gauss.h"

/* A trace with one half wave on k nodes has about pi / k times the sum of its squares as energy. Rougher parts of r are
 * mostly the error of differentiating psi, so k is that of a typical panel, 12. */
static const double energyOfSquares = 0.25;

/* r holds the error of differentiating psi, which is of the order rho^-n and orthogonal to polynomials that vanish at
 * the panel's ends. Weights are like sqrt(x (1 - x)) times a polynomial, so this factor makes the fluxes such, and
 * leaves an error of the order rho^(-2 n), as the rule's own is. The factor's mean is 1. */
static PetscErrorCode Taper(const Panel *panel, double factors[]) {
  const int n = panel->nodeCount;
  const double *x = NULL, *weights = NULL;
  if (panel->kind == PANEL_GAUSS) PetscCall(GaussRule(n, &x, &weights));
  for (int i = 0; i < n; i++) factors[i] = x ? 8 * x[i] * x[n - 1 - i] / ((n + 0.5) * weights[i]) : 1;
  return 0;
}

VECTORISED static void Combine(Dense slopes, const double factors[], Misfit *misfit) {
  for (int j = 0; j < slopes.columns; j++) {
    const double *restrict slope = DenseColumn(slopes, j);
    double *restrict value = DenseColumn(misfit->values, j), *restrict flux = DenseColumn(misfit->fluxes, j);
    for (int i = 0; i < slopes.rows; i++) {
      value[i] = (slope[i] - value[i]) * (1 / (2 * PETSC_PI));
      flux[i] *= factors[i];
    }
  }
}

PetscErrorCode MisfitCreate(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, Dense slopes,
                            Misfit *misfit) {
  double *factors;
  PetscCall(ArenaTake(arena, boundary->count, &factors));
  for (const Panel *panel = boundary->plan.panels; panel < boundary->plan.panels + boundary->plan.count; panel++)
    PetscCall(Taper(panel, factors + panel->firstNode));
  PetscCall(DenseTake(arena, slopes.rows, slopes.columns, &misfit->values));
  PetscCall(BoundarySlopes(arena, boundary, DenseColumns(harmonics->psi, 0, slopes.columns), misfit->values));
  PetscCall(DenseDuplicate(arena, slopes, &misfit->fluxes));
  if (boundary->holeCount)
    DenseProduct(1, boundary->gImag, DenseColumns(harmonics->a, 0, slopes.columns), 1, misfit->fluxes);
  Combine(slopes, factors, misfit);
  return 0;
}

void MisfitDiscountVertices(const Boundary *boundary, const float (*exponents)[2], Misfit *misfit) {
  for (const Panel *panel = boundary->plan.panels; panel < boundary->plan.panels + boundary->plan.count; panel++) {
    const ContourSide *side = &boundary->contour->sides[panel->side];
    for (int j = panel->firstNode; j < panel->firstNode + panel->nodeCount && !side->curve->closed; j++) {
      const double reach = Length(PointAt(boundary->offsetX[j], boundary->offsetY[j])) / (VERTEX_ZONE * side->speed);
      if (reach >= 1) continue;
      const int end = PointAt(boundary->anchorX[j], boundary->anchorY[j]) != side->anchors[0];
      const double root = pow(reach, exponents ? exponents[panel->side][end] : PETSC_PI / side->angles[end]);
      for (int k = 0; k < misfit->values.columns; k++)
        AT(misfit->values, j, k) *= root, AT(misfit->fluxes, j, k) *= root;
    }
  }
}

double MisfitError(const Misfit *misfit, int column) {
  const double *value = DenseColumn(misfit->values, column), *flux = DenseColumn(misfit->fluxes, column);
  double first = 0, second = 0;
  for (int i = 0; i < misfit->values.rows; i++) first += value[i] * flux[i], second += value[i] * value[i];
  return fabs(first) + energyOfSquares * second;
}

PetscErrorCode MisfitFormCreate(Arena *scratch, const Misfit *misfit, Arena *memory, MisfitForm *form) {
  const int n = form->size = misfit->values.columns;
  Dense first, second;
  PetscCall(DenseTake(scratch, n, n, &first));
  PetscCall(DenseTake(scratch, n, n, &second));
  PetscCall(ArenaTake(memory, (size_t)n * (size_t)(n + 1), &form->entries));
  DenseInnerProducts(1, misfit->values, misfit->fluxes, 0, first);
  DenseInnerProducts(energyOfSquares, misfit->values, misfit->values, 0, second);
  float *next = form->entries;
  for (int j = 0; j < n; j++)
    for (int i = 0; i <= j; i++) {
      const double share = i == j ? 0.5 : 1;
      *next++ = (float)(share * (AT(first, i, j) + AT(first, j, i)));
      *next++ = (float)(share * 2 * AT(second, i, j));
    }
  return 0;
}

double MisfitFormError(const MisfitForm *form, const double coefficients[]) {
  const float *next = form->entries;
  double first = 0, second = 0;
  for (int j = 0; j < form->size; j++)
    for (int i = 0; i <= j; i++, next += 2) {
      first += next[0] * coefficients[i] * coefficients[j];
      second += next[1] * coefficients[i] * coefficients[j];
    }
  return fabs(first) + fabs(second);
}
