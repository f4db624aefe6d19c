#include "io/drawn.h"

#include "mesh/box_tree.h"

static double PathArea(const Drawing *drawing, const DrawingPath *path, Box *box) {
  const Point start = drawing->curves[path->firstCurve].ends[0];
  double area = 0;
  for (int k = path->firstCurve; k < path->firstCurve + path->curveCount; k++) {
    const CurveDefinition definition = DrawingGetCurve(drawing, k);
    SCOPED_BY(CurveDestroy) Curve curve;
    ASSERT_OK(CurveCreate(&definition, &curve));
    assert_true(k == path->firstCurve || definition.ends[0] == drawing->curves[k - 1].ends[1]);
    area += CurveSweptArea(&curve) + Cross(curve.anchors[0] - start, curve.anchors[1] - start) / 2;
    *box = BoxUnion(*box, CurveBounds(&curve));
  }
  return fabs(area);
}

void AssertDrawn(const Drawing *drawing, const DrawnCase *expected, double unit) {
  char types[64] = "";
  Box box = BoxEmpty();
  double area = 0;
  for (int k = 0; k < drawing->pathCount; k++) area += PathArea(drawing, &drawing->paths[k], &box) / (unit * unit);
  for (int k = 0; k < PetscMin(drawing->curveCount, 63); k++) types[k] = *curveTypeNames[drawing->curves[k].type];
  const Point low = box.low / unit, high = box.high / unit;
  const double miss = Length(low - PointAt(expected->box[0], expected->box[1])) +
                      Length(high - PointAt(expected->box[2], expected->box[3])) + fabs(area - expected->area);
  if (!(miss < 1e-9) || (expected->types && strcmp(types, expected->types) != 0))
    fail_msg("%s\ngives %s, the area %.12g and the box %.12g,%.12g,%.12g,%.12g", expected->text, types, area,
             creal(low), cimag(low), creal(high), cimag(high));
}

PetscErrorCode DrawnRead(const char *path, const char *layers, Drawing *drawing) {
  DrawingDestroy(drawing);
  (void)ScratchWarnings();
  return DrawingRead(path, layers, drawing);
}

const char *DrawnLayers(const Drawing *drawing) {
  static char names[256];
  *names = '\0';
  for (const DrawingPath *path = drawing->paths; path < drawing->paths + drawing->pathCount; path++)
    (void)snprintf(names + strlen(names), sizeof names - strlen(names), "%s ",
                   path->layer < 0 ? "-" : drawing->layers.names[path->layer]);
  return names;
}
