/* Opening, creating and closing. Files are written through MPI-IO. For reading, each rank opens the file by itself, so
 * that damage which only one rank meets cannot leave the others waiting inside HDF5. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* for fallocate */
#endif
#include "io/hdf5_object.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

/* In bytes. A dataset's header and link take about 350; HDF5 sets aside blocks of 2048 for them, and as much again for
 * each large group. */
enum { ROOM_FOR_HEADER = 512, ROOM_TO_SPARE = 16384 };
enum { BEST_COMPRESSION = 1100, LONGEST_MPI_PATH = 200 };

static void Silence(MPI_Comm comm, Hdf5File *file) {
  file->comm = comm;
  file->silenced = H5Eget_auto2(H5E_DEFAULT, &file->printer, &file->printerData) >= 0;
  (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
}

/* Locks fail on many cluster file systems, and add nothing: a file gets its name only once it is complete. */
static hid_t AccessWithoutLocks(void) {
  const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
  (void)H5Pset_file_locking(access, false, true);
#endif
  return access;
}

static bool IsHdf5(const char *path, hid_t properties) {
#if H5_VERSION_GE(1, 12, 0)
  return H5Fis_accessible(path, properties) > 0;
#else
  (void)properties;
  return H5Fis_hdf5(path) > 0;
#endif
}

static PetscErrorCode OpenOnRank(const char *path, Hdf5File *file) {
  struct stat status;
  REQUIRE(stat(path, &status) == 0 && access(path, R_OK) == 0, "%s: cannot be read: %s", path, strerror(errno));
  REQUIRE(S_ISREG(status.st_mode), "%s: expected an HDF5 file, but this is not a regular file", path);
  SCOPED_HID const hid_t properties = AccessWithoutLocks();
  REQUIRE(IsHdf5(path, properties), "%s: this is not an HDF5 file, or its start is damaged or truncated", path);
  file->id = H5Fopen(path, H5F_ACC_RDONLY, properties);
  file->size = (hsize_t)status.st_size;
  REQUIRE(file->id > 0, "%s: this HDF5 file of %lld bytes is truncated or damaged, or needs a newer HDF5 library", path,
          (long long)status.st_size);
  return 0;
}

/* HDF5 leaks when it meets damaged metadata, and complains of that at exit unless its printing is off. */
static bool exitIsQuiet;

static PetscErrorCode SilenceForGood(void) {
  exitIsQuiet = false;
  (void)H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
  return 0;
}

PetscErrorCode Hdf5Open(MPI_Comm comm, const char *path, Hdf5File *file) {
  if (!exitIsQuiet) exitIsQuiet = PetscRegisterFinalize(SilenceForGood) == 0;
  Silence(comm, file);
  return ErrorAgree(comm, OpenOnRank(path, file));
}

/* HDF5 cannot close a file after a failed write, and MPI-IO may not report one, so a full disk must be met first. */
static PetscErrorCode Reserve(const Hdf5File *file, hsize_t more) {
  int rank, cause = 0;
  PetscCallMPI(MPI_Comm_rank(file->comm, &rank));
#if defined(__linux__)
  const int descriptor = rank == 0 ? open(file->output.temporary, O_WRONLY) : -1;
  if (descriptor >= 0 && fallocate(descriptor, 0, lseek(descriptor, 0, SEEK_END), (off_t)more) != 0) cause = errno;
  if (descriptor >= 0) (void)close(descriptor);
#endif
  const bool full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
  return ErrorAgree(file->comm, full ? ErrorRaise(PETSC_ERR_FILE_WRITE, "cannot be written: %s", strerror(cause)) : 0);
}

PetscErrorCode Hdf5AgreeWritten(const Hdf5File *file, const char *name, bool written) {
  return ErrorAgree(file->comm, written ? 0 : ErrorRaise(PETSC_ERR_FILE_WRITE, "HDF5 could not write %s", name));
}

/* Open MPI's MPI_File_open overruns a buffer of 256 bytes, and ROMIO takes what precedes a colon for a kind of file
 * system. So a folder that is deep or has a colon is named by its descriptor instead. */
static void NameForMpi(Hdf5File *file, char path[PETSC_MAX_PATH_LEN]) {
  const char *whole = file->output.temporary, *name = strrchr(whole, '/');
  (void)snprintf(path, PETSC_MAX_PATH_LEN, "%s", whole);
  if (!name || (strlen(whole) <= LONGEST_MPI_PATH && !strchr(whole, ':')) || access("/proc/self/fd", X_OK) != 0) return;
  path[name - whole] = '\0';
  file->folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  path[name - whole] = '/';
  if (file->folder > 0) (void)snprintf(path, PETSC_MAX_PATH_LEN, "/proc/self/fd/%d%s", file->folder, name);
}

PetscErrorCode Hdf5Create(MPI_Comm comm, const char *path, Hdf5File *file) {
  int size;
  Silence(comm, file);
  PetscCallMPI(MPI_Comm_size(comm, &size));
  PetscCall(OutputFileBegin(comm, path, &file->output));
  PetscCall(ErrorLocate(Reserve(file, ROOM_TO_SPARE), "%s", path));
  SCOPED_HID const hid_t access = AccessWithoutLocks();
  SCOPED_HID const hid_t creation = H5Pcreate(H5P_FILE_CREATE);
  (void)H5Pset_obj_track_times(creation, false);
  /* The 1.8 format has checksums on its metadata, without which damage can crash the library. */
  (void)H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18);
  char mpiPath[PETSC_MAX_PATH_LEN];
  NameForMpi(file, mpiPath);
  if (size == 1 || H5Pset_fapl_mpio(access, comm, MPI_INFO_NULL) >= 0)
    file->id = H5Fcreate(mpiPath, H5F_ACC_TRUNC, creation, access);
  PetscCall(ErrorLocate(Hdf5AgreeWritten(file, "a new file", file->id > 0), "%s", path));
  return ErrorLocate(Reserve(file, ROOM_TO_SPARE), "%s", path);
}

