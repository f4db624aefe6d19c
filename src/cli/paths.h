/* File names, and the check that a run can write its outputs without harm. */
#ifndef LACUNA_CLI_PATHS_H
#define LACUNA_CLI_PATHS_H

#include "options.h"

typedef char Path[PETSC_MAX_PATH_LEN];

/* Refuses a path that is too long. */
PetscErrorCode PathFormat(Path path, const char *format, ...) __attribute__((format(printf, 2, 3)));
bool PathHasExtension(const char *path, const char *extension);
/* The length up to and including the last slash. */
int PathFolderLength(const char *path);

/* Collective. Refuses an output of the wrong type, one that cannot be written, and one that is also an input or another
 * output. */
PetscErrorCode OutputsCheck(MPI_Comm comm, const Options *options);

/* Whether a viewer's MODE adds to its file. */
bool ViewerAppends(const char *viewer);

#endif
