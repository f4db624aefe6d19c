#include "io/dxf/entities.h"

enum { CLOSED_FLAG = 1, IN_SPACE_FLAG = 8, FRAME_VERTEX_FLAG = 16 };
/* In degrees. Files round a full turn to as little as 6.28319. */
static const double fullTurnTolerance = 1e-3;

void DxfUseBlockAxes(DxfCanvas *canvas) {
  canvas->axes = canvas->block;
  canvas->pen.map = AffineShift(0);
}

PetscErrorCode DxfUseObjectAxes(DxfCanvas *canvas, DxfGroups entity, double elevation) {
  DxfPlacement object = DxfObjectAxes(entity);
  object.origin = DxfPlaceVector(&object, (DxfVector){0, elevation});
  canvas->axes = DxfCompose(&canvas->block, &object);
  canvas->pen.map = AffineShift(0);
  const DxfVector normal = DxfCross(canvas->axes.x, canvas->axes.y);
  REQUIRE(!(Length(normal.xy) > DXF_FLATNESS * fabs(normal.z)),
          "the drawing is not flat: the %s is tilted out of the xy plane by %.3g degrees; export a flat view of one "
          "face, or choose its -layers",
          canvas->pen.kind, atan2(Length(normal.xy), fabs(normal.z)) * (180 / PETSC_PI));
  return 0;
}

Point DxfProject(DxfCanvas *canvas, DxfVector point) {
  const DxfVector world = DxfPlacePoint(&canvas->axes, point);
  canvas->lowest = fmin(canvas->lowest, world.z);
  canvas->highest = fmax(canvas->highest, world.z);
  return world.xy;
}

static PetscErrorCode RequireGroup(const DxfCanvas *canvas, DxfGroups entity, int code, const char *what) {
  REQUIRE(DxfFind(entity, code), "the %s lacks its %s, group %d", canvas->pen.kind, what, code);
  return 0;
}

static PetscErrorCode RequirePoint(const DxfCanvas *canvas, DxfGroups entity, int code) {
  PetscCall(RequireGroup(canvas, entity, code, "x"));
  return RequireGroup(canvas, entity, code + 10, "y");
}

PetscErrorCode DxfDrawLine(DxfCanvas *canvas, DxfGroups entity) {
  PetscCall(RequirePoint(canvas, entity, 10));
  PetscCall(RequirePoint(canvas, entity, 11));
  DxfUseBlockAxes(canvas);
  PetscCall(PenMove(&canvas->pen, DxfProject(canvas, DxfVectorAt(entity, 10))));
  return PenLine(&canvas->pen, DxfProject(canvas, DxfVectorAt(entity, 11)));
}

/* Counter-clockwise, from the major axis towards the minor. */
PetscErrorCode DxfDrawSweep(DxfCanvas *canvas, DxfVector centre, DxfVector major, DxfVector minor, double from,
                            double to) {
  const DxfVector x = DxfPlaceVector(&canvas->axes, major), y = DxfPlaceVector(&canvas->axes, minor);
  const bool full = fabs(to - from) > 180 && fabs(remainder(to - from, 360)) <= fullTurnTolerance;
  const double sweep = fmod(to - from, 360);
  DxfProject(canvas, (DxfVector){centre.xy + major.xy, centre.z + major.z});
  DxfProject(canvas, (DxfVector){centre.xy + minor.xy, centre.z + minor.z});
  return PenEllipse(&canvas->pen, (Affine){DxfProject(canvas, centre), x.xy, y.xy}, fmod(from, 360),
                    full        ? 360
                    : sweep < 0 ? sweep + 360
                                : sweep);
}

static PetscErrorCode DrawRound(DxfCanvas *canvas, DxfGroups entity, double from, double to) {
  const double radius = fabs(DxfReal(entity, 40, 0));
  PetscCall(RequirePoint(canvas, entity, 10));
  PetscCall(RequireGroup(canvas, entity, 40, "radius"));
  PetscCall(DxfUseObjectAxes(canvas, entity, DxfReal(entity, 38, 0)));
  return DxfDrawSweep(canvas, DxfVectorAt(entity, 10), (DxfVector){radius, 0}, (DxfVector){I * radius, 0}, from, to);
}

