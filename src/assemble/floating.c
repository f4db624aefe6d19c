/* The connected pieces of a mesh on which nothing fixes the solution's constant. */
#include "assemble/operator.h"

enum { ANCHORED = -1 };

static PetscInt Root(PetscInt parents[], PetscInt entity) {
  while (parents[entity] != entity) entity = parents[entity] = parents[parents[entity]];
  return entity;
}

static PetscInt64 OwnKey(LacunaMesh mesh, PetscInt entity) {
  if (entity < mesh->vertexCount) return mesh->vertices[entity].id;
  const Edge *edge = &mesh->edges[entity - mesh->vertexCount];
  /* Only what has a constant function can be pinned. */
  return edge->ends[0] < 0 ? (PetscInt64)mesh->globalVertexCount + edge->id : INT64_MAX;
}

static bool AnchorsEdge(const Discretization *d, PetscInt edge) {
  const EdgeTerm *term = d->terms[edge];
  for (int k = 0; term && k < term->matrix.columns; k++)
    if (AT(term->matrix, k, k) > 0) return true;
  return IsDirichlet(EquationCondition((Equation[]){ProblemEquation(d->problem)}, &d->mesh->edges[edge]));
}

static void JoinCells(const Discretization *d, PetscInt parents[], PetscInt64 keys[]) {
  LacunaMesh mesh = d->mesh;
  for (PetscInt entity = 0; entity < CellEntity(mesh, 0); entity++)
    parents[entity] = entity, keys[entity] = OwnKey(mesh, entity);
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const PetscInt root = Root(parents, EdgeEntity(mesh, shape.sides[0].edge));
    for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
      const PetscInt vertex = mesh->edges[side->edge].ends[side->reversed];
      if (vertex >= 0) parents[Root(parents, vertex)] = root;
      parents[Root(parents, EdgeEntity(mesh, side->edge))] = root;
      if (d->cells[cell].record->reacts || AnchorsEdge(d, side->edge)) keys[root] = ANCHORED;
    }
  }
}

/* Gives every vertex and edge the least key in its piece. */
static PetscErrorCode SpreadKeys(LacunaMesh mesh, PetscInt parents[], PetscInt64 keys[]) {
  const PetscInt count = CellEntity(mesh, 0);
  for (int changed = 1, round = 0; changed; round++) {
    changed = round == 0;
    for (PetscInt entity = 0; entity < count; entity++) {
      const PetscInt root = Root(parents, entity);
      changed |= keys[entity] != keys[root];
      keys[root] = PetscMin(keys[root], keys[entity]);
    }
    for (PetscInt entity = 0; entity < count; entity++) keys[entity] = keys[Root(parents, entity)];
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &changed, 1, MPI_INT, MPI_MAX, mesh->comm));
    PetscCall(MeshShare(mesh->vertexCopies, MPIU_INT64, 1, MPI_MIN, keys));
    PetscCall(MeshShare(mesh->edgeCopies, MPIU_INT64, 1, MPI_MIN, keys + mesh->vertexCount));
  }
  return 0;
}

/* A piece gets its number from the rank with the master of its pinned entity, which then spreads like a key. */
PetscErrorCode PiecesFind(Discretization *d) {
  LacunaMesh mesh = d->mesh;
  const PetscInt count = CellEntity(mesh, 0);
  SCOPED PetscInt *parents = NULL;
  SCOPED PetscInt64 *keys = NULL;
  SCOPED int *pins = NULL;
  PetscCall(PetscMalloc1(count, &parents));
  PetscCall(PetscMalloc1(count, &keys));
  PetscCall(PetscCalloc1(count, &pins));
  JoinCells(d, parents, keys);
  PetscCall(SpreadKeys(mesh, parents, keys));
  for (PetscInt entity = 0; entity < count; entity++) pins[entity] = keys[entity] == OwnKey(mesh, entity);
  PetscCall(MeshShare(mesh->vertexCopies, MPI_INT, 1, MPI_MAX, pins));
  PetscCall(MeshShare(mesh->edgeCopies, MPI_INT, 1, MPI_MAX, pins + mesh->vertexCount));

  int own = 0, next = 0;
  for (PetscInt entity = 0; entity < count; entity++)
    own += (d->pinned[entity] = pins[entity]) && EntityIsMaster(mesh, entity);
  PetscCallMPI(MPI_Allreduce(&own, &d->floatingCount, 1, MPI_INT, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Scan(&own, &next, 1, MPI_INT, MPI_SUM, mesh->comm));
  for (PetscInt entity = 0; entity < count; entity++)
    if (keys[entity] != ANCHORED) keys[entity] = pins[entity] && EntityIsMaster(mesh, entity) ? --next : INT64_MAX;
  if (d->floatingCount) PetscCall(SpreadKeys(mesh, parents, keys));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    d->cells[cell].piece = (int)keys[EdgeEntity(mesh, MeshShape(mesh, cell).sides[0].edge)];
  return 0;
}

enum { NET, SIZE, AREA, DOUBT, TOTAL_COUNT };

static double ConstantPart(const Record *record, const double values[]) {
  double sum = 0;
  for (int i = 0; i < record->size; i++) sum += record->constant[i] ? values[i] : 0;
  return sum;
}

static void AddLoads(const Discretization *d, PetscInt cell, double totals[]) {
  const CellState *state = &d->cells[cell];
  const Shape shape = MeshShape(d->mesh, cell);
  const double source = state->diffusion * state->source * ConstantPart(state->record, state->record->load);
  totals[NET] += source;
  totals[SIZE] += PetscMax(fabs(source), state->fit.size);
  totals[AREA] += state->area * ConstantPart(state->record, state->record->integrals);
  totals[DOUBT] += 3 * sqrt(state->diffusion * state->fit.error);
  for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++) {
    const EdgeTerm *term = d->terms[side->edge];
    if (!term) continue;
    const int joints = NumberingCoarseCount(&d->numbering, EdgeEntity(d->mesh, side->edge));
    for (int k = 0; k < 2 + joints; k++) totals[NET] += term->load[k];
    totals[SIZE] += term->size;
    totals[DOUBT] += term->doubt;
  }
}

