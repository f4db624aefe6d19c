/* What the fuzzers of file readers share. Each must accept its input or refuse it as bad input, naming the file. */
#ifndef LACUNA_TESTS_FUZZ_TARGET_H
#define LACUNA_TESTS_FUZZ_TARGET_H

#include "mesh/draft.h"
#include "mesher/drawing/drawing.h"

#include <stdint.h>

/* Stores the input in memory and returns a path to it. The first call starts PETSc. */
const char *FuzzFile(const uint8_t *data, size_t size);
void FuzzCheck(PetscErrorCode code, const char *path);
int FuzzMeshReader(PetscErrorCode (*read)(const char *, Draft), const uint8_t *data, size_t size);
/* Every curve that it gives must also be one that CurveCreate accepts. */
int FuzzDrawingReader(PetscErrorCode (*read)(const char *, const char *, Drawing *), const uint8_t *data, size_t size);

#endif
