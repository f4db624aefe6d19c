/* Removing the edges and vertices that say nothing about the domain. */
#include "base/sets.h"
#include "mesher/drawing/steps.h"

/* As a fraction of the diagonal: what a coordinate written with twelve digits may be off. */
static const double offCourse = 1e-12;

static bool IsNeedless(const NetworkEdge *edge, bool keepCells) {
  return edge->regions[0] == edge->regions[1] && (edge->regions[0] == NO_REGION || (edge->label < 0 && !keepCells));
}

/* A labelled line inside a region needs different faces on its sides, so the faces on its left may have to stay. */
static PetscErrorCode FindFacesToKeep(const Domain *domain, bool keepCells, bool kept[]) {
  const Network *network = &domain->network;
  const Subdivision *faces = &domain->faces;
  SCOPED PetscInt *sets = NULL;
  PetscCall(CreateIdentity(faces->faceCount, &sets));
  for (PetscInt e = 0; e < network->edgeCount; e++)
    if (IsNeedless(&network->edges[e], keepCells))
      SetUnite(sets, HalfEdgeFace(faces, 2 * e), HalfEdgeFace(faces, 2 * e + 1));
  for (PetscInt e = 0; e < network->edgeCount; e++) {
    const PetscInt left = HalfEdgeFace(faces, 2 * e), right = HalfEdgeFace(faces, 2 * e + 1);
    if (!IsNeedless(&network->edges[e], keepCells) && SetFind(sets, left) == SetFind(sets, right) && !kept[right])
      kept[left] = true;
  }
  return 0;
}

PetscErrorCode DomainDropNeedlessEdges(Domain *domain, bool keepCells) {
  Network *network = &domain->network;
  const Subdivision *faces = &domain->faces;
  SCOPED bool *kept = NULL;
  PetscCall(PetscCalloc1(faces->faceCount, &kept));
  PetscCall(FindFacesToKeep(domain, keepCells, kept));
  const PetscInt before = network->edgeCount;
  for (PetscInt e = 0; e < before; e++)
    network->edges[e].dropped = IsNeedless(&network->edges[e], keepCells) && !kept[HalfEdgeFace(faces, 2 * e)] &&
                                !kept[HalfEdgeFace(faces, 2 * e + 1)];
  for (NetworkEdge *edge = network->edges; domain->drawing && edge < network->edges + before; edge++)
    if (edge->dropped) PetscCall(MarkupTakeCurve(&domain->markup, &edge->curve, LINE_INNER));
  NetworkCompact(network);
  DomainNoteOmission(domain, "inner lines", (long)(before - network->edgeCount));
  REQUIRE(network->edgeCount > 0, "no face is left in the domain");
  return network->edgeCount == before ? 0 : SubdivisionTrace(network, &domain->faces);
}

PetscErrorCode DomainFindHoles(Domain *domain) {
  Network *network = &domain->network;
  const Subdivision *faces = &domain->faces;
  SCOPED PetscInt *pieces = NULL;
  PetscCall(CreateIdentity(faces->faceCount, &pieces));
  int holes = NamesFind(&network->labels, "holes");
  if (holes < 0) PetscCall(NamesAdd(&network->labels, "holes", &holes));
  for (PetscInt e = 0; e < network->edgeCount; e++) {
    NetworkEdge *edge = &network->edges[e];
    if (edge->regions[0] != NO_REGION && edge->regions[1] != NO_REGION)
      SetUnite(pieces, HalfEdgeFace(faces, 2 * e), HalfEdgeFace(faces, 2 * e + 1));
    else if (edge->label < 0 && HalfEdgeFace(faces, 2 * e + (edge->regions[1] == NO_REGION)) != OUTSIDE)
      edge->label = holes;
  }
  const Box box = NetworkBounds(network);
  domain->report.size = box.high - box.low;
  domain->report.pieces = domain->report.holes = 0;
  for (PetscInt c = 0; c < faces->cycleCount; c++) {
    const Cycle *cycle = &faces->cycles[c];
    if (cycle->rim == c) continue;
    if (HalfEdgeRegion(network, cycle->first) == NO_REGION)
      domain->report.holes++;
    else
      domain->report.pieces += pieces[cycle->face] == cycle->face;
  }
  return 0;
}

/* In degrees, counter-clockwise along the half-edge. */
static double Turning(const Network *network, PetscInt half) {
  const Curve *curve = &network->edges[half / 2].curve;
  return curve->type == CURVE_LINE ? 0 : half % 2 ? -curve->values[0] : curve->values[0];
}

static Point ArcCentre(const Curve *arc) {
  const Point chord = arc->anchors[1] - arc->anchors[0];
  return arc->anchors[0] + chord * PointAt(0.5, 0.5 / tan(arc->values[0] * (PETSC_PI / 360)));
}

