/* Solving and homogenizing: solve, estimate and refine until the tolerance is met. */
#include "adapt/estimate.h"
#include "base/phase.h"

/* The estimate's total leans to the safe side, by this factor in the middle of the accuracy study. The tolerance is
 * held against the total, which a failed run also reports. Otherwise the figure reported is the likely error. */
enum { MARGIN = 3 };
enum { MAX_PASSES = 40, MAX_IDLE_PASSES = 5 };

static PetscErrorCode SummariseEffective(const Discretization *d, const Solution *solution, LacunaResult result) {
  const Point size = d->mesh->box.high - d->mesh->box.low;
  const double area = creal(size) * cimag(size);
  double cross;
  PetscCall(OperatorProduct(d, solution->modes[0].u, solution->modes[1].u, &cross));
  result->drifts[0] = 1;
  result->drifts[1] = I;
  return ResultSetKey(result, "effective",
                      json_pack("[[ff][ff]]", solution->modes[0].totals.energy / area, cross / area, cross / area,
                                solution->modes[1].totals.energy / area));
}

static PetscErrorCode Summarise(const Discretization *d, const Solution *solution, LacunaResult *result) {
  const Mode *first = &solution->modes[0];
  json_t *fluxes;
  PetscCall(ResultFromSpace(d, solution->modeCount, result));
  for (int mode = 0; mode < solution->modeCount; mode++)
    PetscCall(ResultSetMode(d, mode, solution->modes[mode].u, *result));
  PetscCall(ResultSetKey(*result, "iterations", json_integer(solution->iterations)));
  if (solution->modeCount == 2) return SummariseEffective(d, solution, *result);
  PetscCall(ResultSetKey(*result, "energy", json_real(first->totals.energy)));
  PetscCall(ResultSetKey(*result, "integral", json_real(first->totals.integral)));
  PetscCall(FluxesCreate(d, first, *result, &fluxes));
  return ResultSetKey(*result, "flux", fluxes);
}

/* `estimate` is NULL with a fixed degree. */
static PetscErrorCode SolveOnce(Discretization *d, bool homogenize, Estimate *estimate, LacunaResult *result) {
  SCOPED_BY(SolutionDestroy) Solution solution = {0};
  SCOPED_BY(ResultRelease) LacunaResult made = NULL;
  PetscCall(DiscretizationUpdate(d));
  PetscCall(SolutionCreate(d, homogenize, &solution));
  IN_PHASE(PHASE_SOLVE);
  PetscCall(Summarise(d, &solution, &made));
  if (estimate) {
    PetscCall(EstimateCreate(d, &solution, made, estimate));
    PetscCall(ResultSetKey(made, "estimate", json_real(estimate->total / MARGIN)));
  }
  *result = made;
  made = NULL;
  return 0;
}

/* Where the data jump the estimate means nothing, and the last result, which is the finest, counts as the best. */
static PetscErrorCode SolveToTolerance(Discretization *d, bool homogenize, bool conflicts, LacunaResult *best) {
  const double tolerance = d->problem->tolerance;
  double reached = INFINITY, milestone = INFINITY;
  Point worstAt = 0;
  bool solverFellShort = false;
  for (int pass = 0, idle = 0; pass < MAX_PASSES && idle < MAX_IDLE_PASSES; pass++) {
    SCOPED_BY(EstimateDestroy) Estimate estimate = {0};
    SCOPED_BY(ResultRelease) LacunaResult result = NULL;
    const PetscErrorCode code = SolveOnce(d, homogenize, &estimate, &result);
    if (pass && (code == TOO_MANY_NODES || code == LACUNA_NOT_CONVERGED)) break;
    PetscCall(code);
    if (estimate.total < reached || conflicts) {
      LacunaResult former = *best;
      *best = result, result = former;
      reached = estimate.total, worstAt = estimate.worstAt;
      solverFellShort = estimate.solver > d->tolerance && estimate.solver > estimate.total / 2;
    }
    if (estimate.total <= tolerance && !conflicts) return 0;
    if (estimate.total <= d->tolerance && !conflicts) break;
    if (solverFellShort) break;
    idle++;
    if (estimate.total < 0.7 * milestone) milestone = estimate.total, idle = 0;
    Notify(d->mesh->comm, LACUNA_PROGRESS, "refining: the estimate is %.1e", estimate.total / MARGIN);
    bool refined;
    PetscCall(Refine(d, &estimate, &refined));
    if (!refined) break;
    PetscCall(DiscretizationRebalance(d));
  }
  PetscCall(ResultSetKey(*best, "estimate", json_real(reached)));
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

static PetscErrorCode SolveAtDegree(Discretization *d, bool homogenize, LacunaResult *result) {
  PetscCall(SolveOnce(d, homogenize, NULL, result));
  return DiscretizationCheckCells(d);
}

static PetscErrorCode Run(LacunaProblem problem, bool homogenize, LacunaResult *result) {
  Discretization *d;
  bool conflicts;
  PetscErrorCode code = DiscretizationCreate(problem, FOR_SOLVING, &d);
  if (!code) code = VerticesWarn(d->mesh, d->vertices, &conflicts);
  if (!code)
    code = d->adaptive ? SolveToTolerance(d, homogenize, conflicts, result) : SolveAtDegree(d, homogenize, result);
  if (code && code != LACUNA_NOT_CONVERGED) ResultRelease(result);
  return code && !*result ? ProblemFail(problem, code) : code;
}

PetscErrorCode LacunaSolve(LacunaProblem problem, LacunaResult *result) {
  PUBLIC_ENTRY;
  *result = NULL;
  PetscCall(ProblemResolve(problem));
  return Run(problem, false, result);
}

static bool IsZero(const Datum *datum) {
  return !datum->function && datum->value == 0;
}

PetscErrorCode LacunaHomogenize(LacunaProblem problem, LacunaResult *result) {
  PUBLIC_ENTRY;
  LacunaMesh mesh = problem->mesh;
  *result = NULL;
  PetscCall(ProblemResolve(problem));
  REQUIRE(mesh->periodic[0] && mesh->periodic[1], "homogenizing needs a mesh that is periodic in x and y");
  for (int region = 0; region < mesh->regions.count; region++)
    REQUIRE(problem->materials[region].reaction == 0 && IsZero(&problem->materials[region].source),
            "homogenizing takes no source or reaction, but the region \"%s\" has one", mesh->regions.names[region]);
  for (int label = 0; label < mesh->labels.count; label++) {
    const Condition *condition = &problem->conditions[label];
    const bool applies =
        condition->kind != CONDITION_NONE && (problem->labelUses[label] & ON_BOUNDARY || condition->own);
    REQUIRE(!applies || (!IsDirichlet(condition) && IsZero(&condition->value)),
            "homogenizing takes no boundary condition, since holes let no flux through, but the label \"%s\" has one",
            mesh->labels.names[label]);
  }
  return Run(problem, true, result);
}
