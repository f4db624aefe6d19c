/* Checks on the cells that one rank holds. None is collective unless it says so. */
#ifndef LACUNA_MESH_VALIDATE_H
#define LACUNA_MESH_VALIDATE_H

#include "mesh/mesh.h"

#include <float.h>

/* Of one cell. The cutter counts several segments for each in 32 bits. */
enum { MOST_SIDES = 20000000 };

/* What a file calls each local entity. Where an array is NULL, messages give ids. */
typedef struct {
  PetscInt64 *vertices, *edges, *cells;
} FileNumbers;

typedef struct {
  LacunaMesh mesh;
  FileNumbers numbers;
} NumberedMesh;

/* Part of a message, which lives until the end of the statement: "edge 7", "(0.5, 1)". */
typedef struct {
  char text[160];
} Phrase;

Phrase SayPoint(Point point);
Phrase SayVertex(const NumberedMesh *numbered, PetscInt vertex);
Phrase SayEdge(const NumberedMesh *numbered, PetscInt edge);
Phrase SayCell(const NumberedMesh *numbered, PetscInt cell);

/* Distances below this are lost in the rounding of coordinates near `point`. */
static inline double RoundingAt(Point point) {
  return 4 * DBL_EPSILON * (fabs(creal(point)) + fabs(cimag(point)));
}

/* Puts each cell's sides, given in any order and direction, in the order of a Shape. */
PetscErrorCode MeshFindLoops(const NumberedMesh *numbered);

/* The angle inside the cell, from 0 to 2 pi, between a side and the one that follows it. */
double CornerAngle(const Curve curves[], Side side, Side next);

/* holds[k] is whether points[k] is inside the shape, or inside its one clockwise loop if that is a hole. Either answer
 * may be given on the boundary. */
PetscErrorCode ShapeHoldsPoints(const Shape *shape, bool isHole, int count, const Point points[], bool holds[]);

/* Each cell by itself: lengths, corners, crossings, holes. */
PetscErrorCode MeshCheckCells(const NumberedMesh *numbered);

/* No edge is in three cells, no cells overlap, and none are parted by a crack. Needs valid cells, and `boundary` or
 * `periodic` set on the edges that are in one cell only. */
PetscErrorCode MeshCheckNeighbours(const NumberedMesh *numbered);

/* Collective. MeshCheckNeighbours for a mesh that is spread over the ranks. */
PetscErrorCode MeshCheckAcrossRanks(LacunaMesh mesh, bool allowCracks);

#endif
