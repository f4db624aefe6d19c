/* Paths are proposed along lines through the widest gaps between singular points, along normals to the boundary, and
 * from the tips of gaps. The best is the one that costs least for the progress that it makes. */
#include "mesher/cut/search.h"

#include "mesh/topology.h"
#include "mesher/cut/predict.h"

enum { SAMPLE_COUNT = 16, DIRECTION_COUNT = 12, GAPS_PER_DIRECTION = 2, ATTEMPT_COUNT = 4 };
/* Up to this many segments, a normal is tried from each; above the second, only half the directions are. */
enum { FEW_SEGMENTS = 32, MANY_SEGMENTS = 256 };
/* What a cell costs apart from its nodes, as the work of a cell with this many. */
static const double overheadNodes = 100;
/* How far a ray from a tip may lean, in radians. */
static const double tipLean = 0.4;
/* The nodes charged for a path as long as the piece is wide, which favours cuts across a piece over cuts along it. */
static const double nodesPerSize = 20;

typedef struct {
  FlatPiece *piece;
  PathSearch *search;
  CutGoal goal;
  PieceWeights weights;
  ChordEnd samples[SAMPLE_COUNT]; /* at equal steps of weight */
  uint64_t random;                /* 0 for no chance */
  double bestScore;
  bool anyValid;
} PathContest;

void PathSearchDestroy(PathSearch *search) {
  ChordTracerDestroy(&search->tracer);
  (void)PetscFree(search->best.items);
  (void)PetscFree(search->tips.items);
}

/* From -1 to 1; always 0 in the first attempt of variant 0. */
static double Jitter(PathContest *contest) {
  if (!contest->random) return 0;
  contest->random = Scramble(contest->random + 0x9e3779b97f4a7c15U) | 1;
  return ldexp((double)(contest->random >> 11), -52) - 1;
}

static double CellWork(double nodes) {
  return nodes * nodes * (1 + nodes / 300) + overheadNodes * overheadNodes;
}

/* In bits. The pieces that are left to make fall in proportion to it. */
static double Entropy(double share) {
  return share > 0 && share < 1 ? -share * log2(share) - (1 - share) * log2(1 - share) : 0;
}

/* The nodes that a chord adds to its two pieces together. With `graded`, the least that it may add on balance, since
 * the sides that it splits then need lower degrees. */
static double ChordNodes(const CutChord *chord, bool graded) {
  const double degree = graded ? GradedDegree(chord->degree) : nodesPerDegree * chord->degree;
  return 2 * (NODES_PER_SIDE + degree) + chord->penalty;
}

static bool SavesWork(const FlatPiece *piece, double share, double parted, double added) {
  const double kept = piece->nodes - parted, smaller = fmin(share, 1 - share) * kept;
  return CellWork(smaller + added / 2) + CellWork(kept - smaller + added / 2) < CellWork(piece->nodes);
}

/* Lower is better. Degrees count in full in a choice between paths, which keeps chords well clear of corners. */
static double Score(PathContest *contest, ChordPath path) {
  const FlatPiece *piece = contest->piece;
  double cost = 0, added = 0;
  for (const CutChord *chord = path.chords; chord < path.chords + path.count; chord++) {
    cost += ChordNodes(chord, false) +
            nodesPerSize * Length(chord->ends[1].position - chord->ends[0].position) / piece->size;
    added += ChordNodes(chord, true);
  }
  const double mostProgress = 1 + 2 * piece->gapNodes / piece->nodes;
  const double least = contest->goal == GOAL_PART_GAPS ? added : cost / (mostProgress * mostProgress);
  if (!(least < contest->bestScore)) return INFINITY;
  const double share = PathRightShare(piece, &contest->weights, path), entropy = Entropy(share);
  const double parted = contest->goal == GOAL_HALVE_SIZE ? 0 : PathPartedNodes(piece, path);
  if (contest->goal == GOAL_PART_GAPS) return added + (piece->gapNodes - parted) * (1 - entropy / 8);
  if (contest->goal == GOAL_SAVE_WORK && !SavesWork(piece, share, parted, added)) {
    contest->anyValid |= entropy > 0.5;
    return INFINITY;
  }
  /* Squared, because lopsided cuts also make the time of cutting grow. */
  const double progress = entropy + 2 * parted / piece->nodes;
  return cost / (progress * progress);
}

