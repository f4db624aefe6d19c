/* Reads and meshes a list. Its length chooses the options. */
#include "target.h"

#include "io/readers.h"

/* With no holes, the cells fill the unit box. */
static void CheckArea(LacunaMesh mesh) {
  bool filled = true;
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    filled &= !mesh->edges[e].boundary || mesh->curves[e].type == CURVE_LINE;
  if (!(mesh->area < 1 + 1e-6) || (filled && mesh->area < 1 - 1e-6)) abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const char *const periodicities[] = {"none", "x", "y", "x,y"};
  const char *path = FuzzFile(data, size);
  LacunaMesh mesh;
  if (LacunaMeshCreate(PETSC_COMM_SELF, &mesh) || LacunaMeshSet(mesh, "periodic", periodicities[size % 4]) ||
      LacunaMeshSet(mesh, "discs", size / 4 % 2 ? "holes" : "inclusions") ||
      LacunaMeshSet(mesh, "overlap", size / 8 % 2 ? "merge" : "refuse"))
    abort();
  const PetscErrorCode code = DiscListLoad(path, mesh);
  FuzzCheck(code, path);
  if (!code) CheckArea(mesh);
  if (LacunaMeshDestroy(&mesh)) abort();
  return 0;
}