PetscErrorCode DxfDrawCircle(DxfCanvas *canvas, DxfGroups entity) {
  return DrawRound(canvas, entity, 0, 360);
}

PetscErrorCode DxfDrawArc(DxfCanvas *canvas, DxfGroups entity) {
  return DrawRound(canvas, entity, DxfReal(entity, 50, 0), DxfReal(entity, 51, 360));
}

/* Its points are in the block's coordinates. The extrusion only tells on which side the minor axis is. */
PetscErrorCode DxfDrawEllipse(DxfCanvas *canvas, DxfGroups entity) {
  PetscCall(RequirePoint(canvas, entity, 10));
  PetscCall(RequirePoint(canvas, entity, 11));
  const DxfVector major = DxfVectorAt(entity, 11), across = DxfCross(DxfObjectAxes(entity).z, major);
  const double ratio = DxfReal(entity, 40, 1), from = DxfReal(entity, 41, 0) * (180 / PETSC_PI);
  const double to = DxfReal(entity, 42, 2 * PETSC_PI) * (180 / PETSC_PI);
  DxfUseBlockAxes(canvas);
  return DxfDrawSweep(canvas, DxfVectorAt(entity, 10), major, (DxfVector){ratio * across.xy, ratio * across.z}, from,
                      to == from ? from + 360 : to);
}

/* A bulge is an arc in the polyline's own coordinates, so the pen does the mapping. */
static void MapPolyline(DxfCanvas *canvas) {
  canvas->pen.map = (Affine){canvas->axes.origin.xy, canvas->axes.x.xy, canvas->axes.y.xy};
}

PetscErrorCode DxfBeginPolyline(DxfCanvas *canvas, DxfGroups entity, bool *inSpace) {
  *inSpace = DxfInteger(entity, 70) & IN_SPACE_FLAG;
  DxfUseBlockAxes(canvas);
  if (*inSpace) return 0;
  PetscCall(DxfUseObjectAxes(canvas, entity, DxfReal(entity, 30, DxfReal(entity, 38, 0))));
  MapPolyline(canvas);
  return 0;
}

PetscErrorCode DxfAddVertex(DxfCanvas *canvas, DxfGroups vertex, bool inSpace, DxfPolyline *polyline) {
  if (DxfGroupIs(vertex.begin, "VERTEX") && DxfInteger(vertex, 70) & FRAME_VERTEX_FLAG) return 0;
  PetscCall(RequirePoint(canvas, vertex, 10));
  const DxfVector given = DxfVectorAt(vertex, 10);
  const Point world = DxfProject(canvas, (DxfVector){given.xy, inSpace ? given.z : 0});
  const Point to = inSpace ? world : given.xy;
  const DxfPolyline before = *polyline;
  *polyline = (DxfPolyline){true, inSpace ? 0 : DxfReal(vertex, 42, 0)};
  return before.started ? PenBulge(&canvas->pen, to, before.bulge) : PenMove(&canvas->pen, to);
}

PetscErrorCode DxfClosePolyline(DxfCanvas *canvas, const DxfPolyline *polyline) {
  Pen *pen = &canvas->pen;
  return polyline->started && pen->finish != pen->start ? PenBulge(pen, pen->first, polyline->bulge) : 0;
}

PetscErrorCode DxfDrawVertices(DxfCanvas *canvas, DxfGroups vertices, bool closed) {
  DxfPolyline polyline = {0};
  MapPolyline(canvas);
  for (DxfGroups vertex; DxfNextPart(&vertices, 10, &vertex);)
    PetscCall(DxfAddVertex(canvas, vertex, false, &polyline));
  if (closed) PetscCall(DxfClosePolyline(canvas, &polyline));
  canvas->pen.map = AffineShift(0);
  return 0;
}

PetscErrorCode DxfDrawLightPolyline(DxfCanvas *canvas, DxfGroups entity) {
  PetscCall(DxfUseObjectAxes(canvas, entity, DxfReal(entity, 38, 0)));
  return DxfDrawVertices(canvas, entity, DxfInteger(entity, 70) & CLOSED_FLAG);
}
