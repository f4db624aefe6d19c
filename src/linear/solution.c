#include "linear/solution.h"

#include "assemble/enclosure.h"
#include "base/phase.h"
#include "linear/linear.h"

enum { MAX_ROUNDS = 4 };

/* How the energy depends on the solver's error. With loads alone or Dirichlet data alone, it can be had to second
 * order. With both, or with Robin terms, only to first. */
typedef enum { DRIVEN_BY_LOADS, DRIVEN_BY_VALUES, DRIVEN_BY_BOTH } Drive;

typedef struct {
  LinearSolver solver;
  Mat matrix;
  Vec b, x;
  double *densities;
  Drive drive;
  bool encloses;
  double level; /* a constant near the Dirichlet data, to start from */
} Work;

static void WorkDestroy(Work *work) {
  LinearSolverDestroy(&work->solver);
  (void)MatDestroy(&work->matrix);
  (void)VecDestroy(&work->b);
  (void)VecDestroy(&work->x);
  (void)PetscFree(work->densities);
}

void SolutionDestroy(Solution *solution) {
  for (int k = 0; k < 2; k++) {
    (void)PetscFree(solution->modes[k].u);
    (void)PetscFree(solution->modes[k].residual);
  }
}

static PetscErrorCode FindDrive(const Discretization *d, bool homogenize, Work *work) {
  enum { LOADS, VARYING, ROBIN, REACTS, ENCLOSES, FLAG_COUNT };
  int flags[FLAG_COUNT] = {0};
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    flags[LOADS] |= d->cells[cell].source != 0;
    flags[REACTS] |= d->cells[cell].record->reacts;
    flags[ENCLOSES] |= d->cells[cell].enclosure != NULL;
  }
  for (PetscInt edge = 0; edge < d->mesh->edgeCount; edge++) {
    const EdgeTerm *term = d->terms[edge];
    if (term) flags[term->series ? VARYING : term->matrix.values ? ROBIN : LOADS] = 1;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, flags, FLAG_COUNT, MPI_INT, MPI_MAX, d->mesh->comm));
  work->encloses = flags[ENCLOSES];
  const Range range = d->dirichletRange;
  const bool held = range.low <= range.high;
  work->level = held && !flags[REACTS] ? range.low + (range.high - range.low) / 2 : 0;
  const bool values = homogenize || flags[VARYING] || (held && (range.low != work->level || range.high != work->level));
  work->drive = flags[ROBIN] || (values && flags[LOADS]) ? DRIVEN_BY_BOTH : values ? DRIVEN_BY_VALUES : DRIVEN_BY_LOADS;
  return 0;
}

static PetscErrorCode FindThickness(const Discretization *d, double *least) {
  *least = 1;
  for (const CellState *state = d->cells; state < d->cells + d->mesh->cellCount; state++)
    for (int span = 0; span < state->record->spanCount; span++)
      *least = PetscMin(*least, state->record->thickness[span]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, least, 1, MPI_DOUBLE, MPI_MIN, d->mesh->comm));
  return 0;
}

/* The function `level`; or, given a direction, the coordinate along it, which periodic corrections then keep the jumps
 * of. */
static void Start(const Discretization *d, double level, Point direction, double u[]) {
  LacunaMesh mesh = d->mesh;
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    const PetscInt edge = entity - mesh->vertexCount;
    const EdgeTraces traces = edge < 0 ? (EdgeTraces){0} : SpaceEdge(&d->space, edge);
    for (int k = 0, count = NumberingCoarseCount(&d->numbering, entity); k < count; k++) {
      const Point position = edge < 0        ? mesh->vertices[entity].position
                             : traces.closed ? mesh->curves[edge].anchors[0]
                                             : CurvePoint(&mesh->curves[edge], traces.spans[k].end);
      u[d->numbering.firsts[entity] + k] = level + Dot(direction, position - mesh->box.low);
    }
  }
  EdgeTermsLift(d, u);
}

static double RelativeGoal(const Discretization *d, Drive drive) {
  if (!d->adaptive) return 1e-22;
  const double tolerance = d->tolerance;
  return drive == DRIVEN_BY_BOTH ? PetscMax(0.01 * tolerance * tolerance, 1e-24) : 0.07 * tolerance;
}

