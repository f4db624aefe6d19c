#include "assemble/floating.h"

#include "base/sets.h"

enum { ANCHORED = -1 };

static PetscInt64 OwnKey(LacunaMesh mesh, PetscInt entity) {
  if (entity < mesh->vertexCount) return mesh->vertices[entity].id;
  const Edge *edge = &mesh->edges[entity - mesh->vertexCount];
  /* Only what has a constant function can be pinned. */
  return edge->ends[0] < 0 ? (PetscInt64)mesh->globalVertexCount + edge->id : INT64_MAX;
}

static bool AnchorsEdge(const Discretization *d, const EdgeTerms *terms, PetscInt edge) {
  const EdgeTerm *term = terms->ofEdge[edge];
  for (int k = 0; term && k < term->matrix.columns; k++)
    if (AT(term->matrix, k, k) > 0) return true;
  return IsDirichlet(EdgeCondition(d, edge));
}

static void JoinCells(const Discretization *d, const Cells *cells, const EdgeTerms *terms, PetscInt parents[],
                      PetscInt64 keys[]) {
  LacunaMesh mesh = d->mesh;
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++)
    parents[entity] = entity, keys[entity] = OwnKey(mesh, entity);
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const PetscInt root = SetFind(parents, EdgeEntity(mesh, shape.sides[0].edge));
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const PetscInt vertex = mesh->edges[side->edge].ends[side->reversed];
      if (vertex >= 0) parents[SetFind(parents, vertex)] = root;
      parents[SetFind(parents, EdgeEntity(mesh, side->edge))] = root;
      if (cells->states[cell].record->reacts || AnchorsEdge(d, terms, side->edge)) keys[root] = ANCHORED;
    }
  }
}

/* Gives every vertex and edge the least key in its piece. */
static PetscErrorCode SpreadKeys(LacunaMesh mesh, PetscInt parents[], PetscInt64 keys[]) {
  const PetscInt count = CellEntity(mesh, 0);
  for (int changed = 1, round = 0; changed; round++) {
    changed = round == 0;
    for (PetscInt entity = 0; entity < count; entity++) {
      const PetscInt root = SetFind(parents, entity);
      changed |= keys[entity] != keys[root];
      keys[root] = PetscMin(keys[root], keys[entity]);
    }
    for (PetscInt entity = 0; entity < count; entity++) keys[entity] = keys[SetFind(parents, entity)];
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, mesh->comm));
    PetscCall(MeshShare(mesh->vertexCopies, MPIU_INT64, 1, MPI_MIN, keys));
    PetscCall(MeshShare(mesh->edgeCopies, MPIU_INT64, 1, MPI_MIN, keys + mesh->vertexCount));
  }
  return 0;
}

/* A piece gets its number from the rank with the master of its pinned entity, which then spreads like a key. */
PetscErrorCode FloatingPiecesFind(const Discretization *d, const Cells *cells, const EdgeTerms *terms,
                                  FloatingPieces *floating) {
  LacunaMesh mesh = d->mesh;
  const PetscInt count = CellEntity(mesh, 0);
  SCOPED PetscInt *parents = NULL;
  SCOPED PetscInt64 *keys = NULL;
  SCOPED int *pins = NULL;
  PetscCall(PetscMalloc1(count, &parents));
  PetscCall(PetscMalloc1(count, &keys));
  PetscCall(PetscCalloc1(count, &pins));
  PetscCall(PetscMalloc1(count, &floating->pinned));
  PetscCall(PetscMalloc1(mesh->cellCount, &floating->ofCell));
  JoinCells(d, cells, terms, parents, keys);
  PetscCall(SpreadKeys(mesh, parents, keys));
  for (PetscInt entity = 0; entity < count; entity++) pins[entity] = keys[entity] == OwnKey(mesh, entity);
  PetscCall(MeshShare(mesh->vertexCopies, MPI_INT, 1, MPI_MAX, pins));
  PetscCall(MeshShare(mesh->edgeCopies, MPI_INT, 1, MPI_MAX, pins + mesh->vertexCount));

  int own = 0, next = 0;
  for (PetscInt entity = 0; entity < count; entity++)
    own += (floating->pinned[entity] = pins[entity]) && EntityIsMaster(mesh, entity);
  PetscCallMPI(MPI_Allreduce(&own, &floating->count, 1, MPI_INT, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Scan(&own, &next, 1, MPI_INT, MPI_SUM, mesh->comm));
  for (PetscInt entity = 0; entity < count; entity++)
    if (keys[entity] != ANCHORED) keys[entity] = pins[entity] && EntityIsMaster(mesh, entity) ? --next : INT64_MAX;
  if (floating->count) PetscCall(SpreadKeys(mesh, parents, keys));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    floating->ofCell[cell] = (int)keys[EdgeEntity(mesh, MeshShape(mesh, cell).sides[0].edge)];
  return 0;
}

void FloatingPiecesDestroy(FloatingPieces *floating) {
  (void)PetscFree(floating->ofCell);
  (void)PetscFree(floating->pinned);
}
