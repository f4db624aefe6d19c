/* The flux through each label. Neumann and Robin edges and conductors give what their data say. Dirichlet edges give
 * their residual, so that all fluxes together balance the source. Where two Dirichlet labels meet, each edge gets its
 * own flux against the vertex's function, from the solution's normal derivative, and an equal part of what the residual
 * leaves over. */
#include "result/flux.h"

#include "result/export.h"
#include "result/field.h"

typedef struct {
  const System *system;
  double *totals;        /* for each label */
  double (*vertices)[2]; /* the flux that no edge has claimed, and the number of Dirichlet edges */
  double *periodic;      /* for each edge: the flux out of the master less that out of its twin */
  Field field;
  CellVectors vectors;
  Arena arena;
} FluxSums;

static void FluxSumsDestroy(FluxSums *sums) {
  (void)PetscFree(sums->totals);
  (void)PetscFree(sums->vertices);
  (void)PetscFree(sums->periodic);
  FieldDestroy(&sums->field);
  CellVectorsDestroy(&sums->vectors);
  ArenaDestroy(&sums->arena);
}

static bool EdgeIsDirichlet(const System *system, const Edge *edge) {
  return IsDirichlet(EquationCondition(&system->d->equation, system->d->mesh, edge));
}

static bool EndsAtJunction(const System *system, const Edge *edge, int end) {
  return edge->ends[end] >= 0 && system->d->vertices[edge->ends[end]].junction && EdgeIsDirichlet(system, edge);
}

bool FluxNeedsDerivative(const System *system, PetscInt cell) {
  const Shape shape = MeshShape(system->mesh, cell);
  for (int side = 0; side < shape.sideCount; side++) {
    const Edge *edge = &system->mesh->edges[shape.sides[side].edge];
    if ((edge->periodic && edge->label >= 0) || EndsAtJunction(system, edge, 0) || EndsAtJunction(system, edge, 1))
      return true;
  }
  return false;
}

/* a du/dn on the field's nodes, over the cell's diffusion. It lasts until the arena's next reset. */
static PetscErrorCode ConormalFlux(FluxSums *sums, const CellState *state, const double **flux) {
  const Boundary *boundary;
  FieldGetFlux(sums->field, &boundary, flux);
  if (!state->coefficients.varies) return 0;
  const double *slopes = FieldGetSlopes(sums->field);
  WeightedForm form;
  Conormal conormal;
  PetscCall(CoefficientsWeigh(&sums->arena, &state->coefficients.coefficients, &form));
  PetscCall(ConormalCreate(&sums->arena, boundary, &form, &conormal));
  for (int i = 0; i < boundary->count; i++)
    conormal.normal[i] = conormal.normal[i] * (*flux)[i] + conormal.tangential[i] * slopes[i];
  *flux = conormal.normal;
  return 0;
}

static PetscErrorCode AddPanel(FluxSums *sums, PetscInt cell, const Boundary *boundary, const double flux[],
                               const Panel *panel) {
  const System *system = sums->system;
  const PetscInt index = MeshShape(system->mesh, cell).sides[panel->side].edge;
  const Edge *edge = &system->mesh->edges[index];
  const EdgeTraces traces = SpaceEdge(&system->d->space, index);
  flux += panel->firstNode;
  for (int i = 0; i < panel->nodeCount && edge->periodic; i++)
    sums->periodic[index] += (edge->master ? 1 : -1) * SystemCell(system, cell)->diffusion * flux[i];
  for (int end = 0; end < 2; end++) {
    if (!EndsAtJunction(system, edge, end) || panel->span != end * (traces.spanCount - 1)) continue;
    Dense values, slopes;
    double own = 0;
    PetscCall(TracesTabulate(&sums->arena, &traces, panel->span, false, panel->nodeCount,
                             boundary->x + panel->firstNode, boundary->dx + panel->firstNode, &values, &slopes));
    for (int i = 0; i < panel->nodeCount; i++)
      own += SystemCell(system, cell)->diffusion * flux[i] * AT(values, i, end);
    sums->totals[edge->label] += own;
    sums->vertices[edge->ends[end]][0] -= own;
  }
  return 0;
}

/* Gives the result, in this cell, u less its level and with its remainder. `local` is any local vector. */
static PetscErrorCode ShowVariation(FluxSums *sums, const Solution *solution, PetscInt cell, double local[],
                                    LacunaResult result, int mode) {
  const Record *record = SystemCell(sums->system, cell)->record;
  CellVectors *v = &sums->vectors;
  CellVectorsGather(sums->system, cell, solution->u, v);
  if (!record->reacts) (void)RecordCentre(record, v->g);
  for (int i = 0; i < record->size; i++) local[v->entries[i]] = v->g[i] + solution->remainder[v->entries[i]];
  return ResultReplaceCell(sums->system, cell, mode, local, v, result);
}

