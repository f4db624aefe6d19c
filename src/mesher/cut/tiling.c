/* The edges of the holes' power diagram are clipped to the piece. Those that would make poor chords are left out, so
 * that their tiles merge, and are halved later like any piece. */
#include "mesher/cut/tiling.h"

#include "base/sets.h"
#include "mesh/topology.h"
#include "mesher/cut/hole_diagram.h"
#include "mesher/cut/path.h"

enum { LEAST_HOLES = 8 };
/* A tile is *fair* if each of its chords needs one span at most. A chord that needs far more is left out. */
static const double fairDegree = 24, mostDegree = 100;
/* Tiles are used if this share of all holes get fair ones. */
static const double leastFairShare = 0.5;

typedef struct {
  CutChord chord;
  PetscInt holes[2];
  bool dropped;
} TileChord;

typedef struct {
  const FlatPiece *piece;
  HoleDiagram diagram;
  PieceIndex index;
  LIST_OF(TileChord) chords;
  bool *unfair; /* for each loop */
  int fairCount;
} Tiler;

static void TilerDestroy(Tiler *tiler) {
  HoleDiagramDestroy(&tiler->diagram);
  PieceIndexDestroy(&tiler->index);
  (void)PetscFree(tiler->chords.items);
  (void)PetscFree(tiler->unfair);
}

static void MarkUnfair(Tiler *tiler, const PetscInt holes[2]) {
  for (int k = 0; k < 2; k++) {
    tiler->fairCount -= !tiler->unfair[holes[k]];
    tiler->unfair[holes[k]] = true;
  }
}

static bool IsWorthwhile(const Tiler *tiler) {
  return tiler->fairCount >= leastFairShare * (double)(tiler->piece->loops.count - 1);
}

/* A joint close to a wall would make a tiny edge. Moved behind the wall, it lets its edges reach that well apart. */
static void MoveOffWalls(Tiler *tiler, DiagramJoint *joint) {
  BoxTree *tree = &tiler->index.segments;
  const Point position = joint->position;
  double nearest = joint->leeway;
  BoxTreeSearch(tree, BoxAround(position, position, nearest));
  for (PetscInt k = 0; k < tree->foundCount; k++) {
    const FlatSegment *segment = &tiler->piece->segments.items[tree->found[k]];
    Point tangent;
    const Point foot = SegmentPoint(tiler->piece, segment, NearestFraction(segment->ends, position), &tangent);
    if (Length(foot - position) >= nearest) continue;
    nearest = Length(foot - position);
    joint->position = foot - I * tangent * joint->leeway;
  }
}

static PetscErrorCode TraceEdges(Tiler *tiler, unsigned variant, ChordTracer *tracer) {
  const HoleDiagram *diagram = &tiler->diagram;
  SCOPED bool *placed = NULL;
  PetscCall(PetscCalloc1(diagram->joints.count, &placed));
  tracer->straight = false;
  for (const DiagramEdge *edge = diagram->edges.items; edge < diagram->edges.items + diagram->edges.count; edge++) {
    ChordEnd ends[2];
    for (int k = 0; k < 2; k++) {
      const PetscInt index = edge->joints[k];
      DiagramJoint *joint = &diagram->joints.items[index];
      if (!placed[index] && variant)
        joint->position +=
            joint->leeway / 2 * cexp(I * (double)(Scramble((uint64_t)variant << 32 | (uint64_t)index) >> 48));
      if (!placed[index]) MoveOffWalls(tiler, joint);
      placed[index] = true;
      ends[k] = (ChordEnd){.segment = -1, .joint = index, .position = joint->position};
    }
    if (ends[0].position == ends[1].position) continue;
    PetscCall(TraceBetween(tiler->piece, &tiler->index, ends, tracer));
    for (size_t k = 0; k < tracer->chords.count; k++)
      LIST_APPEND(&tiler->chords, (TileChord){tracer->chords.items[k], {edge->holes[0], edge->holes[1]}, false});
  }
  return 0;
}

/* Returns whether any chord went. */
static bool RemoveDropped(Tiler *tiler, bool spoilsTiles) {
  const size_t count = tiler->chords.count;
  tiler->chords.count = 0;
  for (const TileChord *own = tiler->chords.items; own < tiler->chords.items + count; own++) {
    if (!own->dropped)
      tiler->chords.items[tiler->chords.count++] = *own;
    else if (spoilsTiles)
      MarkUnfair(tiler, own->holes);
  }
  return tiler->chords.count < count;
}

static PetscInt NodeOfEnd(const Tiler *tiler, const ChordEnd *end) {
  return IsAtJoint(end) ? (PetscInt)tiler->piece->loops.count + end->joint : ChordEndLoop(tiler->piece, end);
}

/* Drops the chords that no others join to the outer loop: those outside the piece, and islands inside it. */
static PetscErrorCode DropDetached(Tiler *tiler) {
  SCOPED PetscInt *sets = NULL;
  const PetscInt count = (PetscInt)(tiler->piece->loops.count + tiler->diagram.joints.count);
  TileChord *chords = tiler->chords.items;
  PetscCall(PetscMalloc1(count, &sets));
  for (PetscInt k = 0; k < count; k++) sets[k] = k;
  for (size_t k = 0; k < tiler->chords.count; k++)
    SetUnite(sets, NodeOfEnd(tiler, &chords[k].chord.ends[0]), NodeOfEnd(tiler, &chords[k].chord.ends[1]));
  for (size_t k = 0; k < tiler->chords.count; k++)
    chords[k].dropped = SetFind(sets, NodeOfEnd(tiler, &chords[k].chord.ends[0])) != 0;
  return 0;
}