/* Gives back what Reserve took beyond the end. The MPI-IO driver, which cannot tell the size, does so itself. */
static bool Trim(const Hdf5File *file, hsize_t size) {
  struct stat status;
  if (!file->output.pending || stat(file->output.temporary, &status) != 0 || (hsize_t)status.st_size <= size)
    return true;
  return truncate(file->output.temporary, (off_t)size) == 0;
}

PetscErrorCode Hdf5Commit(Hdf5File *file, PetscErrorCode code) {
  hsize_t size = 0;
  const bool flushed = H5Fflush(file->id, H5F_SCOPE_LOCAL) >= 0; /* which settles the size */
  const bool measured = H5Fget_filesize(file->id, &size) >= 0, closed = H5Fclose(file->id) >= 0 && flushed;
  file->id = 0;
  PetscCallMPI(MPI_Barrier(file->comm));
  if (!code && (!closed || (measured && !Trim(file, size))))
    code = ErrorRaise(PETSC_ERR_FILE_WRITE, "%s: HDF5 could not finish the file; is the disk full?", file->output.path);
  return OutputFileEnd(file->comm, code, &file->output);
}

void Hdf5Close(Hdf5File *file) {
  if (file->id > 0) (void)H5Fclose(file->id);
  if (file->folder > 0) (void)close(file->folder);
  OutputFileDiscard(&file->output);
  if (file->silenced) (void)H5Eset_auto2(H5E_DEFAULT, file->printer, file->printerData);
  file->id = file->folder = 0;
  file->silenced = false;
}

bool Hdf5Has(const Hdf5File *file, const char *name) {
  int present = H5Lexists(file->id, name, H5P_DEFAULT) > 0;
  return MPI_Allreduce(MPI_IN_PLACE, &present, 1, MPI_INT, MPI_MAX, file->comm) == MPI_SUCCESS && present;
}

PetscErrorCode Hdf5CreateDataset(const Hdf5File *file, const char *name, hid_t type, hid_t space, hid_t *dataset) {
  PetscCall(Reserve(file, (hsize_t)H5Sget_simple_extent_npoints(space) * H5Tget_size(type) + ROOM_FOR_HEADER));
  SCOPED_HID const hid_t link = H5Pcreate(H5P_LINK_CREATE);
  SCOPED_HID const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
  const bool ready = H5Pset_create_intermediate_group(link, 1) >= 0 && H5Pset_obj_track_times(creation, false) >= 0 &&
                     H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY) >= 0 &&
                     H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER) >= 0;
  *dataset = H5Dcreate2(file->id, name, type, space, link, creation, H5P_DEFAULT);
  return Hdf5AgreeWritten(file, name, ready && *dataset > 0);
}

PetscErrorCode Hdf5OpenDataset(const Hdf5File *file, const char *name, hid_t *dataset) {
  *dataset = H5Dopen2(file->id, name, H5P_DEFAULT);
  REQUIRE(*dataset > 0, DAMAGED "it has no readable dataset %s", name);
  SCOPED_HID const hid_t space = H5Dget_space(*dataset);
  SCOPED_HID const hid_t type = H5Dget_type(*dataset);
  SCOPED_HID const hid_t creation = H5Dget_create_plist(*dataset);
  hsize_t shape[H5S_MAX_RANK];
  const int dimensions = H5Sget_simple_extent_dims(space, shape, NULL);
  REQUIRE(dimensions >= 0 && type > 0 && H5Pget_external_count(creation) == 0 && H5Pget_layout(creation) != H5D_VIRTUAL,
          DAMAGED "%s is unreadable, or is stored in other files", name);
  double claimed = (double)H5Tget_size(type);
  for (int k = 0; k < dimensions; k++) claimed *= (double)shape[k];
  const double held = fmin((double)H5Dget_storage_size(*dataset), (double)file->size);
  REQUIRE(claimed <= held * (H5Pget_nfilters(creation) > 0 ? BEST_COMPRESSION : 1),
          DAMAGED "%s claims %.0f bytes, but holds %.0f", name, claimed, held);
  return 0;
}
