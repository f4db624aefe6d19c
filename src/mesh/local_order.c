#include "mesh/local_order.h"

#include "mesh/box_tree.h"
#include "mesh/places.h"

enum { ORDER_LEVELS = 15 };

static Point PointOfCell(LacunaMesh mesh, PetscInt cell) {
  return mesh->curves[mesh->sides[mesh->cells[cell].firstSide].edge].anchors[0];
}

/* A tour of n points in a box of diagonal d need be no longer than about d sqrt(n). Leaves *order NULL if that of the
 * cells is within a small factor of it already. */
static PetscErrorCode OrderCells(LacunaMesh mesh, PetscInt **order) {
  const double slack = 4;
  SCOPED Point *points = NULL;
  SCOPED PetscInt *places = NULL;
  Box box = BoxEmpty();
  double tour = 0;
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &points));
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    points[c] = PointOfCell(mesh, c);
    box = BoxWith(box, points[c]);
    if (c) tour += Length(points[c] - points[c - 1]);
  }
  if (!(tour > slack * Length(box.high - box.low) * sqrt((double)mesh->cellCount))) return 0;
  PetscCall(PetscMalloc1(mesh->cellCount, &places));
  PetscCall(PetscMalloc1(mesh->cellCount, order));
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    places[c] = (PetscInt)PlaceOnCurve(box, ORDER_LEVELS, points[c]);
    (*order)[c] = c;
  }
  return PetscSortIntWithArray(mesh->cellCount, places, *order);
}

/* Item k becomes the former item order[k]. `items` may be NULL. It follows each cycle, since a second array would cost
 * more in fresh pages than the moves do. */
static PetscErrorCode Permute(PetscInt count, const PetscInt order[], size_t size, void *items) {
  SCOPED bool *placed = NULL;
  SCOPED char *held = NULL;
  char *bytes = items;
  if (!items) return 0;
  PetscCall(PetscCalloc1(count + 1, &placed));
  PetscCall(PetscMalloc1(size, &held));
  for (PetscInt first = 0; first < count; first++) {
    if (placed[first]) continue;
    memcpy(held, bytes + (size_t)first * size, size);
    for (PetscInt k = first; !placed[k]; k = order[k]) {
      memcpy(bytes + (size_t)k * size, order[k] == first ? held : bytes + (size_t)order[k] * size, size);
      placed[k] = true;
    }
  }
  return 0;
}

/* New indices, given out as the old ones are first met. */
typedef struct {
  PetscInt count;
  PetscInt *order, *indices; /* the old index of each new one; 1 + the new index of each old one, or 0 */
} FirstUses;

static void FirstUsesDestroy(FirstUses *uses) {
  (void)PetscFree2(uses->order, uses->indices);
}

static PetscInt Renumber(FirstUses *uses, PetscInt old) {
  if (!uses->indices[old]) {
    uses->order[uses->count] = old;
    uses->indices[old] = ++uses->count;
  }
  return uses->indices[old] - 1;
}

static PetscErrorCode OrderEdges(const NumberedMesh *numbered) {
  LacunaMesh mesh = numbered->mesh;
  SCOPED_BY(FirstUsesDestroy) FirstUses uses = {0};
  SCOPED Side *sides = NULL;
  size_t sideCount = 0;
  for (PetscInt c = 0; c < mesh->cellCount; c++) sideCount += (size_t)mesh->cells[c].sideCount;
  PetscCall(PetscCalloc2(mesh->edgeCount + 1, &uses.order, mesh->edgeCount + 1, &uses.indices));
  PetscCall(PetscMalloc1(sideCount + 1, &sides));
  Side *next = sides, *former = mesh->sides;
  for (Cell *cell = mesh->cells; cell < mesh->cells + mesh->cellCount; cell++) {
    memcpy(next, former + cell->firstSide, (size_t)cell->sideCount * sizeof *next);
    cell->firstSide = (PetscInt)(next - sides);
    for (int k = 0; k < cell->sideCount; k++, next++) next->edge = Renumber(&uses, next->edge);
  }
  mesh->sides = sides;
  sides = former;
  PetscCall(Permute(uses.count, uses.order, sizeof(Edge), mesh->edges));
  PetscCall(Permute(uses.count, uses.order, sizeof(Curve), mesh->curves));
  return Permute(uses.count, uses.order, sizeof(PetscInt64), numbered->numbers.edges);
}

static PetscErrorCode OrderVertices(const NumberedMesh *numbered) {
  LacunaMesh mesh = numbered->mesh;
  SCOPED_BY(FirstUsesDestroy) FirstUses uses = {0};
  PetscCall(PetscCalloc2(mesh->vertexCount + 1, &uses.order, mesh->vertexCount + 1, &uses.indices));
  for (Edge *edge = mesh->edges; edge < mesh->edges + mesh->edgeCount; edge++)
    for (int end = 0; end < 2 && edge->ends[end] >= 0; end++) edge->ends[end] = Renumber(&uses, edge->ends[end]);
  PetscCall(Permute(uses.count, uses.order, sizeof(Vertex), mesh->vertices));
  return Permute(uses.count, uses.order, sizeof(PetscInt64), numbered->numbers.vertices);
}

PetscErrorCode MeshOrderLocally(const NumberedMesh *numbered) {
  LacunaMesh mesh = numbered->mesh;
  SCOPED PetscInt *order = NULL;
  PetscCall(OrderCells(mesh, &order));
  if (!order) return 0;
  PetscCall(Permute(mesh->cellCount, order, sizeof(Cell), mesh->cells));
  PetscCall(Permute(mesh->cellCount, order, sizeof(PetscInt64), numbered->numbers.cells));
  PetscCall(OrderEdges(numbered));
  return OrderVertices(numbered);
}
