/* Parallel HDF5 files. Every function is collective, returns the same code on all ranks, and keeps HDF5 from printing.
 * A `name` is a path from the root of the file, such as "mesh/cells/region"; missing groups are created. Messages leave
 * out the file's path, except those of Hdf5Open and Hdf5Create. */
#ifndef LACUNA_IO_HDF5_H
#define LACUNA_IO_HDF5_H

#include "base/exchange.h"
#include "io/output_file.h"

#include <hdf5.h>

/* Declare as SCOPED_BY(Hdf5Close) Hdf5File file = {0}; */
typedef struct {
  MPI_Comm comm;
  hid_t id;
  hsize_t size; /* in bytes, of a file that is being read */
  OutputFile output;
  int folder; /* a descriptor of the output's folder, if positive */
  bool silenced;
  H5E_auto2_t printer; /* the caller's handler of HDF5's errors, put back on closing */
  void *printerData;
} Hdf5File;

/* In memory: double, PetscInt, int, char. In the file: 64-bit real, 64-bit integer, 32-bit integer, unsigned byte. */
typedef enum { HDF5_REAL, HDF5_INDEX, HDF5_INT, HDF5_BYTE } Hdf5Type;

PetscErrorCode Hdf5Open(MPI_Comm comm, const char *path, Hdf5File *file);
/* Writes under a temporary name. Hdf5Commit closes the file and, if `code` is 0 on all ranks, gives it its own. */
PetscErrorCode Hdf5Create(MPI_Comm comm, const char *path, Hdf5File *file);
PetscErrorCode Hdf5Commit(Hdf5File *file, PetscErrorCode code);
/* Also removes a file that was not committed. */
void Hdf5Close(Hdf5File *file);

bool Hdf5Has(const Hdf5File *file, const char *name);

/* The attributes "format" and "version" of a group ("/" for the root). Reading refuses another format, and a version
 * above `newest`. */
PetscErrorCode Hdf5WriteVersion(const Hdf5File *file, const char *group, const char *format, int version);
PetscErrorCode Hdf5ReadVersion(const Hdf5File *file, const char *group, const char *format, int newest, int *version);

/* UTF-8 text and lists of it, the same on all ranks. The caller gives *text, and each of *texts and then the list, to
 * PetscFree. */
PetscErrorCode Hdf5WriteText(const Hdf5File *file, const char *name, const char *text);
PetscErrorCode Hdf5ReadText(const Hdf5File *file, const char *name, char **text);
PetscErrorCode Hdf5WriteTexts(const Hdf5File *file, const char *name, int count, char *const texts[]);
PetscErrorCode Hdf5ReadTexts(const Hdf5File *file, const char *name, int *count, char ***texts);

/* A table has rows of `width` values, and one dimension if that is 1. */
typedef struct {
  const char *name;
  Hdf5Type type;
  int width;
} Hdf5Table;

/* The number of rows. Refuses a table that is missing, has another shape, or claims more than the file holds. */
PetscErrorCode Hdf5CountRows(const Hdf5File *file, Hdf5Table table, PetscInt *count);
/* Each rank's rows follow those of the rank before. */
PetscErrorCode Hdf5WriteInOrder(const Hdf5File *file, Hdf5Table table, PetscInt count, const void *rows);
/* Reads any range on each rank. The caller gives *rows to PetscFree. */
PetscErrorCode Hdf5ReadRange(const Hdf5File *file, Hdf5Table table, PetscInt first, PetscInt count, void *rows);

/* Row ids[k] of `globalCount` is rows[k]. Several ranks may write the same row, and read it. */
PetscErrorCode Hdf5WriteById(const Hdf5File *file, Hdf5Table table, PetscInt globalCount, PetscInt count,
                             const PetscInt ids[], const void *rows);
PetscErrorCode Hdf5ReadById(const Hdf5File *file, Hdf5Table table, PetscInt globalCount, PetscInt count,
                            const PetscInt ids[], void *rows);

/* The same for lists of any length, each a whole number of the table's rows. The table holds them end to end, and
 * NAME_starts the globalCount + 1 offsets into it. */
PetscErrorCode Hdf5WriteLists(const Hdf5File *file, Hdf5Table table, PetscInt globalCount, const PetscInt ids[],
                              const Rows *lists);
PetscErrorCode Hdf5ReadLists(const Hdf5File *file, Hdf5Table table, PetscInt globalCount, PetscInt count,
                             const PetscInt ids[], Rows *lists);

#endif
