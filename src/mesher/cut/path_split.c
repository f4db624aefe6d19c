/* Following the loops that a path's chords make, and giving each hole that they miss to the loop round it. */
#include "mesh/box_tree.h"
#include "mesher/cut/path.h"

/* The stretches of the loops that the path meets, divided at its ends, and then each chord in both directions. */
typedef struct {
  Stretch stretch;
  PetscInt next; /* -1 once it is in a part */
} StretchLink;

typedef LIST_OF(StretchLink) StretchLinks;

typedef struct {
  PetscInt segment, index; /* the index is twice the chord's, plus 1 at its second end */
  double fraction;
  PetscInt leaving; /* the link that starts there */
} SortedEnd;

static int CompareSortedEnds(const void *first, const void *second) {
  const SortedEnd *a = first, *b = second;
  if (a->segment != b->segment) return a->segment < b->segment ? -1 : 1;
  return (a->fraction > b->fraction) - (a->fraction < b->fraction);
}

static PetscErrorCode AddLink(StretchLinks *links, Stretch stretch) {
  stretch.endsLoop = false;
  const StretchLink link = {stretch, (PetscInt)links->count + 1};
  LIST_APPEND(links, link);
  return 0;
}

/* `ends` are those on the loop, in order. A closed base with no vertex starts and finishes at the last of them. */
static PetscErrorCode LinkLoop(const FlatPiece *piece, ChordPath path, size_t count, SortedEnd ends[],
                               StretchLinks *links) {
  const FlatSegment *segments = piece->segments.items;
  const FlatLoop loop = piece->loops.items[segments[ends->segment].loop];
  const PetscInt first = (PetscInt)links->count;
  const bool endless = !segments[loop.first].startsAtVertex;
  size_t at = 0;
  PetscCall(LIST_RESERVE(links, links->count + 1));
  for (PetscInt k = segments[loop.first].stretch; k <= segments[loop.end - 1].stretch; k++) {
    Stretch rest = piece->stretches.items[k];
    if (endless) rest.low = rest.high = path.chords[ends[count - 1].index / 2].ends[ends[count - 1].index % 2].t;
    for (; at < count - endless && segments[ends[at].segment].stretch == k; at++) {
      const ChordEnd *end = &path.chords[ends[at].index / 2].ends[ends[at].index % 2];
      if (!end->atVertex) {
        Stretch part = rest;
        *(rest.reversed ? &part.low : &part.high) = *(rest.reversed ? &rest.high : &rest.low) = end->t;
        PetscCall(AddLink(links, part));
      }
      ends[at].leaving = (PetscInt)links->count;
    }
    if (endless) ends[count - 1].leaving = first;
    PetscCall(AddLink(links, rest));
  }
  links->items[links->count - 1].next = first;
  return 0;
}

/* The ends at joints come first, those of each joint counter-clockwise. */
static void SortEnds(ChordPath path, SortedEnd ends[]) {
  for (size_t k = 0; k < 2 * path.count; k++) {
    const ChordEnd *end = &path.chords[k / 2].ends[k % 2], *far = &path.chords[k / 2].ends[1 - k % 2];
    ends[k] = (SortedEnd){.segment = end->segment, .index = (PetscInt)k, .fraction = end->fraction};
    if (IsAtJoint(end)) ends[k].segment = -1 - end->joint, ends[k].fraction = carg(far->position - end->position);
  }
  qsort(ends, 2 * path.count, sizeof *ends, CompareSortedEnds);
}

/* A loop that arrives at a joint leaves by the next chord clockwise. Returns the number of ends at joints. */
static size_t LinkJoints(size_t count, const SortedEnd ends[], PetscInt firstChord, StretchLink links[]) {
  size_t last = 0;
  for (size_t first = 0; first < count && ends[first].segment < 0; first = last) {
    while (last < count && ends[last].segment == ends[first].segment) last++;
    for (size_t k = first; k < last; k++)
      links[firstChord + (ends[k].index ^ 1)].next = firstChord + ends[(k > first ? k : last) - 1].index;
  }
  return last;
}

