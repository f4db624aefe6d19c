#include "problem/accuracy.h"

/* Cell matrices carry rounding errors of about 1e-14, which the estimate cannot tell from those of the space. */
static const double leastTolerance = 1e-12, leastQuadratureTolerance = 1e-14;
/* Rounding grows with the cells' nodes, and can keep a mesh with fine spans from the least tolerance, but not from
 * this. */
static const double surelyReached = 1e-11;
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

Accuracy AccuracyVariant(const Accuracy *accuracy, unsigned variant, double tolerance) {
  /* Gauss rules of different sizes share no node but the middle. */
  static const double otherNodes = 1.2;
  Accuracy other = *accuracy;
  other.variant = variant;
  other.asked = other.tolerance = PetscMax(tolerance, surelyReached);
  other.extraEfolds = log(other.tolerance / tolerance);
  other.quadrature.tolerance = PetscMin(accuracy->quadrature.tolerance, quadratureShare * other.tolerance);
  other.quadrature.nodeFactor = variant % 2 ? otherNodes : 1;
  return other;
}
