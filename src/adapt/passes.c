#include "adapt/passes.h"

#include "adapt/refine.h"
#include "base/phase.h"

/* The estimate's total leans to the safe side, by this factor in the middle of the accuracy study. The tolerance is
 * held against the total, which a failed run also reports. Otherwise the figure reported is the likely error. */
enum { MARGIN = 3 };
enum { MAX_PASSES = 40, MAX_IDLE_PASSES = 5 };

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

/* Where the data jump the estimate means nothing, and the last result, which is the finest, counts as the best. */
static PetscErrorCode SolveToTolerance(Assembly *assembly, Analysis *analyse, void *context, bool conflicts,
                                       LacunaResult *best) {
  const Discretization *d = &assembly->d;
  const double tolerance = d->accuracy.asked;
  double reached = INFINITY, milestone = INFINITY;
  Point worstAt = 0;
  bool solverFellShort = false;
  for (int pass = 0, idle = 0; pass < MAX_PASSES && idle < MAX_IDLE_PASSES; pass++) {
    SCOPED_BY(EstimateDestroy) Estimate estimate = {0};
    SCOPED_BY(ResultRelease) LacunaResult result = NULL;
    const PetscErrorCode code = SolveOnce(assembly, analyse, context, &estimate, &result);
    if (pass && (code == TOO_MANY_NODES || code == LACUNA_NOT_CONVERGED)) break;
    PetscCall(code);
    if (estimate.total < reached || conflicts) {
      LacunaResult former = *best;
      *best = result, result = former;
      reached = estimate.total, worstAt = estimate.worstAt;
      solverFellShort = estimate.solver > d->accuracy.tolerance && estimate.solver > estimate.total / 2;
    }
    if (estimate.total <= tolerance && !conflicts) return 0;
    if (estimate.total <= d->accuracy.tolerance && !conflicts) break;
    if (solverFellShort) break;
    idle++;
    if (estimate.total < 0.7 * milestone) milestone = estimate.total, idle = 0;
    Notify(d->mesh->comm, LACUNA_PROGRESS, "refining: the estimate is %.1e", estimate.total / MARGIN);
    bool refined;
    PetscCall(Refine(assembly, &estimate, &refined));
    if (!refined) break;
    PetscCall(AssemblyRebalance(assembly));
  }
  PetscCall(NumbersSetOne(&(*best)->numbers, QUANTITY_ESTIMATE, reached));
  if (conflicts)
    return ErrorRaise(
        LACUNA_NOT_CONVERGED,
        "-tol %g cannot be reached, since Dirichlet values that disagree at a vertex "
        "give infinite energy; away from such vertices the solution is resolved. Use -degree, or continuous data",
        tolerance);
  if (solverFellShort)
    return ErrorRaise(
        LACUNA_NOT_CONVERGED,
        "-tol %g was not reached: the best estimate is %.2g, mostly from the global solver; either "
        "-ksp_rtol or -ksp_atol is too loose, or u varies so little beside its size that rounding hides it",
        tolerance, reached);
  return ErrorRaise(LACUNA_NOT_CONVERGED,
                    "-tol %g was not reached: the best estimate is %.2g, and the error is largest near (%g, %g)",
                    tolerance, reached, creal(worstAt), cimag(worstAt));
}

PetscErrorCode SolveToAccuracy(Assembly *assembly, Analysis *analyse, void *context, LacunaResult *result) {
  bool conflicts;
  PetscCall(VerticesWarn(assembly->d.mesh, assembly->d.vertices, &conflicts));
  if (IsAdaptive(&assembly->d)) return SolveToTolerance(assembly, analyse, context, conflicts, result);
  PetscCall(SolveOnce(assembly, analyse, context, NULL, result));
  return CellsCheck(&assembly->d, &assembly->cells);
}
