/* Three things are known without the exact matrices: the stiffness matrix is symmetric and definite, a known function
 * has known fluxes, and every function obeys the half of Cauchy's formula that was not imposed (misfit.h). */
#include "cell/check.h"

/* Waves have an energy near 1. A function with far less is a near constant, which is judged by this instead. */
static const double leastEnergy = 0.1;
/* Above this error in any function, the estimates of first order that follow the solve cannot be trusted. */
static const double grossError = 0.25;
/* A solution may have twice the known function's share of its energy at the hardest place. The worst basis function has
 * all of its energy there, and a solution at most about a quarter. */
static const double knownWeight = 2, basisWeight = 0.25;
/* Where the solution's own misfit will be measured, the known function is only a second witness. It has every
 * singularity at full strength, which no solution has. */
static const double witnessWeight = 0.5;

static PetscErrorCode CheckDefinite(Arena *arena, const Extension *extension, bool *definite) {
  const int n = extension->traceCount;
  Dense factor;
  PetscCall(DenseTake(arena, n, n, &factor));
  for (int j = 0; j < n; j++)
    for (int i = j; i < n; i++)
      AT(factor, i, j) =
          AT(extension->fluxes, i, j) + AT(extension->fluxes, j, i) + extension->constant[i] * extension->constant[j];
  *definite = extension->solved && DenseCholesky(factor);
  return 0;
}

/* The largest error that shows in a basis function, relative to the energies of the functions involved. */
static PetscErrorCode WorstBasisError(Arena *arena, const Extension *extension, double *worst) {
  const int known = extension->columns - 1;
  const Dense fluxes = extension->fluxes;
  const double *exact = extension->knownFluxes;
  double *scales;
  PetscCall(ArenaTake(arena, extension->traceCount, &scales));
  *worst = 0;
  for (int j = 0; j < extension->traceCount; j++) {
    scales[j] = 1 / sqrt(PetscMax(AT(fluxes, j, j), leastEnergy));
    for (int i = 0; i < j; i++) {
      const double asymmetry = fabs(AT(fluxes, i, j) - AT(fluxes, j, i)) * scales[i] * scales[j];
      *worst = PetscMax(*worst, asymmetry);
    }
    const double error = PetscMax(fabs(AT(fluxes, known, j) - exact[j]), fabs(AT(fluxes, j, known) - exact[j]));
    *worst = PetscMax(*worst, error * scales[j] / sqrt(fabs(exact[known])));
    if (extension->misfit.values.columns)
      *worst = fmax(*worst, MisfitError(&extension->misfit, j) * scales[j] * scales[j]);
  }
  return 0;
}

/* For a smooth solution the basis functions need only be sound. The estimate judges the solution itself by its misfit.
 */
PetscErrorCode ExtensionCheck(Arena *arena, const Extension *extension, const Quadrature *quadrature, bool reacts,
                              CellVerdict *verdict) {
  const int known = extension->columns - 1, polynomial = extension->traceCount;
  const double *exact = extension->knownFluxes, energy = fabs(exact[known]);
  const bool measured = quadrature->smooth && extension->misfit.values.columns;
  double worst, defect = (measured ? witnessWeight : knownWeight) *
                         fabs(AT(extension->fluxes, known, known) - exact[known]) / energy;
  PetscCall(WorstBasisError(arena, extension, &worst));
  /* With reaction, the error between a smooth function and a bubble no longer cancels from the energy. */
  if (reacts) defect += fabs(AT(extension->fluxes, known, polynomial) - exact[polynomial]) / sqrt(energy);
  if (!quadrature->smooth || worst >= grossError) defect = PetscMax(defect, basisWeight * worst);
  PetscCall(CheckDefinite(arena, extension, &verdict->definite));
  verdict->defect = defect;
  verdict->passed =
      verdict->definite && worst < grossError && defect <= PetscMax(quadrature->tolerance, ROUNDING_DEFECT);
  return 0;
}

PetscErrorCode MassIsSound(Arena *arena, Dense mass, bool *sound) {
  /* Under a thousandth of the mass of a first bubble. On an L-shape, too few nodes miss by ten times this or more. */
  const double allowance = 1e-4;
  Dense factor;
  PetscCall(DenseDuplicate(arena, mass, &factor));
  for (int i = 0; i < mass.rows; i++) AT(factor, i, i) += allowance;
  *sound = DenseCholesky(factor);
  return 0;
}
