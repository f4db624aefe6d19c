#include "mesher/drawing/drawing.h"

#include "base/grow.h"
#include "mesh/draft.h"

const char *const omittedKindNames[OMITTED_KIND_COUNT] = {[OMITTED_TEXT] = "text",
                                                          [OMITTED_DIMENSIONS] = "dimensions",
                                                          [OMITTED_HATCHING] = "hatching",
                                                          [OMITTED_IMAGES] = "images",
                                                          [OMITTED_POINTS] = "points",
                                                          [OMITTED_CONSTRUCTION_LINES] = "construction lines",
                                                          [OMITTED_HIDDEN] = "hidden objects",
                                                          [OMITTED_OTHER_LAYERS] = "objects on other layers",
                                                          [OMITTED_PAPER_SPACE] = "objects in paper space",
                                                          [OMITTED_ZERO_LENGTH] = "curves of zero length",
                                                          [OMITTED_UNSUPPORTED] = "objects of unsupported kinds"};

void DrawingDestroy(Drawing *drawing) {
  (void)PetscFree(drawing->curves);
  (void)PetscFree(drawing->paths);
  (void)PetscFree(drawing->values);
  NamesDestroy(&drawing->layers);
  *drawing = (Drawing){0};
}

void DrawingBeginPath(Drawing *drawing, const char *kind, int layer, long place) {
  drawing->nextPath = (DrawingPath){drawing->curveCount, 0, layer, place, kind};
}

static bool IsClosedType(CurveType type) {
  return type == CURVE_CIRCLE || type == CURVE_ELLIPSE;
}

PetscErrorCode DrawingAddCurve(Drawing *drawing, const CurveDefinition *definition) {
  const double *values = definition->values;
  REQUIRE(drawing->curveCount < DRAWING_MAX_CURVES && drawing->valueCount < 8 * DRAWING_MAX_CURVES,
          "the drawing has more than the limit of %d curves", DRAWING_MAX_CURVES);
  if (drawing->nextPath.firstCurve == drawing->curveCount) {
    PetscCall(GROW(drawing->paths, drawing->pathCapacity, drawing->pathCount + 1));
    drawing->paths[drawing->pathCount++] = drawing->nextPath;
  }
  PetscCall(GROW(drawing->curves, drawing->curveCapacity, drawing->curveCount + 1));
  PetscCall(GROW(drawing->values, drawing->valueCapacity, drawing->valueCount + definition->valueCount));
  DrawingCurve *curve = &drawing->curves[drawing->curveCount++];
  *curve = (DrawingCurve){.ends = {definition->ends[0], definition->ends[1]},
                          .path = drawing->pathCount - 1,
                          .firstValue = drawing->valueCount,
                          .type = (unsigned char)definition->type,
                          .valueCount = (unsigned char)definition->valueCount,
                          .weighted = definition->weighted};
  if (IsClosedType(definition->type)) curve->ends[0] = curve->ends[1] = PointAt(values[0], values[1]);
  for (int k = 0; k < definition->valueCount; k++) drawing->values[drawing->valueCount++] = values[k];
  drawing->paths[curve->path].curveCount++;
  return 0;
}

CurveDefinition DrawingGetCurve(const Drawing *drawing, int curve) {
  const DrawingCurve *stored = &drawing->curves[curve];
  return (CurveDefinition){.type = stored->type,
                           .closed = IsClosedType(stored->type),
                           .weighted = stored->weighted,
                           .ends = {stored->ends[0], stored->ends[1]},
                           .valueCount = stored->valueCount,
                           .values = stored->valueCount ? drawing->values + stored->firstValue : NULL};
}

bool DrawingPathIsClosed(const Drawing *drawing, int path) {
  const DrawingCurve *first = &drawing->curves[drawing->paths[path].firstCurve];
  return first->ends[0] == first[drawing->paths[path].curveCount - 1].ends[1];
}

const char *DrawingDescribePath(const Drawing *drawing, int path, char text[DRAWING_PLACE_SIZE]) {
  (void)snprintf(text, DRAWING_PLACE_SIZE, "the %s at %s %ld", drawing->paths[path].kind,
                 drawing->placeUnit ? drawing->placeUnit : "line", drawing->paths[path].place);
  return text;
}

double DrawingRoughSize(const Drawing *drawing) {
  Box box = {drawing->curves->ends[0], drawing->curves->ends[0]};
  for (int k = 0; k < drawing->curveCount; k++) {
    const CurveDefinition curve = DrawingGetCurve(drawing, k);
    const double radius = curve.closed && curve.values ? curve.values[2] : 0;
    box = BoxWith(BoxWith(box, curve.ends[0] - radius), curve.ends[1] + radius);
  }
  return Length(box.high - box.low);
}

/* Lengths come before angles and weights. */
static int LengthCount(const DrawingCurve *curve) {
  if (curve->type == CURVE_ARC) return 0;
  if (curve->type == CURVE_ELLIPSE) return 4;
  return curve->weighted ? (curve->valueCount - 2) / 3 * 2 : curve->valueCount;
}

void DrawingScale(Drawing *drawing, double factor) {
  for (int k = 0; k < drawing->curveCount; k++) {
    DrawingCurve *curve = &drawing->curves[k];
    for (int end = 0; end < 2; end++) curve->ends[end] *= factor;
    for (int value = 0; value < LengthCount(curve); value++) drawing->values[curve->firstValue + value] *= factor;
  }
}
