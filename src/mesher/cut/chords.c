#include "mesher/cut/chords.h"

#include "mesher/cut/predict.h"

/* An end moves to a vertex that is within this share of the chord's length. The solution is smooth enough at a vertex
 * with up to `mildEfolds`; a stronger corner is better kept inside a piece. */
static const double mildSnap = 0.25, strongSnap = 0.01, mildEfolds = 4;
/* No new edge is shorter than so many resolutions. */
static const double shortestEdge = 1000;
/* No chord passes a point at less than this share of its length. */
static const double leastClearance = 1e-6;
/* For a wall that the edge of a tile passes. Tiles beat halving until their necks are about 1 % of their edges. */
static const double neckEfolds = 0.5;
static const double leastDegree = 4, degreePerEfoldAtEnd = 3, degreePerStrongEfold = 20, nodesPerSharpness = 30;

void ChordTracerDestroy(ChordTracer *tracer) {
  (void)PetscFree(tracer->chords.items);
  (void)PetscFree(tracer->crossings.items);
  (void)PetscFree(tracer->walls.items);
}

ChordEnd ChordEndAt(const FlatPiece *piece, PetscInt index, double fraction) {
  ChordEnd end = {.segment = fraction < 1 ? index : NextSegment(piece, index), .fraction = fraction < 1 ? fraction : 0};
  const FlatSegment *segment = &piece->segments.items[end.segment];
  const Stretch *stretch = &piece->stretches.items[segment->stretch];
  end.position = SegmentPoint(piece, segment, end.fraction, &end.tangent);
  end.atVertex = end.fraction == 0 && segment->startsAtVertex;
  end.t = SegmentParameter(segment, end.fraction);
  if (RefinementCurve(piece->refinement, stretch->base)->closed) end.t -= floor(end.t);
  if (end.atVertex) end.t = stretch->reversed ? stretch->high : stretch->low;
  return end;
}

static int CompareAlong(const void *first, const void *second) {
  const ChordEnd *a = first, *b = second;
  if (a->along != b->along) return a->along < b->along ? -1 : 1;
  return (a->segment > b->segment) - (a->segment < b->segment);
}

static void SortCrossings(ChordTracer *tracer) {
  if (tracer->crossings.count) qsort(tracer->crossings.items, tracer->crossings.count, sizeof(ChordEnd), CompareAlong);
}

static PetscErrorCode AddCrossings(const FlatPiece *piece, PetscInt index, const GuideLine *line, double from,
                                   ChordTracer *tracer) {
  const FlatSegment *segment = &piece->segments.items[index];
  if (SegmentAvoids(segment, line, 2 * segment->bulge)) return 0;
  const SegmentCrossings crossings = SegmentCross(piece, segment, line);
  Point tangent;
  if (crossings.turn >= 0) LIST_APPEND(&tracer->walls, SegmentPoint(piece, segment, crossings.turn, &tangent));
  for (int j = 0; j < crossings.count; j++) {
    ChordEnd end = ChordEndAt(piece, index, crossings.fractions[j]);
    end.enters = crossings.enters[j];
    end.along = DistanceAlong(line, end.position);
    if (end.along > from) LIST_APPEND(&tracer->crossings, end);
  }
  return 0;
}

/* Adds the crossings beyond `from`, and sorts them. */
static PetscErrorCode FindCrossings(const FlatPiece *piece, const GuideLine *line, double from, ChordTracer *tracer) {
  tracer->walls.count = 0;
  for (const SegmentBlock *block = piece->blocks.items; block < piece->blocks.items + piece->blocks.count; block++) {
    if (fabs(HeightAbove(line, block->centre)) > block->radius ||
        DistanceAlong(line, block->centre) + block->radius < from)
      continue;
    for (PetscInt k = block->first; k < block->end; k++) PetscCall(AddCrossings(piece, k, line, from, tracer));
  }
  SortCrossings(tracer);
  return 0;
}

/* Moves by less than half the way to the next crossing of a hole, so that the two stay apart. */
static ChordEnd Snapped(const FlatPiece *piece, const ChordTracer *tracer, size_t index) {
  const ChordEnd *ends = tracer->crossings.items, *own = &ends[index];
  if (IsAtJoint(own)) return *own;
  double reach = fabs(own->along - ends[index ^ 1].along);
  if (ChordEndLoop(piece, own) > 0 && index > 0 && index + 1 < tracer->crossings.count)
    reach = fmin(reach, fabs(own->along - ends[index % 2 ? index + 1 : index - 1].along));
  ChordEnd best = *own;
  double nearest = INFINITY;
  for (int k = 0; k < 2; k++) {
    const PetscInt at = k ? NextSegment(piece, own->segment) : own->segment;
    const FlatSegment *segment = &piece->segments.items[at];
    const double distance = Length(segment->ends[0] - own->position);
    const double share = tracer->straight || segment->cornerEfolds > mildEfolds ? strongSnap : mildSnap;
    if (!segment->startsAtVertex || distance >= nearest ||
        distance > fmax(share * reach, shortestEdge * piece->resolution))
      continue;
    nearest = distance;
    best = ChordEndAt(piece, at, 0);
  }
  best.along = own->along;
  return best;
}

