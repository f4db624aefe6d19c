/* From a drawing, or a mesh that is to be edited, to faces with regions and labels, and from those to a mesh. */
#ifndef LACUNA_MESHER_DRAWING_DOMAIN_H
#define LACUNA_MESHER_DRAWING_DOMAIN_H

#include "mesh/drawing_report.h"
#include "mesh/markup.h"
#include "mesher/drawing/drawing.h"
#include "mesher/drawing/subdivision.h"
#include "options/value.h"

/* On one rank. Start from {0}, and do not move it. */
typedef struct {
  Network network;
  Subdivision faces;
  double join;            /* the widest gap that is closed */
  Point period;           /* 0 in a direction that is not periodic */
  const Drawing *drawing; /* for messages; NULL unless the user drew it */
  DrawingReport report;
  Markup markup;
} Domain;

/* Mends a drawing and fills it as -fill, -join and -labels say. Boundary edges may still lack labels. */
PetscErrorCode DomainFromDrawing(const Drawing *drawing, const OptionValue *given, Domain *domain);
void DomainDestroy(Domain *domain);

/* NULL outside the domain. The domain owns the name. */
PetscErrorCode DomainRegionAt(Domain *domain, Point point, const char **region);
/* Appends each boundary edge as a path, on a layer named as its label (-1 if it has none). */
PetscErrorCode DomainAddOutline(Domain *domain, Drawing *drawing);

/* The region of the face that holds the point, or NULL to leave it empty. */
typedef const char *RegionChooser(Point point, void *context);

/* Collective; `drawing` is NULL on all ranks but 0. Leaves the mesh finished, with its faces cut into cells. */
PetscErrorCode MeshFromDrawing(LacunaMesh mesh, const Drawing *drawing);
/* Here the curves may cross, every curve must be part of a closed loop, and an edge that parts two regions is labelled
 * as its layer. */
PetscErrorCode MeshFromShapes(LacunaMesh mesh, const Drawing *drawing, RegionChooser *choose, void *context);

/* Collective. Applies -region_NAME, -loop_NAME, -label_NAME and -remesh, if any is given, to a finished mesh that did
 * not come from MeshFromDrawing. The work is done on rank 0, which then holds all cells. */
PetscErrorCode MeshApplySelections(LacunaMesh mesh);

#endif
