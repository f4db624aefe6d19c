#include "problem/problem.h"

#include "problem/setting.h"

PetscErrorCode ProblemStart(LacunaMesh mesh, LacunaProblem problem) {
  problem->mesh = MeshReference(mesh);
  PetscCall(PetscCalloc1(mesh->regions.count + 1, &problem->materials));
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &problem->conditions));
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &problem->labelUses));
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &problem->offAxis));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    const Edge *edge = &mesh->edges[e];
    if (edge->label < 0) continue;
    problem->offAxis[edge->label] |= !EdgeIsOnAxis(mesh, e);
    problem->labelUses[edge->label] |= edge->periodic ? ON_PERIODIC_SIDE : edge->boundary ? ON_BOUNDARY : ON_INTERFACE;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, problem->labelUses, mesh->labels.count, MPI_INT, MPI_BOR, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, problem->offAxis, mesh->labels.count, MPI_C_BOOL, MPI_LOR, mesh->comm));
  return 0;
}

/* Drops all that was derived from the options. */
static void ProblemReset(LacunaProblem problem) {
  problem->revision++;
  problem->resolved = false;
  (void)PetscFree(problem->summary);
}

void ProblemClear(LacunaProblem problem) {
  ProblemReset(problem);
  SettingDestroy(&problem->settings);
  (void)PetscFree(problem->materials);
  (void)PetscFree(problem->conditions);
  (void)PetscFree(problem->labelUses);
  (void)PetscFree(problem->offAxis);
  (void)LacunaMeshDestroy(&problem->mesh);
}

/* Removes the setting of the same name, if there is one. */
static void ProblemWithdraw(LacunaProblem problem, const Setting *like) {
  ProblemReset(problem);
  const Setting *same = SettingFind(problem->settings, like->value->row->name, like->target);
  Setting **link = &problem->settings;
  while (*link != same) link = &(*link)->next;
  Setting *removed = *link;
  if (!removed) return;
  *link = removed->next;
  removed->next = NULL;
  SettingDestroy(&removed);
}

static PetscErrorCode ProblemNewSetting(LacunaProblem problem, const char *name, Setting **setting) {
  REQUIRE(problem, "there is no problem to set an option of");
  return SettingCreate(problem->mesh, name, setting);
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
  PetscCall(ProblemNewSetting(problem, name, &setting));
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
  PetscCall(ProblemNewSetting(problem, name, &setting));
  PetscCall(SettingSetReal(setting, value));
  ProblemAdopt(problem, &setting);
  return 0;
}

PetscErrorCode LacunaProblemSetFunction(LacunaProblem problem, const char *name, LacunaFunction *function,
                                        void *context) {
  PUBLIC_ENTRY;
  if (!function) return LacunaProblemSet(problem, name, NULL);
  SCOPED_BY(SettingDestroy) Setting *setting = NULL;
  PetscCall(ProblemNewSetting(problem, name, &setting));
  PetscCall(SettingSetFunction(setting, function, context));
  ProblemAdopt(problem, &setting);
  return 0;
}

PetscErrorCode LacunaProblemSetArrayFunction(LacunaProblem problem, const char *name, LacunaArrayFunction *function,
                                             void *context) {
  PUBLIC_ENTRY;
  if (!function) return LacunaProblemSet(problem, name, NULL);
  SCOPED_BY(SettingDestroy) Setting *setting = NULL;
  PetscCall(ProblemNewSetting(problem, name, &setting));
  PetscCall(SettingSetArrayFunction(setting, function, context));
  ProblemAdopt(problem, &setting);
  return 0;
}
