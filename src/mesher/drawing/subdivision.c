/* Tracing cycles, and nesting them into faces. */
#include "mesher/drawing/subdivision.h"

#include "base/grow.h"
#include "base/sets.h"

typedef struct {
  double key;
  PetscInt item;
} KeyedItem;

static int CompareKeys(const void *first, const void *second) {
  const KeyedItem *a = first, *b = second;
  return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : (a->item > b->item) - (a->item < b->item);
}

/* Edges are ordered as they leave a circle round the vertex. Unlike their tangents, that tells touching curves apart.
 */
static void SortStar(const Network *network, PetscInt count, PetscInt halves[], KeyedItem work[]) {
  const Point centre = network->vertices[HalfEdgeStart(network, halves[0])];
  double radius = INFINITY;
  for (PetscInt k = 0; k < count; k++)
    radius = fmin(radius, Length(CurvePoint(&network->edges[halves[k] / 2].curve, 0.5) - centre) / 2);
  for (PetscInt k = 0; k < count; k++) {
    const Curve *curve = &network->edges[halves[k] / 2].curve;
    const double t = curve->type == CURVE_LINE ? halves[k] % 2 == 0 : HalfEdgeExit(network, halves[k], radius);
    work[k] = (KeyedItem){carg(CurvePoint(curve, t) - centre), halves[k]};
  }
  qsort(work, (size_t)count, sizeof *work, CompareKeys);
  for (PetscInt k = 0; k < count; k++) halves[k] = work[k].item;
}

/* To keep its face on the left, a cycle leaves a vertex by the edge next clockwise from the one it came by. */
static PetscErrorCode LinkHalfEdges(Subdivision *subdivision) {
  const Network *network = subdivision->network;
  SCOPED KeyedItem *work = NULL;
  size_t capacity = 0;
  PetscCall(StarsCreate(network, &subdivision->stars));
  PetscCall(CreateIdentity(2 * network->edgeCount, &subdivision->next));
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    const PetscInt count = StarSize(&subdivision->stars, v);
    PetscInt *halves = subdivision->stars.halves + subdivision->stars.starts[v];
    PetscCall(GROW(work, capacity, count));
    if (count > 2) SortStar(network, count, halves, work);
    for (PetscInt k = 0; k < count; k++) subdivision->next[halves[k] ^ 1] = halves[(k + count - 1) % count];
  }
  return 0;
}

static PetscErrorCode FollowCycles(Subdivision *subdivision) {
  const Network *network = subdivision->network;
  PetscCall(PetscMalloc1(2 * (size_t)network->edgeCount + 1, &subdivision->cycleOf));
  for (PetscInt half = 0; half < 2 * network->edgeCount; half++) subdivision->cycleOf[half] = -1;
  for (PetscInt first = 0; first < 2 * network->edgeCount; first++) {
    if (subdivision->cycleOf[first] >= 0) continue;
    const Point origin = network->edges[first / 2].curve.anchors[0];
    double area = 0;
    for (PetscInt half = first; subdivision->cycleOf[half] < 0; half = subdivision->next[half]) {
      const Curve *curve = &network->edges[half / 2].curve;
      const Point *ends = curve->anchors;
      area += (half % 2 ? -1 : 1) * (Cross(ends[0] - origin, ends[1] - ends[0]) / 2 + CurveSweptArea(curve));
      subdivision->cycleOf[half] = subdivision->cycleCount;
    }
    PetscCall(GROW(subdivision->cycles, subdivision->cycleCapacity, subdivision->cycleCount + 1));
    subdivision->cycles[subdivision->cycleCount++] = (Cycle){.first = first, .face = OUTSIDE, .area = area};
  }
  return 0;
}

/* Of the cycles of a connected part, the rim has the least area. Each of the others bounds a face. */
static PetscErrorCode FindRims(Subdivision *subdivision) {
  Cycle *cycles = subdivision->cycles;
  SCOPED PetscInt *parts = NULL, *rims = NULL;
  PetscCall(CreateIdentity(subdivision->cycleCount, &parts));
  PetscCall(CreateIdentity(subdivision->cycleCount, &rims));
  for (PetscInt half = 0; half < 2 * subdivision->network->edgeCount; half += 2)
    SetUnite(parts, subdivision->cycleOf[half], subdivision->cycleOf[half + 1]);
  for (PetscInt c = 0; c < subdivision->cycleCount; c++)
    if (cycles[c].area < cycles[rims[SetFind(parts, c)]].area) rims[SetFind(parts, c)] = c;
  subdivision->faceCount = 1;
  for (PetscInt c = 0; c < subdivision->cycleCount; c++) {
    cycles[c].rim = rims[SetFind(parts, c)];
    if (cycles[c].rim != c) cycles[c].face = subdivision->faceCount++;
  }
  return 0;
}

static Point LeftmostPoint(const Subdivision *subdivision, PetscInt cycle) {
  Point leftmost = INFINITY;
  FOR_EACH_HALF_EDGE (half, subdivision, cycle) {
    const Curve *curve = &subdivision->network->edges[half / 2].curve;
    double t = 0;
    for (;; t = CurveNextTurn(curve, 1, t)) {
      const Point point = CurvePoint(curve, t);
      if (creal(point) < creal(leftmost)) leftmost = point;
      if (t == 1) break;
    }
  }
  return leftmost;
}

/* A rim belongs to the face that is seen from its leftmost point. Going from left to right, that face is known. */
static PetscErrorCode NestRims(Subdivision *subdivision) {
  SCOPED KeyedItem *order = NULL;
  SCOPED double *heights = NULL;
  PetscInt count = 0;
  PetscCall(PetscMalloc1(subdivision->cycleCount + 1, &order));
  PetscCall(PetscMalloc1(subdivision->cycleCount + 1, &heights));
  for (PetscInt c = 0; c < subdivision->cycleCount; c++) {
    if (subdivision->cycles[c].rim != c) continue;
    const Point leftmost = LeftmostPoint(subdivision, c);
    heights[c] = cimag(leftmost);
    order[count++] = (KeyedItem){creal(leftmost), c};
  }
  qsort(order, (size_t)count, sizeof *order, CompareKeys);
  for (PetscInt k = 1; k < count; k++) {
    const PetscInt rim = order[k].item;
    PetscInt half;
    double x;
    PetscCall(SubdivisionLookLeft(subdivision, PointAt(order[k].key, heights[rim]), rim, &half, &x));
    if (half >= 0) subdivision->cycles[rim].face = HalfEdgeFace(subdivision, half);
  }
  return 0;
}

PetscErrorCode SubdivisionTrace(const Network *network, Subdivision *subdivision) {
  SubdivisionDestroy(subdivision);
  subdivision->network = network;
  PetscCall(LinkHalfEdges(subdivision));
  PetscCall(FollowCycles(subdivision));
  PetscCall(FindRims(subdivision));
  return NestRims(subdivision);
}

void SubdivisionDestroy(Subdivision *subdivision) {
  StarsDestroy(&subdivision->stars);
  (void)PetscFree(subdivision->next);
  (void)PetscFree(subdivision->cycleOf);
  (void)PetscFree(subdivision->cycles);
  PiecesDestroy(&subdivision->pieces);
  *subdivision = (Subdivision){0};
}
