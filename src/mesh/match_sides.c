/* Giving opposite sides of a periodic box the same vertices. */
#include "mesh/box_tree.h"
#include "mesh/draft_data.h"
#include "mesh/topology.h"

/* A straight boundary edge on a side of the box, with the range that it covers along that side. */
typedef struct {
  double low, high;
  PetscInt edge;
} BoxSideEdge;

static int CompareSpans(const void *first, const void *second) {
  const BoxSideEdge *a = first, *b = second;
  return (a->low > b->low) - (a->low < b->low);
}

static PetscInt ListSpans(LacunaMesh mesh, Box box, int side, BoxSideEdge spans[]) {
  const int along = 1 - side / 2;
  PetscInt count = 0;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    if (!mesh->edges[e].boundary || mesh->curves[e].type != CURVE_LINE) continue;
    const Box bounds = CurveBounds(&mesh->curves[e]);
    if (BoxSideHolding(box, bounds) == side)
      spans[count++] = (BoxSideEdge){Coordinate(bounds.low, along), Coordinate(bounds.high, along), e};
  }
  qsort(spans, (size_t)count, sizeof(BoxSideEdge), CompareSpans);
  return count;
}

typedef struct {
  PetscInt count;
  BoxSideEdge *spans;
} Wall;

/* Cuts the spans of `wall` wherever a span of `opposite` ends inside one. */
static PetscErrorCode CutWall(Draft draft, int along, double tolerance, Wall wall, Wall opposite, PetscInt *cutCount,
                              Cut cuts[]) {
  double previous = -INFINITY;
  for (PetscInt k = 0, j = 0; k < 2 * opposite.count; k++) {
    const BoxSideEdge source = opposite.spans[k / 2];
    const double place = k % 2 ? source.high : source.low;
    while (j < wall.count && wall.spans[j].high <= place) j++;
    if (j == wall.count) break;
    const BoxSideEdge span = wall.spans[j];
    const double margin =
        fmin(tolerance, 1e-3 * fmin(span.high - span.low, source.high - source.low)) + RoundingAt(place);
    if (place <= fmax(span.low, previous) + margin || place >= span.high - margin) continue;
    const Point *ends = draft->mesh.curves[span.edge].anchors;
    const double t = (place - Coordinate(ends[0], along)) / Coordinate(ends[1] - ends[0], along);
    const double across = Coordinate(ends[0] + t * (ends[1] - ends[0]), 1 - along);
    cuts[(*cutCount)++] = (Cut){span.edge, draft->mesh.vertexCount, t};
    PetscCall(DraftAddVertex(draft, -1, along ? PointAt(across, place) : PointAt(place, across)));
    previous = place;
  }
  return 0;
}

PetscErrorCode DraftMatchSides(Draft draft, Box box, int axis) {
  LacunaMesh mesh = &draft->mesh;
  PetscInt most = 0, cutCount = 0;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) most += mesh->edges[e].boundary;
  SCOPED BoxSideEdge *spans = NULL;
  SCOPED Cut *cuts = NULL;
  PetscCall(PetscCalloc1(most + 1, &spans));
  PetscCall(PetscCalloc1(2 * (size_t)most + 1, &cuts));
  const Wall low = {ListSpans(mesh, box, 2 * axis, spans), spans};
  const Wall high = {ListSpans(mesh, box, 2 * axis + 1, spans + low.count), spans + low.count};
  const double tolerance = 1e-8 * Coordinate(box.high - box.low, 1 - axis);
  PetscCall(CutWall(draft, 1 - axis, tolerance, low, high, &cutCount, cuts));
  PetscCall(CutWall(draft, 1 - axis, tolerance, high, low, &cutCount, cuts));
  return DraftCutEdges(draft, cutCount, cuts);
}
