/* Closing gaps. Only free ends move, so a true edge may be shorter than a gap. */
#include "base/sets.h"
#include "mesher/drawing/steps.h"

/* An end that has this many others within reach, and is paired with none of them, looks no further. */
enum { MOST_CANDIDATES = 64 };
/* The two ends of one line are paired only if it is this many times longer than the gap. */
static const double shortestLoop = 3;

PetscErrorCode ConnectedPartsCreate(const Network *network, bool dropped, ConnectedParts *parts) {
  PetscCall(CreateIdentity(network->vertexCount, &parts->sets));
  PetscCall(PetscCalloc1(network->vertexCount + 1, &parts->lengths));
  for (const NetworkEdge *edge = network->edges; edge < network->edges + network->edgeCount; edge++) {
    if (edge->ends[0] < 0 || edge->dropped != dropped) continue;
    ConnectedPartsUnite(parts, edge->ends[0], edge->ends[1]);
    parts->lengths[SetFind(parts->sets, edge->ends[0])] += CurveLength(&edge->curve);
  }
  return 0;
}

void ConnectedPartsUnite(ConnectedParts *parts, PetscInt a, PetscInt b) {
  a = SetFind(parts->sets, a);
  b = SetFind(parts->sets, b);
  if (a != b) parts->lengths[PetscMin(a, b)] += parts->lengths[PetscMax(a, b)];
  SetUnite(parts->sets, a, b);
}

void ConnectedPartsDestroy(ConnectedParts *parts) {
  (void)PetscFree(parts->sets);
  (void)PetscFree(parts->lengths);
}

static int CompareWidths(const void *first, const void *second) {
  const EndPair *a = first, *b = second;
  if (a->width != b->width) return a->width < b->width ? -1 : 1;
  const int differing = a->vertices[0] == b->vertices[0];
  return (a->vertices[differing] > b->vertices[differing]) - (a->vertices[differing] < b->vertices[differing]);
}

typedef LIST_OF(EndPair) EndPairList;

/* The pairs of an end that are wider than `least`, up to `most`. */
static PetscErrorCode ListPairs(const Network *network, BoxTree *ends, const double reaches[], PetscInt vertex,
                                double least, double most, EndPairList *list) {
  const Point position = network->vertices[vertex];
  BoxTreeSearch(ends, BoxAround(position, position, most));
  for (PetscInt k = 0; k < ends->foundCount; k++) {
    const PetscInt other = ends->found[k];
    const double width = Length(network->vertices[other] - position);
    const bool listedByOther = other < vertex && reaches[other] >= width;
    if (other == vertex || reaches[other] == 0 || listedByOther || width <= least || width > most) continue;
    LIST_APPEND(list, (EndPair){{vertex, other}, width});
  }
  return 0;
}

/* The search widens in rounds, so that ends with a close partner never list their distant ones. */
PetscErrorCode PairFreeEnds(const Network *network, double reaches[], PairJudge *judge, void *context) {
  SCOPED_BY(BoxTreeDestroy) BoxTree ends = {0};
  SCOPED EndPairList list = {0};
  double least = -1, most = 4 * network->tolerance;
  for (bool searching = true; searching; least = most, most *= 4) {
    BoxTreeClear(&ends);
    for (PetscInt v = 0; v < network->vertexCount; v++)
      if (reaches[v] > 0) PetscCall(BoxTreeAdd(&ends, (Box){network->vertices[v], network->vertices[v]}, v));
    PetscCall(BoxTreeBuild(&ends));
    list.count = 0;
    searching = false;
    for (PetscInt k = 0; k < ends.count; k++) {
      const PetscInt v = ends.entries[k].item;
      if (reaches[v] <= least) continue;
      PetscCall(ListPairs(network, &ends, reaches, v, least, fmin(most, reaches[v]), &list));
      if (ends.foundCount > MOST_CANDIDATES) reaches[v] = fmin(reaches[v], most);
      searching = searching || reaches[v] > most;
    }
    if (list.count) qsort(list.items, list.count, sizeof(EndPair), CompareWidths);
    for (size_t k = 0; k < list.count; k++) {
      const PetscInt *pair = list.items[k].vertices;
      bool accepted = false;
      if (reaches[pair[0]] > 0 && reaches[pair[1]] > 0) PetscCall(judge(list.items[k], context, &accepted));
      if (accepted) reaches[pair[0]] = reaches[pair[1]] = 0;
    }
  }
  return 0;
}

typedef struct {
  Domain *domain;
  ConnectedParts *parts;
  PetscInt *replacements;
} GapCloser;

static PetscErrorCode CloseGap(EndPair pair, void *context, bool *accepted) {
  const GapCloser *closer = context;
  const PetscInt a = pair.vertices[0], b = pair.vertices[1], part = SetFind(closer->parts->sets, a);
  *accepted = part != SetFind(closer->parts->sets, b) || closer->parts->lengths[part] > shortestLoop * pair.width;
  if (!*accepted) return 0;
  ConnectedPartsUnite(closer->parts, a, b);
  Point *vertices = closer->domain->network.vertices;
  vertices[a] = (vertices[a] + vertices[b]) / 2;
  closer->replacements[b] = a;
  return DomainNoteGap(closer->domain, pair.width, vertices[a]);
}

