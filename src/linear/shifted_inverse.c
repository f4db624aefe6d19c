#include "linear/shifted_inverse.h"

void ShiftedInverseDestroy(ShiftedInverse *inverse) {
  LinearSolverDestroy(&inverse->solver);
}

/* An error raised in here would leave SLEPc's vectors locked, so after a failure it goes on with other vectors. */
static PetscErrorCode ApplyInverse(PC pc, Vec b, Vec x) {
  ShiftedInverse *inverse;
  PetscInt iterations = 0;
  PetscCall(PCShellGetContext(pc, &inverse));
  const LinearGoal goal = {inverse->accuracy * inverse->accuracy, 0, 1, false};
  if (!inverse->failure) inverse->failure = LinearSolve(&inverse->solver, goal, b, x, &iterations);
  return inverse->failure ? VecCopy(b, x) : 0;
}

PetscErrorCode ShiftedInverseCreate(const System *system, Mat mass, double scale, double shift, EPS eps,
                                    ShiftedInverse *inverse) {
  ST transform;
  KSP ksp;
  PC pc;
  *inverse = (ShiftedInverse){.shift = shift};
  PetscCall(LinearSolverCreate(system, shift * scale, &inverse->solver));
  /* SLEPc uses the first matrix only for its size, as it forms no matrix of its own and leaves the solves to us. */
  PetscCall(EPSSetOperators(eps, inverse->solver.matrix, mass));
  PetscCall(EPSGetST(eps, &transform));
  PetscCall(STSetType(transform, STSINVERT));
  PetscCall(STSetMatMode(transform, ST_MATMODE_SHELL));
  PetscCall(STGetKSP(transform, &ksp));
  PetscCall(KSPSetType(ksp, KSPPREONLY));
  PetscCall(KSPGetPC(ksp, &pc));
  PetscCall(PCSetType(pc, PCSHELL));
  PetscCall(PCShellSetContext(pc, inverse));
  return PCShellSetApply(pc, ApplyInverse);
}
