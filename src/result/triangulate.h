/* Constrained Delaunay triangulation, by GTS. */
#ifndef LACUNA_RESULT_TRIANGULATE_H
#define LACUNA_RESULT_TRIANGULATE_H

#include "result/outline.h"

/* Counter-clockwise. */
typedef struct {
  PetscInt64 corners[3];
} Triangle;

typedef LIST_OF(Triangle) TriangleList;

/* Appends triangles that fill an outline that is not tangled. `points` are its corners, then any inner points; the
 * triangles number them from `firstIndex`. */
PetscErrorCode Triangulate(const CellPolygon *outline, size_t count, const Point points[], PetscInt64 firstIndex,
                           TriangleList *triangles);

#endif
