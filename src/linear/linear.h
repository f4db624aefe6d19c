/* The solver of the global system: Cholesky for a small one, else CG with a two-level cycle over algebraic multigrid.
 * PETSc's unprefixed options override either. Everything here is collective. */
#ifndef LACUNA_LINEAR_LINEAR_H
#define LACUNA_LINEAR_LINEAR_H

#include "space/numbering.h"
#include <petscksp.h>

/* CG stops when its error in energy is below `relative` times the energy base + sign x . b. */
typedef struct {
  double relative, base, sign;
} LinearGoal;

typedef struct {
  KSP ksp;
  Mat matrix;
  Vec constant, work; /* the function 1 on the free functions */
  bool multilevel, direct;
  bool chosen;                 /* the user chose the method or the preconditioner */
  bool ownTolerance;           /* the user chose when to stop */
  PetscErrorCode interruption; /* why the last solve was stopped, or 0 */
  double smallestEigenvalue, initialNorm;
  LinearGoal goal;
} LinearSolver;

/* Takes over the matrix. `thickness` is the least of all spans'; see Element. Start from {0}. */
PetscErrorCode LinearSolverCreate(const Numbering *numbering, double thickness, Mat *matrix, LinearSolver *solver);
void LinearSolverDestroy(LinearSolver *solver);

/* Adds the iterations taken to *iterations. */
PetscErrorCode LinearSolve(LinearSolver *solver, LinearGoal goal, Vec b, Vec x, PetscInt *iterations);

/* An estimate of r^T A^-1 r, the energy of the error whose residual is r. */
PetscErrorCode LinearMeasure(LinearSolver *solver, Vec r, double *energy);

/* Cholesky by the best package at hand. */
PetscErrorCode UseDirectSolver(KSP ksp);

#endif
