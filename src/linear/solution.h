/* The discrete solutions in one space. Everything here is collective. */
#ifndef LACUNA_LINEAR_SOLUTION_H
#define LACUNA_LINEAR_SOLUTION_H

#include "assemble/operator.h"

/* What sets one solution of a system apart from another. */
typedef struct {
  Point gradient;         /* the mean gradient over a periodic mesh; 0 for a periodic solution */
  bool reportsEnergy;     /* without Robin terms, so that its error may need a dual problem */
  bool reportsPotentials; /* which need dual problems of their own */
  bool raisesLabel;       /* u = 1 on the edges of `label`, which have the Dirichlet value 0 in the system */
  int label;
} LoadCase;

/* Start from {0}. */
typedef struct {
  double *u, *residual; /* local vectors; see OperatorResidual */
  double *remainder;    /* see polish.h; NULL unless the residual is that of u plus this */
  Totals totals;
  double eigenvalue;        /* of an eigenfunction, whose source is this times itself; else 0 */
  double algebraicError;    /* in energy */
  struct DualProblem *dual; /* see dual.h; NULL where the estimate needs none */
} Solution;

/* Its vectors, with u = 0. */
PetscErrorCode SolutionAllocate(const System *system, Solution *solution);
/* The function with these free coefficients, or with none but its Dirichlet values if `coefficients` is NULL. */
PetscErrorCode SolutionFromVector(const System *system, Vec coefficients, Solution *solution);
void SolutionDestroy(Solution *solution);

/* Start from {0}. */
typedef struct {
  int count;
  Solution *items;
  PetscInt iterations; /* the most that one took */
  int potentialCount;
  struct DualProblem *potentials; /* solved, and held to the tolerance like the solutions */
} Solutions;

/* Room for `count` solutions. */
PetscErrorCode SolutionsCreate(int count, Solutions *solutions);
void SolutionsDestroy(Solutions *solutions);

/* Assembles the matrix once, and solves for each case. */
PetscErrorCode SolveCases(const System *system, int count, const LoadCase cases[], Solutions *solutions);

/* The products of all pairs of solutions in the energy, as a symmetric matrix. The system has no loads. */
PetscErrorCode SolutionsMultiply(const System *system, const Solutions *solutions, double products[]);

#endif
