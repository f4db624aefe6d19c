#include "problem/conductors.h"

#include "base/exchange.h"
#include "base/sets.h"

#include <float.h>

/* Anchors of one conductor agree to rounding, or else differ by a whole period. */
static const double periodFraction = 0.5;

/* What spreads along the conductors. Keys are reals, which MeshShare can combine; they are infinite elsewhere. */
typedef struct {
  LacunaMesh mesh;
  PetscInt *parents; /* the vertices and edges that are connected on this rank */
  double *keys, *formerKeys;
  Point *anchors;
  Point *offsets; /* for each vertex: the anchor less its position, which periodic images have in common */
} ConductorSearch;

static void ConductorSearchDestroy(ConductorSearch *search) {
  (void)PetscFree5(search->parents, search->keys, search->formerKeys, search->anchors, search->offsets);
}

void ConductorsDestroy(Conductors *conductors) {
  (void)PetscFree(conductors->parts);
  (void)PetscFree(conductors->counts);
}

static PetscErrorCode StartSearch(const Equation *equation, ConductorSearch *search) {
  LacunaMesh mesh = search->mesh;
  const PetscInt count = CellEntity(mesh, 0);
  PetscCall(PetscCalloc5(count + 1, &search->parents, count, &search->keys, mesh->vertexCount, &search->formerKeys,
                         count, &search->anchors, mesh->vertexCount, &search->offsets));
  for (PetscInt entity = 0; entity < count; entity++) search->parents[entity] = entity, search->keys[entity] = INFINITY;
  for (PetscInt index = 0; index < mesh->edgeCount; index++) {
    const Edge *edge = &mesh->edges[index];
    const PetscInt entity = EdgeEntity(mesh, index);
    if (!IsConductor(EquationCondition(equation, mesh, edge))) continue;
    search->keys[entity] = (double)edge->joinedId;
    search->anchors[entity] = mesh->curves[index].anchors[0];
    for (int end = 0; end < 2 && edge->ends[0] >= 0; end++) SetUnite(search->parents, entity, edge->ends[end]);
  }
  return 0;
}

/* All that is connected on this rank takes the least key among it, and the anchor that goes with it. */
static void SpreadOnRank(ConductorSearch *search) {
  const PetscInt count = CellEntity(search->mesh, 0);
  for (PetscInt entity = 0; entity < count; entity++) {
    const PetscInt root = SetFind(search->parents, entity);
    if (search->keys[entity] < search->keys[root])
      search->keys[root] = search->keys[entity], search->anchors[root] = search->anchors[entity];
  }
  for (PetscInt entity = 0; entity < count; entity++) {
    const PetscInt root = SetFind(search->parents, entity);
    search->keys[entity] = search->keys[root], search->anchors[entity] = search->anchors[root];
  }
}

/* The copies of each vertex do the same. */
static PetscErrorCode SpreadToCopies(ConductorSearch *search, int *changed) {
  LacunaMesh mesh = search->mesh;
  PetscCall(PetscArraycpy(search->formerKeys, search->keys, mesh->vertexCount));
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, 1, MPI_MIN, search->keys));
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++)
    search->offsets[vertex] = search->keys[vertex] == search->formerKeys[vertex]
                                  ? search->anchors[vertex] - mesh->vertices[vertex].position
                                  : PointAt(-DBL_MAX, -DBL_MAX);
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, 2, MPI_MAX, search->offsets));
  *changed = 0;
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++) {
    if (search->keys[vertex] == search->formerKeys[vertex]) continue;
    search->anchors[vertex] = mesh->vertices[vertex].position + search->offsets[vertex];
    *changed = 1;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, changed, 1, MPI_INT, MPI_MAX, mesh->comm));
  return 0;
}

static PetscErrorCode FindEndless(const ConductorSearch *search, bool *endless) {
  LacunaMesh mesh = search->mesh;
  const Point period = mesh->box.high - mesh->box.low;
  int found = 0;
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++) {
    const Point gap = mesh->vertices[vertex].position + search->offsets[vertex] - search->anchors[vertex];
    found |= !isinf(search->keys[vertex]) && Length(gap) > periodFraction * PetscMin(creal(period), cimag(period));
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &found, 1, MPI_INT, MPI_MAX, mesh->comm));
  *endless = found;
  return 0;
}

/* `labels` has the highest label of the conductor edges at each vertex. */
static PetscErrorCode CheckEnds(LacunaMesh mesh, const Equation *equation, const VertexState vertices[],
                                const int labels[]) {
  for (const Edge *edge = mesh->edges; edge < mesh->edges + mesh->edgeCount; edge++) {
    const Condition *condition = EquationCondition(equation, mesh, edge);
    for (int end = 0; end < 2 && edge->ends[0] >= 0 && IsConductor(condition) && !condition->wall; end++) {
      const PetscInt vertex = edge->ends[end];
      const Point where = mesh->vertices[vertex].position;
      REQUIRE(!vertices[vertex].held,
              "the conductor \"%s\" touches an edge with a fixed value at (%g, %g), and so does not float; give it "
              "that value instead",
              mesh->labels.names[edge->label], creal(where), cimag(where));
      REQUIRE(labels[vertex] == edge->label,
              "the conductors \"%s\" and \"%s\" touch at (%g, %g), and so are one; give them one label",
              mesh->labels.names[edge->label], mesh->labels.names[labels[vertex]], creal(where), cimag(where));
    }
  }
  return 0;
}

