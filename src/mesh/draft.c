/* Collecting the entities of a draft. */
#include "base/grow.h"
#include "mesh/draft_data.h"

/* Beyond this, squares of lengths overflow. */
static const double largestCoordinate = 1e100;

PetscErrorCode DraftCreate(Draft *draft) {
  return PetscNew(draft);
}

void DraftDestroy(Draft *draft) {
  if (!*draft) return;
  MeshClear(&(*draft)->mesh);
  (void)PetscFree((*draft)->numbers.vertices);
  (void)PetscFree((*draft)->numbers.edges);
  (void)PetscFree((*draft)->numbers.cells);
  (void)PetscFree(*draft);
}

/* An array that grows with the others of its kind of entity. */
typedef struct {
  void *address;
  size_t itemSize;
} EntityArray;

static PetscErrorCode MakeRoom(const char *kind, size_t needed, size_t *room, int columnCount,
                               const EntityArray columns[]) {
  REQUIRE(needed < (size_t)PETSC_MAX_INT,
          "the mesh has too many %s for 32-bit indices; build against a PETSc configured --with-64-bit-indices", kind);
  if (needed <= *room) return 0;
  for (int k = 0; k < columnCount; k++) {
    size_t capacity = *room;
    PetscCall(GrowArray(needed, columns[k].itemSize, &capacity, columns[k].address));
    if (k == columnCount - 1) *room = capacity;
  }
  return 0;
}

static PetscErrorCode MakeRoomForVertices(Draft draft, size_t needed) {
  const EntityArray columns[] = {{&draft->mesh.vertices, sizeof(Vertex)},
                                 {&draft->numbers.vertices, sizeof(PetscInt64)}};
  return MakeRoom("vertices", needed, &draft->vertexRoom, 2, columns);
}

static PetscErrorCode MakeRoomForEdges(Draft draft, size_t needed) {
  const EntityArray columns[] = {{&draft->mesh.edges, sizeof(Edge)},
                                 {&draft->mesh.curves, sizeof(Curve)},
                                 {&draft->numbers.edges, sizeof(PetscInt64)}};
  return MakeRoom("edges", needed, &draft->edgeRoom, 3, columns);
}

static PetscErrorCode MakeRoomForCells(Draft draft, size_t needed) {
  const EntityArray columns[] = {{&draft->mesh.cells, sizeof(Cell)}, {&draft->numbers.cells, sizeof(PetscInt64)}};
  return MakeRoom("cells", needed, &draft->cellRoom, 2, columns);
}

static PetscErrorCode MakeRoomForSides(Draft draft, size_t needed) {
  const EntityArray column = {&draft->mesh.sides, sizeof(Side)};
  return MakeRoom("sides of cells", needed, &draft->sideRoom, 1, &column);
}

PetscErrorCode DraftReserve(Draft draft, size_t vertices, size_t edges, size_t cells, size_t sides) {
  PetscCall(MakeRoomForVertices(draft, vertices));
  PetscCall(MakeRoomForEdges(draft, edges));
  PetscCall(MakeRoomForCells(draft, cells));
  return MakeRoomForSides(draft, sides);
}

PetscErrorCode DraftAddVertex(Draft draft, PetscInt64 number, Point position) {
  LacunaMesh mesh = &draft->mesh;
  REQUIRE(fabs(creal(position)) < largestCoordinate && fabs(cimag(position)) < largestCoordinate,
          "vertex %lld is at %s; coordinates must be finite and below %g", (long long)number, SayPoint(position).text,
          largestCoordinate);
  PetscCall(MakeRoomForVertices(draft, (size_t)mesh->vertexCount + 1));
  draft->numbers.vertices[mesh->vertexCount] = number;
  mesh->vertices[mesh->vertexCount++] = (Vertex){.position = position};
  return 0;
}

static PetscErrorCode CreateCurve(Draft draft, PetscInt edge, CurveDefinition definition) {
  LacunaMesh mesh = &draft->mesh;
  const PetscInt *ends = mesh->edges[edge].ends;
  const NumberedMesh numbered = {mesh, draft->numbers};
  definition.closed = ends[0] < 0;
  for (int k = 0; k < 2; k++) definition.ends[k] = definition.closed ? 0 : mesh->vertices[ends[k]].position;
  REQUIRE(definition.closed || definition.type != CURVE_LINE || definition.ends[0] != definition.ends[1],
          "%s has zero length: both ends are at %s", SayEdge(&numbered, edge).text, SayPoint(definition.ends[0]).text);
  const PetscErrorCode code = CurveCreate(&definition, &mesh->curves[edge]);
  if (!code) return 0;
  if (definition.closed) return ErrorLocate(code, "%s", SayEdge(&numbered, edge).text);
  return ErrorLocate(code, "%s, which starts at %s", SayEdge(&numbered, edge).text, SayPoint(definition.ends[0]).text);
}

