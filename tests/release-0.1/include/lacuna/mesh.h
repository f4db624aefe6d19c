/* Meshes: read, generated or built in code. */
#ifndef LACUNA_MESH_H
#define LACUNA_MESH_H

#include <lacuna/base.h>

/* Collective. An empty mesh; fill it with LacunaMeshLoad, or with the Add functions and LacunaMeshSetUp. */
LACUNA_API PetscErrorCode LacunaMeshCreate(MPI_Comm comm, LacunaMesh *mesh);
LACUNA_API PetscErrorCode LacunaMeshDestroy(LacunaMesh *mesh);

/* Sets, before loading, an option of the command line by its name without the dash: periodic, discs, box,
 * radius_scale, size, radius, jitter, seed, fraction or gap. */
LACUNA_API PetscErrorCode LacunaMeshSet(LacunaMesh mesh, const char *name, const char *value);

/* Collective. `input` is a file, "pegboard" or "random". */
LACUNA_API PetscErrorCode LacunaMeshLoad(LacunaMesh mesh, const char *input);

/* Rank 0 describes the mesh; calls on other ranks are ignored, and if one fails, so does LacunaMeshSetUp on all ranks.
 * Vertices, edges and cells are numbered from 0 in the order added. `ends` is NULL for a closed curve. `label` and
 * `region` may be NULL. The `values` of each `type` are:
 *
 *   "line"     none
 *   "arc"      the angle in degrees
 *   "circle"   x, y, radius
 *   "ellipse"  x, y, the two semi-axes, rotation in degrees
 *   "spline"   x, y of each point
 *   "bezier"   x, y of each inner control point */
LACUNA_API PetscErrorCode LacunaMeshAddVertex(LacunaMesh mesh, double x, double y);
LACUNA_API PetscErrorCode LacunaMeshAddEdge(LacunaMesh mesh, const char *type, const PetscInt ends[2],
                                            PetscInt valueCount, const double values[], const char *label);
LACUNA_API PetscErrorCode LacunaMeshAddParametricEdge(LacunaMesh mesh, const PetscInt ends[2], const char *x,
                                                      const char *y, const char *label);
LACUNA_API PetscErrorCode LacunaMeshAddCell(LacunaMesh mesh, PetscInt edgeCount, const PetscInt edges[],
                                            const char *region);
/* Collective. Finds the loops and validates the mesh. */
LACUNA_API PetscErrorCode LacunaMeshSetUp(LacunaMesh mesh);

/* Collective. Writes .json or .h5. */
LACUNA_API PetscErrorCode LacunaMeshSave(LacunaMesh mesh, const char *path);

/* Collective. A JSON object, whose text the mesh owns:
 *   "cells", "edges", "vertices", "area"
 *   "box"       [x0, y0, x1, y1]
 *   "periodic"  [in x, in y], as booleans
 *   "labels"    {name: {"edges", "length"}}
 *   "regions"   {name: {"cells", "area"}}
 *   "worst"     {measure: {"value", "cell", "x", "y"}}, without the measures that no cell has: "smallest_angle" and
 *               "largest_angle" in degrees, "shortest_edge" and "narrowest_gap" as fractions of the cell's size.
 *               Cells are counted from 0. */
LACUNA_API PetscErrorCode LacunaMeshGetSummary(LacunaMesh mesh, const char **json);

#endif