static PetscErrorCode Consider(PathContest *contest, ChordPath path) {
  const double score = Score(contest, path) * (1 + 0.15 * Jitter(contest));
  /* Of paths that tie by symmetry the first wins, whatever the rounding. */
  if (!(score < contest->bestScore * (1 - 1e-6)) || !PathAlignTwins(contest->piece, path)) return 0;
  bool clear;
  PetscCall(PathIsClear(contest->piece, path, &clear));
  if (!clear) return 0;
  contest->anyValid = true;
  contest->bestScore = score;
  contest->search->best.count = 0;
  for (size_t k = 0; k < path.count; k++) LIST_APPEND(&contest->search->best, path.chords[k]);
  return 0;
}

static PetscErrorCode ConsiderTraced(PathContest *contest) {
  const CutChords *chords = &contest->search->tracer.chords;
  for (size_t first = 0, k = 0; k < chords->count; k++) {
    if (ChordEndLoop(contest->piece, &chords->items[k].ends[1]) != 0) continue;
    if (ChordEndLoop(contest->piece, &chords->items[first].ends[0]) == 0)
      PetscCall(Consider(contest, (ChordPath){k + 1 - first, chords->items + first}));
    first = k + 1;
  }
  return 0;
}

static PetscErrorCode TryLine(PathContest *contest, GuideLine line) {
  PetscCall(TraceLine(contest->piece, &line, &contest->search->tracer));
  return ConsiderTraced(contest);
}

/* The direction that halves the angle inside the piece, turned by `lean`. */
static Point Inward(const FlatPiece *piece, const ChordEnd *end, double lean) {
  const double angle = (end->atVertex ? piece->segments.items[end->segment].angle : PETSC_PI) / 2 + lean;
  return end->tangent * PointAt(cos(angle), sin(angle));
}

static PetscErrorCode TryNormal(PathContest *contest, ChordEnd start, double lean) {
  const Point direction = Inward(contest->piece, &start, lean);
  if (ChordEndLoop(contest->piece, &start) > 0) return TryLine(contest, (GuideLine){start.position, direction});
  PetscCall(TraceRay(contest->piece, start, direction, &contest->search->tracer));
  return ConsiderTraced(contest);
}

static PetscErrorCode TryNormals(PathContest *contest) {
  const FlatPiece *piece = contest->piece;
  const PetscInt count = (PetscInt)piece->segments.count;
  const bool all = count <= FEW_SEGMENTS;
  for (PetscInt k = 0; k<(all ? count : SAMPLE_COUNT); k += count> MANY_SEGMENTS ? 2 : 1) {
    const PetscInt index = all ? k : contest->samples[k].segment;
    const FlatSegment *segment = &piece->segments.items[index];
    if (segment->bulge == 0 || !all || contest->random)
      PetscCall(TryNormal(contest, ChordEndAt(piece, index, 0.5 + 0.25 * Jitter(contest)), 0));
    if (all && (segment->startsAtVertex || !contest->random))
      PetscCall(TryNormal(contest, ChordEndAt(piece, index, 0), 0));
  }
  return 0;
}

typedef struct {
  double low, high;
} HeightRange;

/* Finds the widest gaps between the heights of the singular points in a window, in linear time: with as many buckets as
 * points, those gaps lie between buckets. */
