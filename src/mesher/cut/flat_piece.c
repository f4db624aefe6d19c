#include "mesher/cut/flat_piece.h"

#include "mesh/box_tree.h"
#include "mesh/validate.h"

/* The most that a segment turns. An arc has no inflection that could hide inside one. */
static const double arcBend = PETSC_PI / 4 + 1e-9, seriesBend = 0.4;
enum { DEEPEST_HALVING = 30, BLOCK_SEGMENTS = 16 };

/* The tangents at the ends of an arc that turns by 2 h meet at chord exp(-i h) / (2 cos h) from its start. */
static void MakeConic(const FlatPiece *piece, FlatSegment *segment) {
  const Curve *curve = SegmentCurve(piece, segment);
  if (curve->series) return;
  const double h = (segment->t[1] - segment->t[0]) * (curve->closed ? PETSC_PI : curve->values[0] * PETSC_PI / 360);
  const Point chord = UnmapVector(&piece->map, segment->ends[1] - segment->ends[0]);
  segment->halfArc = h;
  segment->controlWeight = cos(h);
  segment->toControl = MapVector(&piece->map, chord * PointAt(0.5, -tan(h) / 2));
}

/* Halves a curved segment until its tangents stay near the line between its ends. */
static PetscErrorCode AddCurved(FlatPiece *piece, FlatSegment segment, double largestBend, int depth) {
  const Point chord = segment.ends[1] - segment.ends[0];
  const double length = Length(chord);
  double sine = 0;
  for (int end = 0; end < 2; end++)
    sine = fmax(sine, Dot(chord, segment.tangents[end]) > 0 ? fabs(Cross(chord, segment.tangents[end])) / length : 1);
  if (sine <= sin(largestBend / 2) || depth == DEEPEST_HALVING ||
      (depth > 0 && length < 64 * RoundingAt(piece->map.origin))) {
    /* A parabola bulges by half of this. */
    segment.bulge = length * (sine / 2 + DBL_EPSILON);
    segment.bend =
        atan2(Cross(segment.tangents[0], segment.tangents[1]), Dot(segment.tangents[0], segment.tangents[1]));
    MakeConic(piece, &segment);
    LIST_APPEND(&piece->segments, segment);
    return 0;
  }
  FlatSegment second = segment;
  second.startsAtVertex = false;
  segment.t[1] = second.t[0] = (segment.t[0] + segment.t[1]) / 2;
  segment.ends[1] = second.ends[0] = PointOnBase(piece, &second, second.t[0], &second.tangents[0]);
  segment.tangents[1] = second.tangents[0];
  const PetscErrorCode code = AddCurved(piece, segment, largestBend, depth + 1);
  return code ? code : AddCurved(piece, second, largestBend, depth + 1);
}

/* Even, so that the middle of a rounded tip is the end of a segment; and enough that no bend hides in a segment. */
static int FirstSegmentCount(const Curve *curve, double from, double to) {
  double count = fabs(to - from);
  if (!curve->series)
    count *= (curve->closed ? 360 : fabs(curve->values[0])) * (PETSC_PI / 180) / arcBend;
  else if (curve->closed)
    count *= 4 * CurveDegree(curve, 1e-4);
  else
    count = CurveDegree(curve, 1e-4) * fabs(acos(2 * to - 1) - acos(2 * from - 1)) / 2;
  return 2 * (int)(count / 2) + 2;
}

