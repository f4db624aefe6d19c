/* The tests that a path must pass before it is used. The search that proposes it works with approximations. */
#include "geometry/line_crossings.h"
#include "mesher/cut/path.h"

/* Ends nearer to each other's images than these shares of a chord's length should, and must, be aligned. */
static const double shouldAlign = 0.1, mustAlign = 0.01;
/* A crossing this many resolutions from an end of a chord is that end. */
static const double sameAsEnd = 32;
/* Validation refuses an angle of 1e-5 between curves. */
static const double cuspAngle = 1e-4;

/* Twins run the same way and have the same splits, so one parameter gives a point and its image. */
static bool AlignEnd(const FlatPiece *piece, CutChord *chord, int side, double t) {
  ChordEnd *end = &chord->ends[side];
  const FlatSegment *segment = &piece->segments.items[end->segment];
  const BasePoint own = ChordEndOnBase(piece, end);
  const Point image = MapPoint(&piece->map, CurvePoint(RefinementCurve(piece->refinement, own.base), t));
  const double share = Length(image - end->position) / Length(chord->ends[1].position - chord->ends[0].position);
  if (share > shouldAlign) return true;
  if (!((t - segment->t[0]) * (t - segment->t[1]) <= 0)) return share > mustAlign;
  end->t = t;
  end->position = image;
  return true;
}

bool PathAlignTwins(const FlatPiece *piece, ChordPath path) {
  for (size_t k = 0; k < 2 * path.count; k++) {
    const ChordEnd *end = &path.chords[k / 2].ends[k % 2];
    const BasePoint point = ChordEndOnBase(piece, end);
    const PetscInt twin = end->atVertex ? -1 : RefinementLocalTwin(piece->refinement, point.base);
    for (size_t j = k + 1; twin >= 0 && j < 2 * path.count; j++) {
      const ChordEnd *other = &path.chords[j / 2].ends[j % 2];
      if (other->atVertex || ChordEndOnBase(piece, other).base != twin) continue;
      if (!AlignEnd(piece, &path.chords[j / 2], (int)(j % 2), point.t)) return false;
    }
  }
  return true;
}

/* Tests the whole stretch that the segment belongs to. */
static PetscErrorCode ChordMissesStretch(const FlatPiece *piece, const CutChord *chord, const FlatSegment *segment,
                                         LineCrossings *crossings, bool *misses) {
  const Stretch *stretch = &piece->stretches.items[segment->stretch];
  const Curve *curve = SegmentCurve(piece, segment);
  const double low = LocalParameter(piece, segment, stretch->low),
               high = LocalParameter(piece, segment, StretchEnd(stretch));
  const Point from = chord->ends[0].position, to = chord->ends[1].position, start = UnmapPoint(&piece->map, from);
  const GuideLine line = LineThrough(from, to);
  const double margin = sameAsEnd * piece->resolution;
  PetscCall(CurveCrossLine(curve, start, UnmapPoint(&piece->map, to) - start, crossings));
  for (int k = 0; k < crossings->count; k++) {
    const double t = crossings->parameters[k];
    if (t < low ? !curve->closed || t + 1 > high : t > high) continue;
    const double along = DistanceAlong(&line, MapPoint(&piece->map, CurvePoint(curve, t)));
    if (along > margin && along < Length(to - from) - margin) *misses = false;
  }
  return 0;
}

static bool IsNearChord(const FlatSegment *segment, const GuideLine *line, double length) {
  /* The bulge is not a strict bound at an inflection. */
  const double margin = 2 * segment->bulge;
  const double a = DistanceAlong(line, segment->ends[0]), b = DistanceAlong(line, segment->ends[1]);
  return fmax(a, b) > -margin && fmin(a, b) < length + margin && !SegmentAvoids(segment, line, margin);
}

static bool IsCusp(const FlatPiece *piece, Point first, Point second) {
  first = UnmapVector(&piece->map, first);
  second = UnmapVector(&piece->map, second);
  return fabs(Cross(first, second)) < cuspAngle * Dot(first, second);
}

