#include "io/faces.h"

#include "io/node_edge.h"

#include <float.h>

/* Faces come in almost random order, so what each of them must look up is kept small, and apart from the rest. */
typedef struct {
  Point position;
  double z;
} FaceNode;

/* The list of the edges that end at a node, and an edge's place in the lists of its ends. */
typedef struct {
  PetscInt last, count;
} EdgesAtNode;

typedef struct {
  PetscInt ends[2], earlier[2]; /* the edge before it in each list, or -1 */
} EdgeLink;

typedef struct {
  size_t firstNode; /* its order + 1 nodes, from end to end */
  int order;
  PetscInt uses; /* by the face being added */
  const char *label;
} NodeEdge;

typedef struct {
  Origin origin;
  size_t firstSide;
  PetscInt sideCount;
  const char *region;
} Face;

/* Two curved edges may share both ends, around a lens; many more than two are not a mesh. */
enum { MAX_EDGES_BETWEEN_TWO_NODES = 64 };

static FaceNode *NodeAt(const Faces *faces, PetscInt node) {
  return (FaceNode *)faces->nodes.data + node;
}

static Origin OriginOf(const Faces *faces, PetscInt node) {
  return ((const Origin *)faces->nodeOrigins.data)[node];
}

static NodeEdge *EdgeAt(const Faces *faces, PetscInt edge) {
  return (NodeEdge *)faces->edges.data + edge;
}

static EdgesAtNode *EdgesAt(const Faces *faces, PetscInt node) {
  return (EdgesAtNode *)faces->edgesAtNodes.data + node;
}

static const EdgeLink *LinkOf(const Faces *faces, PetscInt edge) {
  return (const EdgeLink *)faces->edgeLinks.data + edge;
}

static const PetscInt *NodesOf(const Faces *faces, const NodeEdge *edge) {
  return (const PetscInt *)faces->edgeNodes.data + edge->firstNode;
}

void FacesDestroy(Faces *faces) {
  Buffer *buffers[] = {&faces->nodes,     &faces->nodeOrigins, &faces->edgesAtNodes, &faces->edges,
                       &faces->edgeLinks, &faces->edgeNodes,   &faces->faces,        &faces->sides};
  for (size_t k = 0; k < sizeof buffers / sizeof buffers[0]; k++) BufferDestroy(buffers[k]);
}

PetscInt FacesNodeCount(const Faces *faces) {
  return (PetscInt)BUFFER_COUNT(&faces->nodes, FaceNode);
}

static PetscErrorCode CheckRoom(const Faces *faces, size_t count) {
  REQUIRE(count < PETSC_MAX_INT, "%s is too large for 32-bit indices; use a PETSc configured --with-64-bit-indices",
          faces->text->path);
  return 0;
}

PetscErrorCode FacesAddNode(Faces *faces, Origin origin, const double xyz[3]) {
  REQUIRE_AT(isfinite(xyz[0]) && isfinite(xyz[1]) && isfinite(xyz[2]), faces->text, origin.line,
             "expected finite coordinates for node %lld", (long long)origin.number);
  PetscCall(CheckRoom(faces, BUFFER_COUNT(&faces->nodes, FaceNode)));
  const FaceNode node = {PointAt(xyz[0], xyz[1]), xyz[2]};
  const EdgesAtNode none = {-1, 0};
  PetscCall(BUFFER_PUSH(&faces->edgesAtNodes, none));
  PetscCall(BUFFER_PUSH(&faces->nodeOrigins, origin));
  return BUFFER_PUSH(&faces->nodes, node);
}

static CurveDefinition CurveThrough(const Faces *faces, int order, const PetscInt chain[], double controls[]) {
  if (order == 1) return (CurveDefinition){.type = CURVE_LINE};
  Point points[MAX_EDGE_ORDER + 1] = {0};
  for (int k = 0; k <= order; k++) points[k] = NodeAt(faces, chain[k])->position;
  return NodeEdgeCurve(order, points, controls);
}

/* Sides are one edge if their nodes coincide, or if both are straight. */
static bool SameEdge(const Faces *faces, const NodeEdge *edge, int order, const PetscInt chain[]) {
  const PetscInt *own = NodesOf(faces, edge);
  bool same = edge->order == order;
  for (int k = 1; same && k < order; k++)
    same = NodeAt(faces, own[own[0] == chain[0] ? k : order - k])->position == NodeAt(faces, chain[k])->position;
  double controls[2 * MAX_EDGE_ORDER];
  return same || (CurveThrough(faces, order, chain, controls).type == CURVE_LINE &&
                  CurveThrough(faces, edge->order, own, controls).type == CURVE_LINE);
}

/* `sameEnds` is an edge between the chain's ends, and `match` the one that is the chain; -1 for none. Searching the
 * shorter of the two ends' lists takes linear time over a whole planar mesh. */
