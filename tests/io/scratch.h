/* Files that a test writes and reads back. They live in one folder, which is removed when the program ends. */
#ifndef LACUNA_TESTS_IO_SCRATCH_H
#define LACUNA_TESTS_IO_SCRATCH_H

#include "mesh/mesh.h"
#include "support/testing.h"

/* Each returns the file's path, which stays valid for the next few calls. */
const char *ScratchPath(const char *name);
const char *ScratchBytes(const char *name, const void *bytes, size_t size);
const char *ScratchText(const char *name, const char *text);

/* Runs a shell command inside the folder, and tells whether it succeeded. */
bool ScratchRun(const char *command);
void ScratchAssertHolds(const char *path, const char *text);

/* A mesh on this rank alone. The one that ScratchMesh returns is the caller's. */
LacunaMesh ScratchMesh(const char *path);
PetscErrorCode ScratchTryMesh(const char *path);
int ScratchCountLabel(LacunaMesh mesh, const char *label);
double ScratchRegionArea(LacunaMesh mesh, const char *region);

/* The warnings since the last call. */
const char *ScratchWarnings(void);

#endif
