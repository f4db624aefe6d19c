/* The flux through each label. Neumann and Robin edges give what their data say. Dirichlet edges give their residual,
 * so that all fluxes together balance the source. Where two Dirichlet labels meet, each edge gets its own flux against
 * the vertex's function, from the solution's normal derivative, and an equal part of what the residual leaves over. */
#include "linear/solution.h"
#include "result/field.h"

typedef struct {
  const Discretization *d;
  double *totals;        /* for each label */
  double (*vertices)[2]; /* the flux that no edge has claimed, and the number of Dirichlet edges */
  double *periodic;      /* for each edge: the flux out of the master less that out of its twin */
  Field field;
  Arena arena;
} Ledger;

static void LedgerDestroy(Ledger *ledger) {
  (void)PetscFree(ledger->totals);
  (void)PetscFree(ledger->vertices);
  (void)PetscFree(ledger->periodic);
  FieldDestroy(&ledger->field);
  ArenaDestroy(&ledger->arena);
}

static bool EdgeIsDirichlet(const Discretization *d, const Edge *edge) {
  return IsDirichlet(EquationCondition((Equation[]){ProblemEquation(d->problem)}, edge));
}

static bool EndsAtJunction(const Discretization *d, const Edge *edge, int end) {
  return edge->ends[end] >= 0 && d->vertices[edge->ends[end]].junction && EdgeIsDirichlet(d, edge);
}

static PetscErrorCode AddPanel(Ledger *ledger, PetscInt cell, const Panel *panel) {
  const Discretization *d = ledger->d;
  const PetscInt index = MeshShape(d->mesh, cell).sides[panel->side].edge;
  const Edge *edge = &d->mesh->edges[index];
  const EdgeTraces traces = SpaceEdge(&d->space, index);
  const Boundary *boundary;
  const double *flux;
  FieldGetFlux(ledger->field, &boundary, &flux);
  flux += panel->firstNode;
  for (int i = 0; i < panel->nodeCount && edge->periodic; i++)
    ledger->periodic[index] += (edge->master ? 1 : -1) * d->cells[cell].diffusion * flux[i];
  for (int end = 0; end < 2; end++) {
    if (!EndsAtJunction(d, edge, end) || panel->span != end * (traces.spanCount - 1)) continue;
    Dense values, slopes;
    double own = 0;
    PetscCall(ArenaReset(&ledger->arena));
    PetscCall(TracesTabulate(&ledger->arena, &traces, panel->span, false, panel->nodeCount,
                             boundary->x + panel->firstNode, boundary->dx + panel->firstNode, &values, &slopes));
    for (int i = 0; i < panel->nodeCount; i++) own += d->cells[cell].diffusion * flux[i] * AT(values, i, end);
    ledger->totals[edge->label] += own;
    ledger->vertices[edge->ends[end]][0] -= own;
  }
  return 0;
}

static PetscErrorCode AddNormalDerivatives(Ledger *ledger, LacunaResult result) {
  const Discretization *d = ledger->d;
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Shape shape = MeshShape(d->mesh, cell);
    bool needed = false;
    for (int side = 0; side < shape.sideCount; side++) {
      const Edge *edge = &d->mesh->edges[shape.sides[side].edge];
      needed |= (edge->periodic && edge->label >= 0) || EndsAtJunction(d, edge, 0) || EndsAtJunction(d, edge, 1);
    }
    if (!needed) continue;
    const Boundary *boundary;
    const double *flux;
    if (!ledger->field) PetscCall(FieldCreate(result, &ledger->field));
    PetscCall(FieldSetCell(ledger->field, cell, 0));
    FieldGetFlux(ledger->field, &boundary, &flux);
    for (int k = 0; k < boundary->plan.count; k++) PetscCall(AddPanel(ledger, cell, &boundary->plan.panels[k]));
  }
  return 0;
}

static PetscErrorCode AddResiduals(Ledger *ledger, const Mode *mode) {
  const Discretization *d = ledger->d;
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  PetscCall(CellVectorsCreate(d, &work));
  for (PetscInt vertex = 0; vertex < d->mesh->vertexCount; vertex++)
    ledger->vertices[vertex][0] -= mode->residual[vertex];
  for (PetscInt index = 0; index < d->mesh->edgeCount; index++) {
    const Edge *edge = &d->mesh->edges[index];
    const PetscInt entity = EdgeEntity(d->mesh, index);
    const int joints = NumberingCoarseCount(&d->numbering, entity);
    if (EdgeIsDirichlet(d, edge)) {
      for (int k = 0; k < joints; k++) ledger->totals[edge->label] -= mode->residual[d->numbering.firsts[entity] + k];
      for (int end = 0; end < 2 && edge->ends[0] >= 0; end++) ledger->vertices[edge->ends[end]][1] += edge->master;
    } else if (d->terms[index]) {
      (void)EdgeVectorsGather(d, index, mode->u, &work);
      for (int row = 0; row < 2 + joints; row++)
        ledger->totals[edge->label] += EdgeTermFlux(d->terms[index], row, work.g);
    }
  }
  return 0;
}

static void ShareOut(Ledger *ledger) {
  const Discretization *d = ledger->d;
  for (PetscInt index = 0; index < d->mesh->edgeCount; index++) {
    const Edge *edge = &d->mesh->edges[index];
    if (edge->periodic && edge->label >= 0)
      ledger->totals[edge->label] += (edge->master ? 0.5 : -0.5) * ledger->periodic[index];
    if (!edge->master || edge->ends[0] < 0 || !EdgeIsDirichlet(d, edge)) continue;
    for (int end = 0; end < 2; end++)
      ledger->totals[edge->label] += ledger->vertices[edge->ends[end]][0] / ledger->vertices[edge->ends[end]][1];
  }
}

PetscErrorCode FluxesCreate(const Discretization *d, const Mode *mode, LacunaResult result, json_t **fluxes) {
  LacunaMesh mesh = d->mesh;
  SCOPED_BY(LedgerDestroy) Ledger ledger = {.d = d};
  PetscCall(PetscCalloc1(mesh->labels.count + 1, &ledger.totals));
  PetscCall(PetscCalloc1(mesh->vertexCount, &ledger.vertices));
  PetscCall(PetscCalloc1(mesh->edgeCount, &ledger.periodic));
  PetscCall(ErrorAgree(mesh->comm, AddNormalDerivatives(&ledger, result)));
  PetscCall(AddResiduals(&ledger, mode));
  PetscCall(MeshShare(mesh->vertexCopies, MPIU_REAL, 2, MPI_SUM, ledger.vertices));
  PetscCall(MeshShare(mesh->edgeCopies, MPIU_REAL, 1, MPI_SUM, ledger.periodic));
  ShareOut(&ledger);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, ledger.totals, mesh->labels.count, MPI_DOUBLE, MPI_SUM, mesh->comm));
  *fluxes = json_object();
  for (int label = 0; label < mesh->labels.count; label++)
    if (d->problem->labelUses[label] != ON_INTERFACE || d->problem->conditions[label].own)
      (void)json_object_set_new(*fluxes, mesh->labels.names[label], json_real(ledger.totals[label]));
  return 0;
}