/* The chords get the bases that they will have once they are added. */
static PetscErrorCode LinkPath(const FlatPiece *piece, ChordPath path, bool met[], StretchLinks *links) {
  SCOPED SortedEnd *ends = NULL;
  SCOPED PetscInt *arriving = NULL;
  const size_t count = 2 * path.count;
  const PetscInt firstBase = piece->refinement->mesh->edgeCount + piece->refinement->chordCount;
  PetscCall(PetscCalloc1(count, &ends));
  PetscCall(LIST_RESERVE(links, count));
  SortEnds(path, ends);
  for (size_t first = 0, last = 1; first < count; first = last++) {
    if (ends[first].segment < 0) continue;
    const PetscInt loop = piece->segments.items[ends[first].segment].loop;
    while (last < count && piece->segments.items[ends[last].segment].loop == loop) last++;
    met[loop] = true;
    PetscCall(LinkLoop(piece, path, last - first, ends + first, links));
  }
  const PetscInt firstChord = (PetscInt)links->count;
  PetscCall(PetscCalloc1(firstChord + 1, &arriving));
  for (PetscInt k = 0; k < firstChord; k++) arriving[links->items[k].next] = k;
  for (PetscInt k = 0; k < (PetscInt)count; k++)
    PetscCall(AddLink(links, (Stretch){.base = firstBase + k / 2, .high = 1, .reversed = k % 2}));
  for (size_t k = LinkJoints(count, ends, firstChord, links->items); k < count; k++) {
    links->items[arriving[ends[k].leaving]].next = firstChord + ends[k].index;
    links->items[firstChord + (ends[k].index ^ 1)].next = ends[k].leaving;
  }
  return 0;
}

PetscErrorCode PathNumberLoops(const FlatPiece *piece, ChordPath path, PetscInt loops[]) {
  SCOPED StretchLinks links = {0};
  SCOPED bool *met = NULL;
  PetscCall(PetscCalloc1(piece->loops.count, &met));
  PetscCall(LinkPath(piece, path, met, &links));
  const PetscInt count = (PetscInt)links.count, firstChord = count - 2 * (PetscInt)path.count;
  for (PetscInt first = firstChord; first < count; first++)
    for (PetscInt k = first, next; (next = links.items[k].next) >= 0; k = next) {
      if (k >= firstChord) loops[k - firstChord] = first - firstChord;
      links.items[k].next = -1;
    }
  return 0;
}

/* The first chord to reach a joint makes its vertex. */
static PetscErrorCode AddChords(Refinement *refinement, PetscInt cell, const FlatPiece *piece, ChordPath path) {
  SCOPED LIST_OF(BasePoint) joints = {0};
  PetscCall(LIST_RESERVE(&joints, path.count));
  for (const CutChord *chord = path.chords; chord < path.chords + path.count; chord++) {
    BasePoint points[2];
    Point positions[2];
    PetscInt base;
    for (int k = 0; k < 2; k++) {
      const ChordEnd *end = &chord->ends[k];
      while (IsAtJoint(end) && (PetscInt)joints.count <= end->joint) LIST_APPEND(&joints, (BasePoint){.base = -1});
      points[k] = IsAtJoint(end) ? joints.items[end->joint] : ChordEndOnBase(piece, end);
      positions[k] = UnmapPoint(&piece->map, end->position);
    }
    PetscCall(RefinementAddChord(refinement, cell, points, positions, &base));
    for (int k = 0; k < 2; k++)
      if (points[k].base < 0) joints.items[chord->ends[k].joint] = (BasePoint){base, k};
  }
  return 0;
}

static PetscErrorCode FollowLinks(StretchLinks *links, CellPieces *parts) {
  for (size_t first = 0; first < links->count; first++) {
    if (links->items[first].next < 0) continue;
    SCOPED_BY(StretchesDestroy) Stretches part = {0};
    for (StretchLink *link = &links->items[first]; link->next >= 0;) {
      StretchLink *next = &links->items[link->next];
      link->next = -1;
      link->stretch.endsLoop = next->next < 0;
      PetscCall(StretchesAdd(&part, link->stretch));
      link = next;
    }
    PetscCall(CellPiecesAdd(parts, &part));
  }
  return 0;
}

