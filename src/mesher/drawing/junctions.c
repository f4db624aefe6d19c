/* Splitting edges at the vertices that lie on them. */
#include "mesher/drawing/steps.h"

/* Edges that overlap leave their common point at less than this angle, in radians. */
static const double widestOverlap = 1e-2;

/* Whether a half-edge that starts at the parameter t of a curve goes on along it. */
static bool RunsAlong(const Network *network, PetscInt half, const Curve *curve, double t) {
  const Curve *own = &network->edges[half / 2].curve;
  const Point tangent = CurveTangent(curve, t), direction = HalfEdgeDirection(network, half);
  if (fabs(Cross(tangent, direction)) > widestOverlap * Length(tangent)) return false;
  const double rest = curve->closed ? 1 : Dot(tangent, direction) > 0 ? 1 - t : t;
  const double share = fmin(1, rest * CurveLength(curve) / CurveLength(own)) / 2;
  const Point probe = CurvePoint(own, half % 2 ? 1 - share : share);
  return Length(CurvePoint(curve, CurveClosest(curve, probe)) - probe) <= 2 * network->tolerance;
}

static bool StarRunsAlong(const Network *network, const Stars *stars, PetscInt vertex, const Curve *curve, double t) {
  for (PetscInt k = 0; k < StarSize(stars, vertex); k++)
    if (RunsAlong(network, StarOf(stars, vertex)[k], curve, t)) return true;
  return false;
}

PetscErrorCode DomainSplitAtVertices(Domain *domain, bool overlapsOnly, bool *found) {
  Network *network = &domain->network;
  SCOPED_BY(StarsDestroy) Stars stars = {0};
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  SCOPED CutList list = {0};
  PetscCall(StarsCreate(network, &stars));
  PetscCall(NetworkIndex(network, &pieces));
  for (PetscInt v = 0; v < network->vertexCount; v++) {
    if (!StarSize(&stars, v)) continue;
    const Point position = network->vertices[v];
    BoxTreeSearch(&pieces.tree, BoxAround(position, position, network->tolerance));
    for (PetscInt k = 0; k < pieces.tree.foundCount; k++) {
      const PetscInt e = pieces.pieces[pieces.tree.found[k]].owner;
      const NetworkEdge *edge = &network->edges[e];
      if (edge->ends[0] == v || edge->ends[1] == v) continue;
      const double t = CurveClosest(&edge->curve, position), distance = Length(CurvePoint(&edge->curve, t) - position);
      if (distance > network->tolerance || (!edge->curve.closed && (t == 0 || t == 1))) continue;
      if (overlapsOnly && !StarRunsAlong(network, &stars, v, &edge->curve, t)) continue;
      PetscCall(DomainNoteGap(domain, distance, position));
      LIST_APPEND(&list, (Cut){e, v, t});
    }
  }
  *found = list.count > 0;
  return NetworkSplit(network, (PetscInt)list.count, list.items);
}
