#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for memfd_create */
#include "target.h"

#include <sys/mman.h>
#include <unistd.h>

const char *FuzzFile(const uint8_t *data, size_t size) {
  static char path[64];
  static int descriptor;
  if (!*path) {
    if (PetscInitializeNoArguments() || PetscPopSignalHandler() || !ErrorGuardBegin()) abort();
    descriptor = memfd_create("input", 0);
    (void)snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
  }
  if (ftruncate(descriptor, 0) != 0 || pwrite(descriptor, data, size, 0) != (ssize_t)size) abort();
  return path;
}

void FuzzCheck(PetscErrorCode code, const char *path) {
  if (!code || (code == LACUNA_BAD_INPUT && strstr(LacunaErrorMessage(), path))) return;
  (void)fprintf(stderr, "error %d: %s\n", (int)code, LacunaErrorMessage());
  abort();
}

int FuzzMeshReader(PetscErrorCode (*read)(const char *, Draft), const uint8_t *data, size_t size) {
  const char *path = FuzzFile(data, size);
  SCOPED_BY(DraftDestroy) Draft draft = NULL;
  if (DraftCreate(&draft)) abort();
  FuzzCheck(read(path, draft), path);
  return 0;
}

int FuzzDrawingReader(PetscErrorCode (*read)(const char *, const char *, Drawing *), const uint8_t *data, size_t size) {
  enum { MOST_CURVES_CHECKED = 1000 };
  const char *path = FuzzFile(data, size);
  SCOPED_BY(DrawingDestroy) Drawing drawing = {0};
  const PetscErrorCode code = read(path, size % 8 ? NULL : "a", &drawing);
  FuzzCheck(code, path);
  for (int k = 0; !code && k < PetscMin(drawing.curveCount, MOST_CURVES_CHECKED); k++) {
    const CurveDefinition definition = DrawingGetCurve(&drawing, k);
    SCOPED_BY(CurveDestroy) Curve curve = {0};
    FuzzCheck(CurveCreate(&definition, &curve) ? PETSC_ERR_PLIB : 0, path);
  }
  return 0;
}