static PetscErrorCode FindEdge(const Faces *faces, int order, const PetscInt chain[], PetscInt *sameEnds,
                               PetscInt *match) {
  const bool fromFirst = EdgesAt(faces, chain[0])->count <= EdgesAt(faces, chain[order])->count;
  const PetscInt from = chain[fromFirst ? 0 : order], to = chain[fromFirst ? order : 0];
  int tried = 0;
  *sameEnds = -1;
  for (*match = EdgesAt(faces, from)->last; *match >= 0;) {
    const EdgeLink *link = LinkOf(faces, *match);
    if (link->ends[link->ends[0] == from] == to) {
      *sameEnds = *match;
      if ((order == 1 && !faces->highOrder) || SameEdge(faces, EdgeAt(faces, *match), order, chain)) break;
      REQUIRE(++tried < MAX_EDGES_BETWEEN_TWO_NODES, "%s: expected fewer than %d edges between nodes %lld and %lld",
              faces->text->path, MAX_EDGES_BETWEEN_TWO_NODES, (long long)OriginOf(faces, from).number,
              (long long)OriginOf(faces, to).number);
    }
    *match = link->earlier[link->ends[0] != from];
  }
  return 0;
}

static PetscErrorCode AddSide(Faces *faces, int order, const PetscInt chain[]) {
  PetscInt sameEnds, index;
  PetscCall(FindEdge(faces, order, chain, &sameEnds, &index));
  if (index < 0) {
    EdgesAtNode *first = EdgesAt(faces, chain[0]), *last = EdgesAt(faces, chain[order]);
    const NodeEdge edge = {BUFFER_COUNT(&faces->edgeNodes, PetscInt), order, 0, NULL};
    const EdgeLink link = {{chain[0], chain[order]}, {first->last, last->last}};
    PetscCall(CheckRoom(faces, BUFFER_COUNT(&faces->edges, NodeEdge)));
    first->last = last->last = index = (PetscInt)BUFFER_COUNT(&faces->edges, NodeEdge);
    first->count++;
    last->count++;
    PetscCall(BUFFER_PUSH(&faces->edgeLinks, link));
    PetscCall(BUFFER_PUSH(&faces->edges, edge));
    PetscCall(BufferAppend(&faces->edgeNodes, chain, (size_t)(order + 1) * sizeof *chain));
  }
  return BUFFER_PUSH(&faces->sides, index);
}

static bool Coincide(const Faces *faces, PetscInt a, PetscInt b) {
  return NodeAt(faces, a)->position == NodeAt(faces, b)->position && NodeAt(faces, a)->z == NodeAt(faces, b)->z;
}

static bool IsOnePoint(const Faces *faces, int order, const PetscInt chain[]) {
  for (int k = 1; k <= order; k++)
    if (!Coincide(faces, chain[k], chain[0])) return false;
  return true;
}

/* Returns how many sides are left. A side that comes straight back is a slit, and stays for the validation to refuse.
 */
static PetscInt DropBridges(const Faces *faces, PetscInt count, PetscInt sides[]) {
  if (count <= 3) return count;
  for (PetscInt k = 0; k < count; k++)
    if (sides[k] == sides[(k + 1) % count]) return count;
  for (PetscInt k = 0; k < count; k++) EdgeAt(faces, sides[k])->uses = 0;
  for (PetscInt k = 0; k < count; k++) EdgeAt(faces, sides[k])->uses++;
  PetscInt kept = 0;
  for (PetscInt k = 0; k < count; k++)
    if (EdgeAt(faces, sides[k])->uses != 2) sides[kept++] = sides[k];
  return kept ? kept : count;
}

PetscErrorCode FacesAdd(Faces *faces, Origin origin, PetscInt cornerCount, int order, const PetscInt nodes[],
                        const char *region) {
  Face face = {origin, BUFFER_COUNT(&faces->sides, PetscInt), 0, region};
  const PetscInt *inner = nodes + cornerCount;
  faces->highOrder |= order > 1;
  for (PetscInt k = 0; k < cornerCount; k++) { /* so that the waits for memory overlap */
    __builtin_prefetch(NodeAt(faces, nodes[k]));
    if (EdgesAt(faces, nodes[k])->last >= 0) __builtin_prefetch(LinkOf(faces, EdgesAt(faces, nodes[k])->last));
  }
  PetscInt chain[MAX_EDGE_ORDER + 1] = {cornerCount ? nodes[0] : 0};
  for (PetscInt side = 0; side < cornerCount; side++) {
    for (int k = 1; k < order; k++) chain[k] = *inner++;
    chain[order] = nodes[(side + 1) % cornerCount];
    if (Coincide(faces, chain[order], nodes[0])) chain[order] = nodes[0];
    if (IsOnePoint(faces, order, chain)) continue;
    PetscCall(AddSide(faces, order, chain));
    chain[0] = chain[order];
    face.sideCount++;
  }
  REQUIRE_AT(face.sideCount >= (order == 1 ? 3 : 1), faces->text, origin.line,
             "expected at least three different corners in cell %lld", (long long)origin.number);
  face.sideCount = DropBridges(faces, face.sideCount, (PetscInt *)faces->sides.data + face.firstSide);
  faces->sides.size = (face.firstSide + (size_t)face.sideCount) * sizeof(PetscInt);
  return BUFFER_PUSH(&faces->faces, face);
}

