#include "cell/marks.h"

/* A side turns by less than 25 degrees between its marks, so that a point has at most one foot between two of them. */
static const double leastTurnCosine = 0.9;
enum { MOST_HALVINGS = 24, MOST_SECANT_STEPS = 8 };

static Foot PlainFoot(const Contour *contour, int side, double t) {
  const ContourSide *own = &contour->sides[side];
  Foot foot = {.t = t};
  foot.z = ContourPoint(contour, own, t, &foot.tangent);
  if (own->curve->series && !own->curve->closed && (t == 0 || t == 1))
    foot.tangent = own->speed * FrameVector(&contour->frame, CurveEndDirection(own->curve, t == 1)) /
                   sqrt(FrameDeterminant(&contour->frame));
  return foot;
}

static PetscErrorCode AddMark(Arena *arena, int side, Foot foot, ContourMarks *marks) {
  PetscCall(ArenaGrow(arena, marks->count, &marks->capacity, &marks->marks));
  marks->marks[marks->count++] = (struct ContourMark){side, foot};
  return 0;
}

static PetscErrorCode MarkUpTo(Arena *arena, const Contour *contour, int side, Foot to, int halvings,
                               ContourMarks *marks) {
  const Foot from = marks->marks[marks->count - 1].foot;
  if (!halvings || Dot(from.tangent, to.tangent) >= leastTurnCosine * Length(from.tangent) * Length(to.tangent))
    return AddMark(arena, side, to, marks);
  PetscCall(MarkUpTo(arena, contour, side, PlainFoot(contour, side, (from.t + to.t) / 2), halvings - 1, marks));
  return MarkUpTo(arena, contour, side, to, halvings - 1, marks);
}

PetscErrorCode ContourMarkSide(Arena *arena, const Contour *contour, int side, ContourMarks *marks) {
  const int count = contour->sides[side].curve->type == CURVE_LINE ? 1 : ContourSampleCount(&contour->sides[side]);
  PetscCall(AddMark(arena, side, PlainFoot(contour, side, 0), marks));
  for (int j = 1; j <= count; j++)
    PetscCall(MarkUpTo(arena, contour, side, PlainFoot(contour, side, (double)j / count), MOST_HALVINGS, marks));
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

bool ContourFindMinimum(const Contour *contour, const ContourMarks *marks, int k, int own, const Foot *from,
                        Foot *found) {
  const struct ContourMark *mark = &marks->marks[k];
  const bool first = !k || mark[-1].side != mark->side, last = k + 1 == marks->count || mark[1].side != mark->side;
  const bool falls = Dot(mark->foot.z - from->z, mark->foot.tangent) < 0;
  *found = mark->foot;
  if (last || !falls)
    return (falls ? last : first) && !contour->sides[mark->side].curve->closed &&
           (mark->side != own || found->t != from->t);
  if (Dot(mark[1].foot.z - from->z, mark[1].foot.tangent) < 0) return false;
  const double t = from->t == 0 && contour->sides[own].curve->closed ? 1 : from->t;
  if (mark->side == own && mark->foot.t <= t && t <= mark[1].foot.t) return false;
  *found = NearestBetween(contour, mark->side, mark->foot, mark[1].foot, from->z);
  return true;
}
