/* The layout that the reader and the writer of HDF5 meshes share. */
#ifndef LACUNA_IO_HDF5_MESH_LAYOUT_H
#define LACUNA_IO_HDF5_MESH_LAYOUT_H

#include "io/hdf5_mesh.h"
#include "io/mesh_version.h"

#define MESH_FORMAT "lacuna mesh"

/* A row of mesh/edges. */
typedef struct {
  PetscInt ends[2], type, label;
} StoredEdge;

/* A stored type is an index of this list. The second Bezier curve has weights. */
enum { STORED_TYPE_COUNT = 9, STORED_WEIGHTED = 7 };
static const CurveType storedTypes[STORED_TYPE_COUNT] = {CURVE_LINE,    CURVE_ARC,        CURVE_BEZIER,
                                                         CURVE_SPLINE,  CURVE_PARAMETRIC, CURVE_CIRCLE,
                                                         CURVE_ELLIPSE, CURVE_BEZIER,     CURVE_CHEBYSHEV};

static const struct {
  Hdf5Table vertices, edges, values, formulas, cellEdges, cellRegions, box, periodic, checksum;
} meshTables = {
    {"mesh/vertices", HDF5_REAL, 2},      {"mesh/edges", HDF5_INDEX, 4},      {"mesh/edge_values", HDF5_REAL, 1},
    {"mesh/edge_formulas", HDF5_BYTE, 1}, {"mesh/cell_edges", HDF5_INDEX, 1}, {"mesh/cell_regions", HDF5_INT, 1},
    {"mesh/box", HDF5_REAL, 1},           {"mesh/periodic", HDF5_INT, 1},     {"mesh/checksum", HDF5_INT, 1}};

/* Collective. Depends on all that is stored, and not on the partition. It is part of the format. */
PetscErrorCode Hdf5MeshChecksum(LacunaMesh mesh, int *checksum);

#endif
