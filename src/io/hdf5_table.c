/* Tables. Each rank reads or writes one contiguous slice; rows reach their slices by messages. */
#include "io/hdf5_object.h"

static hid_t MemoryType(Hdf5Type type) {
  const hid_t types[] = {H5T_NATIVE_DOUBLE, sizeof(PetscInt) == 8 ? H5T_NATIVE_INT64 : H5T_NATIVE_INT32, H5T_NATIVE_INT,
                         H5T_NATIVE_UCHAR};
  return types[type];
}

static hid_t FileType(Hdf5Type type) {
  const hid_t types[] = {H5T_IEEE_F64LE, H5T_STD_I64LE, H5T_STD_I32LE, H5T_STD_U8LE};
  return types[type];
}

static size_t RowSize(Hdf5Table table) {
  return H5Tget_size(MemoryType(table.type)) * (size_t)table.width;
}

static hid_t SpaceOfRows(Hdf5Table table, PetscInt64 count) {
  return H5Screate_simple(table.width == 1 ? 1 : 2, (hsize_t[]){(hsize_t)count, (hsize_t)table.width}, NULL);
}

static bool SelectRows(hid_t space, Hdf5Table table, PetscInt64 first, PetscInt count) {
  if (count == 0) return H5Sselect_none(space) >= 0;
  return H5Sselect_hyperslab(space, H5S_SELECT_SET, (hsize_t[]){(hsize_t)first, 0}, NULL,
                             (hsize_t[]){(hsize_t)count, (hsize_t)table.width}, NULL) >= 0;
}

static PetscErrorCode OpenTable(const Hdf5File *file, Hdf5Table table, hid_t *dataset, PetscInt *count) {
  PetscCall(Hdf5OpenDataset(file, table.name, dataset));
  SCOPED_HID const hid_t space = H5Dget_space(*dataset);
  SCOPED_HID const hid_t type = H5Dget_type(*dataset);
  hsize_t shape[H5S_MAX_RANK] = {0, 1};
  const int dimensions = H5Sget_simple_extent_dims(space, shape, NULL);
  const bool real = table.type == HDF5_REAL;
  REQUIRE(dimensions == (table.width == 1 ? 1 : 2) && shape[1] == (hsize_t)table.width &&
              H5Tget_class(type) == (real ? H5T_FLOAT : H5T_INTEGER) && H5Tget_size(type) <= 8,
          DAMAGED "%s should have %d %s in each row", table.name, table.width, real ? "reals" : "integers");
  REQUIRE(shape[0] < (hsize_t)PETSC_MAX_INT,
          "%s has %llu rows, too many for 32-bit indices; build against a PETSc configured --with-64-bit-indices",
          table.name, (unsigned long long)shape[0]);
  *count = (PetscInt)shape[0];
  return 0;
}

PetscErrorCode Hdf5CountRows(const Hdf5File *file, Hdf5Table table, PetscInt *count) {
  SCOPED_HID hid_t dataset = 0;
  return ErrorAgree(file->comm, OpenTable(file, table, &dataset, count));
}

static PetscErrorCode RequireRows(const Hdf5File *file, Hdf5Table table, PetscInt64 expected) {
  PetscInt count = 0;
  PetscCall(Hdf5CountRows(file, table, &count));
  REQUIRE(count == expected, DAMAGED "%s has %" PetscInt_FMT " rows, not %lld", table.name, count, (long long)expected);
  return 0;
}

static PetscErrorCode ReadOnRank(const Hdf5File *file, Hdf5Table table, PetscInt first, PetscInt count, char **rows) {
  SCOPED_HID hid_t dataset = 0;
  PetscInt total = 0;
  PetscCall(OpenTable(file, table, &dataset, &total));
  REQUIRE(first >= 0 && count >= 0 && count <= total - first, DAMAGED "%s has too few rows, %" PetscInt_FMT, table.name,
          total);
  PetscCall(PetscCalloc1((size_t)count * RowSize(table) + 1, rows));
  SCOPED_HID const hid_t stored = H5Dget_space(dataset);
  SCOPED_HID const hid_t memory = SpaceOfRows(table, count);
  REQUIRE(count == 0 || (SelectRows(stored, table, first, count) &&
                         H5Dread(dataset, MemoryType(table.type), memory, stored, H5P_DEFAULT, *rows) >= 0),
          DAMAGED "%s cannot be read", table.name);
  return 0;
}

