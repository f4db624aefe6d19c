/* Triangles for the commonest cells, which GTS takes many times as long for. Triangles that join up along the outline,
 * and all turn counter-clockwise, cover what it bounds exactly once. */
#include "result/triangulate.h"

static bool TurnsLeft(Point a, Point b, Point c) {
  const double leastSine = 0.01; /* of the angle at a, so that no triangle is flat */
  return Cross(b - a, c - a) > leastSine * Length(b - a) * Length(c - a);
}

bool OutlineIsFan(const CellPolygon *outline, Point *hub) {
  const PolygonCorner *corners = outline->items;
  Point offset = 0;
  for (size_t k = 0; k < outline->count; k++) offset += corners[k].point - corners[0].point;
  *hub = corners[0].point + offset / (double)outline->count;
  for (size_t k = 0; k < outline->count; k++) {
    if ((size_t)corners[k].next != (k + 1) % outline->count) return false;
    if (!TurnsLeft(*hub, corners[k].point, corners[corners[k].next].point)) return false;
  }
  return true;
}

PetscErrorCode TriangulateFan(const CellPolygon *outline, PetscInt64 firstIndex, TriangleList *triangles) {
  const PetscInt64 count = (PetscInt64)outline->count;
  for (PetscInt64 k = 0; k < count; k++)
    LIST_APPEND(triangles, (Triangle){{firstIndex + k, firstIndex + (k + 1) % count, firstIndex + count}});
  return 0;
}

/* The first corner of the hole, or 0 unless there is exactly one. */
static int StartOfOnlyHole(const CellPolygon *outline) {
  int last = 0;
  while (outline->items[last].next > last) last++;
  return outline->items[outline->count - 1].next == last + 1 ? last + 1 : 0;
}

static int NearestFrom(const CellPolygon *outline, int first, Point point) {
  int nearest = first;
  for (int k = first; k < (int)outline->count; k++)
    if (Length(outline->items[k].point - point) < Length(outline->items[nearest].point - point)) nearest = k;
  return nearest;
}

/* Both loops are walked counter-clockwise, each step on the one that leaves the shorter rung between them. */
PetscErrorCode TriangulateRing(const CellPolygon *outline, PetscInt64 firstIndex, TriangleList *triangles, bool *done) {
  const PolygonCorner *corners = outline->items;
  const int count = (int)outline->count, hole = StartOfOnlyHole(outline);
  const size_t before = triangles->count;
  *done = false;
  if (!hole) return 0;
  int outer = 0, inner = NearestFrom(outline, hole, corners[0].point), outerLeft = hole, innerLeft = count - hole;
  while (outerLeft || innerLeft) {
    const int nextOuter = corners[outer].next, nextInner = inner > hole ? inner - 1 : count - 1;
    const Point a = corners[outer].point, b = corners[inner].point;
    const Point nextA = corners[nextOuter].point, nextB = corners[nextInner].point;
    const bool outerMay = outerLeft && TurnsLeft(a, nextA, b), innerMay = innerLeft && TurnsLeft(b, a, nextB);
    if (!outerMay && !innerMay) {
      triangles->count = before;
      return 0;
    }
    const bool outward = outerMay && (!innerMay || Length(nextA - b) <= Length(nextB - a));
    LIST_APPEND(triangles,
                (Triangle){{firstIndex + outer, firstIndex + (outward ? nextOuter : nextInner), firstIndex + inner}});
    if (outward)
      outer = nextOuter, outerLeft--;
    else
      inner = nextInner, innerLeft--;
  }
  *done = true;
  return 0;
}