static PetscErrorCode RefuseImbalance(const Discretization *d, int piece, double net) {
  double weight = -INFINITY;
  Point where = 0;
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++)
    if (d->cells[cell].piece == piece && -(double)d->mesh->cells[cell].id > weight)
      weight = -(double)d->mesh->cells[cell].id, where = CellPosition(d->mesh, cell);
  PetscCall(FindHeaviest(d->mesh->comm, &weight, &where));
  REFUSE("there is no solution: the piece of the domain near (%g, %g) has no Dirichlet, Robin or reaction term, so its "
         "source and boundary fluxes must add up to 0, but their imbalance is %g. Fix u somewhere with -dirichlet or "
         "-dirichlet_LABEL",
         creal(where), cimag(where), net);
}

/* Expressions are integrated only approximately, so an imbalance within that error is let pass, up to 1 %. */
PetscErrorCode PiecesBalance(const Discretization *d, double densities[]) {
  SCOPED double(*totals)[TOTAL_COUNT] = NULL;
  if (!d->floatingCount) return 0;
  PetscCall(PetscCalloc1(d->floatingCount, &totals));
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++)
    if (d->cells[cell].piece >= 0) AddLoads(d, cell, totals[d->cells[cell].piece]);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, totals, TOTAL_COUNT * d->floatingCount, MPI_DOUBLE, MPI_SUM, d->mesh->comm));
  const double slack = PetscMax(1e-7, 10 * d->quadrature.tolerance);
  for (int piece = 0; piece < d->floatingCount; piece++) {
    const double *total = totals[piece];
    const double allowed = slack * total[SIZE] + PetscMin(total[DOUBT], 0.01 * total[SIZE]);
    if (fabs(total[NET]) > allowed) return RefuseImbalance(d, piece, total[NET]);
    densities[piece] = total[NET] / total[AREA];
  }
  return 0;
}

PetscErrorCode PiecesCentre(const Discretization *d, double local[]) {
  SCOPED double(*totals)[2] = NULL;
  SCOPED double *shifts = NULL;
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  if (!d->floatingCount) return 0;
  PetscCall(PetscCalloc1(d->floatingCount, &totals));
  PetscCall(PetscCalloc1(d->numbering.localSize, &shifts));
  PetscCall(CellVectorsCreate(d, &work));
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const CellState *state = &d->cells[cell];
    if (state->piece < 0) continue;
    CellVectorsGather(d, cell, local, &work);
    totals[state->piece][0] += CellIntegral(state, work.g);
    totals[state->piece][1] += state->area * ConstantPart(state->record, state->record->integrals);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, totals, 2 * d->floatingCount, MPI_DOUBLE, MPI_SUM, d->mesh->comm));
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const CellState *state = &d->cells[cell];
    if (state->piece < 0) continue;
    NumberingCell(&d->numbering, cell, work.entries);
    for (int i = 0; i < state->record->size; i++)
      if (state->record->constant[i]) shifts[work.entries[i]] = totals[state->piece][0] / totals[state->piece][1];
  }
  for (PetscInt entry = 0; entry < d->numbering.localSize; entry++) local[entry] -= shifts[entry];
  return 0;
}
