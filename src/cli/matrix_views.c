/* -stiffness_view, -mass_view and -load_view. */
#include "job.h"

#include "../base/unfinished_files.h"
#include "console.h"
#include "paths.h"
#include <errno.h>
#include <petscviewer.h>
#include <sys/stat.h>
#include <unistd.h>

enum { STIFFNESS, MASS, LOAD, OPERATOR_COUNT };
static const char *const optionNames[OPERATOR_COUNT] = {"stiffness_view", "mass_view", "load_view"};
static const char *const objectNames[OPERATOR_COUNT] = {"stiffness", "mass", "load"};

static const char *ViewerOf(const Job *job, int which) {
  const char *viewer = OptionsValue(&job->options, optionNames[which]);
  return !viewer || SameName(viewer, "false") ? NULL : SameName(viewer, "true") ? "" : viewer;
}

static PetscErrorCode CheckViewer(MPI_Comm comm, const char *name, const char *viewer) {
  char fields[4][64] = {""};
  const char *at = viewer;
  for (int k = 0; k < 4; k++) {
    const int length = (int)strcspn(at, ":");
    (void)snprintf(fields[k], sizeof fields[k], "%.*s", length, at);
    at += length + (at[length] == ':');
  }
  PetscBool known = PETSC_TRUE;
  PetscEnum choice;
  if (*fields[2]) PetscCall(PetscEnumFind(PetscViewerFormats, fields[2], &choice, &known));
  if (*fields[3] && known) PetscCall(PetscEnumFind(PetscFileModes, fields[3], &choice, &known));
  if (*fields[0] && known) {
    PetscViewer trial;
    PetscCall(PetscViewerCreate(comm, &trial));
    known = PetscViewerSetType(trial, fields[0]) ? PETSC_FALSE : PETSC_TRUE;
    PetscCall(PetscViewerDestroy(&trial));
  }
  DEMAND(known, "-%s takes a PETSc viewer, such as binary:FILE or :FILE.m:ascii_matlab, not \"%s\"", name, viewer);
  DEMAND(!SameName(fields[0], "hdf5") || strcmp(name, optionNames[LOAD]) == 0,
         "-%s: PETSc writes no sparse matrix to HDF5; use binary:FILE", name);
  return 0;
}

PetscErrorCode OperatorsCheck(const Job *job) {
  for (int k = 0; k < OPERATOR_COUNT; k++) {
    const char *viewer = ViewerOf(job, k);
    if (viewer) PetscCall(CheckViewer(job->comm, optionNames[k], viewer));
  }
  return 0;
}

static PetscErrorCode View(PetscObject object, const char *viewer) {
  static const char option[] = "-lacuna_operator_view";
  PetscCall(PetscObjectSetOptionsPrefix(object, NULL));
  PetscCall(PetscOptionsSetValue(NULL, option, viewer));
  PetscCall(PetscObjectViewFromOptions(object, NULL, option));
  return PetscOptionsClearValue(NULL, option);
}

/* Gives the file, and the .info that a binary viewer puts beside it, their real names; or removes them. */
static PetscErrorCode Settle(const char *temporary, const char *path, bool keep) {
  Path temporaryInfo, info;
  PetscCall(PathFormat(temporaryInfo, "%s.info", temporary));
  PetscCall(PathFormat(info, "%s.info", path));
  const int error = keep && rename(temporary, path) != 0 ? errno : 0;
  if (keep && !error) (void)rename(temporaryInfo, info);
  (void)unlink(temporary);
  (void)unlink(temporaryInfo);
  return error ? Fail(PETSC_ERR_FILE_WRITE, "cannot write %s: %s", path, strerror(error)) : 0;
}

/* A plain file is written under a temporary name with the same extension, and then renamed. */
static PetscErrorCode ViewSafely(const Job *job, PetscObject object, const char *viewer) {
  const char *file;
  const int length = ViewerFile(viewer, &file);
  Path path, temporary, info, redirected;
  PetscCall(PathFormat(path, "%.*s", length, file));
  struct stat status;
  const bool replaces = length && !ViewerAppends(viewer) && strncmp(viewer, "socket", strlen("socket")) != 0 &&
                        strncmp(viewer, "draw", strlen("draw")) != 0;
  long tag = replaces && (lstat(path, &status) != 0 || S_ISREG(status.st_mode)) ? (long)getpid() : 0;
  PetscCallMPI(MPI_Bcast(&tag, 1, MPI_LONG, 0, job->comm));
  if (!tag) return View(object, viewer);
  const int folder = PathFolderLength(path);
  PetscCall(PathFormat(temporary, "%.*s.lacuna-%ld-%s", folder, path, tag, path + folder));
  PetscCall(PathFormat(redirected, "%.*s%s%s", (int)(file - viewer), viewer, temporary, file + length));
  PetscCall(PathFormat(info, "%s.info", temporary));
  RemoveIfInterrupted(temporary);
  RemoveIfInterrupted(info);
  const PetscErrorCode code = View(object, redirected);
  const PetscErrorCode settled = job->rank == 0 ? Settle(temporary, path, !code) : 0;
  KeepIfInterrupted(temporary);
  KeepIfInterrupted(info);
  return code ? Fail(code, "cannot write %s: %s", path, FailureMessage()) : settled;
}

/* One operator at a time, so that only one is ever in memory. */
static PetscErrorCode ViewOperator(const Job *job, int which, const char *viewer) {
  Mat matrix = NULL;
  Vec vector = NULL;
  PetscCall(LacunaProblemAssemble(job->problem, which == STIFFNESS ? &matrix : NULL, which == MASS ? &matrix : NULL,
                                  which == LOAD ? &vector : NULL));
  PetscObject object = matrix ? (PetscObject)matrix : (PetscObject)vector;
  ConsoleProgress("");
  PetscErrorCode code = PetscObjectSetName(object, objectNames[which]);
  if (!code) code = ViewSafely(job, object, viewer);
  PetscCall(PetscObjectDestroy(&object));
  return code;
}

PetscErrorCode OperatorsView(const Job *job) {
  for (int k = 0; k < OPERATOR_COUNT; k++) {
    const char *viewer = ViewerOf(job, k);
    if (viewer) PetscCall(ViewOperator(job, k, viewer));
  }
  return 0;
}
