/* Solves a system for each load case, and for the dual problems that their estimates need. */
#include "assemble/balance.h"
#include "base/phase.h"
#include "linear/dual.h"
#include "linear/islands.h"
#include "linear/polish.h"
#include "linear/robin_level.h"

enum { MAX_ROUNDS = 4 };
/* Further conductors share these dual problems. */
enum { MOST_POTENTIAL_DUALS = 16 };

/* How the energy depends on the solver's error. With loads alone or Dirichlet data alone, it can be had to second
 * order. With both, or with Robin terms, only to first. */
typedef enum { DRIVEN_BY_LOADS, DRIVEN_BY_VALUES, DRIVEN_BY_BOTH } Drive;

typedef struct {
  LinearSolver solver;
  Islands islands;
  Vec b, x;
  double *densities;
  Drive drive;
  bool encloses, reacts, needsDual, heldByRobin, heldByReaction;
  bool reportsPotentials; /* which err at first order, whatever the drive */
  double leastEnergy;     /* a solution with less need only be as exact as one with this much */
  double level;           /* a constant near the Dirichlet data, to start from */
} SolveWork;

static void SolveWorkDestroy(SolveWork *work) {
  LinearSolverDestroy(&work->solver);
  IslandsDestroy(&work->islands);
  (void)VecDestroy(&work->b);
  (void)VecDestroy(&work->x);
  (void)PetscFree(work->densities);
}

static PetscErrorCode FindDrive(const System *system, bool drifts, SolveWork *work) {
  enum { LOADS, VARYING, ROBIN, REACTS, ENCLOSES, FLAG_COUNT };
  int flags[FLAG_COUNT] = {0};
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    flags[LOADS] |= SystemCell(system, cell)->source != 0;
    flags[REACTS] |= SystemCell(system, cell)->record->reacts;
    flags[ENCLOSES] |= system->enclosures.ofCell[cell] != NULL;
  }
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    const EdgeTerm *term = system->terms.ofEdge[edge];
    if (term) flags[term->series ? VARYING : term->matrix.values ? ROBIN : LOADS] = 1;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, flags, FLAG_COUNT, MPI_INT, MPI_MAX, system->mesh->comm));
  work->encloses = flags[ENCLOSES];
  work->reacts = flags[REACTS];
  const DirichletRange range = system->d->dirichletRange;
  const bool held = range.low <= range.high;
  work->level = held && !flags[REACTS] ? range.low + (range.high - range.low) / 2 : 0;
  const bool values = drifts || flags[VARYING] || (held && (range.low != work->level || range.high != work->level));
  const bool both = flags[ROBIN] || (values && flags[LOADS]);
  work->drive = both ? DRIVEN_BY_BOTH : values ? DRIVEN_BY_VALUES : DRIVEN_BY_LOADS;
  work->heldByRobin = flags[ROBIN] && !held && !flags[REACTS];
  work->heldByReaction = flags[REACTS] && !held;
  work->needsDual = both && IsAdaptive(system->d) && !system->d->hasSteps;
  return 0;
}

/* The function `level`; or, given a direction, the coordinate along it, which periodic corrections then keep the jumps
 * of. */
static void Start(const System *system, double level, Point direction, double u[]) {
  LacunaMesh mesh = system->mesh;
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    const PetscInt edge = entity - mesh->vertexCount;
    const EdgeTraces traces = edge < 0 ? (EdgeTraces){0} : SpaceEdge(&system->d->space, edge);
    const ConductorPart *conductor = ConductorAt(&system->d->conductors, entity);
    for (int k = 0, count = NumberingCoarseCount(&system->numbering, entity); k < count; k++) {
      const Point position =
          conductor       ? conductor->anchor
          : edge < 0      ? mesh->vertices[entity].position
          : traces.closed ? mesh->curves[edge].anchors[0]
                          : CurvePoint(&mesh->curves[edge], traces.spans[k / FaceCount(&system->d->sectors, edge)].end);
      u[system->numbering.firsts[entity] + k] = level + Dot(direction, position - mesh->box.low);
    }
  }
  EdgeTermsLift(system->d, &system->terms, &system->numbering, u);
}

/* The solver's error as a share of the energy: with a degree, as little as rounding allows; else a small part of the
 * tolerance, or of its square where the energy errs at first order. With reaction the tolerance is relative to the
 * variation of u, which may have very little of the energy. So it may beside a weak contact. */
static double RelativeGoal(const System *system, const SolveWork *work) {
  static const double atRounding = 1e-22, least = 1e-24, share = 0.07, firstOrderShare = 0.1;
  const double tolerance = system->d->accuracy.tolerance;
  if (!IsAdaptive(system->d) || work->reacts || system->contacts.anyWeak || system->d->accuracy.variant)
    return atRounding;
  if (work->drive == DRIVEN_BY_BOTH || work->reportsPotentials || system->d->hasSteps)
    return PetscMax(pow(firstOrderShare * tolerance, 2), least);
  return share * tolerance;
}

