#include "linear/polish.h"

/* The square of the share of the rounding that may remain. */
static const double remainingEnergy = 1e-20;

/* residual -= A step, which leaves the step 0. `loads` is the residual of 0, and `room` any local vector. */
static PetscErrorCode TakeStep(const System *system, const double loads[], double step[], double room[],
                               double residual[]) {
  Totals totals;
  PetscCall(OperatorResidual(system, step, NULL, room, &totals));
  for (PetscInt entry = 0; entry < system->numbering.localSize; entry++)
    residual[entry] += room[entry] - loads[entry], step[entry] = 0;
  return 0;
}

PetscErrorCode ResidualPolish(const System *system, LinearSolver *solver, Vec b, Vec x, double residual[]) {
  SCOPED double *step = NULL, *loads = NULL, *room = NULL;
  Totals totals;
  PetscInt iterations = 0;
  PetscCall(PetscCalloc1(system->numbering.localSize, &step));
  PetscCall(PetscMalloc1(system->numbering.localSize, &loads));
  PetscCall(PetscMalloc1(system->numbering.localSize, &room));
  PetscCall(OperatorResidual(system, step, NULL, loads, &totals));
  EnclosuresRelax(&system->enclosures, system->cells, residual, step);
  PetscCall(TakeStep(system, loads, step, room, residual));
  PetscCall(NumberingGather(&system->numbering, residual, b));
  PetscCall(LinearSolve(solver, (LinearGoal){remainingEnergy, 0, 1}, b, x, &iterations));
  PetscCall(NumberingAddTo(&system->numbering, x, step));
  PetscCall(TakeStep(system, loads, step, room, residual));
  EnclosuresRelax(&system->enclosures, system->cells, residual, step);
  return TakeStep(system, loads, step, room, residual);
}
