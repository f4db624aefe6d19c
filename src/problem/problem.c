#include "problem/problem.h"

#include "problem/setting.h"

/* Collective. */
static PetscErrorCode ProblemFill(LacunaProblem problem) {
  LacunaMesh mesh = problem->mesh;
  PetscCall(PetscCalloc1(mesh->regions.count + 1, &problem->materials));
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &problem->conditions));
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &problem->labelUses));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    const Edge *edge = &mesh->edges[e];
    if (edge->label < 0) continue;
    problem->labelUses[edge->label] |= edge->periodic ? ON_PERIODIC_SIDE : edge->boundary ? ON_BOUNDARY : ON_INTERFACE;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, problem->labelUses, mesh->labels.count, MPI_INT, MPI_BOR, mesh->comm));
  return 0;
}

PetscErrorCode LacunaProblemCreate(LacunaMesh mesh, LacunaProblem *problem) {
  PUBLIC_ENTRY;
  *problem = NULL;
  REQUIRE(mesh && mesh->globalCellCount > 0, "a problem needs a mesh that has been loaded or set up");
  PetscCall(PetscNew(problem));
  (*problem)->mesh = MeshReference(mesh);
  const PetscErrorCode code = ProblemFill(*problem);
  if (code) (void)LacunaProblemDestroy(problem);
  return code;
}

/* Drops all that was derived from the options. */
static void ProblemReset(LacunaProblem problem) {
  if (problem->discretization) problem->destroyDiscretization(&problem->discretization);
  problem->discretization = NULL;
  problem->resolved = false;
  (void)PetscFree(problem->summary);
}

PetscErrorCode LacunaProblemDestroy(LacunaProblem *problem) {
  PUBLIC_ENTRY;
  if (!problem || !*problem) return 0;
  ProblemReset(*problem);
  SettingDestroy(&(*problem)->settings);
  PetscCall(PetscFree((*problem)->materials));
  PetscCall(PetscFree((*problem)->conditions));
  PetscCall(PetscFree((*problem)->labelUses));
  PetscCall(LacunaMeshDestroy(&(*problem)->mesh));
  PetscCall(PetscFree(*problem));
  return 0;
}

/* Removes the setting of the same name, if there is one. */
static void ProblemWithdraw(LacunaProblem problem, const Setting *like) {
  ProblemReset(problem);
  const Setting *same = SettingFind(problem->settings, like->key, like->target);
  Setting **link = &problem->settings;
  while (*link != same) link = &(*link)->next;
  Setting *removed = *link;
  if (!removed) return;
  *link = removed->next;
  removed->next = NULL;
  SettingDestroy(&removed);
}

static void ProblemAdopt(LacunaProblem problem, Setting **setting) {
  ProblemWithdraw(problem, *setting);
  (*setting)->next = problem->settings;
  problem->settings = *setting;
  *setting = NULL;
}

PetscErrorCode LacunaProblemSet(LacunaProblem problem, const char *name, const char *value) {
  PUBLIC_ENTRY;
  SCOPED_BY(SettingDestroy) Setting *setting = NULL;
  PetscCall(SettingCreate(problem->mesh, name, &setting));
  if (!value) {
    ProblemWithdraw(problem, setting);
    return 0;
  }
  PetscCall(SettingParse(setting, value));
  ProblemAdopt(problem, &setting);
  return 0;
}

PetscErrorCode LacunaProblemSetReal(LacunaProblem problem, const char *name, double value) {
  PUBLIC_ENTRY;
  SCOPED_BY(SettingDestroy) Setting *setting = NULL;
  PetscCall(SettingCreate(problem->mesh, name, &setting));
  PetscCall(SettingSetReal(setting, value));
  ProblemAdopt(problem, &setting);
  return 0;
}

PetscErrorCode LacunaProblemSetFunction(LacunaProblem problem, const char *name, LacunaFunction *function,
                                        void *context) {
  PUBLIC_ENTRY;
  if (!function) return LacunaProblemSet(problem, name, NULL);
  SCOPED_BY(SettingDestroy) Setting *setting = NULL;
  PetscCall(SettingCreate(problem->mesh, name, &setting));
  PetscCall(SettingSetFunction(setting, function, context));
  ProblemAdopt(problem, &setting);
  return 0;
}

static double Wrap(double x, double low, double high) {
  return x >= low && x <= high ? x : x - (high - low) * floor((x - low) / (high - low));
}

PetscErrorCode DatumEvaluate(const Datum *datum, LacunaMesh mesh, int count, const Point points[], double values[]) {
  if (!datum->function) {
    for (int k = 0; k < count; k++) values[k] = datum->value;
    return 0;
  }
  const Box box = mesh->box;
  for (int k = 0; k < count; k++) {
    const double x = mesh->periodic[0] ? Wrap(creal(points[k]), creal(box.low), creal(box.high)) : creal(points[k]);
    const double y = mesh->periodic[1] ? Wrap(cimag(points[k]), cimag(box.low), cimag(box.high)) : cimag(points[k]);
    const double value = values[k] = datum->function(x, y, datum->context);
    REQUIRE(isfinite(value), "%s is %s at (%.10g, %.10g)", datum->option, isnan(value) ? "NaN" : "infinite", x, y);
    /* Data that vanish at a point may round to just below zero there. */
    REQUIRE(!datum->nonNegative || value > -1e-12, "%s must not be negative, but is %g at (%.10g, %.10g)",
            datum->option, value, x, y);
  }
  return 0;
}