static void FindWidestGaps(const FlatPiece *piece, const GuideLine *axis, HeightRange window, HeightRange buckets[],
                           HeightRange widest[GAPS_PER_DIRECTION]) {
  const size_t count = piece->singular.count + 1;
  for (size_t k = 0; k < count; k++) buckets[k] = (HeightRange){INFINITY, -INFINITY};
  buckets[count] = (HeightRange){window.high, window.high};
  const double scale = (double)count / (window.high - window.low);
  for (size_t k = 0; k < piece->singular.count; k++) {
    const double height = HeightAbove(axis, piece->singular.items[k].position);
    if (!(height > window.low && height < window.high)) continue;
    HeightRange *bucket = &buckets[(size_t)((height - window.low) * scale)];
    *bucket = (HeightRange){fmin(bucket->low, height), fmax(bucket->high, height)};
  }
  double below = window.low;
  for (size_t k = 0; k <= count; k++) {
    if (buckets[k].low > buckets[k].high) continue;
    HeightRange gap = {below, buckets[k].low};
    below = buckets[k].high;
    /* Among equal gaps, as in a lattice, the most central wins. */
    for (int j = 0; j < GAPS_PER_DIRECTION; j++) {
      const HeightRange other = widest[j];
      const double centre = window.low + window.high,
                   nearer = fabs(other.low + other.high - centre) - fabs(gap.low + gap.high - centre);
      if (gap.high - gap.low + 1e-6 * nearer <= other.high - other.low && other.high > other.low) continue;
      widest[j] = gap;
      gap = other;
    }
  }
}

/* Among close round holes the best line passes through centres, and so across the necks. */
static PetscErrorCode TryCentre(PathContest *contest, const GuideLine *axis, HeightRange window) {
  const FlatPiece *piece = contest->piece;
  const double middle = (window.low + window.high + (window.high - window.low) * Jitter(contest) / 2) / 2;
  const SingularPoint *nearest = NULL;
  double least = (window.high - window.low) / 2;
  for (const SingularPoint *point = piece->singular.items; point < piece->singular.items + piece->singular.count;
       point++) {
    const double distance = fabs(HeightAbove(axis, point->position) - middle);
    if (point->isCentre && distance < least) least = distance, nearest = point;
  }
  return nearest ? TryLine(contest, (GuideLine){nearest->position, axis->direction}) : 0;
}

static PetscErrorCode TryDirection(PathContest *contest, Point direction, HeightRange buckets[]) {
  const FlatPiece *piece = contest->piece;
  const GuideLine axis = {contest->samples[0].position, direction};
  const Point normal = PointAt(-cimag(direction), creal(direction));
  double heights[SAMPLE_COUNT];
  for (int k = 0; k < SAMPLE_COUNT; k++) heights[k] = HeightAbove(&axis, contest->samples[k].position);
  PetscCall(PetscSortReal(SAMPLE_COUNT, heights));
  const HeightRange window = {heights[SAMPLE_COUNT / 4], heights[SAMPLE_COUNT - 1 - SAMPLE_COUNT / 4]};
  if (window.high - window.low < piece->resolution) return 0;
  HeightRange widest[GAPS_PER_DIRECTION] = {0};
  FindWidestGaps(piece, &axis, window, buckets, widest);
  for (const HeightRange *gap = widest; gap < widest + GAPS_PER_DIRECTION && gap->high > gap->low; gap++) {
    const double height = gap->low + (gap->high - gap->low) * (0.5 + 0.25 * Jitter(contest));
    PetscCall(TryLine(contest, (GuideLine){axis.origin + height * normal, direction}));
  }
  return piece->loops.count > 1 ? TryCentre(contest, &axis, window) : 0;
}

/* Directions are counted from that of the longest straight edge of the mesh, which drawings tend to follow. */
static PetscErrorCode TryDirections(PathContest *contest) {
  const FlatPiece *piece = contest->piece;
  SCOPED HeightRange *buckets = NULL;
  PetscCall(PetscMalloc1(piece->singular.count + 2, &buckets));
  Point longest = 0;
  for (const FlatSegment *segment = piece->segments.items; segment < piece->segments.items + piece->segments.count;
       segment++) {
    const Point along = segment->ends[1] - segment->ends[0];
    if (segment->bulge == 0 && Dot(along, along) > 1.001 * Dot(longest, longest)) longest = along;
  }
  const double first = carg(longest) + Jitter(contest) * PETSC_PI / DIRECTION_COUNT;
  for (int k = 0; k<DIRECTION_COUNT; k += piece->segments.count> MANY_SEGMENTS ? 2 : 1)
    PetscCall(TryDirection(contest, cexp(PointAt(0, first + k * PETSC_PI / DIRECTION_COUNT)), buckets));
  return 0;
}

