#include "target.h"

#include <lacuna/files.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const char *path = FuzzFile(data, size);
  PetscInt count;
  SCOPED LacunaSetting *settings = NULL;
  FuzzCheck(LacunaReadCase(PETSC_COMM_SELF, path, &count, &settings), path);
  for (PetscInt k = 0; k < count; k++)
    if (!*settings[k].name || settings[k].line < 1) abort();
  return 0;
}