/* With loads alone, the true discrete energy is that of u plus 2 (u - level) . r, to second order. */
static PetscErrorCode CorrectEnergy(const System *system, double level, Solution *solution) {
  double sum = 0;
  for (PetscInt entity = 0; entity < system->numbering.entityCount; entity++) {
    const PetscInt first = system->numbering.firsts[entity], coarse = NumberingCoarseCount(&system->numbering, entity);
    const PetscInt edge = entity - system->mesh->vertexCount;
    const bool enclosed = edge >= 0 && edge < system->mesh->edgeCount && system->enclosures.ofEdge[edge];
    for (PetscInt entry = first; entry < system->numbering.firsts[entity + 1]; entry++)
      if (enclosed || system->numbering.globals[entry] >= 0)
        sum += (solution->u[entry] - (entry < first + coarse ? level : 0)) * solution->residual[entry];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  solution->totals.energy += 2 * sum;
  return 0;
}

/* Iterative refinement. The residual comes from the cells, which keep constants in their kernel exactly; the assembled
 * matrix loses that to rounding at high contrast. */
static PetscErrorCode SolveCase(const System *system, SolveWork *work, Solution *solution, PetscInt *iterations) {
  const double relative = RelativeGoal(system, work);
  for (int round = 0;; round++) {
    PetscCall(IslandsRelax(&work->islands, system, work->densities, solution->u));
    PetscCall(OperatorResidual(system, solution->u, work->densities, solution->residual, &solution->totals));
    if (work->encloses) {
      EnclosuresRelax(&system->enclosures, system->cells, solution->residual, solution->u);
      PetscCall(OperatorResidual(system, solution->u, work->densities, solution->residual, &solution->totals));
    }
    PetscCall(IslandsGatherResidual(&work->islands, &system->numbering, solution->residual, work->b));
    const double energy = fmax(solution->totals.energy, work->leastEnergy);
    if (round && work->solver.ownTolerance && !IsAdaptive(system->d)) break;
    if (round) {
      PetscCall(LinearMeasure(&work->solver, work->b, &solution->algebraicError));
      /* A weak contact may have less energy than rounding gives the cells, until u is exactly constant in them. */
      const double rounding = system->contacts.anyWeak ? 0 : 1e-3 * solution->totals.noise;
      const bool reached = solution->algebraicError <= 3 * relative * energy + rounding;
      if (reached || round == MAX_ROUNDS || work->solver.ownTolerance) break;
    }
    const LinearGoal goal = {relative, round || work->drive != DRIVEN_BY_BOTH ? energy : 0,
                             work->drive == DRIVEN_BY_VALUES ? -1 : 1, true};
    PetscCall(LinearSolve(&work->solver, goal, work->b, work->x, iterations));
    PetscCall(NumberingAddTo(&system->numbering, work->x, solution->u));
  }
  const double allowed = PetscMax(1e-10, 100 * relative) * fmax(solution->totals.energy, work->leastEnergy);
  if (!work->solver.ownTolerance && !(solution->algebraicError <= allowed + solution->totals.noise))
    return ErrorRaise(LACUNA_NOT_CONVERGED, "the global solver did not converge: its error is %.1e of the energy%s",
                      solution->algebraicError / solution->totals.energy,
                      work->heldByRobin      ? "; the Robin terms that hold u are so weak that rounding hides them"
                      : work->heldByReaction ? "; the reaction that holds u is so weak that rounding hides it"
                                             : "");
  if (work->drive == DRIVEN_BY_LOADS) PetscCall(CorrectEnergy(system, work->level, solution));
  if (!system->floating.count) return 0;
  const double energy = solution->totals.energy;
  PetscCall(CentreFloatingPieces(system, solution->u));
  const double noise = solution->totals.noise;
  PetscCall(OperatorResidual(system, solution->u, work->densities, solution->residual, &solution->totals));
  solution->totals.energy = energy;
  solution->totals.noise += noise;
  return 0;
}

/* The estimate counts the solver's error at second order only. With the dual solution y, the true discrete energy is
 * that of u plus 2 (u - y) . r to that order. A constant solution has no energy to take this from. */
static PetscErrorCode CorrectEnergyByDual(const System *system, Solution *solution) {
  const double *y = solution->dual->solution.u;
  double sum = 0;
  for (PetscInt entry = 0; entry < system->numbering.localSize; entry++)
    sum += (solution->u[entry] - y[entry]) * solution->residual[entry];
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  if (solution->totals.energy + 2 * sum > 0) solution->totals.energy += 2 * sum;
  return 0;
}

static PetscErrorCode SolveDual(const System *system, SolveWork *work, Solution *solution) {
  PetscInt iterations = 0;
  PetscCall(PetscNew(&solution->dual));
  DualProblem *dual = solution->dual;
  PetscCall(DualProblemCreate(system, solution->u, dual));
  PetscCall(PetscArrayzero(work->densities, system->floating.count));
  PetscCall(SolutionAllocate(system, &dual->solution));
  Start(system, work->level, 0, dual->solution.u);
  work->leastEnergy = fmax(work->leastEnergy, solution->totals.energy);
  PetscCall(SolveCase(&dual->system, work, &dual->solution, &iterations));
  return CorrectEnergyByDual(system, solution);
}

/* A weak Robin term leaves u so large that rounding would spoil its variation, and with it the energy at first order.
 * So both solves are for u less its level. What rounding then remains counts as the solver's error. */
static PetscErrorCode SolveAboutLevel(const System *system, bool withDual, SolveWork *work, Solution *solution,
                                      PetscInt *iterations) {
  /* Totals.noise is a bound for telling a constant; the likely energy of rounding is this share of it. */
  static const double likelyShare = 1e-7;
  SCOPED_BY(DualProblemDestroy) DualProblem shifted = {0};
  SCOPED double *level = NULL, *room = NULL;
  Totals whole, *totals = &solution->totals;
  PetscCall(PetscCalloc1(system->numbering.localSize, &level));
  PetscCall(PetscMalloc1(system->numbering.localSize, &room));
  PetscCall(RobinLevelFind(system, level));
  PetscCall(ShiftedProblemCreate(system, level, &shifted));
  PetscCall(OperatorResidual(system, level, NULL, room, &whole));
  work->leastEnergy = likelyShare * whole.noise;
  PetscCall(SolveCase(&shifted.system, work, solution, iterations));
  if (withDual) PetscCall(SolveDual(system, work, solution));
  for (PetscInt entry = 0; entry < system->numbering.localSize; entry++) solution->u[entry] += level[entry];
  PetscCall(OperatorResidual(system, solution->u, NULL, room, &whole));
  solution->algebraicError += 2 * sqrt(likelyShare * totals->noise * totals->energy) + likelyShare * whole.noise;
  totals->integral = whole.integral;
  totals->noise = whole.noise;
  return 0;
}

static int CountPotentials(const Discretization *d) {
  int count = 0;
  for (int label = 0; label < d->mesh->labels.count && d->conductors.parts; label++)
    count += d->conductors.counts[label] == 1;
  return count;
}

static PetscErrorCode SolvePotentialDuals(const System *system, int count, SolveWork *work, Solutions *solutions) {
  PetscCall(PetscCalloc1(count, &solutions->potentials));
  solutions->potentialCount = count;
  work->drive = DRIVEN_BY_LOADS, work->level = 0, work->reportsPotentials = false;
  for (DualProblem *dual = solutions->potentials; dual < solutions->potentials + count; dual++) {
    PetscInt iterations = 0;
    PetscCall(ErrorAgree(system->mesh->comm,
                         DualProblemForPotentials(system, (int)(dual - solutions->potentials), count, dual)));
    PetscCall(BalanceLoads(&dual->system, false, work->densities));
    PetscCall(SolutionAllocate(system, &dual->solution));
    PetscCall(SolveCase(&dual->system, work, &dual->solution, &iterations));
  }
  return 0;
}

PetscErrorCode SolveCases(const System *system, int count, const LoadCase cases[], Solutions *solutions) {
  IN_PHASE(PHASE_SOLVE);
  SCOPED_BY(SolveWorkDestroy) SolveWork work = {0};
  PetscCall(PetscCalloc1(system->floating.count, &work.densities));
  PetscCall(BalanceLoads(system, true, work.densities));
  PetscCall(FindDrive(system, cases[0].gradient != 0 || cases[0].raisesLabel, &work));
  const int potentials = cases[0].reportsPotentials && IsAdaptive(system->d) ? CountPotentials(system->d) : 0;
  work.reportsPotentials = potentials > 0;
  Notify(system->mesh->comm, LACUNA_PROGRESS, "solving for %" PetscInt_FMT " unknowns", system->numbering.layout->N);
  PetscCall(LinearSolverCreate(system, 0, &work.solver));
  PetscCall(VecDuplicate(work.solver.work, &work.x));
  PetscCall(VecDuplicate(work.solver.work, &work.b));
  PetscCall(IslandsCreate(system, &work.islands));
  PetscCall(SolutionsCreate(count, solutions));
  for (int k = 0; k < count; k++) {
    Solution *solution = &solutions->items[k];
    PetscInt iterations = 0;
    PetscCall(SolutionAllocate(system, solution));
    Start(system, work.level, cases[k].gradient, solution->u);
    if (cases[k].raisesLabel) PetscCall(EdgeTermsRaise(system->d, &system->numbering, cases[k].label, solution->u));
    const bool withDual = work.needsDual && cases[k].reportsEnergy;
    PetscCall(work.heldByRobin && !system->floating.count
                  ? SolveAboutLevel(system, withDual, &work, solution, &iterations)
                  : SolveCase(system, &work, solution, &iterations));
    if (withDual && !solution->dual) PetscCall(SolveDual(system, &work, solution));
    work.leastEnergy = 0;
    if (cases[k].reportsEnergy && (system->contacts.anyWeak || !work.solver.ownTolerance))
      PetscCall(ResidualPolish(system, &work.solver, work.b, work.x, solution));
    solutions->iterations = PetscMax(solutions->iterations, iterations);
  }
  return potentials ? SolvePotentialDuals(system, PetscMin(potentials, MOST_POTENTIAL_DUALS), &work, solutions) : 0;
}
