/* Finding the edge that is nearest to a point, or first on a ray from it. */
#include "base/grow.h"
#include "mesher/drawing/subdivision.h"

/* In tolerances of the network. A ray is lifted so that it misses the vertices and tangents that drawings line up, but
 * by less than curves may be apart. */
static const double rayLift = 0.0618, rayFlatness = 1.0 / 32, rayTie = 0.25;

PetscErrorCode NetworkIndex(const Network *network, Pieces *pieces) {
  double size;
  PiecesClear(pieces);
  for (PetscInt e = 0; e < network->edgeCount; e++)
    PetscCall(PiecesAddCurve(pieces, &network->edges[e].curve, network->edges[e].ends, network->vertexCount, e));
  return PiecesIndex(pieces, &size);
}

/* About the distance between neighbouring pieces. Searches start there, and widen. */
static double FirstReach(const Network *network, const Pieces *pieces) {
  return network->diagonal / sqrt(pieces->count + 1.0);
}

PetscErrorCode NetworkFindNearest(const Network *network, Pieces *pieces, Point point, double reach, EdgeFilter *filter,
                                  const void *context, NearestEdge *nearest) {
  if (!pieces->count) PetscCall(NetworkIndex(network, pieces));
  *nearest = (NearestEdge){.edge = -1, .distance = reach};
  double searched = 0;
  while (searched < nearest->distance) {
    searched = fmin(nearest->distance, fmax(2 * searched, FirstReach(network, pieces)));
    BoxTreeSearch(&pieces->tree, BoxAround(point, point, searched));
    for (PetscInt k = 0; k < pieces->tree.foundCount; k++) {
      const Piece *piece = &pieces->pieces[pieces->tree.found[k]];
      if (!filter(piece->owner, context)) continue;
      const double t = CurveClosest(piece->curve, point), distance = Length(CurvePoint(piece->curve, t) - point);
      if (distance <= nearest->distance) *nearest = (NearestEdge){piece->owner, t, distance};
    }
    if (pieces->tree.foundCount == pieces->count) break;
  }
  return 0;
}

typedef struct {
  const Network *network;
  PetscInt vertex;
} VertexOfNetwork;

static bool EdgeAvoidsVertex(PetscInt edge, const void *context) {
  const VertexOfNetwork *own = context;
  return own->network->edges[edge].ends[0] != own->vertex && own->network->edges[edge].ends[1] != own->vertex;
}

PetscErrorCode NetworkFindClearance(const Network *network, Pieces *pieces, PetscInt vertex, double reach,
                                    NearestEdge *nearest) {
  const VertexOfNetwork own = {network, vertex};
  return NetworkFindNearest(network, pieces, network->vertices[vertex], reach, EdgeAvoidsVertex, &own, nearest);
}

/* `half` runs downward, so that the start of the ray is on its left. */
typedef struct {
  double x;
  PetscInt half;
} RayHit;

typedef struct {
  Point start;
  double flatness;
  PetscInt count;
  size_t capacity;
  RayHit *hits;
} LeftwardRay;

static void RayDestroy(LeftwardRay *ray) {
  (void)PetscFree(ray->hits);
}

static PetscErrorCode AddHits(LeftwardRay *ray, const Piece *piece) {
  const double above[2] = {cimag(piece->ends[0] - ray->start), cimag(piece->ends[1] - ray->start)};
  if (fmin(above[0], above[1]) > piece->deviation || fmax(above[0], above[1]) < -piece->deviation) return 0;
  if (piece->deviation > ray->flatness) {
    const Piece halves[2] = {PieceHalf(piece, 0), PieceHalf(piece, 1)};
    PetscCall(AddHits(ray, &halves[0]));
    return AddHits(ray, &halves[1]);
  }
  if ((above[0] > 0) == (above[1] > 0)) return 0;
  const double x = creal(piece->ends[0] + above[0] / (above[0] - above[1]) * (piece->ends[1] - piece->ends[0]));
  if (x > creal(ray->start)) return 0;
  PetscCall(GROW(ray->hits, ray->capacity, ray->count + 1));
  ray->hits[ray->count++] = (RayHit){x, 2 * piece->owner + (above[1] > 0)};
  return 0;
}

static int CompareHits(const void *first, const void *second) {
  const RayHit *a = first, *b = second;
  return (a->x < b->x) - (a->x > b->x);
}

