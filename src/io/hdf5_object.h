/* What the files behind io/hdf5.h share. */
#ifndef LACUNA_IO_HDF5_OBJECT_H
#define LACUNA_IO_HDF5_OBJECT_H

#include "io/hdf5.h"

/* SCOPED_HID hid_t id = H5...; closes an identifier of any kind when it leaves scope. */
#define SCOPED_HID SCOPED_BY(Hdf5Release)
static inline void Hdf5Release(const hid_t *id) {
  if (*id > 0) (void)H5Idec_ref(*id);
}

#define DAMAGED "the file is damaged or was not written by Lacuna: "

/* Collective. Fails with a message about `name` unless `written` holds on all ranks. */
PetscErrorCode Hdf5AgreeWritten(const Hdf5File *file, const char *name, bool written);

/* Collective. Makes sure of the disk space first. */
PetscErrorCode Hdf5CreateDataset(const Hdf5File *file, const char *name, hid_t type, hid_t space, hid_t *dataset);

/* On one rank. Refuses a dataset that is missing, or whose shape claims more than the file holds. */
PetscErrorCode Hdf5OpenDataset(const Hdf5File *file, const char *name, hid_t *dataset);

#endif
