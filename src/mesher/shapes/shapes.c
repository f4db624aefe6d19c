#include "mesher/shapes/shapes.h"

#include "mesher/drawing/domain.h"
#include "mesher/shapes/scene.h"

void ShapeListDestroy(ShapeList *list) {
  (void)PetscFree(list->discs);
  (void)PetscFree(list->elongations);
  NamesDestroy(&list->labels);
  NamesDestroy(&list->regions);
  DrawingDestroy(&list->outline);
}

/* The shapes in their box or outline. Start from {0}. */
typedef struct {
  const ShapeList *list;
  ShapeScene scene;
  Drawing drawing;
  Box box;
  Domain outline;
  double scale; /* of the outline against the list */
} ShapeLayout;

static void ShapeLayoutDestroy(ShapeLayout *layout) {
  SceneDestroy(&layout->scene);
  DrawingDestroy(&layout->drawing);
  DomainDestroy(&layout->outline);
}

static bool IsInside(ShapeLayout *layout, Point point) {
  const char *region = NULL;
  if (!layout->list->outline.curveCount) return BoxesMeet(layout->box, (Box){point, point});
  return DomainRegionAt(&layout->outline, layout->scale * point, &region) == 0 && region;
}

static const char *ChooseRegion(Point point, void *context) {
  ShapeLayout *layout = context;
  if (!IsInside(layout, point)) return NULL;
  const ListedEllipse *shape = SceneShapeAt(&layout->scene, point);
  const int region = shape ? shape->disc.region : REGION_MATRIX;
  return region == REGION_HOLE ? NULL : layout->list->regions.names[region];
}

static PetscErrorCode DrawBox(LacunaMesh mesh, ShapeLayout *layout) {
  const Box given = mesh->options.box;
  const Point move = SceneClearPeriodicSides(&layout->scene, given, mesh->options.periodic);
  if (move != 0)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "a periodic side of the box grazes a shape, so the box is moved by (%.3g, %.3g); the periodic medium is the "
           "same",
           creal(move), cimag(move));
  layout->box = (Box){given.low + move, given.high + move};
  const Point low = layout->box.low, high = layout->box.high;
  const Point corners[5] = {low, PointAt(creal(high), cimag(low)), high, PointAt(creal(low), cimag(high)), low};
  static const char *const sides[4] = {"bottom", "right", "top", "left"};
  for (int k = 0; k < 4; k++) {
    int layer;
    PetscCall(NamesAdd(&layout->drawing.layers, sides[k], &layer));
    DrawingBeginPath(&layout->drawing, "box", layer, 0);
    PetscCall(DrawingAddCurve(&layout->drawing, &(CurveDefinition){CURVE_LINE, .ends = {corners[k], corners[k + 1]}}));
  }
  return 0;
}

static PetscErrorCode DrawOutline(LacunaMesh mesh, ShapeLayout *layout) {
  const Network *network = &layout->outline.network;
  layout->scale = OptionNumber(mesh->given, "scale");
  PetscCall(DomainFromDrawing(&layout->list->outline, mesh->given, &layout->outline));
  PetscCall(DomainAddOutline(&layout->outline, &layout->drawing));
  DrawingScale(&layout->drawing, 1 / layout->scale);
  Box box = BoxEmpty();
  for (const NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++)
    if (EdgeIsBoundary(edge)) box = BoxUnion(box, CurveBounds(&edge->curve));
  layout->box = (Box){box.low * (1 / layout->scale), box.high * (1 / layout->scale)};
  const DrawingReport *report = &layout->outline.report;
  if (report->gaps.count || report->openLines.count)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "the outline was mended: %" PetscInt_FMT " gaps were closed and %" PetscInt_FMT
           " open lines left out; `lacuna mesh` on its file tells more",
           report->gaps.count, report->openLines.count);
  return 0;
}

/* A pattern may well reach beyond an outline. Beyond the box, it means that the box is wrong. */
static PetscErrorCode CheckPlaces(ShapeLayout *layout) {
  const Box box = layout->box;
  size_t outside = 0;
  for (size_t k = 0; k < layout->scene.shapes.count; k++) {
    const ListedEllipse *shape = &layout->scene.shapes.items[k];
    const Point margin = PointAt(1e-6, 1e-6) * Length(box.high - box.low);
    REQUIRE(layout->list->outline.curveCount ||
                BoxesMeet((Box){box.low - margin, box.high + margin}, EllipseBounds(shape)),
            "the shape on line %d, at (%g, %g), lies outside the box %g,%g,%g,%g; give the right one with -box "
            "X0,Y0,X1,Y1",
            shape->disc.line, creal(shape->disc.centre), cimag(shape->disc.centre), creal(box.low), cimag(box.low),
            creal(box.high), cimag(box.high));
    outside += layout->list->outline.curveCount && !IsInside(layout, shape->disc.centre);
  }
  if (outside)
    Notify(PETSC_COMM_SELF, LACUNA_WARNING,
           "%zu of %zu shapes have their centres outside -outline; only what lies inside it counts", outside,
           layout->scene.shapes.count);
  return 0;
}

static PetscErrorCode DrawShape(ShapeLayout *layout, const ListedEllipse *shape) {
  const Disc *disc = &shape->disc;
  const bool round = shape->elongation.ratio == 1;
  const double values[5] = {creal(disc->centre), cimag(disc->centre), disc->radius,
                            disc->radius * shape->elongation.ratio, shape->elongation.degrees};
  int layer;
  PetscCall(NamesAdd(&layout->drawing.layers, layout->list->labels.names[DiscLabel(disc)], &layer));
  DrawingBeginPath(&layout->drawing, "shape", layer, disc->line);
  return DrawingAddCurve(
      &layout->drawing,
      &(CurveDefinition){.type = round ? CURVE_CIRCLE : CURVE_ELLIPSE, .valueCount = round ? 3 : 5, .values = values});
}

static PetscErrorCode LayOut(LacunaMesh mesh, ShapeLayout *layout) {
  const ShapeList *list = layout->list;
  ShapeScene *scene = &layout->scene;
  for (int k = 0; k < list->count; k++) {
    Disc disc = list->discs[k];
    disc.radius *= mesh->options.radiusScale;
    LIST_APPEND(&scene->shapes, EllipseOfDisc(disc, list->elongations ? list->elongations[k] : (Elongation){1, 0}));
  }
  PetscCall(list->outline.curveCount
                ? ErrorLocate(DrawOutline(mesh, layout), "-outline %s", OptionText(mesh->given, "outline"))
                : DrawBox(mesh, layout));
  PetscCall(SceneArrange(scene, layout->box, mesh->options.periodic));
  PetscCall(CheckPlaces(layout));
  PetscCall(SceneCheckApart(scene, OptionNumber(mesh->given, "overlap") != 0, mesh->options.radiusScale));
  for (size_t k = 0; k < scene->shapes.count; k++) PetscCall(DrawShape(layout, &scene->shapes.items[k]));
  return 0;
}

PetscErrorCode ShapesMesh(LacunaMesh mesh, const ShapeList *list) {
  SCOPED_BY(ShapeLayoutDestroy) ShapeLayout layout = {.list = list};
  PetscCall(ErrorAgree(mesh->comm, list ? LayOut(mesh, &layout) : 0));
  return MeshFromShapes(mesh, list ? &layout.drawing : NULL, ChooseRegion, &layout);
}