PetscErrorCode DomainCloseGaps(Domain *domain) {
  Network *network = &domain->network;
  SCOPED_BY(StarsDestroy) Stars stars = {0};
  SCOPED_BY(ConnectedPartsDestroy) ConnectedParts parts = {0};
  SCOPED PetscInt *replacements = NULL;
  SCOPED double *reaches = NULL;
  PetscCall(StarsCreate(network, &stars));
  PetscCall(ConnectedPartsCreate(network, false, &parts));
  PetscCall(CreateIdentity(network->vertexCount, &replacements));
  PetscCall(PetscCalloc1(network->vertexCount + 1, &reaches));
  for (PetscInt v = 0; v < network->vertexCount; v++)
    if (StarSize(&stars, v) == 1) reaches[v] = domain->join;
  PetscCall(PairFreeEnds(network, reaches, CloseGap, &(GapCloser){domain, &parts, replacements}));
  return NetworkReconnect(network, replacements);
}

/* A free end may go as far as -join. Where two ends were joined, a third line may have been meant to meet them, but
 * the vertex must not reach its own neighbours. */
static double AttachmentReach(const Domain *domain, const Stars *stars, const BoxTree *joints, PetscInt vertex) {
  double shortest = INFINITY;
  for (PetscInt k = 0; k < StarSize(stars, vertex); k++) {
    const Curve *curve = &domain->network.edges[StarOf(stars, vertex)[k] / 2].curve;
    shortest = fmin(shortest, Length(curve->anchors[1] - curve->anchors[0]));
  }
  if (StarSize(stars, vertex) == 1) return fmin(domain->join, shortest / 2);
  return StarSize(stars, vertex) == 2 && joints->foundCount ? fmin(domain->join, shortest / 4) : 0;
}

/* The nearer end of the edge, if it is within reach of the point. */
static PetscInt EndWithin(const Network *network, PetscInt edge, Point point, double reach) {
  const PetscInt *ends = network->edges[edge].ends;
  if (ends[0] < 0) return -1;
  const PetscInt nearer = ends[Length(network->vertices[ends[1]] - point) < Length(network->vertices[ends[0]] - point)];
  return Length(network->vertices[nearer] - point) <= reach ? nearer : -1;
}

static PetscErrorCode IndexClosedGaps(const Markup *markup, BoxTree *joints) {
  for (PetscInt k = 0; k < markup->placeCount; k++)
    PetscCall(BoxTreeAdd(joints, (Box){markup->places[k].place, markup->places[k].place}, k));
  return 0;
}

PetscErrorCode DomainAttachEnds(Domain *domain, bool toEdges, bool *found) {
  Network *network = &domain->network;
  SCOPED_BY(StarsDestroy) Stars stars = {0};
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  SCOPED_BY(BoxTreeDestroy) BoxTree joints = {0};
  SCOPED CutList list = {0};
  SCOPED PetscInt *sets = NULL;
  PetscCall(StarsCreate(network, &stars));
  PetscCall(CreateIdentity(network->vertexCount, &sets));
  if (toEdges) PetscCall(IndexClosedGaps(&domain->markup, &joints));
  PetscCall(BoxTreeBuild(&joints));
  *found = false;
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    const Point position = network->vertices[v];
    BoxTreeSearch(&joints, (Box){position, position});
    const double reach = AttachmentReach(domain, &stars, &joints, v);
    NearestEdge nearest = {.edge = -1};
    if (reach > 0) PetscCall(NetworkFindClearance(network, &pieces, v, reach, &nearest));
    if (nearest.edge < 0) continue;
    const PetscInt end = EndWithin(network, nearest.edge, position, reach);
    if (end < 0 ? !toEdges : SetFind(sets, end) == v) continue;
    const Point target = end < 0 ? CurvePoint(&network->edges[nearest.edge].curve, nearest.t) : network->vertices[end];
    PetscCall(DomainNoteGap(domain, Length(target - position), target));
    *found = true;
    if (end >= 0) {
      sets[v] = end;
    } else {
      network->vertices[v] = target;
      LIST_APPEND(&list, (Cut){nearest.edge, v, nearest.t});
    }
  }
  if (!*found) return 0;
  /* Ends from both sides of an edge may have come to one point. */
  const PetscInt before = network->vertexCount;
  SCOPED PetscInt *replacements = NULL, *coincident = NULL;
  PetscCall(DomainFindCoincident(domain, before, &coincident));
  for (size_t k = 0; k < list.count; k++) list.items[k].vertex = coincident[list.items[k].vertex];
  PetscCall(NetworkSplit(network, (PetscInt)list.count, list.items));
  PetscCall(CreateIdentity(network->vertexCount, &replacements));
  for (PetscInt v = 0; v < before; v++) replacements[v] = coincident[SetFind(sets, v)];
  return NetworkReconnect(network, replacements);
}
