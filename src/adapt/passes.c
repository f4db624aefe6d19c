#include "adapt/passes.h"

#include "adapt/refine.h"
#include "base/phase.h"

/* The estimate's total leans to the safe side, by this factor in the middle of the accuracy study. The tolerance is
 * held against the total, which a failed run also reports. Otherwise the figure reported is the likely error. */
enum { MARGIN = 3 };
/* Each pass at least halves a span or a cell, or adds two degrees, so this many reach rounding. */
enum { MAX_PASSES = 60 };

/* A pass makes progress if it lowers the estimate by this factor. A run gives up when the passes since the last such
 * have cost this many times as much as that one, or are this many. */
static const double progress = 0.7, patience = 10;
enum { MAX_IDLE_PASSES = 6 };
/* In floating-point operations: what any run may spend (about a tenth of a second), and what one that converges slowly
 * may (about two minutes, or so many times its first pass). */
static const double slightWork = 2e9, ampleWork = 2e12, ampleFirstPasses = 100;
/* Assembling, solving and estimating take about this many for each entry of a cell's matrix. */
static const double workOfEntry = 500;

/* `estimate` is NULL with a fixed degree. */
static PetscErrorCode SolveOnce(Assembly *assembly, Analysis *analyse, void *context, Estimate *estimate,
                                LacunaResult *result) {
  SCOPED_BY(SystemDestroy) System system = {0};
  SCOPED_BY(SolutionsDestroy) Solutions solutions = {0};
  SCOPED_BY(ResultRelease) LacunaResult made = NULL;
  PetscCall(SystemCreate(assembly, &system));
  IN_PHASE(PHASE_SOLVE);
  PetscCall(analyse(&system, context, &solutions, &made));
  PetscCall(NumbersSetOne(&made->numbers, QUANTITY_ITERATIONS, (double)solutions.iterations));
  if (estimate) {
    PetscCall(EstimateCreate(&system, &solutions, made, estimate));
    PetscCall(NumbersSetOne(&made->numbers, QUANTITY_ESTIMATE, estimate->total / MARGIN));
  }
  *result = made;
  made = NULL;
  return 0;
}

/* How a run is going. The same on every rank. */
typedef struct {
  double spent; /* on all passes */
  double budget;
  double reached, solverShare; /* by the best pass */
  Point worstAt;
  double milestone, spentThen,
      workThen; /* the last pass that made progress: its estimate, the work up to it, its own */
  double interiorMilestone;
  double latest; /* the estimate of the pass before */
  int idlePasses;
} Convergence;

static PetscErrorCode MeasureWork(Assembly *assembly, double *work, double *fromScratch) {
  Cells *cells = &assembly->cells;
  double sums[2] = {cells->work, 0};
  for (PetscInt cell = 0; cell < cells->count; cell++) {
    const Record *record = cells->states[cell].record;
    const double solving = workOfEntry * record->size * record->size;
    sums[0] += solving;
    sums[1] += solving + RecordCost(record) / (double)record->users;
  }
  cells->work = 0;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 2, MPI_DOUBLE, MPI_SUM, assembly->d.mesh->comm));
  *work = sums[0], *fromScratch = sums[1];
  return 0;
}

/* Returns whether another pass is worth its cost. Refining can hardly do better than to lower the error like the square
 * of the work, once that has grown large, unless the last pass did. */
static bool GoesOn(Convergence *run, const Estimate *estimate, double tolerance, double work, double fromScratch) {
  const double leastOrder = 2, gain = run->latest / estimate->total;
  const bool improves = run->spent > 0 && estimate->total <= run->reached;
  const double order = improves ? fmax(leastOrder, log(gain) / log1p(work / run->spent)) : leastOrder;
  run->latest = estimate->total;
  run->spent += work;
  if (run->budget == 0) run->budget = PetscMax(ampleWork, ampleFirstPasses * work);
  run->idlePasses++;
  const bool lower = estimate->total < progress * run->milestone;
  /* Cutting towards a thin layer first makes it visible to the edges, and so may raise the total. */
  const bool lowerInside = estimate->interior > tolerance && estimate->interior < progress * run->interiorMilestone;
  if (lower) run->milestone = estimate->total;
  if (lowerInside) run->interiorMilestone = estimate->interior;
  if (lower || lowerInside) run->spentThen = run->spent, run->workThen = fromScratch, run->idlePasses = 0;
  /* So may splitting a span in a thin cell, until those across from it follow. While every estimate is above 1, nothing
   * is resolved yet. */
  const bool hopeful = progress * gain > 1 || run->reached > 1;
  const bool stalled =
      run->idlePasses >= MAX_IDLE_PASSES ||
      (run->idlePasses > 1 && !hopeful && run->spent - run->spentThen > PetscMax(patience * run->workThen, slightWork));
  const bool tooSlow =
      patience * run->spent > run->budget && run->spent * pow(run->reached / tolerance, 1 / order) > run->budget;
  return !stalled && !tooSlow;
}

