#include "linear/polish.h"

#include "linear/dual.h"

/* The square of the share of the rounding that may remain after a round. The assembled matrix overstates a weak
 * contact, which also leaves a share, so it takes two rounds to come to the rounding of the remainder. */
static const double remainingEnergy = 1e-20;
enum { WEAK_CONTACT_ROUNDS = 2 };
/* The solver's error changes a flux by at most its norm times that of the functions on the label, and usually by far
 * less. So it may be this many times the square of what the flux allows. */
static const double boundExcess = 100;
/* The square of the relative error in a flux that no estimate goes below. */
static const double leastFluxError = 1e-15;

/* How stiffly u is held where it is held best, and its range. */
static PetscErrorCode MeasureHold(const System *system, const double u[], double *stiffness, double *range) {
  LacunaMesh mesh = system->mesh;
  double most[3] = {0, system->d->dirichletRange.high, -system->d->dirichletRange.low};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const EdgeTerm *term = system->terms.ofEdge[side->edge];
      if (IsDirichlet(EdgeCondition(system->d, side->edge)))
        most[0] = fmax(most[0], SystemCell(system, cell)->diffusion);
      for (int k = 0; term && k < term->matrix.columns; k++) most[0] = fmax(most[0], AT(term->matrix, k, k));
    }
  }
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    const double *values = u + system->numbering.firsts[entity];
    for (int k = 0, count = NumberingCoarseCount(&system->numbering, entity); k < count; k++)
      most[1] = fmax(most[1], values[k]), most[2] = fmax(most[2], -values[k]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, most, 3, MPI_DOUBLE, MPI_MAX, mesh->comm));
  *stiffness = most[0], *range = most[1] + most[2];
  return 0;
}

/* The share of the solver's error, in energy, that the fluxes can bear; 1 if it is all. They are about the energy over
 * the range of u, and are to be as exact as the estimate says. */
static PetscErrorCode BearableShare(const System *system, const Solution *solution, double *share) {
  const double energy = solution->totals.energy;
  double stiffness, range;
  PetscCall(MeasureHold(system, solution->u, &stiffness, &range));
  const double contrast = stiffness * range / energy * range, error = solution->algebraicError / energy;
  const bool harms = energy > 0 && contrast > boundExcess && contrast * error > leastFluxError;
  *share = harms ? fmax(1 / contrast, remainingEnergy) : 1;
  return 0;
}

/* Moves the step into the remainder, and takes its effect off the residual. `room` is any local vector. */
static PetscErrorCode TakeStep(const System *unloaded, double step[], double room[], Solution *solution) {
  Totals totals;
  PetscCall(OperatorResidual(unloaded, step, NULL, room, &totals));
  for (PetscInt entry = 0; entry < unloaded->numbering.localSize; entry++) {
    solution->residual[entry] += room[entry];
    solution->remainder[entry] += step[entry];
    step[entry] = 0;
  }
  return 0;
}

PetscErrorCode ResidualPolish(const System *system, LinearSolver *solver, Vec b, Vec x, Solution *solution) {
  SCOPED_BY(DualProblemDestroy) DualProblem unloaded = {0};
  SCOPED double *step = NULL, *room = NULL;
  PetscInt iterations = 0;
  const int rounds = system->contacts.anyWeak ? WEAK_CONTACT_ROUNDS : 1;
  double share = remainingEnergy;
  if (!system->contacts.anyWeak) PetscCall(BearableShare(system, solution, &share));
  if (share == 1) return 0;
  PetscCall(PetscCalloc1(system->numbering.localSize, &solution->remainder));
  PetscCall(PetscCalloc1(system->numbering.localSize, &step));
  PetscCall(PetscMalloc1(system->numbering.localSize, &room));
  PetscCall(DualProblemCreate(system, step, &unloaded));
  for (int round = 0;; round++) {
    EnclosuresRelax(&system->enclosures, system->cells, solution->residual, step);
    PetscCall(TakeStep(&unloaded.system, step, room, solution));
    if (round == rounds) return 0;
    PetscCall(NumberingGather(&system->numbering, solution->residual, b));
    PetscCall(LinearSolve(solver, (LinearGoal){share, 0, 1, false}, b, x, &iterations));
    PetscCall(NumberingAddTo(&system->numbering, x, step));
    PetscCall(TakeStep(&unloaded.system, step, room, solution));
  }
}
