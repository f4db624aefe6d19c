/* The files around a run: cases, lists of points, and outputs that are safe to write. Where a function takes a
 * communicator it is collective, and only rank 0 touches the file. */
#ifndef LACUNA_FILES_H
#define LACUNA_FILES_H

#include <lacuna/base.h>

typedef struct {
  const char *name, *value;
  int line;
} LacunaSetting;

/* Reads a YAML case, in the file's order. Nested keys are joined by _ and lists by commas; a key with no value has "".
 * The settings and their texts are one block, which the caller gives to PetscFree. */
LACUNA_API PetscErrorCode LacunaReadCase(MPI_Comm comm, const char *path, PetscInt *count, LacunaSetting **settings);

/* Reads a table of points. Every rank gets x and y of each point in turn, and gives *points to PetscFree. */
LACUNA_API PetscErrorCode LacunaReadPoints(MPI_Comm comm, const char *path, PetscInt *count, double **points);

/* Reads one number, or several separated by commas, under any locale. The caller gives *values to PetscFree. */
LACUNA_API PetscErrorCode LacunaParseNumbers(const char *text, PetscInt *count, double **values);

/* The one of `names` that `word` is most likely a misspelling of, or NULL if none is close. */
LACUNA_API const char *LacunaNearestName(const char *word, int count, const char *const names[]);

/* Refuses an output that cannot be written, or that is the same file as one of `others`: the inputs and the other
 * outputs of the run. Entries of `others` may be NULL. */
LACUNA_API PetscErrorCode LacunaCheckOutput(MPI_Comm comm, const char *path, PetscInt otherCount,
                                            const char *const others[]);

/* Writes rank 0's text. A failure leaves an earlier file whole. */
LACUNA_API PetscErrorCode LacunaWriteText(MPI_Comm comm, const char *path, const char *text);

#endif
