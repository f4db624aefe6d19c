/* The assembled operators, for callers who solve something else with them. */
#include "analysis/handle.h"
#include "linear/solution.h"

static PetscErrorCode Prepare(LacunaProblem problem, Purpose purpose) {
  Discretization *d = HandleOf(problem)->discretization;
  if (!d || HandleOf(problem)->revision != problem->revision || d->purpose == FOR_EIGENMODES) {
    REQUIRE(problem->degree, "assembling the operators needs a space: set \"degree\", or solve first");
    PetscCall(DiscretizationCreate(problem, purpose, &d));
  } else if (d->purpose >= purpose) {
    return 0;
  }
  DiscretizationSetPurpose(d, purpose);
  PetscCall(DiscretizationUpdate(d));
  return d->adaptive ? 0 : DiscretizationCheckCells(d);
}

static PetscErrorCode Require(LacunaProblem problem, Purpose purpose) {
  PetscCall(ProblemResolve(problem));
  const PetscErrorCode code = Prepare(problem, purpose);
  return code ? ProblemFail(problem, code) : 0;
}

static PetscErrorCode CreateLoad(const Discretization *d, Vec *load) {
  SCOPED double *u = NULL, *residual = NULL;
  Totals totals;
  PetscCall(PetscCalloc1(d->numbering.localSize, &u));
  PetscCall(PetscMalloc1(d->numbering.localSize, &residual));
  EdgeTermsLift(d, u);
  PetscCall(OperatorResidual(d, u, NULL, residual, &totals));
  PetscCall(VecCreate(d->mesh->comm, load));
  PetscCall(VecSetSizes(*load, d->numbering.layout->n, d->numbering.layout->N));
  PetscCall(VecSetType(*load, VECSTANDARD));
  return NumberingGather(&d->numbering, residual, *load);
}

PetscErrorCode LacunaProblemAssemble(LacunaProblem problem, Mat *stiffness, Mat *mass, Vec *load) {
  PUBLIC_ENTRY;
  PetscCall(Require(problem, mass ? FOR_MASS : FOR_STIFFNESS));
  if (stiffness) PetscCall(OperatorAssemble(HandleOf(problem)->discretization, false, stiffness));
  if (mass) PetscCall(OperatorAssemble(HandleOf(problem)->discretization, true, mass));
  return load ? CreateLoad(HandleOf(problem)->discretization, load) : 0;
}

PetscErrorCode LacunaProblemMakeResult(LacunaProblem problem, Vec coefficients, LacunaResult *result) {
  PUBLIC_ENTRY;
  SCOPED_BY(ResultRelease) LacunaResult made = NULL;
  SCOPED double *u = NULL, *residual = NULL;
  PetscInt size;
  Totals totals;
  *result = NULL;
  PetscCall(Require(problem, FOR_STIFFNESS));
  const Discretization *d = HandleOf(problem)->discretization;
  PetscCall(VecGetLocalSize(coefficients, &size));
  PetscCall(ErrorAgree(
      d->mesh->comm,
      size == d->numbering.layout->n
          ? 0
          : ErrorRaise(LACUNA_BAD_INPUT, "the vector of coefficients is not laid out as the assembled operators are")));
  PetscCall(PetscCalloc1(d->numbering.localSize, &u));
  PetscCall(PetscMalloc1(d->numbering.localSize, &residual));
  EdgeTermsLift(d, u);
  PetscCall(NumberingAddTo(&d->numbering, coefficients, u));
  PetscCall(OperatorResidual(d, u, NULL, residual, &totals));
  PetscCall(ResultFromSpace(d, 1, &made));
  PetscCall(ResultSetMode(d, 0, u, made));
  PetscCall(ResultSetKey(made, "energy", json_real(totals.energy)));
  PetscCall(ResultSetKey(made, "integral", json_real(totals.integral)));
  *result = made;
  made = NULL;
  return 0;
}
