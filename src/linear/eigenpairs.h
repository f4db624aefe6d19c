/* The smallest eigenvalues, by SLEPc's Krylov-Schur method on the shifted and inverted problem. A large one is
 * inverted by CG, and a small one by a factorisation. */
#ifndef LACUNA_LINEAR_EIGENPAIRS_H
#define LACUNA_LINEAR_EIGENPAIRS_H

#include "linear/solution.h"

/* Collective. The system has mass matrices, zero data, and at least `count` unknowns. The eigenvalues ascend. */
PetscErrorCode SolveEigenpairs(const System *system, int count, Solutions *solutions);

#endif
