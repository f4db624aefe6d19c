/* A mesh as the group /mesh of an HDF5 file, alone or beside a result. docs/hdf5-mesh.md gives the layout. */
#ifndef LACUNA_IO_HDF5_MESH_H
#define LACUNA_IO_HDF5_MESH_H

#include "io/hdf5.h"
#include "mesh/mesh.h"

/* Collective. */
PetscErrorCode Hdf5MeshWriteGroup(const Hdf5File *file, LacunaMesh mesh);

/* Collective. Fills a newly created mesh, validates it and finishes it. Ids, the direction of each edge and the order
 * of each cell's sides are as they were written; each rank gets a slice of the cells. */
PetscErrorCode Hdf5MeshReadGroup(const Hdf5File *file, LacunaMesh mesh);

#endif
