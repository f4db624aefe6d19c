/* Finding the copies of an entity on other ranks, by sending each to a rank chosen from its key. */
#include "base/exchange.h"
#include "mesh/topology.h"

PetscErrorCode MeshCountUses(LacunaMesh mesh, int **uses) {
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, uses));
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = 0; k < shape.sideCount; k++) (*uses)[shape.sides[k].edge]++;
  }
  return 0;
}

/* Sends equal keys to the same rank, where groups[k] numbers the key of received item k. */
static PetscErrorCode GroupKeys(MPI_Comm comm, PetscInt count, const PetscInt keys[], Route *route, PetscInt **groups,
                                PetscInt *groupCount) {
  int size;
  PetscCallMPI(MPI_Comm_size(comm, &size));
  SCOPED PetscMPIInt *ranks = NULL;
  SCOPED PetscInt *received = NULL, *order = NULL;
  PetscCall(PetscMalloc1(count + 1, &ranks));
  for (PetscInt k = 0; k < count; k++) ranks[k] = (PetscMPIInt)(Scramble((uint64_t)keys[k]) % (unsigned)size);
  PetscCall(RouteCreate(comm, count, ranks, route));
  PetscCall(PetscMalloc1(route->receivedCount + 1, &received));
  PetscCall(PetscMalloc1(route->receivedCount + 1, &order));
  PetscCall(PetscMalloc1(route->receivedCount + 1, groups));
  PetscCall(RouteSend(route, sizeof(PetscInt), keys, received));
  for (PetscInt k = 0; k < route->receivedCount; k++) order[k] = k;
  PetscCall(PetscSortIntWithArray(route->receivedCount, received, order));
  *groupCount = 0;
  for (PetscInt k = 0; k < route->receivedCount; k++) {
    *groupCount += k == 0 || received[k] != received[k - 1];
    (*groups)[order[k]] = *groupCount - 1;
  }
  return 0;
}

/* A lottery that each copy of an entity is equally likely to win, so that no rank gets more than its share. */
static uint64_t Ticket(PetscSFNode copy) {
  return Scramble(((uint64_t)copy.rank << 40) ^ (uint64_t)copy.index);
}

/* Replaces each of `copies` by the master among all that have its key. */
static PetscErrorCode ChooseMasters(MPI_Comm comm, PetscInt count, const PetscInt keys[], PetscSFNode copies[]) {
  SCOPED_BY(RouteDestroy) Route route = {0};
  SCOPED PetscInt *groups = NULL;
  SCOPED PetscSFNode *received = NULL;
  SCOPED PetscSFNode *masters = NULL;
  PetscInt groupCount;
  PetscCall(GroupKeys(comm, count, keys, &route, &groups, &groupCount));
  PetscCall(PetscMalloc1(route.receivedCount + 1, &received));
  PetscCall(PetscCalloc1(groupCount + 1, &masters));
  PetscCall(RouteSend(&route, sizeof(PetscSFNode), copies, received));
  for (PetscInt k = 0; k < route.receivedCount; k++) masters[groups[k]] = received[k];
  for (PetscInt k = 0; k < route.receivedCount; k++)
    if (Ticket(received[k]) < Ticket(masters[groups[k]])) masters[groups[k]] = received[k];
  for (PetscInt k = 0; k < route.receivedCount; k++) received[k] = masters[groups[k]];
  return RouteAnswer(&route, sizeof(PetscSFNode), received, copies);
}

