/* Harmonic functions in a cell, from their traces. With a point zeta_l in each hole, a harmonic function is
 *
 *     phi = Re f + sum of a_l ln|z - zeta_l|,   where f = phi - lam a + i psi is analytic.
 *
 * Cauchy's formula for f, with its singularity subtracted, is a system of the second kind for psi and a:
 *
 *     (Im C - pi 1 s^T) psi + (Re C lam + Re g) a = Re C phi + dphi        C_ij = w_j / (z_j - z_i),  rows sum to 0
 *          -(Re g)^T psi    +   (Im g)^T lam a    = (Im g)^T phi           s_j = |w_j| / sum of |w|
 *
 * A mirror has no nodes. It adds its images to C, and takes 2 pi times its mean off the last right side. */
#ifndef LACUNA_CELL_NYSTROM_H
#define LACUNA_CELL_NYSTROM_H

#include "cell/boundary.h"
#include "cell/krylov.h"

typedef struct {
  const Boundary *boundary;
  Dense matrix;
  Dense traceMap; /* Re C above (Im g)^T: what the right side does to phi */
  double *shares; /* pi s */
} Nystrom;

/* One function in each column. */
typedef struct {
  Dense phi, psi, a;
} Harmonics;

PetscErrorCode NystromCreate(Arena *arena, const Boundary *boundary, Nystrom *nystrom);

void NystromAddTraces(const Nystrom *nystrom, Dense phi, Dense dphi, Dense rightSides);

/* `rightSides` come from KrylovRightSides. Fills in psi and a. */
PetscErrorCode NystromSolve(const Nystrom *nystrom, Krylov krylov, Arena *arena, Dense rightSides, Harmonics *harmonics,
                            bool *solved);

/* The last two steps in one. */
PetscErrorCode NystromExtend(const Nystrom *nystrom, Krylov krylov, Arena *arena, Dense phi, Dense dphi,
                             Harmonics *harmonics, bool *solved);

/* fluxes(i, j) += the contour integral of v_i dphi_j/dn = -dv^T psi + (v^T Im g) a, with v as phi is above. */
PetscErrorCode HarmonicsAddFluxes(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, int firstNode,
                                  Dense v, Dense dv, Dense fluxes);

/* dpsi from the imaginary part of Cauchy's formula, dpsi = -Im(C f): of as many functions as `slopes` has columns, or
 * of the first. */
PetscErrorCode NystromConjugateSlopes(const Nystrom *nystrom, Arena *arena, const Harmonics *harmonics, Dense slopes);
PetscErrorCode NystromConjugateSlope(const Nystrom *nystrom, Arena *arena, const Harmonics *harmonics, double dpsi[]);

#endif
