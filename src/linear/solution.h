/* The discrete solutions in one space. Everything here is collective. */
#ifndef LACUNA_LINEAR_SOLUTION_H
#define LACUNA_LINEAR_SOLUTION_H

#include "assemble/operator.h"

/* What sets one solution of a system apart from another. */
typedef struct {
  Point gradient;     /* the mean gradient over a periodic mesh; 0 for a periodic solution */
  bool reportsEnergy; /* without Robin terms, so that its error may need a dual problem */
} LoadCase;

/* Start from {0}. */
typedef struct {
  double *u, *residual; /* local vectors; see OperatorResidual */
  Totals totals;
  double eigenvalue;        /* of an eigenfunction, whose source is this times itself; else 0 */
  double algebraicError;    /* in energy */
  struct DualProblem *dual; /* see dual.h; NULL where the estimate needs none */
} Solution;

/* The function with these free coefficients, or with none but its Dirichlet values if `coefficients` is NULL. */
PetscErrorCode SolutionFromVector(const System *system, Vec coefficients, Solution *solution);
void SolutionDestroy(Solution *solution);

/* Start from {0}. */
typedef struct {
  int count;
  Solution *items;
  PetscInt iterations; /* the most that one took */
} Solutions;

/* Room for `count` solutions. */
PetscErrorCode SolutionsCreate(int count, Solutions *solutions);
void SolutionsDestroy(Solutions *solutions);

/* Assembles the matrix once, and solves for each case. */
PetscErrorCode SolveCases(const System *system, int count, const LoadCase cases[], Solutions *solutions);

#endif
