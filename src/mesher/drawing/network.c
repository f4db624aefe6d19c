#include "mesher/drawing/network.h"

#include "geometry/root.h"
#include "mesh/box_tree.h"

void NetworkDestroy(Network *network) {
  for (PetscInt e = 0; e < network->edgeCount; e++) CurveDestroy(&network->edges[e].curve);
  (void)PetscFree(network->vertices);
  (void)PetscFree(network->edges);
  NamesDestroy(&network->labels);
  NamesDestroy(&network->regions);
  *network = (Network){0};
}

PetscErrorCode NetworkAddVertex(Network *network, Point position, PetscInt *vertex) {
  PetscCall(GROW(network->vertices, network->vertexCapacity, network->vertexCount + 1));
  *vertex = network->vertexCount++;
  network->vertices[*vertex] = position;
  return 0;
}

static PetscErrorCode CreateCurveAt(const CurveDefinition *definition, Curve *curve) {
  const PetscErrorCode code = CurveCreate(definition, curve);
  return code && !definition->closed ? ErrorLocate(code, "at %s", SayPoint(definition->ends[0]).text) : code;
}

PetscErrorCode NetworkAddEdge(Network *network, NetworkEdge edge, CurveDefinition definition) {
  PetscCall(GROW(network->edges, network->edgeCapacity, network->edgeCount + 1));
  definition.closed = edge.ends[0] < 0;
  for (int end = 0; end < 2 && !definition.closed; end++) definition.ends[end] = network->vertices[edge.ends[end]];
  PetscCall(CreateCurveAt(&definition, &edge.curve));
  network->edges[network->edgeCount++] = edge;
  return 0;
}

void NetworkCompact(Network *network) {
  PetscInt kept = 0;
  for (PetscInt e = 0; e < network->edgeCount; e++) {
    if (network->edges[e].dropped)
      CurveDestroy(&network->edges[e].curve);
    else
      network->edges[kept++] = network->edges[e];
  }
  network->edgeCount = kept;
}

Box NetworkBounds(const Network *network) {
  Box box = BoxEmpty();
  for (PetscInt e = 0; e < network->edgeCount; e++) box = BoxUnion(box, CurveBounds(&network->edges[e].curve));
  return box;
}

void NetworkMeasure(Network *network, double fraction) {
  const Box box = NetworkBounds(network);
  network->diagonal = Length(box.high - box.low);
  network->tolerance = fraction * network->diagonal + 16 * fmax(RoundingAt(box.low), RoundingAt(box.high));
}

/* An arc of more than half a turn keeps its middle, since its chord says little about it. A Bezier curve keeps its
 * directions at the ends. */
static PetscErrorCode MoveCurveEnds(Curve *curve, Point start, Point finish) {
  if (curve->anchors[0] == start && curve->anchors[1] == finish) return 0;
  CurveDefinition definition = CurveGetDefinition(curve);
  double values[3 * (CURVE_MAX_BEZIER_DEGREE + 1)];
  if (curve->type == CURVE_ARC && fabs(curve->values[0]) > 180) {
    const Point middle = CurvePoint(curve, 0.5);
    values[0] = carg((finish - middle) * conj(middle - start)) * (360 / PETSC_PI);
    definition.values = values;
  }
  const int inner = definition.weighted ? (definition.valueCount - 2) / 3 : definition.valueCount / 2;
  if (curve->type == CURVE_BEZIER && inner > 0) {
    definition.values = memcpy(values, definition.values, (size_t)definition.valueCount * sizeof(double));
    for (int end = 0; end < 2; end++) {
      double *control = &values[end ? 2 * inner - 2 : 0];
      const Point moved = (end ? finish : start) + (PointAt(control[0], control[1]) - curve->anchors[end]);
      control[0] = creal(moved);
      control[1] = cimag(moved);
    }
  }
  definition.ends[0] = start;
  definition.ends[1] = finish;
  Curve moved;
  PetscCall(CreateCurveAt(&definition, &moved));
  CurveDestroy(curve);
  *curve = moved;
  return 0;
}

static PetscErrorCode FitToVertices(const Network *network, NetworkEdge *edge) {
  const Point start = network->vertices[edge->ends[0]], finish = network->vertices[edge->ends[1]];
  edge->moved += fmax(Length(start - edge->curve.anchors[0]), Length(finish - edge->curve.anchors[1]));
  return MoveCurveEnds(&edge->curve, start, finish);
}

/* Whether a curve whose ends have come together still encloses something. */
static bool IsLoop(const Network *network, const Curve *curve) {
  const double gap = Length(curve->anchors[1] - curve->anchors[0]);
  return curve->type != CURVE_LINE && CurveLength(curve) > 2 * gap + 8 * network->tolerance;
}

