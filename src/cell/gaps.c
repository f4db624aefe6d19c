/* Gaps: places where the straight way between two near points of the boundary leaves the cell, as across a slender hole
 * or a notch. The integrand (f(z') - f(z)) / (z' - z) has no pole where f continues analytically from z' to z, however
 * thin the cell is there. Across a gap it does not, and the nodes must be spaced by the width of the gap. */
#include "cell/features.h"

#include "cell/marks.h"

/* A step of the walk stays within this share of the width, so that it cannot pass over a narrower place; within this
 * turn, in radians; and within this share of the side, since a gap comes into view abruptly. */
static const double widthShare = 0.8, mostTurn = 0.5, longestStep = 0.1;
/* A neighbouring side is left to the rule for corners while it is at least this share as far as a straight one,
 * and has not wandered more than this many times the distance to their vertex. */
static const double wedgeShare = 0.7, wedgeReach = 4;

/* Nothing lies behind a convex outer loop. The far side of a round hole is behind the pole at its centre. */
static PetscErrorCode MarkSides(Arena *arena, const Contour *contour, ContourMarks *marks) {
  const bool convex = ContourIsConvex(contour);
  for (int k = 0; k < contour->sideCount; k++)
    if (contour->sides[k].loop ? !ContourIsRoundHole(contour, &contour->sides[k]) : !convex)
      PetscCall(ContourMarkSide(arena, contour, k, marks));
  return 0;
}

/* Whether `found` is on the first stretch of a neighbour, as far from z as the angle at their vertex explains. */
static bool IsInWedge(const Contour *contour, const ContourSide *side, Point z, int other, const Foot *found) {
  const ContourSide *neighbour = &contour->sides[other];
  for (int end = 0; end < 2 && !side->curve->closed; end++) {
    if (side->neighbours[end] != other) continue;
    const double opening = PetscMin(2 * PETSC_PI - side->angles[end], PETSC_PI / 2),
                 radius = Length(z - side->anchors[end]);
    const double along = neighbour->speed * ((neighbour->reversed == side->reversed) == end ? found->t : 1 - found->t);
    if (Length(found->z - z) >= wedgeShare * sin(opening) * radius && along <= wedgeReach * radius) return true;
  }
  return false;
}

/* The distance to the nearest point across a gap, or infinity. The way may first cross the cell, to the far side of a
 * slender hole nearby. */
static double GapWidth(const Contour *contour, const ContourMarks *marks, int own, const Foot *from, Point *opposite) {
  const ContourSide *side = &contour->sides[own];
  double squared = INFINITY;
  for (int k = 0; k < marks->count; k++) {
    const int other = marks->marks[k].side;
    Foot found;
    if (!ContourFindMinimum(contour, marks, k, own, from, &found)) continue;
    const Point way = found.z - from->z;
    if (Dot(way, way) >= squared) continue;
    if (!FootFacesAway(side, from, found.z) && !FootFacesAway(&contour->sides[other], &found, from->z)) continue;
    if (IsInWedge(contour, side, from->z, other, &found)) continue;
    squared = Dot(way, way);
    *opposite = found.z;
  }
  return sqrt(squared);
}

static PetscErrorCode WalkSide(Arena *arena, Contour *contour, const ContourMarks *marks, int own, int most) {
  ContourSide *side = &contour->sides[own];
  /* Off the ends and the marks, where a point would find itself. */
  const double start = 1e-9;

  for (double t = start; t < 1 && contour->gapCount <= most;) {
    const Foot foot = FootAt(contour, side, t);
    Point opposite = 0;
    const double width = GapWidth(contour, marks, own, &foot, &opposite), speed = Length(foot.tangent);
    const double step = PetscMin(PetscMin(widthShare * width / speed, longestStep), mostTurn / Length(foot.bend));
    t += PetscMax(step, start);
    if (isinf(width)) continue;
    PetscCall(ContourAddFeature(arena, side, (Feature){.t = FootPreimage(&foot, opposite), .kind = FEATURE_GAP}));
    contour->gapCount++;
    side->slenderness += step * speed / width;
  }
  return 0;
}

PetscErrorCode ContourFindGaps(Arena *arena, Contour *contour, int most) {
  ContourMarks marks = {0};
  if (contour->gapsFound) return 0;
  contour->gapsFound = true;
  PetscCall(MarkSides(arena, contour, &marks));
  for (int side = 0; side < contour->sideCount && marks.count; side++)
    PetscCall(WalkSide(arena, contour, &marks, side, most));
  return 0;
}