static double Sharpness(double angle) {
  return angle < smallestAngle ? INFINITY : angle < PETSC_PI / 2 ? 1 / sin(angle) - 1 : 0;
}

/* No degree resolves a strong corner at a chord's end: it takes graded spans, and several solves to find them. */
static double DegreeAtVertex(double efolds) {
  return degreePerEfoldAtEnd * efolds + degreePerStrongEfold * fmax(efolds - mildEfolds, 0);
}

static void ChargeEnds(const FlatPiece *piece, CutChord *chord) {
  chord->degree = leastDegree;
  for (int k = 0; k < 2; k++) {
    const ChordEnd *end = &chord->ends[k];
    if (IsAtJoint(end)) continue;
    const FlatSegment *segment = &piece->segments.items[end->segment];
    const double angle = AngleBetween(end->tangent, chord->ends[!k].position - end->position);
    chord->penalty +=
        nodesPerSharpness * (Sharpness(angle) + Sharpness((end->atVertex ? segment->angle : PETSC_PI) - angle));
    if (end->atVertex)
      chord->degree = fmax(chord->degree, DegreeAtVertex(segment->cornerEfolds));
    else
      chord->penalty += NODES_PER_SIDE;
  }
  if (isinf(chord->penalty) ||
      Length(chord->ends[1].position - chord->ends[0].position) < shortestEdge * piece->resolution)
    chord->degree = INFINITY;
}

/* With a the sum of the distances to the ends over the length, ln rho = acosh a, which is about sqrt(2 (a - 1)). */
static inline void ChargePoint(const FlatPiece *piece, CutChord *chord, SingularPoint point, bool besideOnly) {
  const Point a = point.position - chord->ends[0].position, b = point.position - chord->ends[1].position, along = a - b;
  const double across = fabs(Cross(along, a)), square = Dot(along, along);
  /* A point matters only within an ellipse. Most are beyond its minor axis, or beyond its major one. */
  if (across * chord->degree > point.efolds * square) return;
  const double ratio = point.efolds / chord->degree, major = 1 + ratio * ratio / 2;
  if (Dot(a + b, a + b) > major * major * square || a == 0 || b == 0) return;
  if (besideOnly && fmin(Dot(along, a), -Dot(along, b)) <= across + shortestEdge * piece->resolution * sqrt(square))
    return;
  const double length = sqrt(square), excess = (Length(a) + Length(b)) / length - 1;
  const double least = fmax(leastClearance, shortestEdge * piece->resolution / length);
  chord->degree = excess < 2 * least * least ? INFINITY : fmax(chord->degree, point.efolds / sqrt(2 * excess));
}

/* Charges the chord that a point is beside, and those before and after it. */
static void ChargeNearChords(const FlatPiece *piece, const GuideLine *line, CutChords *chords, SingularPoint point,
                             bool besideOnly) {
  const double along = DistanceAlong(line, point.position);
  size_t low = 0;
  for (size_t high = chords->count; high - low > 1;) {
    const size_t middle = (low + high) / 2;
    *(chords->items[middle].ends[0].along <= along ? &low : &high) = middle;
  }
  for (size_t k = low - (low > 0); k <= low + 1 && k < chords->count; k++)
    ChargePoint(piece, &chords->items[k], point, besideOnly);
}

static void ChargeWalls(const FlatPiece *piece, const GuideLine *line, double efolds, ChordTracer *tracer) {
  for (size_t k = 0; k < tracer->walls.count; k++)
    ChargeNearChords(piece, line, &tracer->chords, (SingularPoint){tracer->walls.items[k], efolds, false}, true);
}

static void ChargePoints(const FlatPiece *piece, const GuideLine *line, ChordTracer *tracer) {
  CutChords *chords = &tracer->chords;
  if (!chords->count) return;
  double longest = 0;
  for (size_t k = 0; k < chords->count; k++)
    longest = fmax(longest, chords->items[k].ends[1].along - chords->items[k].ends[0].along);
  for (size_t k = 0; k < piece->singular.count; k++)
    if (fabs(HeightAbove(line, piece->singular.items[k].position)) < longest)
      ChargeNearChords(piece, line, chords, piece->singular.items[k], false);
  ChargeWalls(piece, line, weakEfolds, tracer);
}

