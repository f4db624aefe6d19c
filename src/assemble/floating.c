#include "assemble/floating.h"

#include "base/sets.h"

enum { ANCHORED = -1 };

/* Each entity of a piece ends up with the least key in it. */
typedef struct {
  PetscInt *parents;
  PetscInt64 *keys;
} PieceSearch;

static void PieceSearchDestroy(PieceSearch *search) {
  (void)PetscFree2(search->parents, search->keys);
}

static PetscInt EntityCount(LacunaMesh mesh) {
  return CellEntity(mesh, mesh->cellCount);
}

static PetscErrorCode PieceSearchCreate(LacunaMesh mesh, PieceSearch *search) {
  PetscCall(PetscMalloc2(EntityCount(mesh) + 1, &search->parents, EntityCount(mesh) + 1, &search->keys));
  for (PetscInt entity = 0; entity < EntityCount(mesh); entity++)
    search->parents[entity] = entity, search->keys[entity] = INT64_MAX;
  return 0;
}

static bool AnchorsEdge(const Discretization *d, const EdgeTerms *terms, PetscInt edge) {
  const EdgeTerm *term = terms->ofEdge[edge];
  const ConductorPart *conductor = ConductorAt(&d->conductors, EdgeEntity(d->mesh, edge));
  for (int k = 0; term && k < term->matrix.columns; k++)
    if (AT(term->matrix, k, k) > 0) return true;
  return IsDirichlet(EdgeCondition(d, edge)) || (conductor && conductor->grounded);
}

/* Given `contacts`, nothing is joined across the weak ones. */
static void JoinCells(const Discretization *d, const Cells *cells, const EdgeTerms *terms, const Contacts *contacts,
                      PieceSearch *search) {
  LacunaMesh mesh = d->mesh;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const PetscInt own = CellEntity(mesh, cell);
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const PetscInt vertex = MeshSideVertex(mesh, *side, 0);
      const Contact *contact = contacts ? ContactAt(contacts, side->edge) : NULL;
      if (vertex >= 0 && (!contacts || FirstSector(&d->sectors, vertex + 1) == FirstSector(&d->sectors, vertex) + 1 ||
                          d->sectorStates[SideSector(&d->sectors, *side)].conducting))
        SetUnite(search->parents, vertex, own);
      if (!contact || !contact->weak) SetUnite(search->parents, EdgeEntity(mesh, side->edge), own);
      if (cells->states[cell].record->reacts || AnchorsEdge(d, terms, side->edge)) search->keys[own] = ANCHORED;
    }
  }
}

static PetscErrorCode SpreadKeys(LacunaMesh mesh, PieceSearch *search) {
  PetscInt64 *keys = search->keys;
  for (int changed = 1, round = 0; changed; round++) {
    changed = round == 0;
    for (PetscInt entity = 0; entity < EntityCount(mesh); entity++) {
      const PetscInt root = SetFind(search->parents, entity);
      changed |= keys[entity] != keys[root];
      keys[root] = PetscMin(keys[root], keys[entity]);
    }
    for (PetscInt entity = 0; entity < EntityCount(mesh); entity++)
      keys[entity] = keys[SetFind(search->parents, entity)];
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, mesh->comm));
    PetscCall(MeshShare(mesh->vertexCopies, MPIU_INT64, 1, MPI_MIN, keys));
    PetscCall(MeshShare(mesh->edgeCopies, MPIU_INT64, 1, MPI_MIN, keys + mesh->vertexCount));
  }
  return 0;
}

