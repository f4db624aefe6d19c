#include "io/svg/winding.h"

#include "base/grow.h"
#include "geometry/line_crossings.h"
#include "mesh/box_tree.h"

/* An outline is tested at this parameter, at which another is unlikely to touch it. */
static const double testedAt = 0.381966;

typedef struct {
  Curve curve;
  int path;
  double leftmost;
} SubpathCurve;

/* The subpaths of an element, each closed by a line if it is open. Start from {0}. */
typedef struct {
  LIST_OF(SubpathCurve) curves;
  BoxTree boxes;
  LineCrossings crossings;
} Subpaths;

static void SubpathsDestroy(Subpaths *subpaths) {
  for (size_t k = 0; k < subpaths->curves.count; k++) CurveDestroy(&subpaths->curves.items[k].curve);
  (void)PetscFree(subpaths->curves.items);
  BoxTreeDestroy(&subpaths->boxes);
  LineCrossingsDestroy(&subpaths->crossings);
}

static PetscErrorCode AddSubpathCurve(Subpaths *subpaths, int path, CurveDefinition definition) {
  const SubpathCurve empty = {.path = path};
  LIST_APPEND(&subpaths->curves, empty);
  SubpathCurve *added = &subpaths->curves.items[subpaths->curves.count - 1];
  PetscCall(CurveCreate(&definition, &added->curve));
  const Box bounds = CurveBounds(&added->curve);
  added->leftmost = creal(bounds.low);
  return BoxTreeAdd(&subpaths->boxes, bounds, (PetscInt)subpaths->curves.count - 1);
}

static PetscErrorCode SubpathsCreate(const Drawing *drawing, int firstPath, Subpaths *subpaths) {
  for (int path = firstPath; path < drawing->pathCount; path++) {
    const int first = drawing->paths[path].firstCurve, last = first + drawing->paths[path].curveCount - 1;
    for (int k = first; k <= last; k++) PetscCall(AddSubpathCurve(subpaths, path, DrawingGetCurve(drawing, k)));
    const CurveDefinition chord = {.type = CURVE_LINE,
                                   .ends = {drawing->curves[last].ends[1], drawing->curves[first].ends[0]}};
    if (!DrawingPathIsClosed(drawing, path)) PetscCall(AddSubpathCurve(subpaths, path, chord));
  }
  return BoxTreeBuild(&subpaths->boxes);
}

/* How often all subpaths but one wind round the point, counted on the way from it along x. */
static PetscErrorCode WindingOfOthers(Subpaths *subpaths, int path, Point point, int *winding) {
  *winding = 0;
  BoxTreeSearch(&subpaths->boxes, (Box){point, PointAt(INFINITY, cimag(point))});
  for (PetscInt k = 0; k < subpaths->boxes.foundCount; k++) {
    const SubpathCurve *other = &subpaths->curves.items[subpaths->boxes.found[k]];
    if (other->path == path) continue;
    const Point *ends = other->curve.anchors;
    /* All crossings of a curve that lies ahead count, so its ends tell their sum. */
    if (other->leftmost > creal(point)) {
      *winding += (cimag(ends[0]) < cimag(point)) - (cimag(ends[1]) < cimag(point));
      continue;
    }
    PetscCall(CurveCrossLine(&other->curve, point, 1, &subpaths->crossings));
    int sense = cimag(CurvePoint(&other->curve, 0)) < cimag(point) ? 1 : -1;
    for (int j = 0; j < subpaths->crossings.count; j++, sense = -sense)
      if (creal(CurvePoint(&other->curve, subpaths->crossings.parameters[j])) > creal(point)) *winding += sense;
  }
  return 0;
}

PetscErrorCode SvgFindPaintedOver(const Drawing *drawing, int firstPath, Point *found) {
  SCOPED_BY(SubpathsDestroy) Subpaths subpaths = {0};
  *found = NAN;
  if (drawing->pathCount - firstPath < 2) return 0;
  PetscCall(SubpathsCreate(drawing, firstPath, &subpaths));
  const SubpathCurve *curves = subpaths.curves.items;
  for (size_t first = 0, end = 0; first < subpaths.curves.count; first = end) {
    double area = 0;
    int outside;
    for (; end < subpaths.curves.count && curves[end].path == curves[first].path; end++) {
      const Point *ends = curves[end].curve.anchors;
      area +=
          Cross(ends[0] - curves[first].curve.anchors[0], ends[1] - ends[0]) / 2 + CurveSweptArea(&curves[end].curve);
    }
    const Point point = CurvePoint(&curves[first].curve, testedAt);
    PetscCall(WindingOfOthers(&subpaths, curves[first].path, point, &outside));
    if (area == 0 || outside == 0 || outside + (area > 0 ? 1 : -1) == 0) continue;
    *found = point;
    break;
  }
  return 0;
}