/* Where hits are too close to be ordered, the first is the one whose near side is not the far side of another. Returns
 * -1 if no hit to the right of `limit` is known to be first. */
static PetscInt FirstHit(const Subdivision *subdivision, const LeftwardRay *ray, double limit) {
  const double tie = rayTie * subdivision->network->tolerance;
  for (PetscInt first = 0, end = 0; first < ray->count; first = end) {
    for (end++; end < ray->count && ray->hits[end - 1].x - ray->hits[end].x <= tie;) end++;
    if (ray->hits[end - 1].x - tie < limit) return -1;
    for (PetscInt k = first; k < end; k++) {
      const PetscInt near = HalfEdgeFace(subdivision, ray->hits[k].half);
      int balance = 0;
      for (PetscInt j = first; j < end; j++)
        balance += (HalfEdgeFace(subdivision, ray->hits[j].half) == near) -
                   (HalfEdgeFace(subdivision, ray->hits[j].half ^ 1) == near);
      if (balance > 0) return k;
    }
  }
  return -1;
}

PetscErrorCode SubdivisionLookLeft(Subdivision *subdivision, Point point, PetscInt skipped, PetscInt *half, double *x) {
  const Network *network = subdivision->network;
  Pieces *pieces = &subdivision->pieces;
  if (!pieces->count) PetscCall(NetworkIndex(network, pieces));
  SCOPED_BY(RayDestroy)
  LeftwardRay ray = {.start = point + PointAt(0, rayLift * network->tolerance),
                     .flatness = rayFlatness * network->tolerance};
  *half = -1;
  *x = -INFINITY;
  if (!pieces->count) return 0;
  const double farthest = 2 * (Length(point - pieces->pieces[0].ends[0]) + network->diagonal);
  double reach = FirstReach(network, pieces) / 2;
  while (*half < 0 && reach < farthest) {
    reach *= 2;
    ray.count = 0;
    BoxTreeSearch(&pieces->tree, BoxAround(ray.start - reach, ray.start, 0));
    for (PetscInt k = 0; k < pieces->tree.foundCount; k++) {
      const Piece *piece = &pieces->pieces[pieces->tree.found[k]];
      if (subdivision->cycles[subdivision->cycleOf[2 * piece->owner]].rim != skipped) PetscCall(AddHits(&ray, piece));
    }
    if (!ray.count) continue;
    qsort(ray.hits, (size_t)ray.count, sizeof(RayHit), CompareHits);
    const PetscInt first = FirstHit(subdivision, &ray, creal(point) - reach);
    if (first >= 0) *half = ray.hits[first].half, *x = ray.hits[first].x;
  }
  return 0;
}

PetscErrorCode SubdivisionLocate(Subdivision *subdivision, Point point, PetscInt *face) {
  PetscInt half;
  double x;
  PetscCall(SubdivisionLookLeft(subdivision, point, -1, &half, &x));
  *face = half < 0 ? OUTSIDE : HalfEdgeFace(subdivision, half);
  return 0;
}

/* The face is to the left of the stretch of its boundary that rises most. The point is about halfway across from there.
 */
PetscErrorCode SubdivisionInnerPoint(Subdivision *subdivision, PetscInt cycle, Point *point) {
  const Network *network = subdivision->network;
  double greatest = -INFINITY, x;
  FOR_EACH_HALF_EDGE (half, subdivision, cycle) {
    const Curve *curve = &network->edges[half / 2].curve;
    double from = 0;
    while (from < 1) {
      const double to = CurveNextTurn(curve, I, from);
      const double rise = cimag(CurvePoint(curve, to) - CurvePoint(curve, from)) * (half % 2 ? -1 : 1);
      if (rise > greatest) greatest = rise, *point = CurvePoint(curve, from + OFF_CENTRE * (to - from));
      from = to;
    }
  }
  PetscInt half;
  /* The lifted ray starts just inside the face, as long as the boundary is not nearly level. */
  const Point start = *point - network->tolerance - PointAt(0, rayLift * network->tolerance);
  PetscCall(SubdivisionLookLeft(subdivision, start, -1, &half, &x));
  const bool across = half >= 0 && HalfEdgeFace(subdivision, half) == subdivision->cycles[cycle].face;
  *point =
      PointAt(across ? x + OFF_CENTRE * (creal(*point) - x) : creal(*point) - network->tolerance / 8, cimag(*point));
  return 0;
}
