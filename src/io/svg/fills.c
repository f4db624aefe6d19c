#include "io/svg/fills.h"

#include "mesh/box_tree.h"

/* In sizes of the drawing, as for the default -join. */
static const double nearShare = 1e-4;

static Point EndOfPath(const Drawing *drawing, int path, int end) {
  const DrawingPath *found = &drawing->paths[path];
  return drawing->curves[found->firstCurve + end * (found->curveCount - 1)].ends[end];
}

static bool IsAlone(BoxTree *ends, Point end, double margin) {
  BoxTreeSearch(ends, BoxAround(end, end, margin));
  return ends->foundCount == 1;
}

PetscErrorCode SvgCloseFills(Drawing *drawing, size_t count, const int paths[], long *closed) {
  SCOPED_BY(BoxTreeDestroy) BoxTree ends = {0};
  *closed = 0;
  for (int path = 0; count && path < drawing->pathCount; path++)
    for (int end = 0; end < 2 && !DrawingPathIsClosed(drawing, path); end++)
      PetscCall(BoxTreeAdd(&ends, (Box){EndOfPath(drawing, path, end), EndOfPath(drawing, path, end)}, path));
  if (!ends.count) return 0;
  PetscCall(BoxTreeBuild(&ends));
  const double margin = nearShare * DrawingRoughSize(drawing);
  for (size_t k = 0; k < count; k++) {
    const DrawingPath path = drawing->paths[paths[k]];
    const Point from = EndOfPath(drawing, paths[k], 1), to = EndOfPath(drawing, paths[k], 0);
    if (path.curveCount == 1 && drawing->curves[path.firstCurve].type == CURVE_LINE) continue;
    if (from == to || !IsAlone(&ends, from, margin) || !IsAlone(&ends, to, margin)) continue;
    DrawingBeginPath(drawing, path.kind, path.layer, path.place);
    PetscCall(DrawingAddCurve(drawing, &(CurveDefinition){.type = CURVE_LINE, .ends = {from, to}}));
    ++*closed;
  }
  return 0;
}