/* With loads alone, the true discrete energy is that of u plus 2 (u - level) . r, to second order. */
static PetscErrorCode CorrectEnergy(const Discretization *d, double level, Mode *mode) {
  double sum = 0;
  for (PetscInt entity = 0; entity < d->numbering.entityCount; entity++) {
    const PetscInt first = d->numbering.firsts[entity], coarse = NumberingCoarseCount(&d->numbering, entity);
    const PetscInt edge = entity - d->mesh->vertexCount;
    const bool enclosed = edge >= 0 && edge < d->mesh->edgeCount && d->enclosed[edge];
    for (PetscInt entry = first; entry < d->numbering.firsts[entity + 1]; entry++)
      if (enclosed || d->numbering.globals[entry] >= 0)
        sum += (mode->u[entry] - (entry < first + coarse ? level : 0)) * mode->residual[entry];
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, d->mesh->comm));
  mode->totals.energy += 2 * sum;
  return 0;
}

/* Iterative refinement. The residual comes from the cells, which keep constants in their kernel exactly; the assembled
 * matrix loses that to rounding at high contrast. */
static PetscErrorCode SolveMode(const Discretization *d, Work *work, Mode *mode, PetscInt *iterations) {
  const double relative = RelativeGoal(d, work->drive);
  for (int round = 0;; round++) {
    PetscCall(OperatorResidual(d, mode->u, work->densities, mode->residual, &mode->totals));
    if (work->encloses) {
      EnclosuresRelax(d, mode->residual, mode->u);
      PetscCall(OperatorResidual(d, mode->u, work->densities, mode->residual, &mode->totals));
    }
    PetscCall(NumberingGather(&d->numbering, mode->residual, work->b));
    if (round && work->solver.ownTolerance && !d->adaptive) break;
    if (round) {
      PetscCall(LinearMeasure(&work->solver, work->b, &mode->algebraicError));
      const bool reached = mode->algebraicError <= 3 * relative * mode->totals.energy + 1e-3 * mode->totals.noise;
      if (reached || round == MAX_ROUNDS || work->solver.ownTolerance) break;
    }
    const LinearGoal goal = {relative, round || work->drive != DRIVEN_BY_BOTH ? mode->totals.energy : 0,
                             work->drive == DRIVEN_BY_VALUES ? -1 : 1};
    PetscCall(LinearSolve(&work->solver, goal, work->b, work->x, iterations));
    PetscCall(NumberingAddTo(&d->numbering, work->x, mode->u));
  }
  if (!work->solver.ownTolerance &&
      !(mode->algebraicError <= PetscMax(1e-10, 100 * relative) * mode->totals.energy + mode->totals.noise))
    return ErrorRaise(LACUNA_NOT_CONVERGED, "the global solver did not converge: its error is %.1e of the energy",
                      mode->algebraicError / mode->totals.energy);
  if (work->drive == DRIVEN_BY_LOADS) PetscCall(CorrectEnergy(d, work->level, mode));
  if (!d->floatingCount) return 0;
  const double energy = mode->totals.energy;
  PetscCall(PiecesCentre(d, mode->u));
  const double noise = mode->totals.noise;
  PetscCall(OperatorResidual(d, mode->u, work->densities, mode->residual, &mode->totals));
  mode->totals.energy = energy;
  mode->totals.noise += noise;
  return 0;
}

PetscErrorCode SolutionCreate(const Discretization *d, bool homogenize, Solution *solution) {
  IN_PHASE(PHASE_SOLVE);
  SCOPED_BY(WorkDestroy) Work work = {0};
  PetscCall(PetscCalloc1(d->floatingCount, &work.densities));
  PetscCall(PiecesBalance(d, work.densities));
  PetscCall(FindDrive(d, homogenize, &work));
  PetscCall(OperatorAssemble(d, false, &work.matrix));
  PetscCall(MatCreateVecs(work.matrix, &work.x, &work.b));
  Notify(d->mesh->comm, LACUNA_PROGRESS, "solving for %" PetscInt_FMT " unknowns", d->numbering.layout->N);
  double thickness;
  PetscCall(FindThickness(d, &thickness));
  PetscCall(LinearSolverCreate(&d->numbering, thickness, &work.matrix, &work.solver));
  solution->modeCount = homogenize ? 2 : 1;
  for (int k = 0; k < solution->modeCount; k++) {
    Mode *mode = &solution->modes[k];
    PetscInt iterations = 0;
    PetscCall(PetscCalloc1(d->numbering.localSize, &mode->u));
    PetscCall(PetscMalloc1(d->numbering.localSize, &mode->residual));
    Start(d, work.level, homogenize ? PointAt(1 - k, k) : 0, mode->u);
    PetscCall(SolveMode(d, &work, mode, &iterations));
    solution->iterations = PetscMax(solution->iterations, iterations);
  }
  return 0;
}
