#include "cell/features.h"

#include "cell/foot.h"

static PetscErrorCode AddPoint(Arena *arena, const Contour *contour, ContourSide *side, FeatureKind kind, Point z) {
  const Foot foot = FootNearest(contour, side, z);
  return ContourAddFeature(arena, side, (Feature){.t = FootPreimage(&foot, z), .kind = kind});
}

static PetscErrorCode FindVertices(Arena *arena, const Contour *contour, ContourSide *side, bool smooth) {
  for (const ContourSide *other = contour->sides; other < contour->sides + contour->sideCount; other++) {
    const Point vertex = other->anchors[other->reversed];
    if (other->curve->closed || (smooth && !IsReentrant(other->angles[other->reversed]))) continue;
    if (side->curve->closed || (vertex != side->anchors[0] && vertex != side->anchors[1]))
      PetscCall(AddPoint(arena, contour, side, FEATURE_VERTEX, vertex));
  }
  return 0;
}

PetscErrorCode ContourFindFeatures(Arena *arena, Contour *contour, bool smooth) {
  for (ContourSide *side = contour->sides; side < contour->sides + contour->sideCount; side++) {
    for (int hole = 0; hole < contour->holeCount; hole++)
      if (side->loop != hole + 1 || !ContourIsRoundHole(contour, side))
        PetscCall(AddPoint(arena, contour, side, FEATURE_POLE, contour->holePoints[hole]));
    PetscCall(FindVertices(arena, contour, side, smooth));
  }
  return ContourFindNecks(arena, contour, smooth);
}
