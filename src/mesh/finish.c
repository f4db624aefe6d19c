/* What every mesh gets last: its boundary, labels, periodic joins and totals. */
#include "base/phase.h"
#include "mesh/box_tree.h"
#include "mesh/topology.h"
#include "mesh/validate.h"

enum { BOX_SIDES = 4 };
static const char *const defaultLabels[BOX_SIDES + 1] = {"left", "right", "bottom", "top", "boundary"};
/* Voronoi meshers, and files with six digits, leave a side's vertices this far off it, in shorter sides of the box. */
static const double wallNoise = 2e-6;

static PetscErrorCode CountEntities(LacunaMesh mesh) {
  PetscInt counts[3] = {0};
  for (Vertex *vertex = mesh->vertices; vertex && vertex < mesh->vertices + mesh->vertexCount; vertex++) {
    vertex->joinedId = vertex->id;
    counts[0] = PetscMax(counts[0], vertex->id + 1);
  }
  for (Edge *edge = mesh->edges; edge && edge < mesh->edges + mesh->edgeCount; edge++) {
    edge->joinedId = edge->id;
    edge->boundary = edge->periodic = false;
    counts[1] = PetscMax(counts[1], edge->id + 1);
  }
  for (PetscInt c = 0; c < mesh->cellCount; c++) counts[2] = PetscMax(counts[2], mesh->cells[c].id + 1);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, counts, 3, MPIU_INT, MPI_MAX, mesh->comm));
  mesh->globalVertexCount = counts[0];
  mesh->globalEdgeCount = counts[1];
  mesh->globalCellCount = counts[2];
  REQUIRE(mesh->globalCellCount > 0, "the mesh has no cells");
  return 0;
}

static PetscErrorCode MarkBoundary(LacunaMesh mesh, const int uses[]) {
  SCOPED int *totals = NULL;
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, &totals));
  PetscCall(PetscArraycpy(totals, uses, mesh->edgeCount));
  PetscCall(MeshShare(mesh->edgeCopies, MPI_INT, 1, MPI_SUM, totals));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) mesh->edges[e].boundary = totals[e] == 1;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++)
      mesh->edges[side->edge].reversed = side->reversed && mesh->edges[side->edge].boundary;
  }
  return 0;
}

PetscErrorCode MeshBoundaryBounds(LacunaMesh mesh, MPI_Comm comm, Box *bounds) {
  Box box = BoxEmpty();
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    if (mesh->edges[e].boundary) box = BoxUnion(box, CurveBounds(&mesh->curves[e]));
  double least[4] = {creal(box.low), cimag(box.low), -creal(box.high), -cimag(box.high)};
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, least, 4, MPI_DOUBLE, MPI_MIN, comm));
  *bounds = (Box){PointAt(least[0], least[1]), PointAt(-least[2], -least[3])};
  return 0;
}

int BoxSideHolding(Box box, Box bounds) {
  const Point sides = box.high - box.low;
  const double noise = wallNoise * fmin(creal(sides), cimag(sides));
  int nearest = -1;
  double least = INFINITY;
  for (int side = 0; side < BOX_SIDES; side++) {
    const int axis = side / 2;
    const double wall = Coordinate(side % 2 ? box.high : box.low, axis);
    const double away = fmax(fabs(Coordinate(bounds.low, axis) - wall), fabs(Coordinate(bounds.high, axis) - wall));
    const double tolerance = fmax(1e-8 * Coordinate(sides, axis), noise) + RoundingAt(wall);
    if (away > tolerance || away >= least) continue;
    nearest = side;
    least = away;
  }
  return nearest;
}

/* A label of the file that differs from a default one only by case takes its place, as options cannot tell them apart.
 */
static PetscErrorCode GiveDefaultLabels(LacunaMesh mesh, const signed char boxSides[]) {
  int labels[BOX_SIDES + 1];
  for (int k = 0; k <= BOX_SIDES; k++) {
    labels[k] = NamesFind(&mesh->labels, defaultLabels[k]);
    if (labels[k] < 0) PetscCall(NamesAdd(&mesh->labels, defaultLabels[k], &labels[k]));
  }
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    Edge *edge = &mesh->edges[e];
    if (edge->label >= 0 || !(edge->boundary || edge->periodic)) continue;
    const int side = edge->periodic ? boxSides[e] : BoxSideHolding(mesh->box, CurveBounds(&mesh->curves[e]));
    edge->label = labels[side < 0 ? BOX_SIDES : side];
  }
  return 0;
}

/* `indices` comes in as 1 for each name that this rank uses, and leaves as the name's new index. */
static PetscErrorCode KeepUsedNames(MPI_Comm comm, Names *names, int indices[]) {
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, indices, names->count, MPI_INT, MPI_MAX, comm));
  SCOPED_BY(NamesDestroy) Names all = *names;
  *names = (Names){0};
  for (int k = 0; k < all.count; k++)
    if (indices[k]) PetscCall(NamesAdd(names, all.names[k], &indices[k]));
  return 0;
}

static PetscErrorCode DropUnusedNames(LacunaMesh mesh) {
  SCOPED int *labels = NULL;
  SCOPED int *regions = NULL;
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &labels));
  PetscCall(PetscCalloc1(mesh->regions.count + 1, &regions));
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    if (mesh->edges[e].label >= 0) labels[mesh->edges[e].label] = 1;
  for (PetscInt c = 0; c < mesh->cellCount; c++) regions[mesh->cells[c].region] = 1;
  PetscCall(KeepUsedNames(mesh->comm, &mesh->labels, labels));
  PetscCall(KeepUsedNames(mesh->comm, &mesh->regions, regions));
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    if (mesh->edges[e].label >= 0) mesh->edges[e].label = labels[mesh->edges[e].label];
  for (PetscInt c = 0; c < mesh->cellCount; c++) mesh->cells[c].region = regions[mesh->cells[c].region];
  return 0;
}

static PetscErrorCode SumArea(LacunaMesh mesh) {
  long double area = 0;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    area += ShapeArea(&shape);
  }
  mesh->area = (double)area;
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &mesh->area, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  return 0;
}

PetscErrorCode MeshFinish(LacunaMesh mesh) {
  IN_PHASE(PHASE_MESH);
  SCOPED int *uses = NULL;
  SCOPED signed char *boxSides = NULL;
  PetscCall(CountEntities(mesh));
  PetscCall(MeshCountUses(mesh, &uses));
  PetscCall(MeshLinkEdges(mesh, uses));
  PetscCall(MarkBoundary(mesh, uses));
  if (mesh->box.low == mesh->box.high) PetscCall(MeshBoundaryBounds(mesh, mesh->comm, &mesh->box));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &boxSides));
  if (mesh->periodic[0] || mesh->periodic[1]) {
    PetscCall(MeshJoinPeriodic(mesh, boxSides));
    PetscCall(MeshLinkEdges(mesh, uses));
  }
  PetscCall(MeshLinkVertices(mesh, uses));
  PetscCall(GiveDefaultLabels(mesh, boxSides));
  PetscCall(DropUnusedNames(mesh));
  PetscCall(SumArea(mesh));
  mesh->finished = true;
  return 0;
}