/* Each piece that is not anchored has one leader. It gets a number from its rank, which then spreads like a key. */
static PetscErrorCode NumberPieces(LacunaMesh mesh, const bool leaders[], PieceSearch *search, FloatingPieces *pieces) {
  int own = 0, next = 0;
  for (PetscInt entity = 0; entity < EntityCount(mesh); entity++) own += leaders[entity];
  PetscCallMPI(MPI_Allreduce(&own, &pieces->count, 1, MPI_INT, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Scan(&own, &next, 1, MPI_INT, MPI_SUM, mesh->comm));
  if (!pieces->count) return 0;
  for (PetscInt entity = 0; entity < EntityCount(mesh); entity++)
    if (search->keys[entity] != ANCHORED) search->keys[entity] = leaders[entity] ? --next : INT64_MAX;
  PetscCall(SpreadKeys(mesh, search));
  PetscCall(PetscMalloc1(EntityCount(mesh), &pieces->ofEntity));
  for (PetscInt entity = 0; entity < EntityCount(mesh); entity++)
    pieces->ofEntity[entity] = search->keys[entity] < pieces->count ? (int)search->keys[entity] : -1;
  return 0;
}

/* Only what has a constant function can be pinned, and a conductor only as a whole. */
static PetscInt64 PinKey(const Discretization *d, PetscInt entity) {
  LacunaMesh mesh = d->mesh;
  const ConductorPart *conductor = ConductorAt(&d->conductors, entity);
  if (conductor) return (PetscInt64)mesh->globalVertexCount + conductor->key;
  if (entity < mesh->vertexCount) return mesh->vertices[entity].joinedId;
  const Edge *edge = &mesh->edges[entity - mesh->vertexCount];
  return edge->ends[0] < 0 ? (PetscInt64)mesh->globalVertexCount + edge->joinedId : INT64_MAX;
}

PetscErrorCode FloatingPiecesFind(const Discretization *d, const Cells *cells, const EdgeTerms *terms,
                                  FloatingPieces *floating) {
  LacunaMesh mesh = d->mesh;
  SCOPED_BY(PieceSearchDestroy) PieceSearch search = {0};
  SCOPED bool *leaders = NULL;
  PetscCall(PieceSearchCreate(mesh, &search));
  PetscCall(PetscCalloc1(EntityCount(mesh), &leaders));
  PetscCall(PetscMalloc1(CellEntity(mesh, 0), &floating->pinned));
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) search.keys[entity] = PinKey(d, entity);
  JoinCells(d, cells, terms, NULL, &search);
  PetscCall(SpreadKeys(mesh, &search));
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++) {
    floating->pinned[entity] = search.keys[entity] == PinKey(d, entity);
    leaders[entity] = floating->pinned[entity] && EntityIsMaster(mesh, entity) &&
                      (!ConductorAt(&d->conductors, entity) || LeadsConductor(mesh, &d->conductors, entity));
  }
  return NumberPieces(mesh, leaders, &search, floating);
}

static bool HasPin(const Discretization *d, const bool pinned[], Side side) {
  const PetscInt vertex = MeshSideVertex(d->mesh, side, 0);
  if (pinned[EdgeEntity(d->mesh, side.edge)]) return SideFace(&d->sectors, side) == 0;
  return vertex >= 0 && pinned[vertex] && !ConductorAt(&d->conductors, vertex) &&
         SideSector(&d->sectors, side) == FirstSector(&d->sectors, vertex);
}

/* The leader of a piece is its cell of the least id. */
static PetscErrorCode NumberByCells(LacunaMesh mesh, PieceSearch *search, FloatingPieces *pieces) {
  SCOPED bool *leaders = NULL;
  PetscCall(PetscCalloc1(EntityCount(mesh), &leaders));
  PetscCall(SpreadKeys(mesh, search));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    leaders[CellEntity(mesh, cell)] = search->keys[CellEntity(mesh, cell)] == mesh->cells[cell].id;
  return NumberPieces(mesh, leaders, search, pieces);
}

PetscErrorCode AllPiecesFind(const Discretization *d, const Cells *cells, const EdgeTerms *terms,
                             FloatingPieces *pieces) {
  LacunaMesh mesh = d->mesh;
  SCOPED_BY(PieceSearchDestroy) PieceSearch search = {0};
  PetscCall(PieceSearchCreate(mesh, &search));
  JoinCells(d, cells, terms, NULL, &search);
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) search.keys[CellEntity(mesh, cell)] = mesh->cells[cell].id;
  return NumberByCells(mesh, &search, pieces);
}

PetscErrorCode FloatingIslandsFind(const Discretization *d, const Cells *cells, const EdgeTerms *terms,
                                   const Contacts *contacts, const FloatingPieces *floating, FloatingPieces *islands) {
  LacunaMesh mesh = d->mesh;
  SCOPED_BY(PieceSearchDestroy) PieceSearch search = {0};
  PetscCall(PieceSearchCreate(mesh, &search));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    bool pinned = false;
    for (int side = 0; side < shape.sideCount; side++) pinned |= HasPin(d, floating->pinned, shape.sides[side]);
    search.keys[CellEntity(mesh, cell)] = pinned ? ANCHORED : mesh->cells[cell].id;
  }
  JoinCells(d, cells, terms, contacts, &search);
  return NumberByCells(mesh, &search, islands);
}

void FloatingPiecesDestroy(FloatingPieces *floating) {
  (void)PetscFree(floating->ofEntity);
  (void)PetscFree(floating->pinned);
}