/* Rounded up to one digit, so that the run that is advised stops no later than this one's best pass. */
static double AdvisedTolerance(double reached) {
  const double unit = pow(10, floor(log10(2 * reached)));
  return ceil(2 * reached / unit) * unit;
}

static PetscErrorCode ExplainShortfall(const Convergence *run, const Accuracy *accuracy) {
  const double advised = AdvisedTolerance(PetscMax(run->reached, accuracy->tolerance / 2));
  char remedy[64] = "look at the data there";
  if (advised < 1) (void)snprintf(remedy, sizeof remedy, "-tol %g can be reached", advised);
  if (run->reached <= accuracy->tolerance)
    return ErrorRaise(LACUNA_NOT_CONVERGED,
                      "-tol %g was not reached: the best estimate is %.2g, and rounding hides smaller errors; %s",
                      accuracy->asked, run->reached, remedy);
  if (2 * run->solverShare > run->reached)
    return ErrorRaise(
        LACUNA_NOT_CONVERGED,
        "-tol %g was not reached: the best estimate is %.2g, mostly from the global solver; either "
        "-ksp_rtol or -ksp_atol is too loose, or u varies so little beside its size that rounding hides it",
        accuracy->asked, run->reached);
  return ErrorRaise(LACUNA_NOT_CONVERGED,
                    "-tol %g was not reached: the best estimate is %.2g, and the error is largest near (%g, %g); %s",
                    accuracy->asked, run->reached, creal(run->worstAt), cimag(run->worstAt), remedy);
}

static PetscErrorCode SolveToTolerance(Assembly *assembly, Analysis *analyse, void *context, LacunaResult *best) {
  const Accuracy accuracy = assembly->d.accuracy;
  Convergence run = {.reached = INFINITY, .milestone = INFINITY, .interiorMilestone = INFINITY};
  bool refined = true;
  for (int pass = 0; pass < MAX_PASSES && refined; pass++) {
    SCOPED_BY(EstimateDestroy) Estimate estimate = {0};
    SCOPED_BY(ResultRelease) LacunaResult result = NULL;
    double work, fromScratch;
    const PetscErrorCode code = SolveOnce(assembly, analyse, context, &estimate, &result);
    if (pass && (code == TOO_MANY_NODES || code == LACUNA_NOT_CONVERGED)) break;
    PetscCall(code);
    if (!isfinite(estimate.total) && !pass)
      return ErrorRaise(LACUNA_NOT_CONVERGED, "the error estimate is not a finite number; are the data too large?");
    if (estimate.total < run.reached) {
      LacunaResult former = *best;
      *best = result, result = former;
      run.reached = estimate.total, run.solverShare = estimate.solver, run.worstAt = estimate.worstAt;
    }
    ResultRelease(&result);
    if (estimate.total <= accuracy.asked) return 0;
    if (estimate.total <= accuracy.tolerance || estimate.solver > PetscMax(accuracy.tolerance, estimate.total / 2))
      break;
    PetscCall(MeasureWork(assembly, &work, &fromScratch));
    if (!GoesOn(&run, &estimate, accuracy.tolerance, work, fromScratch)) break;
    Notify(assembly->d.mesh->comm, LACUNA_PROGRESS, "refining: the estimate is %.1e", estimate.total / MARGIN);
    PetscCall(Refine(assembly, &estimate, &refined));
  }
  PetscCall(NumbersSetOne(&(*best)->numbers, QUANTITY_ESTIMATE, run.reached));
  return ExplainShortfall(&run, &accuracy);
}

/* The result keeps the estimate of the one that it replaces. */
static PetscErrorCode SolveBeyondEstimate(Assembly *assembly, Analysis *analyse, void *context, double efolds,
                                          LacunaResult *result) {
  const double estimate = (*result)->numbers.of[QUANTITY_ESTIMATE].values[0];
  ResultRelease(result);
  PetscCall(RefineEverywhere(assembly, efolds));
  const PetscErrorCode code = SolveOnce(assembly, analyse, context, NULL, result);
  PetscCall(code == TOO_MANY_NODES ? LACUNA_NOT_CONVERGED : code);
  return NumbersSetOne(&(*result)->numbers, QUANTITY_ESTIMATE, estimate);
}

PetscErrorCode SolveToAccuracy(Assembly *assembly, Analysis *analyse, void *context, LacunaResult *result) {
  const double extraEfolds = assembly->d.accuracy.extraEfolds;
  if (IsAdaptive(&assembly->d)) {
    PetscCall(SolveToTolerance(assembly, analyse, context, result));
    return extraEfolds > 0 ? SolveBeyondEstimate(assembly, analyse, context, extraEfolds, result) : 0;
  }
  PetscCall(SolveOnce(assembly, analyse, context, NULL, result));
  return CellsCheck(&assembly->d, &assembly->cells);
}