PetscErrorCode DraftAddEdge(Draft draft, PetscInt64 number, const PetscInt ends[2], const CurveDefinition *curve,
                            const char *label) {
  LacunaMesh mesh = &draft->mesh;
  Edge edge = {.ends = {-1, -1}, .label = -1};
  for (int k = 0; ends && k < 2; k++) {
    REQUIRE(ends[k] >= 0 && ends[k] < mesh->vertexCount,
            "edge %lld ends at vertex %" PetscInt_FMT ", but there are %" PetscInt_FMT " vertices, numbered from 0",
            (long long)number, ends[k], mesh->vertexCount);
    edge.ends[k] = ends[k];
  }
  if (label && *label) PetscCall(NamesAdd(&mesh->labels, label, &edge.label));
  PetscCall(MakeRoomForEdges(draft, (size_t)mesh->edgeCount + 1));
  mesh->edges[mesh->edgeCount] = edge;
  draft->numbers.edges[mesh->edgeCount] = number;
  PetscCall(CreateCurve(draft, mesh->edgeCount, *curve));
  mesh->edgeCount++;
  return 0;
}

PetscErrorCode DraftAddCell(Draft draft, PetscInt64 number, PetscInt edgeCount, const PetscInt edges[],
                            const char *region) {
  LacunaMesh mesh = &draft->mesh;
  REQUIRE(edgeCount > 0 && edges, "cell %lld has no edges", (long long)number);
  REQUIRE(edgeCount <= MOST_SIDES, "cell %lld has %" PetscInt_FMT " edges, and the limit is %d; divide the cell",
          (long long)number, edgeCount, MOST_SIDES);
  for (PetscInt k = 0; k < edgeCount; k++)
    REQUIRE(edges[k] >= 0 && edges[k] < mesh->edgeCount,
            "cell %lld lists edge %" PetscInt_FMT ", but there are %" PetscInt_FMT " edges, numbered from 0",
            (long long)number, edges[k], mesh->edgeCount);
  Cell cell = {.firstSide = draft->sideCount, .sideCount = (int)edgeCount};
  PetscCall(NamesAdd(&mesh->regions, region && *region ? region : "domain", &cell.region));
  PetscCall(MakeRoomForCells(draft, (size_t)mesh->cellCount + 1));
  PetscCall(MakeRoomForSides(draft, (size_t)draft->sideCount + (size_t)edgeCount));
  for (PetscInt k = 0; k < edgeCount; k++) mesh->sides[draft->sideCount++] = (Side){.edge = edges[k]};
  draft->numbers.cells[mesh->cellCount] = number;
  mesh->cells[mesh->cellCount++] = cell;
  return 0;
}

void DraftSetBox(Draft draft, Box box, const bool periodic[2]) {
  draft->mesh.box = box;
  for (int axis = 0; axis < 2; axis++) draft->mesh.periodic[axis] = periodic[axis];
}

static int CompareCuts(const void *first, const void *second) {
  const Cut *a = first, *b = second;
  if (a->edge != b->edge) return a->edge < b->edge ? -1 : 1;
  return (a->t > b->t) - (a->t < b->t);
}

void SortCuts(PetscInt count, Cut cuts[]) {
  qsort(cuts, (size_t)count, sizeof(Cut), CompareCuts);
}

/* Appends the count + 1 parts of one edge. */
static PetscErrorCode AddParts(Draft draft, PetscInt count, const Cut cuts[]) {
  const Edge whole = draft->mesh.edges[cuts->edge];
  const char *label = whole.label < 0 ? NULL : draft->mesh.labels.names[whole.label];
  for (PetscInt k = 0; k <= count; k++) {
    const PetscInt ends[2] = {k == 0 ? whole.ends[0] : cuts[k - 1].vertex, k == count ? whole.ends[1] : cuts[k].vertex};
    PetscCall(
        DraftAddEdge(draft, draft->numbers.edges[cuts->edge], ends, &(CurveDefinition){.type = CURVE_LINE}, label));
  }
  return 0;
}

typedef struct {
  PetscInt first, count;
} Parts;

static PetscErrorCode ListParts(Draft draft, const Parts parts[]) {
  LacunaMesh mesh = &draft->mesh;
  SCOPED Side *before = mesh->sides;
  mesh->sides = NULL;
  draft->sideCount = 0;
  draft->sideRoom = 0;
  for (Cell *cell = mesh->cells; cell < mesh->cells + mesh->cellCount; cell++) {
    const PetscInt firstSide = draft->sideCount;
    for (int k = 0; k < cell->sideCount; k++) {
      const Parts own = parts[before[cell->firstSide + k].edge];
      PetscCall(MakeRoomForSides(draft, (size_t)draft->sideCount + (size_t)own.count));
      for (PetscInt j = 0; j < own.count; j++) mesh->sides[draft->sideCount++] = (Side){.edge = own.first + j};
    }
    cell->firstSide = firstSide;
    cell->sideCount = (int)(draft->sideCount - firstSide);
  }
  return 0;
}

PetscErrorCode DraftCutEdges(Draft draft, PetscInt count, Cut cuts[]) {
  if (!count) return 0;
  SortCuts(count, cuts);
  SCOPED Parts *parts = NULL;
  PetscCall(PetscMalloc1(draft->mesh.edgeCount, &parts));
  for (PetscInt e = 0; e < draft->mesh.edgeCount; e++) parts[e] = (Parts){e, 1};
  for (PetscInt first = 0, last = 0; first < count; first = last) {
    while (last < count && cuts[last].edge == cuts[first].edge) last++;
    parts[cuts[first].edge] = (Parts){draft->mesh.edgeCount, last - first + 1};
    PetscCall(AddParts(draft, last - first, cuts + first));
  }
  return ListParts(draft, parts);
}
