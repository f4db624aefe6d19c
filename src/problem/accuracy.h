/* How exactly a problem is to be solved. */
#ifndef LACUNA_PROBLEM_ACCURACY_H
#define LACUNA_PROBLEM_ACCURACY_H

#include "cell/panels.h"
#include "problem/problem.h"

typedef struct {
  int degree;       /* of the space on every cell; 0 when a tolerance chooses the space */
  double asked;     /* the tolerance as the user gave it */
  double tolerance; /* the same, or the least that rounding allows */
  Quadrature quadrature;
  double extraEfolds; /* by how much to refine everything once the tolerance is met, beyond what an estimate can show */
  unsigned variant;   /* each gives other cuts and nodes; 0 gives the best */
  bool reuseCells;    /* congruent cells share their matrices */
} Accuracy;

/* The problem must be resolved. */
Accuracy ProblemAccuracy(LacunaProblem problem);
/* Another tolerance, however small, with the cuts and nodes of this variant. */
Accuracy AccuracyVariant(const Accuracy *accuracy, unsigned variant, double tolerance);
Quadrature ProblemQuadrature(LacunaProblem problem, bool adaptive);

/* The check bounds the worst pair of functions, so a cell that cannot pass it has some leeway; and rounding has more.
 */
static inline double AcceptedDefect(const Quadrature *quadrature) {
  return PetscMax(3 * quadrature->tolerance, 1e-11);
}

#endif
