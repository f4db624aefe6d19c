/* The spectral transformation (K - shift M)^-1 M for SLEPc, by the global solver of linear.h in place of a
 * factorisation. Everything here is collective. */
#ifndef LACUNA_LINEAR_SHIFTED_INVERSE_H
#define LACUNA_LINEAR_SHIFTED_INVERSE_H

#include "assemble/system.h"
#include "linear/linear.h"
#include <slepceps.h>

/* Start from {0}, and do not move it. */
typedef struct {
  LinearSolver solver;
  double shift;
  double accuracy;        /* of each solve, relative, in the norm of the shifted matrix */
  PetscErrorCode failure; /* of a solve; it stops the eigensolver */
} ShiftedInverse;

/* Sets the operators and the transformation of `eps`. `mass` is `scale` times the system's, and the shift is below the
 * spectrum. */
PetscErrorCode ShiftedInverseCreate(const System *system, Mat mass, double scale, double shift, EPS eps,
                                    ShiftedInverse *inverse);
void ShiftedInverseDestroy(ShiftedInverse *inverse);

#endif
