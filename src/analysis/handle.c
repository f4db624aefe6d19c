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
  ProblemClear(*problem);
  return PetscFree(*problem);
}
