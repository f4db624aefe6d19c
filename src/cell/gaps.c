/* Gaps: places where the straight way between two near points of the boundary leaves the cell, as across a slender hole
 * or a notch. The integrand (f(z') - f(z)) / (z' - z) has no pole where f continues analytically from z' to z, however
 * thin the cell is there. Across a gap it does not, and the nodes must be spaced by the width of the gap. */
#include "cell/features.h"

#include "cell/foot.h"

/* A side turns by less than 25 degrees between its marks, so that a point has at most one foot between two of them. */
static const double leastTurnCosine = 0.9;
/* A step of the walk stays within this share of the width, so that it cannot pass over a narrower place; within this
 * turn, in radians; and within this share of the side, since a gap comes into view abruptly. */
static const double widthShare = 0.8, mostTurn = 0.5, longestStep = 0.1;
/* A neighbouring side is left to the rule for corners while it is at least this share as far as a straight one,
 * and has not wandered more than this many times the distance to their vertex. */
static const double wedgeShare = 0.7, wedgeReach = 4;
enum { MOST_HALVINGS = 24, MOST_SECANT_STEPS = 8 };

/* Points along the sides that may lie across a gap, in order. */
typedef struct {
  int count, capacity;
  struct GapMark {
    int side;
    Foot foot;
  } * marks;
} GapMarks;

static Foot PlainFoot(const Contour *contour, int side, double t) {
  const ContourSide *own = &contour->sides[side];
  Foot foot = {.t = t};
  foot.z = ContourPoint(contour, own, t, &foot.tangent);
  if (own->curve->series && !own->curve->closed && (t == 0 || t == 1))
    foot.tangent = own->speed * FrameVector(&contour->frame, CurveEndDirection(own->curve, t == 1)) /
                   sqrt(FrameDeterminant(&contour->frame));
  return foot;
}

static PetscErrorCode AddMark(Arena *arena, int side, Foot foot, GapMarks *marks) {
  PetscCall(ArenaGrow(arena, marks->count, &marks->capacity, &marks->marks));
  marks->marks[marks->count++] = (struct GapMark){side, foot};
  return 0;
}

static PetscErrorCode MarkUpTo(Arena *arena, const Contour *contour, int side, Foot to, int halvings, GapMarks *marks) {
  const Foot from = marks->marks[marks->count - 1].foot;
  if (!halvings || Dot(from.tangent, to.tangent) >= leastTurnCosine * Length(from.tangent) * Length(to.tangent))
    return AddMark(arena, side, to, marks);
  PetscCall(MarkUpTo(arena, contour, side, PlainFoot(contour, side, (from.t + to.t) / 2), halvings - 1, marks));
  return MarkUpTo(arena, contour, side, to, halvings - 1, marks);
}

/* Nothing lies behind a convex outer loop. The far side of a round hole is behind the pole at its centre. */
static PetscErrorCode MarkSides(Arena *arena, const Contour *contour, GapMarks *marks) {
  const bool convex = ContourIsConvex(contour);
  for (int k = 0; k < contour->sideCount; k++) {
    const ContourSide *side = &contour->sides[k];
    if (side->loop ? ContourIsRoundHole(contour, side) : convex) continue;
    const int count = side->curve->type == CURVE_LINE ? 1 : ContourSampleCount(side);
    PetscCall(AddMark(arena, k, PlainFoot(contour, k, 0), marks));
    for (int j = 1; j <= count; j++)
      PetscCall(MarkUpTo(arena, contour, k, PlainFoot(contour, k, (double)j / count), MOST_HALVINGS, marks));
  }
  return 0;
}

/* The point of a side nearest to z between two of its points, where the distance falls at the first and rises at the
 * second. */
static Foot NearestBetween(const Contour *contour, int side, Foot low, Foot high, Point z) {
  Foot foot = low;
  for (int step = 0; step < MOST_SECANT_STEPS; step++) {
    const double before = Dot(z - low.z, low.tangent) / Length(low.tangent);
    const double after = Dot(high.z - z, high.tangent) / Length(high.tangent);
    foot = PlainFoot(contour, side, low.t + (high.t - low.t) * before / (before + after));
    const double slide = Dot(z - foot.z, foot.tangent) / Length(foot.tangent);
    if (fabs(slide) <= Length(z - foot.z) / 10) break;
    *(slide > 0 ? &low : &high) = foot;
  }
  return foot;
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

/* Whether the distance from `from`, on the side `own`, has a local minimum at mark k or just after it. */
static bool FindMinimum(const Contour *contour, const GapMarks *marks, int k, int own, const Foot *from, Foot *found) {
  const struct GapMark *mark = &marks->marks[k];
  const bool first = !k || mark[-1].side != mark->side, last = k + 1 == marks->count || mark[1].side != mark->side;
  const bool falls = Dot(mark->foot.z - from->z, mark->foot.tangent) < 0;
  *found = mark->foot;
  if (last || !falls) return (falls ? last : first) && !contour->sides[mark->side].curve->closed;
  if (Dot(mark[1].foot.z - from->z, mark[1].foot.tangent) < 0) return false;
  const double t = from->t ? from->t : 1;
  if (mark->side == own && mark->foot.t <= t && t <= mark[1].foot.t) return false;
  *found = NearestBetween(contour, mark->side, mark->foot, mark[1].foot, from->z);
  return true;
}

/* The distance to the nearest point across a gap, or infinity. The way may first cross the cell, to the far side of a
 * slender hole nearby. */
static double GapWidth(const Contour *contour, const GapMarks *marks, int own, const Foot *from, Point *opposite) {
  const ContourSide *side = &contour->sides[own];
  double squared = INFINITY;
  for (int k = 0; k < marks->count; k++) {
    const int other = marks->marks[k].side;
    Foot found;
    if (!FindMinimum(contour, marks, k, own, from, &found)) continue;
    const Point way = found.z - from->z;
    if (Dot(way, way) >= squared || (other == own && found.t == from->t)) continue;
    if (!FootFacesAway(side, from, found.z) && !FootFacesAway(&contour->sides[other], &found, from->z)) continue;
    if (IsInWedge(contour, side, from->z, other, &found)) continue;
    squared = Dot(way, way);
    *opposite = found.z;
  }
  return sqrt(squared);
}

static PetscErrorCode WalkSide(Arena *arena, Contour *contour, const GapMarks *marks, int own, int most) {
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
  GapMarks marks = {0};
  if (contour->gapsFound) return 0;
  contour->gapsFound = true;
  PetscCall(MarkSides(arena, contour, &marks));
  for (int side = 0; side < contour->sideCount && marks.count; side++)
    PetscCall(WalkSide(arena, contour, &marks, side, most));
  return 0;
}
