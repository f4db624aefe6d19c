#include "problem/accuracy.h"

/* Cell matrices carry rounding errors of about 1e-14, which the estimate cannot tell from those of the space. */
static const double leastTolerance = 1e-12, leastQuadratureTolerance = 1e-14;
/* The share of a tolerance that quadrature may use, and its tolerance where a degree is given instead. */
static const double quadratureShare = 0.05, quadratureToleranceAtDegree = 1e-8;

static double ReachableTolerance(LacunaProblem problem) {
  return PetscMax(problem->tolerance, leastTolerance);
}

Quadrature ProblemQuadrature(LacunaProblem problem, bool adaptive) {
  Quadrature quadrature = {.tolerance =
                               adaptive ? quadratureShare * ReachableTolerance(problem) : quadratureToleranceAtDegree,
                           .smooth = adaptive};
  if (problem->quadratureTolerance > 0)
    quadrature = (Quadrature){.tolerance = PetscMax(problem->quadratureTolerance, leastQuadratureTolerance)};
  if (problem->kress) quadrature.kressNodes = 2 * problem->kressN, quadrature.kressSigma = problem->kressSigma;
  return quadrature;
}

Accuracy ProblemAccuracy(LacunaProblem problem) {
  return (Accuracy){.degree = problem->degree,
                    .asked = problem->tolerance,
                    .tolerance = ReachableTolerance(problem),
                    .quadrature = ProblemQuadrature(problem, !problem->degree),
                    .reuseCells = problem->reuseCells};
}
