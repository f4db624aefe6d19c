#include "io/output_file.h"

#include "base/unfinished_files.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PATH_SIZE = PETSC_MAX_PATH_LEN, MAX_LINKS = 40, MAX_ATTEMPTS = 1000 };

static int DirectoryLength(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash - path) + 1 : 0;
}

static bool SameInode(const struct stat *a, const struct stat *b) {
  return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* Unlike realpath, this also follows a link to a file that does not exist yet. Returns an errno value. */
static int FollowLinks(const char *path, char target[PATH_SIZE]) {
  if (snprintf(target, PATH_SIZE, "%s", path) >= PATH_SIZE) return ENAMETOOLONG;
  for (int k = 0; k < MAX_LINKS; k++) {
    char link[PATH_SIZE];
    const ssize_t length = readlink(target, link, sizeof link);
    if (length <= 0) return 0;
    const int kept = link[0] == '/' ? 0 : DirectoryLength(target);
    if (kept + length >= PATH_SIZE) return ENAMETOOLONG;
    memcpy(target + kept, link, (size_t)length);
    target[kept + length] = '\0';
  }
  return ELOOP;
}

/* The standard stream that is redirected to this file, or -1. Replacing the file would cut that stream off. */
static int StandardStream(const struct stat *status) {
  for (int descriptor = STDOUT_FILENO; descriptor <= STDERR_FILENO; descriptor++) {
    struct stat stream;
    if (fstat(descriptor, &stream) == 0 && SameInode(status, &stream)) return descriptor;
  }
  return -1;
}

static PetscErrorCode CreateTemporary(OutputFile *file, const struct stat *earlier) {
  int descriptor = -1, error = EEXIST;
  for (int attempt = 0; attempt < MAX_ATTEMPTS && error == EEXIST; attempt++) {
    const int length = snprintf(file->temporary, PATH_SIZE, "%.*s.lacuna-%ld-%d.tmp", DirectoryLength(file->target),
                                file->target, (long)getpid(), attempt);
    REQUIRE(length < PATH_SIZE, "cannot write %s: %s", file->path, strerror(ENAMETOOLONG));
    descriptor = open(file->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    error = descriptor < 0 ? errno : 0;
  }
  REQUIRE(!error, "cannot write %s: %s", file->path,
          error == ENOENT ? "its directory does not exist" : strerror(error));
  file->pending = true;
  RemoveIfInterrupted(file->temporary);
  if (earlier) (void)fchmod(descriptor, earlier->st_mode & 0777);
  (void)close(descriptor);
  return 0;
}

static PetscErrorCode Prepare(const char *path, OutputFile *file) {
  *file = (OutputFile){.path = path};
  REQUIRE(*path, "cannot write a file with an empty name");
  struct stat status;
  const bool exists = stat(path, &status) == 0;
  REQUIRE(exists || errno == ENOENT, "cannot write %s: %s", path, strerror(errno));
  REQUIRE(!exists || !S_ISDIR(status.st_mode), "cannot write %s: it is a directory", path);
  const bool standard = exists && StandardStream(&status) >= 0;
  REQUIRE(!exists || standard || access(path, W_OK) == 0, "cannot write %s: %s", path, strerror(errno));
  if (standard || (exists && !S_ISREG(status.st_mode))) return PetscStrncpy(file->temporary, path, PATH_SIZE);
  const int error = FollowLinks(path, file->target);
  REQUIRE(!error, "cannot write %s: %s", path, strerror(error));
  return CreateTemporary(file, exists ? &status : NULL);
}

static PetscErrorCode Fail(OutputFile *file, int error) {
  OutputFileDiscard(file);
  return ErrorRaise(PETSC_ERR_FILE_WRITE, "cannot write %s: %s", file->path, strerror(error ? error : EIO));
}

/* The data must be on the disk before the name is; a network file system may report a full disk only now. */
static PetscErrorCode Commit(OutputFile *file) {
  if (!file->pending) return 0;
  const int descriptor = open(file->temporary, O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return Fail(file, errno);
  const int error = fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
  (void)close(descriptor);
  if (error) return Fail(file, error);
  if (rename(file->temporary, file->target) != 0) return Fail(file, errno);
  KeepIfInterrupted(file->temporary);
  file->pending = false;
  return 0;
}

PetscErrorCode OutputFileOpen(const char *path, OutputFile *file) {
  PetscCall(Prepare(path, file));
  struct stat status;
  const int standard = !file->pending && stat(path, &status) == 0 ? StandardStream(&status) : -1;
  if (standard >= 0) (void)fflush(stdout);
  file->stream = standard >= 0 ? fdopen(dup(standard), "w") : fopen(file->temporary, "wb");
  return file->stream ? 0 : Fail(file, errno);
}

PetscErrorCode OutputFileClose(OutputFile *file) {
  const bool failed = ferror(file->stream) != 0, closed = fclose(file->stream) == 0;
  file->stream = NULL;
  return failed || !closed ? Fail(file, errno) : Commit(file);
}

PetscErrorCode OutputFileBegin(MPI_Comm comm, const char *path, OutputFile *file) {
  int rank;
  *file = (OutputFile){.path = path};
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCall(ErrorAgree(comm, rank == 0 ? Prepare(path, file) : 0));
  PetscCallMPI(MPI_Bcast(file->temporary, PATH_SIZE, MPI_CHAR, 0, comm));
  return 0;
}

PetscErrorCode OutputFileEnd(MPI_Comm comm, PetscErrorCode code, OutputFile *file) {
  code = ErrorAgree(comm, code);
  if (code) OutputFileDiscard(file);
  return ErrorAgree(comm, code ? code : Commit(file));
}

void OutputFileDiscard(OutputFile *file) {
  if (file->stream) (void)fclose(file->stream);
  if (file->pending) (void)unlink(file->temporary);
  if (file->pending) KeepIfInterrupted(file->temporary);
  file->stream = NULL;
  file->pending = false;
}

PetscErrorCode OutputFileCheck(const char *path) {
  SCOPED_BY(OutputFileDiscard) OutputFile file = {0};
  return Prepare(path, &file);
}

/* Finds the directory and the name under which a file would be created. */
static bool Locate(const char *path, struct stat *directory, char name[PATH_SIZE]) {
  char target[PATH_SIZE];
  if (FollowLinks(path, target)) return false;
  const int length = DirectoryLength(target);
  (void)snprintf(name, PATH_SIZE, "%s", target + length);
  target[length] = '\0';
  return stat(length ? target : ".", directory) == 0;
}

bool PathsCoincide(const char *first, const char *second) {
  struct stat a, b;
  if (stat(first, &a) == 0 && stat(second, &b) == 0) return S_ISREG(a.st_mode) && SameInode(&a, &b);
  char firstName[PATH_SIZE], secondName[PATH_SIZE];
  return Locate(first, &a, firstName) && Locate(second, &b, secondName) && SameInode(&a, &b) &&
         strcmp(firstName, secondName) == 0;
}