bool ChordsAreApart(const FlatPiece *piece, const CutChord *first, const CutChord *second) {
  const Point a[2] = {first->ends[0].position, first->ends[1].position};
  const Point b[2] = {second->ends[0].position, second->ends[1].position};
  for (int k = 0; k < 4; k++) {
    const ChordEnd *end = &first->ends[k / 2], *other = &second->ends[k % 2];
    if (!IsAtJoint(end) || !IsAtJoint(other) || end->joint != other->joint) continue;
    const Point u = a[1 - k / 2] - end->position, v = b[1 - k % 2] - end->position;
    return fabs(Cross(u, v)) > smallestAngle * Dot(u, v) && !IsCusp(piece, u, v);
  }
  for (int k = 0; k < 4; k++) {
    const Point *ends = k < 2 ? a : b, point = (k < 2 ? b : a)[k % 2];
    const Point gap = ends[0] + NearestFraction(ends, point) * (ends[1] - ends[0]) - point;
    if (Length(gap) < sameAsEnd * sameAsEnd * piece->resolution) return false;
  }
  /* The signs are noise if the chords are in line, but then one lies wholly beyond the other. */
  const Point along = a[1] - a[0];
  return fmin(Dot(b[0] - a[1], along), Dot(b[1] - a[1], along)) > 0 || !StraightLinesCross(a[0], a[1], b[0], b[1]);
}

/* Strong anisotropy turns fair angles into ones that the mesh's own coordinates would hold for cusps. */
static bool MakesCusp(const FlatPiece *piece, const CutChord *chord) {
  for (int k = 0; k < 4; k++) {
    const ChordEnd *end = &chord->ends[k / 2];
    if (IsAtJoint(end)) continue;
    const Point arriving =
        end->atVertex ? piece->segments.items[PreviousSegment(piece, end->segment)].tangents[1] : end->tangent;
    if (IsCusp(piece, k % 2 ? -arriving : end->tangent, chord->ends[1 - k / 2].position - end->position)) return true;
  }
  return false;
}

PetscErrorCode ChordIsClear(const FlatPiece *piece, const CutChord *chord, size_t count, const PetscInt near[],
                            bool *clear) {
  SCOPED_BY(LineCrossingsDestroy) LineCrossings crossings = {0};
  const GuideLine line = LineThrough(chord->ends[0].position, chord->ends[1].position);
  const double length = Length(chord->ends[1].position - line.origin);
  PetscInt tested = -1;
  *clear = !MakesCusp(piece, chord);
  for (size_t k = 0; k < count && *clear; k++) {
    const FlatSegment *segment = &piece->segments.items[near[k]];
    if (segment->stretch == tested || !IsNearChord(segment, &line, length)) continue;
    tested = segment->stretch;
    PetscCall(ChordMissesStretch(piece, chord, segment, &crossings, clear));
  }
  return 0;
}

PetscErrorCode PathIsClear(const FlatPiece *piece, ChordPath path, bool *clear) {
  SCOPED LIST_OF(PetscInt) near = {0};
  const Point first = path.chords[0].ends[0].position, last = path.chords[path.count - 1].ends[1].position;
  *clear = Length(last - first) > sameAsEnd * sameAsEnd * piece->resolution;
  for (size_t k = 1; k < path.count && *clear; k++)
    *clear = ChordsAreApart(piece, &path.chords[k - 1], &path.chords[k]);
  if (!*clear) return 0;

  /* Only segments in the band that holds the path need be compared with each chord. */
  const GuideLine axis = LineThrough(first, last);
  double band = piece->resolution;
  for (size_t k = 0; k < 2 * path.count; k++)
    band = fmax(band, fabs(HeightAbove(&axis, path.chords[k / 2].ends[k % 2].position)));
  for (const SegmentBlock *block = piece->blocks.items; block < piece->blocks.items + piece->blocks.count; block++)
    for (PetscInt k = block->first; k < block->end && fabs(HeightAbove(&axis, block->centre)) <= band + block->radius;
         k++)
      LIST_APPEND(&near, k);

  for (size_t k = 0; k < path.count && *clear; k++)
    PetscCall(ChordIsClear(piece, &path.chords[k], near.count, near.items, clear));
  return 0;
}
