/* Triangles in a polygon. */
#ifndef LACUNA_RESULT_TRIANGULATE_H
#define LACUNA_RESULT_TRIANGULATE_H

#include "result/outline.h"

/* Counter-clockwise. */
typedef struct {
  PetscInt64 corners[3];
} Triangle;

typedef LIST_OF(Triangle) TriangleList;

/* Whether the outline is one loop, all of which can be seen from *hub, the mean of its corners. */
bool OutlineIsFan(const CellPolygon *outline, Point *hub);
/* Appends a triangle from each chord to the hub. The corners, and then the hub, are numbered from `firstIndex`. */
PetscErrorCode TriangulateFan(const CellPolygon *outline, PetscInt64 firstIndex, TriangleList *triangles);

/* The same for the band between an outline and its only hole, if it is plain enough; `done` tells. */
PetscErrorCode TriangulateRing(const CellPolygon *outline, PetscInt64 firstIndex, TriangleList *triangles, bool *done);

/* The outcome of Triangulate, many times faster, if the cell is such a band with few points; `done` tells. */
PetscErrorCode TriangulateByFlips(const CellPolygon *outline, size_t count, const Point points[], PetscInt64 firstIndex,
                                  TriangleList *triangles, bool *done);

/* A constrained Delaunay triangulation, by GTS. Appends triangles that fill an outline that is not tangled. `points`
 * are its corners, then any inner points; the triangles number them from `firstIndex`. */
PetscErrorCode Triangulate(const CellPolygon *outline, size_t count, const Point points[], PetscInt64 firstIndex,
                           TriangleList *triangles);

#endif