static void HandOver(char **block, void *address) {
  memcpy(address, block, sizeof *block);
  *block = NULL;
}

PetscErrorCode Hdf5ReadRange(const Hdf5File *file, Hdf5Table table, PetscInt first, PetscInt count, void *rows) {
  SCOPED char *read = NULL;
  PetscCall(ErrorAgree(file->comm, ReadOnRank(file, table, first, count, &read)));
  HandOver(&read, rows);
  return 0;
}

static PetscErrorCode PlaceInOrder(MPI_Comm comm, PetscInt64 count, PetscInt64 *first, PetscInt64 *total) {
  PetscCallMPI(MPI_Scan(&count, first, 1, MPIU_INT64, MPI_SUM, comm));
  PetscCallMPI(MPI_Allreduce(&count, total, 1, MPIU_INT64, MPI_SUM, comm));
  *first -= count;
  return 0;
}

PetscErrorCode Hdf5WriteInOrder(const Hdf5File *file, Hdf5Table table, PetscInt count, const void *rows) {
  PetscInt64 first, total;
  PetscCall(PlaceInOrder(file->comm, count, &first, &total));
  SCOPED_HID const hid_t stored = SpaceOfRows(table, total);
  SCOPED_HID const hid_t memory = SpaceOfRows(table, count);
  SCOPED_HID hid_t dataset = 0;
  PetscCall(Hdf5CreateDataset(file, table.name, FileType(table.type), stored, &dataset));
  /* The slices are large and contiguous, which independent transfers handle best. */
  const bool written =
      count == 0 || (SelectRows(stored, table, first, count) &&
                     H5Dwrite(dataset, MemoryType(table.type), memory, stored, H5P_DEFAULT, rows) >= 0);
  return Hdf5AgreeWritten(file, table.name, written);
}

static bool HasOneRank(const Hdf5File *file) {
  int size = 0;
  return MPI_Comm_size(file->comm, &size) == MPI_SUCCESS && size == 1;
}

PetscErrorCode Hdf5WriteById(const Hdf5File *file, Hdf5Table table, PetscInt globalCount, PetscInt count,
                             const PetscInt ids[], const void *rows) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscInt *places = NULL;
  SCOPED char *received = NULL;
  SCOPED char *ordered = NULL;
  const size_t size = RowSize(table);
  Slice slice;
  PetscCall(SliceOfRank(file->comm, globalCount, &slice));
  PetscCall(PetscCalloc1((size_t)slice.count * size + 1, &ordered));
  if (!HasOneRank(file)) {
    PetscCall(RouteToSlices(file->comm, globalCount, count, ids, &route, &places));
    PetscCall(PetscMalloc((size_t)route.receivedCount * size + 1, &received));
    PetscCall(RouteSend(&route, size, rows, received));
    count = route.receivedCount, ids = places, rows = received;
  }
  for (PetscInt k = 0; k < count; k++)
    memcpy(ordered + (size_t)ids[k] * size, (const char *)rows + (size_t)k * size, size);
  return Hdf5WriteInOrder(file, table, slice.count, ordered);
}

static PetscErrorCode CheckIds(Hdf5Table table, PetscInt globalCount, PetscInt count, const PetscInt ids[]) {
  for (PetscInt k = 0; k < count; k++)
    REQUIRE(ids[k] >= 0 && ids[k] < globalCount,
            DAMAGED "it refers to row %" PetscInt_FMT " of %s, which has %" PetscInt_FMT, ids[k], table.name,
            globalCount);
  return 0;
}

static void PickRows(size_t size, const char *rows, PetscInt count, const PetscInt picks[], char *picked) {
  for (PetscInt k = 0; k < count; k++) memcpy(picked + (size_t)k * size, rows + (size_t)picks[k] * size, size);
}