/* keys[k] is the joinedId of entity k, or -1 if it can have no copy. On return it is -1 just on the masters. */
static PetscErrorCode Link(MPI_Comm comm, PetscInt count, PetscInt keys[], PetscSF *forest) {
  int rank;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscInt askedCount = 0, leafCount = 0;
  for (PetscInt k = 0; k < count; k++) askedCount += keys[k] >= 0;
  SCOPED PetscInt *asked = NULL;
  SCOPED PetscSFNode *masters = NULL;
  SCOPED PetscInt *leaves = NULL;
  PetscCall(PetscMalloc1(askedCount + 1, &asked));
  PetscCall(PetscCalloc1(askedCount + 1, &masters));
  PetscCall(PetscCalloc1(askedCount + 1, &leaves));
  for (PetscInt k = 0, j = 0; k < count; k++) {
    if (keys[k] < 0) continue;
    asked[j] = keys[k];
    leaves[j] = k;
    masters[j++] = (PetscSFNode){.rank = rank, .index = k};
  }
  PetscCall(ChooseMasters(comm, askedCount, asked, masters));
  for (PetscInt j = 0; j < askedCount; j++) {
    if (masters[j].rank == rank && masters[j].index == leaves[j]) {
      keys[leaves[j]] = -1;
    } else {
      leaves[leafCount] = leaves[j];
      masters[leafCount++] = masters[j];
    }
  }
  PetscCall(PetscSFDestroy(forest));
  PetscCall(PetscSFCreate(comm, forest));
  return PetscSFSetGraph(*forest, count, leafCount, leaves, PETSC_COPY_VALUES, masters, PETSC_COPY_VALUES);
}

PetscErrorCode MeshLinkEdges(LacunaMesh mesh, const int uses[]) {
  SCOPED PetscInt *keys = NULL;
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, &keys));
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    keys[e] = uses[e] < 2 && !mesh->edges[e].boundary ? mesh->edges[e].joinedId : -1;
  PetscCall(Link(mesh->comm, mesh->edgeCount, keys, &mesh->edgeCopies));
  for (PetscInt e = 0; e < mesh->edgeCount; e++) mesh->edges[e].master = keys[e] < 0;
  return 0;
}

/* A vertex whose edges are all in two local cells is surrounded by them, and has no copy. */
PetscErrorCode MeshLinkVertices(LacunaMesh mesh, const int uses[]) {
  SCOPED PetscInt *keys = NULL;
  PetscCall(PetscMalloc1(mesh->vertexCount + 1, &keys));
  for (PetscInt v = 0; v < mesh->vertexCount; v++) keys[v] = -1;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    const PetscInt *ends = mesh->edges[e].ends;
    for (int k = 0; k < 2 && uses[e] < 2 && ends[0] >= 0; k++) keys[ends[k]] = mesh->vertices[ends[k]].joinedId;
  }
  PetscCall(Link(mesh->comm, mesh->vertexCount, keys, &mesh->vertexCopies));
  for (PetscInt v = 0; v < mesh->vertexCount; v++) mesh->vertices[v].master = keys[v] < 0;
  return 0;
}

PetscErrorCode MeshLinkCopies(LacunaMesh mesh) {
  SCOPED int *uses = NULL;
  PetscCall(MeshCountUses(mesh, &uses));
  PetscCall(MeshLinkEdges(mesh, uses));
  PetscCall(MeshLinkVertices(mesh, uses));
  mesh->finished = true;
  return 0;
}

static PetscErrorCode ShareUnits(PetscSF copies, MPI_Datatype unit, MPI_Op op, void *data) {
  if (op != MPI_REPLACE) {
    PetscCall(PetscSFReduceBegin(copies, unit, data, data, op));
    PetscCall(PetscSFReduceEnd(copies, unit, data, data, op));
  }
  PetscCall(PetscSFBcastBegin(copies, unit, data, data, MPI_REPLACE));
  return PetscSFBcastEnd(copies, unit, data, data, MPI_REPLACE);
}

PetscErrorCode MeshShare(PetscSF copies, MPI_Datatype type, int width, MPI_Op op, void *data) {
  if (width == 0) return 0;
  if (width == 1) return ShareUnits(copies, type, op, data);
  MPI_Datatype unit;
  PetscCallMPI(MPI_Type_contiguous(width, type, &unit));
  PetscCallMPI(MPI_Type_commit(&unit));
  const PetscErrorCode code = ShareUnits(copies, unit, op, data);
  PetscCallMPI(MPI_Type_free(&unit));
  return code;
}