PetscErrorCode NetworkReconnect(Network *network, const PetscInt replacements[]) {
  SCOPED CutList loops = {0};
  for (PetscInt e = 0; e < network->edgeCount; e++) {
    NetworkEdge *edge = &network->edges[e];
    if (edge->ends[0] < 0) continue;
    for (int end = 0; end < 2; end++) edge->ends[end] = replacements[edge->ends[end]];
    if (edge->ends[0] != edge->ends[1]) {
      PetscCall(FitToVertices(network, edge));
    } else if (IsLoop(network, &edge->curve)) {
      Cut cut = {.edge = e, .t = OFF_CENTRE};
      PetscCall(NetworkAddVertex(network, CurvePoint(&edge->curve, cut.t), &cut.vertex));
      LIST_APPEND(&loops, cut);
    } else {
      edge->dropped = true;
    }
  }
  PetscCall(NetworkSplit(network, (PetscInt)loops.count, loops.items));
  NetworkCompact(network);
  return 0;
}

/* The first part goes in the place of the whole. */
static PetscErrorCode AddPart(Network *network, const NetworkEdge *whole, Cut from, Cut to, bool *first) {
  if (from.vertex == to.vertex) return 0;
  PetscCall(GROW(network->edges, network->edgeCapacity, network->edgeCount + 1));
  NetworkEdge part = *whole;
  part.ends[0] = from.vertex;
  part.ends[1] = to.vertex;
  PetscCall(CurvePart(&whole->curve, from.t, to.t, &part.curve));
  NetworkEdge *placed = &network->edges[*first ? from.edge : network->edgeCount++];
  *placed = part;
  *first = false;
  return FitToVertices(network, placed);
}

static PetscErrorCode SplitEdge(Network *network, PetscInt count, const Cut cuts[]) {
  const NetworkEdge whole = network->edges[cuts->edge];
  SCOPED_BY(CurveDestroy) Curve released = whole.curve;
  network->edges[cuts->edge].curve.series = NULL;
  const bool closed = whole.curve.closed;
  const Cut last = closed ? (Cut){cuts->edge, cuts->vertex, cuts->t + 1} : (Cut){cuts->edge, whole.ends[1], 1};
  Cut from = closed ? cuts[0] : (Cut){cuts->edge, whole.ends[0], 0};
  bool first = true;
  for (PetscInt k = 0; k < count; k++) {
    PetscCall(AddPart(network, &whole, from, cuts[k], &first));
    if (from.vertex != cuts[k].vertex) from = cuts[k];
  }
  if (first && closed) {
    Cut opposite = {.edge = cuts->edge, .t = from.t + OFF_CENTRE};
    PetscCall(NetworkAddVertex(network, CurvePoint(&whole.curve, fmod(opposite.t, 1)), &opposite.vertex));
    PetscCall(AddPart(network, &whole, from, opposite, &first));
    from = opposite;
  }
  return AddPart(network, &whole, from, last, &first);
}

PetscErrorCode NetworkSplit(Network *network, PetscInt count, Cut cuts[]) {
  if (count) SortCuts(count, cuts);
  for (PetscInt first = 0, end = 0; first < count; first = end) {
    while (end < count && cuts[end].edge == cuts[first].edge) end++;
    PetscCall(SplitEdge(network, end - first, cuts + first));
  }
  return 0;
}

typedef struct {
  const Curve *curve;
  int end;
  double radius;
} ExitCircle;

static double BeyondCircle(double s, const void *context) {
  const ExitCircle *circle = context;
  Point offset, tangent;
  CurveSample(circle->curve, circle->end, 1, &s, &offset, &tangent);
  return Length(offset) - circle->radius;
}

double HalfEdgeExit(const Network *network, PetscInt half, double radius) {
  const ExitCircle circle = {&network->edges[half / 2].curve, (int)(half % 2), radius};
  const double s = RootBetween(BeyondCircle, &circle, 0, -radius, 0.5, BeyondCircle(0.5, &circle));
  return circle.end ? 1 - s : s;
}

PetscErrorCode StarsCreate(const Network *network, Stars *stars) {
  StarsDestroy(stars);
  PetscCall(PetscCalloc1(network->vertexCount + 2, &stars->starts));
  PetscCall(PetscCalloc1(2 * (size_t)network->edgeCount + 1, &stars->halves));
  for (PetscInt half = 0; half < 2 * network->edgeCount; half++)
    if (HalfEdgeStart(network, half) >= 0) stars->starts[HalfEdgeStart(network, half) + 2]++;
  for (PetscInt v = 0; v < network->vertexCount; v++) stars->starts[v + 2] += stars->starts[v + 1];
  for (PetscInt half = 0; half < 2 * network->edgeCount; half++)
    if (HalfEdgeStart(network, half) >= 0) stars->halves[stars->starts[HalfEdgeStart(network, half) + 1]++] = half;
  return 0;
}

void StarsDestroy(Stars *stars) {
  (void)PetscFree(stars->starts);
  (void)PetscFree(stars->halves);
}

PetscErrorCode CreateIdentity(PetscInt count, PetscInt **indices) {
  PetscCall(PetscMalloc1(count + 1, indices));
  for (PetscInt k = 0; k < count; k++) (*indices)[k] = k;
  return 0;
}
