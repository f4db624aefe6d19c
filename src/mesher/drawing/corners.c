/* Corners that no cell can have. A face that comes to a vertex twice, or closes round it to a full turn, loses a small
 * sector to a cell of its own, which changes nothing. A face that narrows to a cusp loses the tip, where it is narrower
 * than -join, to its neighbour. */
#include "mesher/drawing/steps.h"

/* Each pass mends corners that share no edge, so a few are enough unless many faces meet at one vertex. */
enum { MOST_PASSES = 64 };
/* In radians. Curves that were made to touch within the tolerance t meet at about sqrt(t / radius). */
static const double cuspAngle = 2e-3;
/* Of the distance to anything else. Below a half, the sectors of different vertices cannot meet. */
static const double sectorShare = 0.4;

typedef enum { CORNER_SOUND, CORNER_CUSP, CORNER_FULL_TURN, CORNER_PINCH } CornerFault;

/* The face lies counter-clockwise from halves[0] to halves[1], which both leave the vertex. */
typedef struct {
  PetscInt halves[2];
  CornerFault fault;
  double radius;
} FaultyCorner;

static Point ExitOffset(const Network *network, PetscInt half, double radius) {
  return CurvePoint(&network->edges[half / 2].curve, HalfEdgeExit(network, half, radius)) -
         network->vertices[HalfEdgeStart(network, half)];
}

/* From 0 to 2 pi, on a circle round the vertex. */
static double AngleAt(const Network *network, const FaultyCorner *corner, double radius) {
  const double angle =
      carg(ExitOffset(network, corner->halves[1], radius) * conj(ExitOffset(network, corner->halves[0], radius)));
  return angle < 0 ? angle + 2 * PETSC_PI : angle;
}

static bool LeaveTogether(const Network *network, const PetscInt halves[2]) {
  const Point a = HalfEdgeDirection(network, halves[0]), b = HalfEdgeDirection(network, halves[1]);
  const bool straight =
      network->edges[halves[0] / 2].curve.type == CURVE_LINE && network->edges[halves[1] / 2].curve.type == CURVE_LINE;
  return !straight && Dot(a, b) > 0 && fabs(Cross(a, b)) < cuspAngle;
}

static PetscErrorCode ChooseRadius(Domain *domain, FaultyCorner *corner) {
  const Network *network = &domain->network;
  const PetscInt vertex = HalfEdgeStart(network, corner->halves[0]);
  const Stars *stars = &domain->faces.stars;
  double room = INFINITY;
  for (PetscInt k = 0; k < StarSize(stars, vertex); k++) {
    const PetscInt half = StarOf(stars, vertex)[k];
    room = fmin(room, 2 * Length(CurvePoint(&network->edges[half / 2].curve, 0.5) - network->vertices[vertex]));
    room = fmin(room, Length(network->vertices[HalfEdgeStart(network, half ^ 1)] - network->vertices[vertex]));
  }
  NearestEdge nearest;
  PetscCall(NetworkFindClearance(network, &domain->faces.pieces, vertex, room, &nearest));
  corner->radius = sectorShare * nearest.distance;
  if (corner->fault != CORNER_CUSP) return 0;
  if (AngleAt(network, corner, corner->radius) > PETSC_PI) corner->fault = CORNER_FULL_TURN;
  const double widest = fmax(domain->join, 16 * network->tolerance), step = sqrt(0.5);
  while (corner->fault == CORNER_CUSP && corner->radius * fmin(AngleAt(network, corner, corner->radius), 1) > widest)
    corner->radius *= step;
  return 0;
}

typedef LIST_OF(FaultyCorner) FaultyCorners;

/* Lists faulty corners that share no edge: the cusps, or else the others. */
static PetscErrorCode FindFaultyCorners(Domain *domain, bool cusps, FaultyCorners *list) {
  const Network *network = &domain->network;
  const Subdivision *faces = &domain->faces;
  SCOPED PetscInt *lastCycles = NULL;
  SCOPED bool *taken = NULL;
  PetscCall(PetscCalloc1(network->vertexCount + 1, &lastCycles));
  PetscCall(PetscCalloc1(network->edgeCount + 1, &taken));
  for (PetscInt c = 0; c < faces->cycleCount; c++) {
    FOR_EACH_HALF_EDGE (half, faces, c) {
      FaultyCorner corner = {.halves = {faces->next[half], half ^ 1}};
      const PetscInt vertex = HalfEdgeStart(network, half ^ 1);
      if (vertex < 0 || HalfEdgeRegion(network, half) == NO_REGION) break;
      if (lastCycles[vertex] == c + 1) corner.fault = CORNER_PINCH;
      if (LeaveTogether(network, corner.halves)) corner.fault = CORNER_CUSP;
      lastCycles[vertex] = c + 1;
      if (corner.fault == CORNER_SOUND || taken[corner.halves[0] / 2] || taken[half / 2]) continue;
      PetscCall(ChooseRadius(domain, &corner));
      if ((corner.fault == CORNER_CUSP) != cusps) continue;
      taken[corner.halves[0] / 2] = taken[half / 2] = true;
      LIST_APPEND(list, corner);
    }
  }
  return 0;
}