/* From the outer loop, a ray is a path. From a hole, the cheapest that goes straight to the outer loop is kept. */
static PetscErrorCode TryTip(PathContest *contest, ChordEnd tip) {
  const FlatPiece *piece = contest->piece;
  PathSearch *search = contest->search;
  const CutChords *traced = &search->tracer.chords;
  CutChord best = {.degree = INFINITY};
  for (int k = 0; k < 3; k++) {
    const double lean = tipLean * ((k == 2 ? -1 : k) + Jitter(contest) / 2);
    PetscCall(TraceRay(piece, tip, Inward(piece, &tip, lean), &search->tracer));
    if (ChordEndLoop(piece, &tip) == 0)
      PetscCall(ConsiderTraced(contest));
    else if (traced->count == 1 && ChordNodes(traced->items, true) < ChordNodes(&best, true))
      best = traced->items[0];
  }
  if (isfinite(best.degree)) LIST_APPEND(&search->tips, best);
  return 0;
}

/* A tip is a re-entrant corner, a point of a concave curve, or the middle of a line between two re-entrant corners. */
static PetscErrorCode TryTips(PathContest *contest) {
  const FlatPiece *piece = contest->piece;
  const CutChords *tips = &contest->search->tips;
  const double reentrant = PETSC_PI + 0.05;
  contest->search->tips.count = 0;
  for (PetscInt k = 0; k < (PetscInt)piece->segments.count; k++) {
    const FlatSegment *segment = &piece->segments.items[k], *next = &piece->segments.items[NextSegment(piece, k)];
    if (segment->angle > reentrant || segment->bend < -0.05) PetscCall(TryTip(contest, ChordEndAt(piece, k, 0)));
    if (segment->angle > reentrant && next->angle > reentrant) PetscCall(TryTip(contest, ChordEndAt(piece, k, 0.5)));
  }
  for (size_t k = 0; k < tips->count; k++)
    for (size_t j = k + 1; j < tips->count; j++) {
      if (ChordEndLoop(piece, &tips->items[k].ends[0]) != ChordEndLoop(piece, &tips->items[j].ends[0])) break;
      CutChord pair[2] = {tips->items[k], tips->items[j]};
      pair[0].ends[0] = tips->items[k].ends[1];
      pair[0].ends[1] = tips->items[k].ends[0];
      PetscCall(Consider(contest, (ChordPath){2, pair}));
    }
  return 0;
}

static void TakeSamples(PathContest *contest) {
  const FlatPiece *piece = contest->piece;
  const double offset = 0.5 + Jitter(contest) / 2;
  for (int k = 0; k < SAMPLE_COUNT; k++) {
    const double weight = contest->weights.total * (k + fmod(offset + k * 0.6180339887, 1)) / SAMPLE_COUNT;
    const PetscInt index = SegmentAtWeight(piece, weight);
    const FlatSegment *segment = &piece->segments.items[index];
    const double beyond = weight - segment->weightBefore - segment->cornerWeight;
    contest->samples[k] = ChordEndAt(piece, index, beyond > 0 ? fmin(beyond / segment->weight, 0.999) : 0);
  }
}

PetscErrorCode FindBestPath(FlatPiece *piece, CutGoal goal, unsigned variant, PathSearch *search) {
  PathContest contest = {.piece = piece, .search = search, .goal = goal, .bestScore = INFINITY};
  search->best.count = 0;
  WeighPiece(piece, goal == GOAL_HALVE_SIZE, &contest.weights);
  for (unsigned attempt = 0; attempt < ATTEMPT_COUNT && !contest.anyValid; attempt++) {
    contest.random = variant || attempt
                         ? Scramble(((uint64_t)variant * ATTEMPT_COUNT + attempt) << 32 | piece->segments.count) | 1
                         : 0;
    search->tracer.straight = attempt > 0;
    TakeSamples(&contest);
    if (piece->gapNodes > piece->nodes / 4 && goal != GOAL_HALVE_SIZE) PetscCall(TryTips(&contest));
    PetscCall(TryNormals(&contest));
    PetscCall(TryDirections(&contest));
  }
  return 0;
}
