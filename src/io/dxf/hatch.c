/* The boundaries of a hatch. */
#include "io/dxf/entities.h"

enum { POLYLINE_BOUNDARY = 2, TEXT_BOX_BOUNDARY = 8 };
enum { LINE_EDGE = 1, ARC_EDGE, ELLIPSE_EDGE, SPLINE_EDGE };

/* An edge's angles are true ones, seen from the centre, and not the ellipse's parameter. */
static double ParameterOfAngle(double degrees, double ratio) {
  const Point direction = DirectionOfDegrees(degrees), stretched = PointAt(ratio * creal(direction), cimag(direction));
  return degrees + carg(stretched / direction) * (180 / PETSC_PI);
}

/* The angles of a clockwise edge are measured clockwise. */
static PetscErrorCode DrawRoundEdge(DxfCanvas *canvas, DxfGroups edge, Point major, double ratio) {
  const double sense = DxfReal(edge, 73, 1) != 0 ? 1 : -1;
  return DxfDrawSweep(canvas, DxfVectorAt(edge, 10), (DxfVector){major, 0}, (DxfVector){sense * ratio * I * major, 0},
                      ParameterOfAngle(DxfReal(edge, 50, 0), ratio), ParameterOfAngle(DxfReal(edge, 51, 360), ratio));
}

static PetscErrorCode DrawEdge(DxfCanvas *canvas, DxfGroups edge) {
  const int type = DxfInteger(edge, 72);
  if (type == ARC_EDGE) return DrawRoundEdge(canvas, edge, DxfReal(edge, 40, 0), 1);
  if (type == ELLIPSE_EDGE) return DrawRoundEdge(canvas, edge, DxfVectorAt(edge, 11).xy, DxfReal(edge, 40, 1));
  if (type == SPLINE_EDGE) return DxfDrawSplineData(canvas, edge, DxfInteger(edge, 94), 42, DxfInteger(edge, 74));
  REQUIRE(type == LINE_EDGE, "expected an edge of the type 1 to 4 in the HATCH, but found %d", type);
  PetscCall(PenMove(&canvas->pen, DxfProject(canvas, DxfVectorAt(edge, 10))));
  return PenLine(&canvas->pen, DxfProject(canvas, DxfVectorAt(edge, 11)));
}

static PetscErrorCode DrawBoundary(DxfCanvas *canvas, DxfGroups boundary) {
  const int flags = DxfInteger(boundary, 92);
  if (flags & TEXT_BOX_BOUNDARY) return 0;
  if (flags & POLYLINE_BOUNDARY) return DxfDrawVertices(canvas, boundary, true);
  for (DxfGroups edge; DxfNextPart(&boundary, 72, &edge);) PetscCall(DrawEdge(canvas, edge));
  return 0;
}

PetscErrorCode DxfDrawHatch(DxfCanvas *canvas, DxfGroups entity) {
  PetscCall(DxfUseObjectAxes(canvas, entity, DxfReal(entity, 30, 0)));
  /* The style, the pattern and the seed points follow the boundaries. */
  DxfGroups boundaries = entity;
  for (const int *code = (const int[]){75, 76, 98, 0}; *code; code++)
    if (DxfFind(boundaries, *code)) boundaries.end = DxfFind(boundaries, *code);
  for (DxfGroups boundary; DxfNextPart(&boundaries, 92, &boundary);) PetscCall(DrawBoundary(canvas, boundary));
  return 0;
}