PetscErrorCode Hdf5ReadById(const Hdf5File *file, Hdf5Table table, PetscInt globalCount, PetscInt count,
                            const PetscInt ids[], void *rows) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscInt *places = NULL;
  SCOPED char *ordered = NULL;
  SCOPED char *answers = NULL;
  SCOPED char *fetched = NULL;
  const size_t size = RowSize(table);
  Slice slice;
  PetscCall(RequireRows(file, table, globalCount));
  PetscCall(ErrorAgree(file->comm, CheckIds(table, globalCount, count, ids)));
  PetscCall(SliceOfRank(file->comm, globalCount, &slice));
  PetscCall(Hdf5ReadRange(file, table, slice.first, slice.count, &ordered));
  PetscCall(PetscMalloc((size_t)count * size + 1, &fetched));
  if (HasOneRank(file)) {
    PickRows(size, ordered, count, ids, fetched);
  } else {
    PetscCall(RouteToSlices(file->comm, globalCount, count, ids, &route, &places));
    PetscCall(PetscMalloc((size_t)route.receivedCount * size + 1, &answers));
    PickRows(size, ordered, route.receivedCount, places, answers);
    PetscCall(RouteAnswer(&route, size, answers, fetched));
  }
  HandOver(&fetched, rows);
  return 0;
}

enum { NAME_SIZE = 256 };

static Hdf5Table StartsOf(Hdf5Table table, char name[NAME_SIZE]) {
  (void)snprintf(name, NAME_SIZE, "%s_starts", table.name);
  return (Hdf5Table){name, HDF5_INDEX, 1};
}

PetscErrorCode Hdf5WriteLists(const Hdf5File *file, Hdf5Table table, PetscInt globalCount, const PetscInt ids[],
                              const Rows *lists) {
  SCOPED_BY(RowsDestroy) Rows ordered = {0};
  SCOPED PetscInt *sliceIds = NULL;
  SCOPED PetscInt *starts = NULL;
  Slice slice = {0};
  PetscCall(SliceListIds(file->comm, globalCount, &slice, &sliceIds));
  PetscCall(ExchangeRows(file->comm, globalCount, ids, lists, slice.count, sliceIds, &ordered));
  const size_t size = RowSize(table);
  const PetscInt64 rowCount = (PetscInt64)(ordered.starts[slice.count] / size);
  PetscInt64 first, total;
  PetscCall(PlaceInOrder(file->comm, rowCount, &first, &total));
  REQUIRE(
      total < PETSC_MAX_INT,
      "%s would have %lld rows, too many for 32-bit indices; build against a PETSc configured --with-64-bit-indices",
      table.name, (long long)total);
  PetscCall(PetscMalloc1(slice.count + 1, &starts));
  for (PetscInt k = 0; k <= slice.count; k++) starts[k] = (PetscInt)(first + (PetscInt64)(ordered.starts[k] / size));
  int rank;
  char name[NAME_SIZE];
  PetscCallMPI(MPI_Comm_rank(file->comm, &rank));
  PetscCall(Hdf5WriteInOrder(file, StartsOf(table, name), slice.count + (rank == 0), starts + (rank > 0)));
  return Hdf5WriteInOrder(file, table, (PetscInt)rowCount, ordered.bytes);
}

static PetscErrorCode CheckStarts(const char *name, PetscInt count, const PetscInt starts[]) {
  for (PetscInt k = 0; k <= count; k++)
    REQUIRE(starts[k] >= (k ? starts[k - 1] : 0), DAMAGED "the offsets in %s do not ascend from 0", name);
  return 0;
}

PetscErrorCode Hdf5ReadLists(const Hdf5File *file, Hdf5Table table, PetscInt globalCount, PetscInt count,
                             const PetscInt ids[], Rows *lists) {
  SCOPED_BY(RowsDestroy) Rows ordered = {0};
  SCOPED PetscInt *sliceIds = NULL;
  SCOPED PetscInt *starts = NULL;
  char name[NAME_SIZE];
  Slice slice = {0};
  PetscCall(RequireRows(file, StartsOf(table, name), (PetscInt64)globalCount + 1));
  PetscCall(ErrorAgree(file->comm, CheckIds(table, globalCount, count, ids)));
  PetscCall(SliceListIds(file->comm, globalCount, &slice, &sliceIds));
  PetscCall(Hdf5ReadRange(file, StartsOf(table, name), slice.first, slice.count + 1, &starts));
  PetscCall(ErrorAgree(file->comm, CheckStarts(name, slice.count, starts)));
  PetscCall(Hdf5ReadRange(file, table, starts[0], starts[slice.count] - starts[0], &ordered.bytes));
  ordered.count = slice.count;
  PetscCall(PetscMalloc1(slice.count + 1, &ordered.starts));
  const size_t size = RowSize(table);
  for (PetscInt k = 0; k <= slice.count; k++) ordered.starts[k] = (size_t)(starts[k] - starts[0]) * size;
  return ExchangeRows(file->comm, globalCount, sliceIds, &ordered, count, ids, lists);
}
