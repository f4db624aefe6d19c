/* Versions and text. Strings have a fixed length, as parallel HDF5 cannot write others. */
#include "io/hdf5_object.h"

static hid_t StringType(size_t size) {
  const hid_t type = H5Tcopy(H5T_C_S1);
  (void)H5Tset_size(type, size);
  (void)H5Tset_cset(type, H5T_CSET_UTF8);
  return type;
}

static bool WriteAttribute(hid_t group, const char *name, hid_t fileType, hid_t type, const void *value) {
  SCOPED_HID const hid_t space = H5Screate(H5S_SCALAR);
  SCOPED_HID const hid_t attribute = H5Acreate2(group, name, fileType, space, H5P_DEFAULT, H5P_DEFAULT);
  return H5Awrite(attribute, type, value) >= 0;
}

PetscErrorCode Hdf5WriteVersion(const Hdf5File *file, const char *group, const char *format, int version) {
  const bool exists = strcmp(group, "/") == 0 || H5Lexists(file->id, group, H5P_DEFAULT) > 0;
  SCOPED_HID const hid_t id = exists ? H5Gopen2(file->id, group, H5P_DEFAULT)
                                     : H5Gcreate2(file->id, group, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  SCOPED_HID const hid_t type = StringType(strlen(format) + 1);
  const bool named = WriteAttribute(id, "format", type, type, format);
  const bool numbered = WriteAttribute(id, "version", H5T_STD_I32LE, H5T_NATIVE_INT, &version);
  return Hdf5AgreeWritten(file, "the version", named && numbered);
}

/* The type in memory of a string in the file, with room for a terminator; negative if it is no fixed-length string. */
static hid_t TypeToRead(hid_t stored, size_t size) {
  if (H5Tget_class(stored) != H5T_STRING || H5Tis_variable_str(stored) != 0) return H5I_INVALID_HID;
  const hid_t type = StringType(size);
  (void)H5Tset_cset(type, H5Tget_cset(stored));
  return type;
}

/* Reads an int if `textSize` is 0. */
static bool ReadAttribute(const Hdf5File *file, const char *group, const char *name, size_t textSize, void *value) {
  SCOPED_HID const hid_t attribute = H5Aopen_by_name(file->id, group, name, H5P_DEFAULT, H5P_DEFAULT);
  SCOPED_HID const hid_t space = H5Aget_space(attribute);
  SCOPED_HID const hid_t stored = H5Aget_type(attribute);
  SCOPED_HID const hid_t type = textSize ? TypeToRead(stored, textSize) : H5Tcopy(H5T_NATIVE_INT);
  return H5Sget_simple_extent_npoints(space) == 1 && H5Aread(attribute, type, value) >= 0;
}

static PetscErrorCode ReadVersion(const Hdf5File *file, const char *group, const char *format, int newest,
                                  int *version) {
  char found[64] = "";
  REQUIRE(ReadAttribute(file, group, "format", sizeof found, found),
          "expected the format \"%s\", but the HDF5 group %s is missing or has no such attribute", format, group);
  REQUIRE(strcmp(found, format) == 0, "expected the format \"%s\", but found \"%s\"", format, found);
  REQUIRE(ReadAttribute(file, group, "version", 0, version) && *version > 0, DAMAGED "%s has no valid version", group);
  REQUIRE(*version <= newest, "this is version %d of the format \"%s\", and needs a newer Lacuna; %s reads up to %d",
          *version, format, LacunaVersion(), newest);
  return 0;
}

PetscErrorCode Hdf5ReadVersion(const Hdf5File *file, const char *group, const char *format, int newest, int *version) {
  return ErrorAgree(file->comm, ReadVersion(file, group, format, newest, version));
}

static PetscErrorCode WriteStrings(const Hdf5File *file, const char *name, hid_t space, size_t size,
                                   const char *bytes) {
  int rank;
  PetscCallMPI(MPI_Comm_rank(file->comm, &rank));
  SCOPED_HID const hid_t type = StringType(size);
  SCOPED_HID hid_t dataset = 0;
  PetscCall(Hdf5CreateDataset(file, name, type, space, &dataset));
  const bool idle = rank > 0 || H5Sget_simple_extent_npoints(space) == 0;
  return Hdf5AgreeWritten(file, name, idle || H5Dwrite(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes) >= 0);
}

PetscErrorCode Hdf5WriteText(const Hdf5File *file, const char *name, const char *text) {
  /* Rank 0's text counts: ranks that disagreed on the size would corrupt the file. */
  unsigned long size = strlen(text) + 1;
  PetscCallMPI(MPI_Bcast(&size, 1, MPI_UNSIGNED_LONG, 0, file->comm));
  SCOPED_HID const hid_t space = H5Screate(H5S_SCALAR);
  return WriteStrings(file, name, space, size, text);
}

PetscErrorCode Hdf5WriteTexts(const Hdf5File *file, const char *name, int count, char *const texts[]) {
  size_t size = 1;
  for (int k = 0; k < count; k++) size = PetscMax(size, strlen(texts[k]) + 1);
  SCOPED char *bytes = NULL;
  PetscCall(PetscCalloc1((size_t)count * size + 1, &bytes));
  for (int k = 0; k < count; k++) memcpy(bytes + (size_t)k * size, texts[k], strlen(texts[k]) + 1);
  SCOPED_HID const hid_t space = H5Screate_simple(1, &(hsize_t){(hsize_t)count}, NULL);
  return WriteStrings(file, name, space, size, bytes);
}

/* String k starts at (*bytes)[k * *size]. */
static PetscErrorCode ReadStrings(const Hdf5File *file, const char *name, bool single, int *count, size_t *size,
                                  char **bytes) {
  SCOPED_HID hid_t dataset = 0;
  PetscCall(Hdf5OpenDataset(file, name, &dataset));
  SCOPED_HID const hid_t space = H5Dget_space(dataset);
  SCOPED_HID const hid_t stored = H5Dget_type(dataset);
  const hssize_t total = H5Sget_simple_extent_npoints(space);
  REQUIRE(single ? total == 1 : total >= 0 && total < INT32_MAX, DAMAGED "%s has %lld strings", name, (long long)total);
  *count = (int)total;
  *size = H5Tget_size(stored) + 1;
  SCOPED_HID const hid_t type = TypeToRead(stored, *size);
  PetscCall(PetscCalloc1((size_t)total * *size + 1, bytes));
  REQUIRE(total == 0 || H5Dread(dataset, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, *bytes) >= 0,
          DAMAGED "%s does not hold strings of fixed length", name);
  return 0;
}

PetscErrorCode Hdf5ReadText(const Hdf5File *file, const char *name, char **text) {
  SCOPED char *bytes = NULL;
  int count;
  size_t size;
  PetscCall(ErrorAgree(file->comm, ReadStrings(file, name, true, &count, &size, &bytes)));
  return PetscStrallocpy(bytes, text);
}

PetscErrorCode Hdf5ReadTexts(const Hdf5File *file, const char *name, int *count, char ***texts) {
  SCOPED char *bytes = NULL;
  int found = 0;
  size_t size = 0;
  PetscCall(ErrorAgree(file->comm, ReadStrings(file, name, false, &found, &size, &bytes)));
  PetscCall(PetscCalloc1(found + 1, texts));
  *count = found;
  for (int k = 0; k < found; k++) PetscCall(PetscStrallocpy(bytes + (size_t)k * size, &(*texts)[k]));
  return 0;
}