/* Adds up, for each loop, how it crosses a ray in x. The loop round the ray's origin gets 1, and the others 0. */
static PetscInt LoopRound(const FlatPiece *loops, BoxTree *tree, Point point, int windings[]) {
  const GuideLine ray = {point, 1};
  PetscInt found = -1;
  BoxTreeSearch(tree, (Box){point, PointAt(INFINITY, cimag(point))});
  for (PetscInt k = 0; k < tree->foundCount; k++) {
    const FlatSegment *segment = &loops->segments.items[tree->found[k]];
    const SegmentCrossings crossings = SegmentCross(loops, segment, &ray);
    for (int j = 0; j < crossings.count; j++)
      if (DistanceAlong(&ray, ChordEndAt(loops, tree->found[k], crossings.fractions[j]).position) > 0)
        windings[segment->loop] += crossings.enters[j] ? -1 : 1;
  }
  for (PetscInt k = 0; k < tree->foundCount; k++) {
    const PetscInt loop = loops->segments.items[tree->found[k]].loop;
    if (windings[loop] == 1) found = loop;
    windings[loop] = 0;
  }
  return found;
}

static PetscErrorCode PlaceHoles(const FlatPiece *piece, const bool met[], PetscInt partCount, Stretches parts[]) {
  SCOPED_BY(FlatPieceDestroy)
  FlatPiece loops = {.refinement = piece->refinement, .map = piece->map, .parts = piece->parts};
  SCOPED_BY(BoxTreeDestroy) BoxTree tree = {0};
  SCOPED int *windings = NULL;
  for (PetscInt k = 0; k < partCount; k++)
    for (PetscInt j = 0; j < parts[k].count; j++) PetscCall(StretchesAdd(&loops.stretches, parts[k].items[j]));
  PetscCall(FlatPieceDivide(&loops));
  for (PetscInt k = 0; k < (PetscInt)loops.segments.count; k++) {
    const FlatSegment *segment = &loops.segments.items[k];
    PetscCall(BoxTreeAdd(&tree, BoxAround(segment->ends[0], segment->ends[1], segment->bulge), k));
  }
  PetscCall(BoxTreeBuild(&tree));
  PetscCall(PetscCalloc1(partCount, &windings));
  for (size_t hole = 1; hole < piece->loops.count; hole++) {
    if (met[hole]) continue;
    const FlatSegment *first = &piece->segments.items[piece->loops.items[hole].first];
    const FlatSegment *last = &piece->segments.items[piece->loops.items[hole].end - 1];
    const PetscInt part = LoopRound(&loops, &tree, first->ends[0], windings);
    PetscCheck(part >= 0, PETSC_COMM_SELF, PETSC_ERR_PLIB, "a hole lies in no piece of its cell");
    for (PetscInt k = first->stretch; k <= last->stretch; k++)
      PetscCall(StretchesAdd(&parts[part], piece->stretches.items[k]));
  }
  return 0;
}

PetscErrorCode PathSplitPiece(Refinement *refinement, PetscInt cell, const FlatPiece *piece, ChordPath path,
                              CellPieces *parts) {
  SCOPED StretchLinks links = {0};
  SCOPED bool *met = NULL;
  const PetscInt first = parts->count;
  PetscCall(PetscCalloc1(piece->loops.count, &met));
  for (CutChord *chord = path.chords; chord < path.chords + path.count; chord++) {
    const ChordEnd start = chord->ends[0];
    if (SweepOrder(chord->ends[1].position - start.position) < 0)
      chord->ends[0] = chord->ends[1], chord->ends[1] = start;
  }
  PetscCall(LinkPath(piece, path, met, &links));
  PetscCall(AddChords(refinement, cell, piece, path));
  PetscCall(FollowLinks(&links, parts));
  for (size_t hole = 1; hole < piece->loops.count; hole++)
    if (!met[hole]) return PlaceHoles(piece, met, parts->count - first, parts->items + first);
  return 0;
}