static Box ChordBox(const FlatPiece *piece, const CutChord *chord) {
  return BoxAround(chord->ends[0].position, chord->ends[1].position, 1e4 * piece->resolution);
}

/* An end on a periodic side would have to be aligned with those across from it. */
static bool EndsOnPeriodicSide(const FlatPiece *piece, const CutChord *chord) {
  LacunaMesh mesh = piece->refinement->mesh;
  for (const ChordEnd *end = chord->ends; end < chord->ends + 2; end++) {
    const PetscInt base = IsAtJoint(end) || end->atVertex ? mesh->edgeCount : ChordEndOnBase(piece, end).base;
    if (base < mesh->edgeCount && mesh->edges[base].periodic) return true;
  }
  return false;
}

static PetscErrorCode DropPoor(Tiler *tiler) {
  SCOPED_BY(BoxTreeDestroy) BoxTree tree = {0};
  const FlatPiece *piece = tiler->piece;
  BoxTree *segments = &tiler->index.segments;
  TileChord *chords = tiler->chords.items;
  const PetscInt count = (PetscInt)tiler->chords.count;
  for (PetscInt k = 0; k < count; k++) PetscCall(BoxTreeAdd(&tree, ChordBox(piece, &chords[k].chord), k));
  PetscCall(BoxTreeBuild(&tree));
  for (PetscInt k = 0; k < count; k++) {
    const CutChord *chord = &chords[k].chord;
    bool clear = chord->degree <= mostDegree && !EndsOnPeriodicSide(piece, chord);
    if (chord->degree > fairDegree) MarkUnfair(tiler, chords[k].holes);
    BoxTreeSearch(segments, ChordBox(piece, chord));
    if (clear) PetscCall(ChordIsClear(piece, chord, (size_t)segments->foundCount, segments->found, &clear));
    BoxTreeSearch(&tree, ChordBox(piece, chord));
    for (const PetscInt *other = tree.found; other < tree.found + tree.foundCount && clear; other++)
      clear = *other >= k || chords[*other].dropped || ChordsAreApart(piece, &chords[*other].chord, chord);
    chords[k].dropped = !clear;
  }
  return 0;
}

/* Drops the chords at which a loop would touch itself: along their length, or at a joint. */
static PetscErrorCode DropSelfContacts(Tiler *tiler, ChordPath path) {
  SCOPED PetscInt *loops = NULL, *earlier = NULL, *latest = NULL;
  const PetscInt count = 2 * (PetscInt)path.count;
  PetscCall(PetscCalloc1(count, &loops));
  PetscCall(PetscCalloc1(count, &earlier));
  PetscCall(PetscCalloc1(tiler->diagram.joints.count, &latest));
  PetscCall(PathNumberLoops(tiler->piece, path, loops));
  bool any = false;
  for (PetscInt k = 0; k < count; k += 2) any |= tiler->chords.items[k / 2].dropped = loops[k] == loops[k + 1];
  for (PetscInt k = 0; k < count && !any; k++) {
    const ChordEnd *end = &path.chords[k / 2].ends[k % 2];
    if (!IsAtJoint(end)) continue;
    /* A list of the ends at each joint, counted from 1. */
    earlier[k] = latest[end->joint];
    latest[end->joint] = k + 1;
    for (PetscInt j = earlier[k]; j; j = earlier[j - 1]) tiler->chords.items[k / 2].dropped |= loops[j - 1] == loops[k];
  }
  return 0;
}

PetscErrorCode FindTiling(const FlatPiece *piece, unsigned variant, ChordTracer *tracer, CutChords *chords) {
  SCOPED_BY(TilerDestroy) Tiler tiler = {.piece = piece};
  chords->count = 0;
  if (piece->loops.count <= LEAST_HOLES) return 0;
  PetscCall(HoleDiagramCreate(piece, LEAST_HOLES, &tiler.diagram));
  tiler.fairCount = tiler.diagram.holeCount;
  if (!tiler.diagram.edges.count || !IsWorthwhile(&tiler)) return 0;
  PetscCall(PetscCalloc1(piece->loops.count, &tiler.unfair));
  PetscCall(PieceIndexCreate(piece, &tiler.index));
  PetscCall(TraceEdges(&tiler, variant, tracer));
  PetscCall(DropDetached(&tiler));
  (void)RemoveDropped(&tiler, false);
  PetscCall(DropPoor(&tiler));
  (void)RemoveDropped(&tiler, true);
  do {
    PetscCall(DropDetached(&tiler));
    (void)RemoveDropped(&tiler, true);
    chords->count = 0;
    if (!IsWorthwhile(&tiler) || !tiler.chords.count) return 0;
    for (size_t k = 0; k < tiler.chords.count; k++) LIST_APPEND(chords, tiler.chords.items[k].chord);
    PetscCall(DropSelfContacts(&tiler, (ChordPath){chords->count, chords->items}));
  } while (RemoveDropped(&tiler, true));
  return 0;
}
