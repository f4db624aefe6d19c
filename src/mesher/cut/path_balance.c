/* Going along a loop, the boundary is to the right of a path after a chord leaves it, and to the left after one
 * arrives. */
#include "mesher/cut/path.h"

static double WeightAfter(const FlatSegment *segment) {
  return segment->weightBefore + segment->cornerWeight + segment->weight;
}

static double LoopWeight(const FlatPiece *piece, PetscInt index) {
  const FlatLoop loop = piece->loops.items[index];
  return WeightAfter(&piece->segments.items[loop.end - 1]) - piece->segments.items[loop.first].weightBefore;
}

PetscInt SegmentAtWeight(const FlatPiece *piece, double weight) {
  PetscInt low = 0;
  for (PetscInt high = (PetscInt)piece->segments.count; high - low > 1;) {
    const PetscInt middle = low + (high - low) / 2;
    *(piece->segments.items[middle].weightBefore <= weight ? &low : &high) = middle;
  }
  return low;
}

static HoleSample SampleHole(const FlatPiece *piece, PetscInt loop, double weight) {
  const FlatSegment *segments = piece->segments.items;
  HoleSample sample = {.loop = loop, .weight = weight, .point = segments[piece->loops.items[loop].first].ends[0]};
  double least = INFINITY;
  for (PetscInt k = 0; k < piece->loops.items[0].end; k++) {
    const double fraction = PetscClipInterval(NearestFraction(segments[k].ends, sample.point), 1e-3, 1 - 1e-3);
    const Point foot = segments[k].ends[0] + fraction * (segments[k].ends[1] - segments[k].ends[0]);
    const double square = Dot(foot - sample.point, foot - sample.point);
    if (square >= least) continue;
    least = square;
    sample.foot = foot;
    sample.footPlace = (double)k + fraction;
  }
  return sample;
}

void WeighPiece(FlatPiece *piece, bool byLength, PieceWeights *weights) {
  weights->total = 0;
  for (FlatSegment *segment = piece->segments.items; segment < piece->segments.items + piece->segments.count;
       segment++) {
    segment->weightBefore = weights->total;
    segment->cornerWeight = byLength ? 0 : segment->cornerNodes;
    segment->weight = !byLength ? segment->nodes : segment->loop ? 0 : Length(segment->ends[1] - segment->ends[0]);
    weights->total = WeightAfter(segment);
  }
  const size_t holeCount = byLength ? 0 : piece->loops.count - 1;
  const double outer = LoopWeight(piece, 0), share = (weights->total - outer) / MOST_HOLE_SAMPLES;
  weights->holeCount = (int)PetscMin(holeCount, MOST_HOLE_SAMPLES);
  for (int k = 0; k < weights->holeCount; k++) {
    /* Multiples of the golden ratio keep the samples from falling into step with the rows of a lattice. */
    const PetscInt at = SegmentAtWeight(piece, outer + share * (k + fmod((k + 1) * 0.6180339887, 1)));
    weights->holes[k] = holeCount > MOST_HOLE_SAMPLES ? SampleHole(piece, piece->segments.items[at].loop, share)
                                                      : SampleHole(piece, k + 1, LoopWeight(piece, k + 1));
  }
}

static const ChordEnd *PathEnd(ChordPath path, size_t k) {
  return &path.chords[k / 2].ends[k % 2];
}

typedef enum { PATH_RIGHT, PATH_LEFT, PATH_MISSES_LOOP } PathSide;

/* Decided by the last end before the place, going round the loop. */
static PathSide SideOfPlace(const FlatPiece *piece, ChordPath path, PetscInt index, double place) {
  const FlatLoop loop = piece->loops.items[index];
  PathSide side = PATH_MISSES_LOOP;
  double least = INFINITY;
  for (size_t k = 0; k < 2 * path.count; k++) {
    const ChordEnd *end = PathEnd(path, k);
    if (end->segment < loop.first || end->segment >= loop.end) continue;
    double behind = place - ((double)end->segment + end->fraction);
    if (behind <= 0) behind += (double)(loop.end - loop.first);
    if (behind >= least) continue;
    least = behind;
    side = k % 2 ? PATH_LEFT : PATH_RIGHT;
  }
  return side;
}

/* A hole is on the side of its foot, unless the path passes between them. */
static bool IsWholeAndRight(const FlatPiece *piece, ChordPath path, const HoleSample *hole) {
  if (SideOfPlace(piece, path, hole->loop, (double)piece->loops.items[hole->loop].first) != PATH_MISSES_LOOP)
    return false;
  bool right = SideOfPlace(piece, path, 0, hole->footPlace) == PATH_RIGHT;
  for (size_t k = 1; k < 2 * path.count; k++)
    right ^= StraightLinesCross(hole->point, hole->foot, PathEnd(path, k - 1)->position, PathEnd(path, k)->position);
  return right;
}

static double WeightUpTo(const FlatPiece *piece, const ChordEnd *end) {
  const FlatSegment *segment = &piece->segments.items[end->segment];
  return segment->weightBefore + (end->fraction > 0 ? 1 : 0.5) * segment->cornerWeight +
         end->fraction * segment->weight;
}

double PathRightShare(const FlatPiece *piece, const PieceWeights *weights, ChordPath path) {
  double right = 0;
  for (size_t k = 0; k < path.count; k++) {
    const ChordEnd *ends = path.chords[k].ends;
    const PetscInt loop = ChordEndLoop(piece, &ends[0]);
    right += WeightUpTo(piece, &ends[1]) - WeightUpTo(piece, &ends[0]);
    bool first = true;
    for (size_t j = 0; j < k && first; j++) first = ChordEndLoop(piece, &path.chords[j].ends[0]) != loop;
    if (first && SideOfPlace(piece, path, loop, (double)piece->loops.items[loop].first) == PATH_RIGHT)
      right += LoopWeight(piece, loop);
  }
  for (int k = 0; k < weights->holeCount; k++)
    if (IsWholeAndRight(piece, path, &weights->holes[k])) right += weights->holes[k].weight;
  return PetscClipInterval(right / weights->total, 0, 1);
}

double PathPartedNodes(const FlatPiece *piece, ChordPath path) {
  double nodes = 0;
  for (size_t k = 0; k < piece->facing.count; k++) {
    const FacingPlaces *facing = &piece->facing.items[k];
    const PetscInt loop = piece->segments.items[(PetscInt)facing->places[0]].loop;
    if (SideOfPlace(piece, path, loop, facing->places[0]) != SideOfPlace(piece, path, loop, facing->places[1]))
      nodes += facing->nodes;
  }
  return nodes;
}
