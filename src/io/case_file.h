/* YAML cases. */
#ifndef LACUNA_IO_CASE_FILE_H
#define LACUNA_IO_CASE_FILE_H

#include "io/buffer.h"
#include <lacuna/files.h>

/* On one rank. Appends each setting as an int, its line, and two C strings, its name and its value. */
PetscErrorCode CaseFileRead(const char *path, Buffer *packed);

/* As LacunaReadCase returns them. */
PetscErrorCode CaseFileUnpack(const Buffer *packed, PetscInt *count, LacunaSetting **settings);

#endif
