/* The solver of the global system: Cholesky for a small one, else CG with a two-level cycle over algebraic multigrid.
 * PETSc's unprefixed options override either. Everything here is collective. */
#ifndef LACUNA_LINEAR_LINEAR_H
#define LACUNA_LINEAR_LINEAR_H

#include "assemble/system.h"
#include <petscksp.h>

/* CG stops when its error in energy is below `relative` times the energy base + sign x . b. */
typedef struct {
  double relative, base, sign;
  bool measured; /* the caller will check with LinearMeasure, so the last step may go unchecked */
} LinearGoal;

typedef struct {
  KSP ksp;
  Mat matrix;
  Vec constant, work; /* the function 1 on the free functions */
  bool multilevel, direct;
  bool chosen;                 /* the user chose the method or the preconditioner */
  bool ownTolerance;           /* the user chose when to stop */
  double normBeforeStep;       /* where CG stopped and left one last step to take; else 0 */
  PetscErrorCode interruption; /* why the last solve was stopped, or 0 */
  double smallestEigenvalue, initialNorm;
  LinearGoal goal;
} LinearSolver;

/* In unknowns. Up to here it does little harm if every rank factors the whole matrix. */
enum { LARGE_FACTORISATION = 20000 };

/* For the system's stiffness less `shift` times its mass. Start from {0}. */
PetscErrorCode LinearSolverCreate(const System *system, double shift, LinearSolver *solver);
void LinearSolverDestroy(LinearSolver *solver);

/* Adds the iterations taken to *iterations. */
PetscErrorCode LinearSolve(LinearSolver *solver, LinearGoal goal, Vec b, Vec x, PetscInt *iterations);

/* An estimate of r^T A^-1 r, the energy of the error whose residual is r. */
PetscErrorCode LinearMeasure(LinearSolver *solver, Vec r, double *energy);

/* Cholesky by the best package at hand. The KSP has its matrix. Warns if every rank is to factor a large one. */
PetscErrorCode UseDirectSolver(KSP ksp);

#endif
