#include "cell/echoes.h"

#include "cell/marks.h"

/* Points of the frame are known to rounding, so the way across a cell that is thinner than this has no direction. */
static const double leastWidth = 1e-12;

/* Whether z lies within 45 degrees of the inward normal. */
static bool LiesAhead(const ContourSide *side, const Foot *foot, Point z) {
  const Point way = z - foot->z;
  return (side->reversed ? -1 : 1) * Cross(foot->tangent, way) > fabs(Dot(foot->tangent, way));
}

static PetscErrorCode AddEcho(Arena *arena, const Contour *contour, const ContourMarks *marks, int own, double t,
                              Echo echo, Echoes echoes[]) {
  Foot from = {.t = t};
  from.z = ContourPoint(contour, &contour->sides[own], t, &from.tangent);
  double nearest = INFINITY;
  Echoes *list = NULL;
  for (int k = 0; k < marks->count; k++) {
    const ContourSide *other = &contour->sides[marks->marks[k].side];
    Foot found;
    if (!ContourFindMinimum(contour, marks, k, own, &from, &found)) continue;
    const double width = Length(found.z - from.z);
    if (width >= nearest || width < leastWidth || THIN_STRETCH * width > other->speed) continue;
    if (!LiesAhead(other, &found, from.z) || !LiesAhead(&contour->sides[own], &from, found.z)) continue;
    nearest = width;
    echo.t = found.t, echo.width = width / Length(found.tangent);
    echo.source = (EchoSource){own, t, width / Length(from.tangent)};
    list = &echoes[marks->marks[k].side];
  }
  if (!list) return 0;
  PetscCall(ArenaGrow(arena, list->count, &list->capacity, &list->items));
  list->items[list->count++] = echo;
  return 0;
}

PetscErrorCode EchoesFind(Arena *arena, const Contour *contour, const EdgeTraces traces[], Echoes **echoes) {
  ContourMarks marks = {0};
  PetscCall(ArenaZeros(arena, contour->sideCount, echoes));
  for (int side = 0; side < contour->sideCount; side++) PetscCall(ContourMarkSide(arena, contour, side, &marks));
  for (int side = 0; side < contour->sideCount; side++)
    for (int k = 0; k < traces[side].spanCount && !TracesArePeriodic(&traces[side]); k++) {
      const Span *span = &traces[side].spans[k];
      const double places[] = {span->start, (span->start + span->end) / 2, span->end};
      const int degree = traces[side].fixed ? 1 : span->degree;
      for (int j = 0; j < 3; j++)
        PetscCall(AddEcho(arena, contour, &marks, side, places[j], (Echo){.degree = degree, .kink = j != 1}, *echoes));
    }
  return 0;
}