static double Slack(const Network *network, Point point) {
  return offCourse * network->diagonal + 4 * RoundingAt(point);
}

/* The half-edge that goes on from `half` along the same line or circle, with nothing else at the vertex; or -1. */
static PetscInt Continuation(const Network *network, const Stars *stars, PetscInt half) {
  const PetscInt vertex = HalfEdgeStart(network, half ^ 1);
  if (vertex < 0 || StarSize(stars, vertex) != 2) return -1;
  const PetscInt next = StarOf(stars, vertex)[StarOf(stars, vertex)[0] == (half ^ 1)];
  const NetworkEdge *a = &network->edges[half / 2], *b = &network->edges[next / 2];
  const Point joint = network->vertices[vertex];
  if (a->label != b->label || a->curve.type != b->curve.type || a->periodic || b->periodic ||
      Dot(HalfEdgeDirection(network, half ^ 1), HalfEdgeDirection(network, next)) > 0)
    return -1;
  if (a->curve.type == CURVE_ARC)
    return Length(ArcCentre(&a->curve) - ArcCentre(&b->curve)) <= 16 * Slack(network, joint) ? next : -1;
  const Point start = network->vertices[HalfEdgeStart(network, half)];
  const Point chord = network->vertices[HalfEdgeStart(network, next ^ 1)] - start;
  return a->curve.type == CURVE_LINE && fabs(Cross(chord, joint - start)) <= Slack(network, joint) * Length(chord)
             ? next
             : -1;
}

/* Whether the curve passes through the start and the middle of each half-edge of the run. */
static bool FollowsRun(const Network *network, const Curve *curve, const PetscInt next[], PetscInt first,
                       PetscInt count) {
  for (PetscInt half = first; count-- > 0; half = next[half]) {
    for (int k = 0; k < 2; k++) {
      const Point point = CurvePoint(&network->edges[half / 2].curve, k ? 0.5 : half % 2);
      if (Length(CurvePoint(curve, CurveClosest(curve, point)) - point) > 4 * Slack(network, point)) return false;
    }
  }
  return true;
}

static PetscErrorCode MergeRun(Network *network, const PetscInt next[], PetscInt first, bool visited[]) {
  PetscInt count = 0, last = first;
  double angle = 0;
  for (PetscInt half = first; half >= 0 && !visited[half / 2]; half = next[half], count++) {
    visited[half / 2] = true;
    angle += Turning(network, half);
    last = half;
  }
  NetworkEdge merged = network->edges[first / 2];
  if (count < 2) return 0;
  const bool closed = next[last] == first;
  const PetscInt ends[2] = {HalfEdgeStart(network, first), HalfEdgeStart(network, last ^ 1)};
  if (closed ? merged.curve.type != CURVE_ARC : ends[0] == ends[1] || fabs(angle) >= 360) return 0;
  const Point centre = closed ? ArcCentre(&merged.curve) : 0;
  const double circle[3] = {creal(centre), cimag(centre), Length(merged.curve.anchors[0] - centre)};
  const CurveDefinition definition = {.type = closed ? CURVE_CIRCLE : merged.curve.type,
                                      .valueCount = closed ? 3 : merged.curve.type == CURVE_ARC,
                                      .values = closed ? circle : &angle};
  for (int k = 0; k < 2; k++) {
    merged.ends[k] = closed ? -1 : ends[k];
    merged.regions[k] = HalfEdgeRegion(network, first ^ k ^ (closed && angle < 0));
  }
  PetscCall(NetworkAddEdge(network, merged, definition));
  NetworkEdge *added = &network->edges[network->edgeCount - 1];
  added->dropped = !FollowsRun(network, &added->curve, next, first, count);
  for (PetscInt half = first; count-- > 0; half = next[half]) network->edges[half / 2].dropped = !added->dropped;
  return 0;
}

PetscErrorCode DomainMergeRuns(Domain *domain) {
  Network *network = &domain->network;
  const PetscInt halfCount = 2 * network->edgeCount;
  SCOPED_BY(StarsDestroy) Stars stars = {0};
  SCOPED PetscInt *next = NULL;
  SCOPED bool *visited = NULL;
  PetscCall(StarsCreate(network, &stars));
  PetscCall(PetscCalloc1(halfCount, &next));
  PetscCall(PetscCalloc1(network->edgeCount, &visited));
  for (PetscInt half = 0; half < halfCount; half++) next[half] = Continuation(network, &stars, half);
  for (PetscInt half = 0; half < halfCount; half++)
    if (next[half ^ 1] < 0) PetscCall(MergeRun(network, next, half, visited));
  for (PetscInt half = 0; half < halfCount; half++) PetscCall(MergeRun(network, next, half, visited));
  NetworkCompact(network);
  return 0;
}