static PetscErrorCode PairCrossings(const FlatPiece *piece, bool fixedStart, ChordTracer *tracer) {
  tracer->chords.count = 0;
  for (size_t k = 0; k < tracer->crossings.count; k++)
    if (tracer->crossings.items[k].enters != (k % 2 == 0)) return 0;
  for (size_t k = 0; k + 1 < tracer->crossings.count; k += 2) {
    CutChord chord = {.ends = {k == 0 && fixedStart ? tracer->crossings.items[0] : Snapped(piece, tracer, k),
                               Snapped(piece, tracer, k + 1)}};
    ChargeEnds(piece, &chord);
    LIST_APPEND(&tracer->chords, chord);
  }
  return 0;
}

PetscErrorCode TraceLine(const FlatPiece *piece, const GuideLine *line, ChordTracer *tracer) {
  tracer->crossings.count = 0;
  PetscCall(FindCrossings(piece, line, -INFINITY, tracer));
  PetscCall(PairCrossings(piece, false, tracer));
  ChargePoints(piece, line, tracer);
  return 0;
}

PetscErrorCode TraceRay(const FlatPiece *piece, ChordEnd start, Point direction, ChordTracer *tracer) {
  const GuideLine line = {start.position, direction};
  start.enters = true;
  start.along = 0;
  tracer->crossings.count = 0;
  LIST_APPEND(&tracer->crossings, start);
  PetscCall(FindCrossings(piece, &line, piece->resolution / smallestAngle, tracer));
  for (size_t k = 1; k < tracer->crossings.count; k++)
    if (ChordEndLoop(piece, &tracer->crossings.items[k]) == 0) tracer->crossings.count = k + 1;
  PetscCall(PairCrossings(piece, true, tracer));
  ChargePoints(piece, &line, tracer);
  return 0;
}

PetscErrorCode PieceIndexCreate(const FlatPiece *piece, PieceIndex *index) {
  for (PetscInt k = 0; k < (PetscInt)piece->segments.count; k++) {
    const FlatSegment *segment = &piece->segments.items[k];
    PetscCall(BoxTreeAdd(&index->segments,
                         BoxAround(segment->ends[0], segment->ends[1], 2 * segment->bulge + piece->resolution), k));
  }
  for (PetscInt k = 0; k < (PetscInt)piece->singular.count; k++) {
    const Point position = piece->singular.items[k].position;
    PetscCall(BoxTreeAdd(&index->singular, (Box){position, position}, k));
  }
  PetscCall(BoxTreeBuild(&index->segments));
  return BoxTreeBuild(&index->singular);
}

void PieceIndexDestroy(PieceIndex *index) {
  BoxTreeDestroy(&index->segments);
  BoxTreeDestroy(&index->singular);
}

/* Sets the crossings between the joints, in order, and the joints too where they are inside the piece. */
static PetscErrorCode CrossBetween(const FlatPiece *piece, BoxTree *segments, const GuideLine *line, ChordEnd first,
                                   ChordEnd last, ChordTracer *tracer) {
  tracer->crossings.count = tracer->walls.count = 0;
  BoxTreeSearch(segments, BoxAround(first.position, last.position, 0));
  for (PetscInt k = 0; k < segments->foundCount; k++)
    PetscCall(AddCrossings(piece, segments->found[k], line, 0, tracer));
  SortCrossings(tracer);
  first.along = 0, first.enters = true;
  last.along = DistanceAlong(line, last.position), last.enters = false;
  size_t count = tracer->crossings.count;
  while (count && tracer->crossings.items[count - 1].along >= last.along) count--;
  tracer->crossings.count = count;
  if (!count || tracer->crossings.items[count - 1].enters) LIST_APPEND(&tracer->crossings, last);
  if (!tracer->crossings.items[0].enters) LIST_APPEND(&tracer->crossings, first);
  SortCrossings(tracer);
  return 0;
}

PetscErrorCode TraceBetween(const FlatPiece *piece, PieceIndex *index, const ChordEnd joints[2], ChordTracer *tracer) {
  const GuideLine line = LineThrough(joints[0].position, joints[1].position);
  PetscCall(CrossBetween(piece, &index->segments, &line, joints[0], joints[1], tracer));
  PetscCall(PairCrossings(piece, false, tracer));
  for (CutChord *chord = tracer->chords.items; chord < tracer->chords.items + tracer->chords.count; chord++) {
    const Point from = chord->ends[0].position, to = chord->ends[1].position;
    BoxTreeSearch(&index->singular, BoxAround(from, to, Length(to - from) / 2));
    for (PetscInt k = 0; k < index->singular.foundCount; k++)
      ChargePoint(piece, chord, piece->singular.items[index->singular.found[k]], false);
  }
  ChargeWalls(piece, &line, neckEfolds, tracer);
  return 0;
}