static PetscErrorCode RefuseTouching(LacunaMesh mesh, const Equation *equation, const VertexState vertices[]) {
  SCOPED int *labels = NULL;
  PetscCall(PetscCalloc1(mesh->vertexCount, &labels));
  for (const Edge *edge = mesh->edges; edge < mesh->edges + mesh->edgeCount; edge++)
    for (int end = 0; end < 2 && edge->ends[0] >= 0 && IsConductor(EquationCondition(equation, mesh, edge)); end++)
      labels[edge->ends[end]] = PetscMax(labels[edge->ends[end]], edge->label);
  PetscCall(MeshShare(mesh->vertexCopies, MPI_INT, 1, MPI_MAX, labels));
  return ErrorAgree(mesh->comm, CheckEnds(mesh, equation, vertices, labels));
}

PetscErrorCode ConductorsSum(LacunaMesh mesh, const Conductors *conductors, double values[]) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscInt *keys = NULL, *places = NULL;
  SCOPED double *sent = NULL, *received = NULL, *sums = NULL;
  Slice slice;
  PetscInt count = 0;
  PetscCall(PetscMalloc1(CellEntity(mesh, 0) + 1, &keys));
  PetscCall(PetscMalloc1(CellEntity(mesh, 0) + 1, &sent));
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++)
    if (ConductorAt(conductors, entity)) keys[count] = conductors->parts[entity].key, sent[count++] = values[entity];
  PetscCall(RouteToSlices(mesh->comm, mesh->globalEdgeCount, count, keys, &route, &places));
  PetscCall(SliceOfRank(mesh->comm, mesh->globalEdgeCount, &slice));
  PetscCall(PetscMalloc1(route.receivedCount + 1, &received));
  PetscCall(PetscCalloc1(slice.count + 1, &sums));
  PetscCall(RouteSend(&route, sizeof(double), sent, received));
  for (PetscInt k = 0; k < route.receivedCount; k++) sums[places[k]] += received[k];
  for (PetscInt k = 0; k < route.receivedCount; k++) received[k] = sums[places[k]];
  PetscCall(RouteAnswer(&route, sizeof(double), received, sent));
  for (PetscInt entity = 0, k = 0; entity < CellEntity(mesh, 0); entity++)
    if (ConductorAt(conductors, entity)) values[entity] = sent[k++];
  return 0;
}

/* The wall of a hole gets twice the hole's area. By the same integral an outer wall gets a negative flux. */
static void AddWallFluxes(LacunaMesh mesh, const Equation *equation, const Conductors *conductors, double fluxes[]) {
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const Condition *condition = EquationCondition(equation, mesh, &mesh->edges[side->edge]);
      if (!IsConductor(condition) || !condition->wall) continue;
      const Curve *curve = &mesh->curves[side->edge];
      const Point anchor = conductors->parts[EdgeEntity(mesh, side->edge)].anchor;
      const double twiceArea =
          2 * CurveSweptArea(curve) + Cross(curve->anchors[0] - anchor, curve->anchors[1] - anchor);
      fluxes[EdgeEntity(mesh, side->edge)] = side->reversed ? twiceArea : -twiceArea;
    }
  }
}

static PetscErrorCode FindFluxes(LacunaMesh mesh, const Equation *equation, Conductors *conductors) {
  SCOPED double *fluxes = NULL;
  bool walls = false;
  PetscCall(PetscCalloc1(CellEntity(mesh, 0), &fluxes));
  PetscCall(PetscCalloc1(mesh->labels.count, &conductors->counts));
  for (int label = 0; label < mesh->labels.count; label++) walls |= equation->conditions[label].wall;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    if (!LeadsConductor(mesh, conductors, EdgeEntity(mesh, edge))) continue;
    fluxes[EdgeEntity(mesh, edge)] = equation->conditions[mesh->edges[edge].label].value.value;
    conductors->counts[mesh->edges[edge].label]++;
  }
  if (walls) AddWallFluxes(mesh, equation, conductors, fluxes);
  PetscCall(ConductorsSum(mesh, conductors, fluxes));
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    conductors->parts[entity].flux = fluxes[entity];
    conductors->parts[entity].grounded = walls && fluxes[entity] < 0;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, conductors->counts, mesh->labels.count, MPI_INT, MPI_SUM, mesh->comm));
  return 0;
}

PetscErrorCode ConductorsFind(LacunaMesh mesh, const Equation *equation, const VertexState vertices[],
                              Conductors *conductors) {
  SCOPED_BY(ConductorSearchDestroy) ConductorSearch search = {.mesh = mesh};
  int label = 0;
  while (label < mesh->labels.count && !IsConductor(&equation->conditions[label])) label++;
  if (label == mesh->labels.count) return 0;
  PetscCall(RefuseTouching(mesh, equation, vertices));
  PetscCall(StartSearch(equation, &search));
  for (int changed = 1; changed;) {
    SpreadOnRank(&search);
    PetscCall(SpreadToCopies(&search, &changed));
  }
  PetscCall(FindEndless(&search, &conductors->endless));
  PetscCall(PetscMalloc1(CellEntity(mesh, 0) + 1, &conductors->parts));
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++)
    conductors->parts[entity] = (ConductorPart){.key = isinf(search.keys[entity]) ? -1 : (PetscInt)search.keys[entity],
                                                .anchor = search.anchors[entity]};
  return FindFluxes(mesh, equation, conductors);
}