/* Splits a half-edge at a distance from its start. *half becomes the part at the start. */
static PetscErrorCode SplitAtRadius(Network *network, double radius, PetscInt *half, PetscInt *vertex) {
  const double t = HalfEdgeExit(network, *half, radius);
  PetscCall(NetworkAddVertex(network, CurvePoint(&network->edges[*half / 2].curve, t), vertex));
  PetscCall(NetworkSplit(network, 1, &(Cut){*half / 2, *vertex, t}));
  if (*half % 2) *half = 2 * network->edgeCount - 1;
  return 0;
}

static PetscErrorCode AddInnerEdge(Network *network, PetscInt from, PetscInt to, int region, double radians) {
  const NetworkEdge edge = {.ends = {from, to}, .regions = {region, region}, .label = -1, .path = -1};
  const double degrees = radians * (180 / PETSC_PI);
  return NetworkAddEdge(
      network, edge,
      (CurveDefinition){.type = degrees ? CURVE_ARC : CURVE_LINE, .valueCount = degrees != 0, .values = &degrees});
}

/* The tip goes to an empty neighbour, if it has one. */
static PetscErrorCode GiveAwayTip(Domain *domain, const PetscInt halves[2], const PetscInt ends[2]) {
  Network *network = &domain->network;
  const int region = HalfEdgeRegion(network, halves[0]);
  const int beyond[2] = {HalfEdgeRegion(network, halves[0] ^ 1), HalfEdgeRegion(network, halves[1])};
  const int lost = beyond[1] == NO_REGION;
  PetscCall(AddInnerEdge(network, ends[0], ends[1], region, 0));
  NetworkEdge *chord = &network->edges[network->edgeCount - 1], *gone = &network->edges[halves[lost] / 2],
              *other = &network->edges[halves[!lost] / 2];
  chord->regions[0] = other->regions[(halves[!lost] % 2) ^ !lost] = beyond[lost];
  chord->label = gone->label;
  if (beyond[lost] == NO_REGION) other->label = gone->label;
  gone->dropped = true;
  other->dropped = beyond[0] == beyond[1];
  const Point a = network->vertices[ends[0]], b = network->vertices[ends[1]];
  OccurrencesAdd(&domain->report.cusps, Length(b - a), network->vertices[HalfEdgeStart(network, halves[0])]);
  return MarkupAddPlace(&domain->markup, (a + b) / 2, MARK_CUSP);
}

static PetscErrorCode MendCorner(Domain *domain, FaultyCorner corner) {
  Network *network = &domain->network;
  const PetscInt vertex = HalfEdgeStart(network, corner.halves[0]);
  const int region = HalfEdgeRegion(network, corner.halves[0]);
  const double angle = AngleAt(network, &corner, corner.radius);
  PetscInt ends[2], middle;
  for (int k = 0; k < 2; k++) PetscCall(SplitAtRadius(network, corner.radius, &corner.halves[k], &ends[k]));
  if (corner.fault == CORNER_CUSP) return GiveAwayTip(domain, corner.halves, ends);
  if (corner.fault == CORNER_PINCH) return AddInnerEdge(network, ends[0], ends[1], region, angle);
  const Point centre = network->vertices[vertex];
  PetscCall(NetworkAddVertex(network, centre + (network->vertices[ends[0]] - centre) * cexp(I * angle / 2), &middle));
  PetscCall(AddInnerEdge(network, ends[0], middle, region, angle / 2));
  PetscCall(AddInnerEdge(network, middle, ends[1], region, angle / 2));
  return AddInnerEdge(network, vertex, middle, region, 0);
}

PetscErrorCode DomainMendCorners(Domain *domain) {
  Network *network = &domain->network;
  SCOPED FaultyCorners list = {0};
  for (int pass = 0;; pass++) {
    PetscCall(SubdivisionTrace(network, &domain->faces));
    list.count = 0;
    PetscCall(FindFaultyCorners(domain, true, &list));
    if (!list.count) PetscCall(FindFaultyCorners(domain, false, &list));
    if (!list.count) return 0;
    REQUIRE(pass < MOST_PASSES, "too many outlines touch at %s; move them apart, or let them overlap",
            SayPoint(network->vertices[HalfEdgeStart(network, list.items->halves[0])]).text);
    for (size_t k = 0; k < list.count; k++) PetscCall(MendCorner(domain, list.items[k]));
    NetworkCompact(network);
  }
}