static PetscErrorCode AddNormalDerivatives(FluxSums *sums, const Solution *solution, LacunaResult result, int mode) {
  const System *system = sums->system;
  SCOPED double *local = NULL;
  if (solution->remainder) PetscCall(PetscCalloc1(system->numbering.localSize, &local));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    if (!FluxNeedsDerivative(system, cell)) continue;
    const Boundary *boundary;
    const double *flux;
    if (!sums->field) PetscCall(FieldCreate(result, &sums->field));
    FieldResolveJunctions(sums->field, system->d->vertices);
    if (local) PetscCall(ShowVariation(sums, solution, cell, local, result, mode));
    PetscCall(FieldSetCell(sums->field, cell, mode));
    FieldGetFlux(sums->field, &boundary, &flux);
    PetscCall(ArenaReset(&sums->arena));
    PetscCall(ConormalFlux(sums, SystemCell(system, cell), &flux));
    for (int k = 0; k < boundary->plan.count; k++)
      PetscCall(AddPanel(sums, cell, boundary, flux, &boundary->plan.panels[k]));
  }
  /* The result gets u itself back. */
  for (PetscInt cell = 0; cell < system->mesh->cellCount && local; cell++)
    if (FluxNeedsDerivative(system, cell))
      PetscCall(ResultReplaceCell(system, cell, mode, solution->u, &sums->vectors, result));
  return 0;
}

/* The integral of H v along an edge with a term. */
static double RobinUptake(const System *system, PetscInt edge, const double v[], CellVectors *work) {
  const Dense matrix = system->terms.ofEdge[edge]->matrix;
  const int joints = NumberingCoarseCount(&system->numbering, EdgeEntity(system->mesh, edge));
  double uptake = 0;
  (void)EdgeVectorsGather(system, edge, v, work);
  for (int j = 0; j < matrix.columns; j++)
    for (int row = 0; row < 2 + joints; row++) uptake += AT(matrix, row, j) * work->g[j];
  return uptake;
}

static void AddResiduals(FluxSums *sums, const Solution *solution) {
  const System *system = sums->system;
  CellVectors *work = &sums->vectors;
  for (PetscInt vertex = 0; vertex < system->mesh->vertexCount; vertex++)
    for (PetscInt sector = system->numbering.firsts[vertex]; sector < system->numbering.firsts[vertex + 1]; sector++)
      sums->vertices[vertex][0] -= solution->residual[sector];
  for (PetscInt index = 0; index < system->mesh->edgeCount; index++) {
    const Edge *edge = &system->mesh->edges[index];
    const PetscInt entity = EdgeEntity(system->mesh, index);
    const int joints = NumberingCoarseCount(&system->numbering, entity);
    if (EdgeIsDirichlet(system, edge)) {
      for (int k = 0; k < joints; k++)
        sums->totals[edge->label] -= solution->residual[system->numbering.firsts[entity] + k];
      for (int end = 0; end < 2 && edge->ends[0] >= 0; end++) sums->vertices[edge->ends[end]][1] += edge->master;
    } else if (system->terms.ofEdge[index]) {
      (void)EdgeVectorsGather(system, index, solution->u, work);
      for (int row = 0; row < 2 + joints; row++)
        sums->totals[edge->label] += EdgeTermFlux(system->terms.ofEdge[index], row, work->g);
      if (solution->remainder) sums->totals[edge->label] -= RobinUptake(system, index, solution->remainder, work);
    }
  }
}

static void ShareOut(FluxSums *sums) {
  const System *system = sums->system;
  for (PetscInt index = 0; index < system->mesh->edgeCount; index++) {
    const Edge *edge = &system->mesh->edges[index];
    if (edge->periodic && edge->label >= 0)
      sums->totals[edge->label] += (edge->master ? 0.5 : -0.5) * sums->periodic[index];
    if (!edge->master || edge->ends[0] < 0 || !EdgeIsDirichlet(system, edge)) continue;
    for (int end = 0; end < 2; end++)
      sums->totals[edge->label] += sums->vertices[edge->ends[end]][0] / sums->vertices[edge->ends[end]][1];
  }
}

PetscErrorCode FluxesCompute(const System *system, const Solution *solution, LacunaResult result, int mode,
                             double fluxes[]) {
  LacunaMesh mesh = system->mesh;
  SCOPED_BY(FluxSumsDestroy) FluxSums sums = {.system = system};
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &sums.totals));
  PetscCall(PetscCalloc1(mesh->vertexCount, &sums.vertices));
  PetscCall(PetscCalloc1(mesh->edgeCount, &sums.periodic));
  PetscCall(CellVectorsCreate(system, &sums.vectors));
  PetscCall(ErrorAgree(mesh->comm, AddNormalDerivatives(&sums, solution, result, mode)));
  AddResiduals(&sums, solution);
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, 2, MPI_SUM, sums.vertices));
  PetscCall(MeshShare(mesh->edgeCopies, MPIU_REAL, 1, MPI_SUM, sums.periodic));
  ShareOut(&sums);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums.totals, mesh->labels.count, MPI_DOUBLE, MPI_SUM, mesh->comm));
  PetscCall(PetscArraycpy(fluxes, sums.totals, mesh->labels.count));
  return 0;
}
