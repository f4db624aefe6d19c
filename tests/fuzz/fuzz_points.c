#include "target.h"

#include <lacuna/files.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *path = FuzzFile(data, size);
  PetscInt count;
  SCOPED double *points = NULL;
  FuzzCheck(LacunaReadPoints(PETSC_COMM_SELF, path, &count, &points), path);
  for (PetscInt k = 0; k < 2 * count; k++)
    if (!isfinite(points[k])) abort();
  return 0;
}
