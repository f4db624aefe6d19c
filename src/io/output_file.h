/* Outputs are written under a temporary name and renamed, so that a failure leaves the earlier file whole. A symbolic
 * link is followed and kept. A device, a pipe or standard output is written in place. */
#ifndef LACUNA_IO_OUTPUT_FILE_H
#define LACUNA_IO_OUTPUT_FILE_H

#include "base/error.h"

/* Declare as SCOPED_BY(OutputFileDiscard) OutputFile file = {0}; */
typedef struct {
  const char *path;                   /* the caller's */
  char temporary[PETSC_MAX_PATH_LEN]; /* the name to write to */
  char target[PETSC_MAX_PATH_LEN];
  FILE *stream;
  bool pending; /* this rank has a temporary file to rename or remove */
} OutputFile;

/* On one rank. Write to file->stream; OutputFileClose notices any write that failed. */
PetscErrorCode OutputFileOpen(const char *path, OutputFile *file);
PetscErrorCode OutputFileClose(OutputFile *file);

/* Collective. For a library that opens files itself: file->temporary is an empty file, named alike on all ranks. Close
 * it, then pass this rank's error code to OutputFileEnd, which renames it if all are 0, and otherwise removes it and
 * returns the error on every rank. */
PetscErrorCode OutputFileBegin(MPI_Comm comm, const char *path, OutputFile *file);
PetscErrorCode OutputFileEnd(MPI_Comm comm, PetscErrorCode code, OutputFile *file);

/* Removes an unfinished output; does nothing to a finished one. */
void OutputFileDiscard(OutputFile *file);

/* On one rank. Refuses a path that cannot be written, and leaves nothing behind. */
PetscErrorCode OutputFileCheck(const char *path);

/* Whether two paths lead to one regular file, or will once it is written. */
bool PathsCoincide(const char *first, const char *second);

#endif