static PetscErrorCode AddStretch(FlatPiece *piece, PetscInt index) {
  const Stretch *stretch = &piece->stretches.items[index];
  const Curve *curve = RefinementCurve(piece->refinement, stretch->base);
  const double high = StretchEnd(stretch);
  const double from = stretch->reversed ? high : stretch->low, to = stretch->reversed ? stretch->low : high;
  FlatSegment segment = {.stretch = index, .loop = (PetscInt)piece->loops.count, .curve = -1, .t = {from, from}};
  if (curve->series) {
    segment.curve = (PetscInt)piece->curves.count;
    PetscCall(LIST_RESERVE(&piece->curves, piece->curves.count + 1));
    PetscCall(LocalCurveFind(piece->refinement, piece->parts, stretch, &piece->curves.items[piece->curves.count++]));
  }
  segment.ends[1] = PointOnBase(piece, &segment, from, &segment.tangents[1]);
  const int count = curve->type == CURVE_LINE
                        ? 1
                        : FirstSegmentCount(SegmentCurve(piece, &segment), LocalParameter(piece, &segment, from),
                                            LocalParameter(piece, &segment, to));
  for (int k = 1; k <= count; k++) {
    segment.startsAtVertex = k == 1 && !(curve->closed && stretch->high == 1);
    segment.t[0] = segment.t[1];
    segment.ends[0] = segment.ends[1];
    segment.tangents[0] = segment.tangents[1];
    segment.t[1] = k < count ? from + (to - from) * k / count : to;
    segment.ends[1] = PointOnBase(piece, &segment, segment.t[1], &segment.tangents[1]);
    if (curve->type == CURVE_LINE)
      LIST_APPEND(&piece->segments, segment);
    else
      PetscCall(AddCurved(piece, segment, curve->series ? seriesBend : arcBend, 0));
  }
  return 0;
}

/* The disc has room for three bulges, which is the widest margin that any search allows a segment. */
static PetscErrorCode AddBlocks(FlatPiece *piece, FlatLoop loop) {
  for (PetscInt first = loop.first; first < loop.end; first += BLOCK_SEGMENTS) {
    SegmentBlock block = {.first = first, .end = PetscMin(first + BLOCK_SEGMENTS, loop.end)};
    const FlatSegment *segments = piece->segments.items;
    block.centre = (segments[first].ends[0] + segments[(first + block.end) / 2].ends[0]) / 2;
    for (PetscInt k = first; k < block.end; k++)
      for (int end = 0; end < 2; end++)
        block.radius = PetscMax(block.radius, Length(segments[k].ends[end] - block.centre) + 3 * segments[k].bulge);
    block.radius *= 1.001;
    LIST_APPEND(&piece->blocks, block);
  }
  return 0;
}

PetscErrorCode FlatPieceDivide(FlatPiece *piece) {
  piece->segments.count = piece->loops.count = piece->blocks.count = piece->curves.count = 0;
  for (PetscInt k = 0, first = 0; k < piece->stretches.count; k++) {
    PetscCall(AddStretch(piece, k));
    if (!piece->stretches.items[k].endsLoop) continue;
    const FlatLoop loop = {first, (PetscInt)piece->segments.count};
    LIST_APPEND(&piece->loops, loop);
    PetscCall(AddBlocks(piece, loop));
    first = loop.end;
  }
  Box box = BoxEmpty();
  for (PetscInt k = 0; k < (PetscInt)piece->segments.count; k++) {
    FlatSegment *segment = &piece->segments.items[k];
    segment->ends[1] = piece->segments.items[NextSegment(piece, k)].ends[0];
    box = BoxWith(box, segment->ends[0]);
  }
  const IsotropicMap *map = &piece->map;
  const double rounding =
      RoundingAt(map->origin) + RoundingAt(UnmapPoint(map, box.low)) + RoundingAt(UnmapPoint(map, box.high));
  piece->size = Length(box.high - box.low);
  piece->resolution = 1e-12 * piece->size + rounding * (1 + map->stretch + fabs(map->shear));
  return 0;
}

void FlatPieceDestroy(FlatPiece *piece) {
  StretchesDestroy(&piece->stretches);
  (void)PetscFree(piece->segments.items);
  (void)PetscFree(piece->loops.items);
  (void)PetscFree(piece->curves.items);
  (void)PetscFree(piece->blocks.items);
  (void)PetscFree(piece->singular.items);
  (void)PetscFree(piece->facing.items);
}