PetscErrorCode FacesLabel(Faces *faces, int order, const PetscInt nodes[], const char *label, bool *found) {
  PetscInt chain[MAX_EDGE_ORDER + 1] = {nodes[0]}, sameEnds, match;
  for (int k = 1; k <= order; k++) chain[k] = nodes[k < order ? k + 1 : 1];
  PetscCall(FindEdge(faces, order, chain, &sameEnds, &match));
  if (match < 0 && order == 1) match = sameEnds; /* a line that gives only the ends of a curved side */
  *found = match >= 0;
  if (*found) EdgeAt(faces, match)->label = label;
  return 0;
}

static bool HasOneHeight(const Faces *faces) {
  for (PetscInt k = 1; k < FacesNodeCount(faces); k++)
    if (NodeAt(faces, k)->z != NodeAt(faces, 0)->z) return false;
  return true;
}

static PetscErrorCode CheckPlane(const Faces *faces) {
  if (HasOneHeight(faces)) return 0;
  const PetscInt *used = faces->edgeNodes.data;
  const size_t count = BUFFER_COUNT(&faces->edgeNodes, PetscInt);
  const FaceNode *first = NodeAt(faces, used[0]);
  double size = 0;
  for (size_t k = 0; k < count; k++) size = fmax(size, Length(NodeAt(faces, used[k])->position - first->position));
  for (size_t k = 0; k < count; k++) {
    const FaceNode *node = NodeAt(faces, used[k]);
    REQUIRE_AT(fabs(node->z - first->z) <= 1e-9 * size + 16 * DBL_EPSILON * fabs(first->z), faces->text,
               OriginOf(faces, used[k]).line,
               "expected a 2D mesh in a plane of constant z, but vertex %lld has z = %.15g and vertex %lld has z = "
               "%.15g; for a 3D model, mesh one flat section of it in the xy plane",
               (long long)OriginOf(faces, used[k]).number, node->z, (long long)OriginOf(faces, used[0]).number,
               first->z);
  }
  return 0;
}

/* 1 + the index in the draft of each node and each edge, or 0. */
typedef struct {
  PetscInt *vertices, *edges, edgeCount;
} DraftIndices;

static void DraftIndicesDestroy(DraftIndices *indices) {
  (void)PetscFree2(indices->vertices, indices->edges);
}

static PetscErrorCode DraftVertices(const Faces *faces, Draft draft, PetscInt vertices[]) {
  const PetscInt *sides = faces->sides.data;
  for (size_t k = 0; k < BUFFER_COUNT(&faces->sides, PetscInt); k++) {
    const PetscInt *ends = LinkOf(faces, sides[k])->ends;
    vertices[ends[0]] = vertices[ends[1]] = 1;
  }
  for (PetscInt k = 0, count = 0; k < FacesNodeCount(faces); k++) {
    if (!vertices[k]) continue;
    vertices[k] = ++count;
    const Origin origin = OriginOf(faces, k);
    PetscCall(TextLocate(DraftAddVertex(draft, origin.number, NodeAt(faces, k)->position), faces->text, origin.line));
  }
  return 0;
}

/* Turns the face's sides into edges of the draft. */
static PetscErrorCode DraftFace(Faces *faces, const Face *face, Draft draft, DraftIndices *indices) {
  PetscInt *sides = (PetscInt *)faces->sides.data + face->firstSide;
  for (PetscInt k = 0; k < face->sideCount; k++) {
    if (!indices->edges[sides[k]]) {
      double controls[2 * MAX_EDGE_ORDER];
      const NodeEdge *edge = EdgeAt(faces, sides[k]);
      const PetscInt *chain = NodesOf(faces, edge);
      const PetscInt ends[2] = {indices->vertices[chain[0]] - 1, indices->vertices[chain[edge->order]] - 1};
      const CurveDefinition curve = CurveThrough(faces, edge->order, chain, controls);
      PetscCall(DraftAddEdge(draft, -1, ends, &curve, edge->label));
      indices->edges[sides[k]] = ++indices->edgeCount;
    }
    sides[k] = indices->edges[sides[k]] - 1;
  }
  return DraftAddCell(draft, face->origin.number, face->sideCount, sides, face->region);
}

PetscErrorCode FacesToDraft(Faces *faces, Draft draft) {
  const size_t edgeCount = BUFFER_COUNT(&faces->edges, NodeEdge), faceCount = BUFFER_COUNT(&faces->faces, Face);
  SCOPED_BY(DraftIndicesDestroy) DraftIndices indices = {0};
  REQUIRE(faceCount, "%s: expected at least one face, but found none", faces->text->path);
  PetscCall(CheckPlane(faces));
  PetscCall(PetscCalloc2(FacesNodeCount(faces), &indices.vertices, edgeCount, &indices.edges));
  PetscCall(DraftReserve(draft, 0, edgeCount, faceCount, BUFFER_COUNT(&faces->sides, PetscInt)));
  PetscCall(DraftVertices(faces, draft, indices.vertices));
  const Face *list = faces->faces.data;
  for (size_t k = 0; k < faceCount; k++)
    PetscCall(TextLocate(DraftFace(faces, &list[k], draft, &indices), faces->text, list[k].origin.line));
  return 0;
}
