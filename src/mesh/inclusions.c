#include "mesh/inclusions.h"

PetscErrorCode MeshFindInclusions(LacunaMesh mesh, PetscInt **inclusions) {
  PetscCall(PetscMalloc1(mesh->edgeCount, inclusions));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) (*inclusions)[edge] = -1;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    if (mesh->cells[cell].sideCount == 1) (*inclusions)[MeshShape(mesh, cell).sides[0].edge] = cell;
  return 0;
}
