#include "analysis/handle.h"

void HandleForget(ProblemHandle *handle) {
  SystemDestroy(&handle->system);
  AssemblyDestroy(&handle->assembly);
  handle->revision = handle->problem.revision;
}

PetscErrorCode LacunaProblemCreate(LacunaMesh mesh, LacunaProblem *problem) {
  PUBLIC_ENTRY;
  ProblemHandle *handle;
  REQUIRE(problem, "creating a problem needs a place for it");
  *problem = NULL;
  REQUIRE(mesh && mesh->globalCellCount > 0, "a problem needs a mesh that has been loaded or set up");
  PetscCall(PetscNew(&handle));
  *problem = &handle->problem;
  const PetscErrorCode code = ProblemStart(mesh, *problem);
  if (code) (void)LacunaProblemDestroy(problem);
  return code;
}

PetscErrorCode LacunaProblemDestroy(LacunaProblem *problem) {
  PUBLIC_ENTRY;
  if (!problem || !*problem) return 0;
  HandleForget(HandleOf(*problem));
  PetscCall(PetscFree(HandleOf(*problem)->probes));
  ProblemClear(*problem);
  return PetscFree(*problem);
}

PetscErrorCode LacunaProblemSetProbes(LacunaProblem problem, PetscInt mode, PetscInt count, const double points[]) {
  PUBLIC_ENTRY;
  REQUIRE(problem && (points || !count), "setting probes needs a problem and the points");
  REQUIRE(mode >= 1 && mode <= INT_MAX && count >= 0 && count <= INT_MAX / 3,
          "probes need a mode from 1, and a count from 0");
  ProblemHandle *handle = HandleOf(problem);
  handle->probeCount = 0;
  PetscCall(PetscFree(handle->probes));
  PetscCall(PetscMalloc1(2 * count, &handle->probes));
  PetscCall(PetscArraycpy(handle->probes, points, 2 * count));
  handle->probeCount = count;
  handle->probedMode = (int)mode - 1;
  return 0;
}
