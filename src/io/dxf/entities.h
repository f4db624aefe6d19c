/* Drawing the entities of a DXF file that are curves. Messages have no place; the caller adds it. */
#ifndef LACUNA_IO_DXF_ENTITIES_H
#define LACUNA_IO_DXF_ENTITIES_H

#include "io/drawing/pen.h"
#include "io/dxf/placement.h"

/* Lengths that are measured in a plane tilted by this much, or across heights that differ by this share of the
 * drawing's size, change by less than 1e-8 in the xy plane. */
#define DXF_FLATNESS 1e-4

typedef struct {
  Pen pen;
  DxfPlacement block; /* from the entity's block to the world */
  DxfPlacement axes;  /* from the coordinates in which its points are given to the world */
  double lowest, highest;
  long splinesClosed; /* those whose flag said closed, and whose knots did not */
} DxfCanvas;

/* Sets the axes of an entity that is given in its block's coordinates. */
void DxfUseBlockAxes(DxfCanvas *canvas);
/* Sets those of one that is given in object coordinates, and refuses a plane that is tilted. */
PetscErrorCode DxfUseObjectAxes(DxfCanvas *canvas, DxfGroups entity, double elevation);
/* The world's x and y of a point. Its height is noted. */
Point DxfProject(DxfCanvas *canvas, DxfVector point);

/* Each takes the groups of an entity, with their numbers parsed. */
PetscErrorCode DxfDrawLine(DxfCanvas *canvas, DxfGroups entity);
PetscErrorCode DxfDrawCircle(DxfCanvas *canvas, DxfGroups entity);
PetscErrorCode DxfDrawArc(DxfCanvas *canvas, DxfGroups entity);
PetscErrorCode DxfDrawEllipse(DxfCanvas *canvas, DxfGroups entity);
PetscErrorCode DxfDrawLightPolyline(DxfCanvas *canvas, DxfGroups entity);
PetscErrorCode DxfDrawSpline(DxfCanvas *canvas, DxfGroups entity);
PetscErrorCode DxfDrawHatch(DxfCanvas *canvas, DxfGroups entity);

/* A polyline on its way. Start from {0}. */
typedef struct {
  bool started;
  double bulge; /* of the segment that leaves the last vertex */
} DxfPolyline;

/* Sets the axes for the VERTEX records that follow a POLYLINE. */
PetscErrorCode DxfBeginPolyline(DxfCanvas *canvas, DxfGroups entity, bool *inSpace);
PetscErrorCode DxfAddVertex(DxfCanvas *canvas, DxfGroups vertex, bool inSpace, DxfPolyline *polyline);
PetscErrorCode DxfClosePolyline(DxfCanvas *canvas, const DxfPolyline *polyline);

/* The parts that hatches share with entities, in the axes that are set. Angles are in degrees. */
PetscErrorCode DxfDrawVertices(DxfCanvas *canvas, DxfGroups vertices, bool closed);
PetscErrorCode DxfDrawSweep(DxfCanvas *canvas, DxfVector centre, DxfVector major, DxfVector minor, double from,
                            double to);
PetscErrorCode DxfDrawSplineData(DxfCanvas *canvas, DxfGroups groups, int degree, int weightCode, bool closed);

#endif
