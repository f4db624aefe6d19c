#include "assemble/balance.h"

#include "assemble/operator.h"
#include "mesh/positions.h"

enum { NET, SIZE, AREA, LOAD_ERROR, TOTAL_COUNT };

static double ConstantPart(const Record *record, const double values[]) {
  double sum = 0;
  for (int i = 0; i < record->size; i++) sum += record->constant[i] ? values[i] : 0;
  return sum;
}

static void AddSource(const System *system, PetscInt cell, double totals[]) {
  const CellState *state = SystemCell(system, cell);
  const double source = state->diffusion * state->source * ConstantPart(state->record, state->record->load);
  totals[NET] += source;
  totals[SIZE] += PetscMax(fabs(source), state->fit.size);
  totals[AREA] += state->area * ConstantPart(state->record, state->record->integrals);
  totals[LOAD_ERROR] += 3 * sqrt(state->diffusion * state->fit.error);
}

static void AddEdgeLoad(const System *system, PetscInt edge, double totals[]) {
  const EdgeTerm *term = system->terms.ofEdge[edge];
  const int joints = NumberingCoarseCount(&system->numbering, EdgeEntity(system->mesh, edge));
  for (int k = 0; k < 2 + joints; k++) totals[NET] += term->load[k];
  totals[SIZE] += term->size;
  totals[LOAD_ERROR] += term->loadError;
}

static PetscErrorCode RefuseImbalance(const System *system, int piece, double net) {
  double weight = -INFINITY;
  Point where = 0;
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++)
    if (SystemPiece(system, cell) == piece && -(double)system->mesh->cells[cell].id > weight)
      weight = -(double)system->mesh->cells[cell].id, where = CellPosition(system->mesh, cell);
  PetscCall(FindHeaviest(system->mesh->comm, &weight, &where));
  REFUSE("there is no solution: the piece of the domain near (%g, %g) has no Dirichlet, Robin or reaction term, so its "
         "source and boundary fluxes must add up to 0, but their imbalance is %g. Fix u somewhere with -dirichlet or "
         "-dirichlet_LABEL",
         creal(where), cimag(where), net);
}

/* Expressions are integrated only approximately, so an imbalance within that error is let pass, up to 1 %. */
PetscErrorCode BalanceLoads(const System *system, bool refuse, double densities[]) {
  SCOPED double(*totals)[TOTAL_COUNT] = NULL;
  if (!system->floating.count) return 0;
  PetscCall(PetscCalloc1(system->floating.count, &totals));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++)
    if (SystemPiece(system, cell) >= 0) AddSource(system, cell, totals[SystemPiece(system, cell)]);
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    const int piece = system->floating.ofEntity[EdgeEntity(system->mesh, edge)];
    if (piece >= 0 && system->terms.ofEdge[edge]) AddEdgeLoad(system, edge, totals[piece]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, totals, TOTAL_COUNT * system->floating.count, MPI_DOUBLE, MPI_SUM,
                             system->mesh->comm));
  const double slack = PetscMax(1e-7, 10 * system->d->accuracy.quadrature.tolerance);
  for (int piece = 0; piece < system->floating.count; piece++) {
    const double *total = totals[piece];
    const double allowed = slack * total[SIZE] + PetscMin(total[LOAD_ERROR], 0.01 * total[SIZE]);
    if (refuse && fabs(total[NET]) > allowed) return RefuseImbalance(system, piece, total[NET]);
    densities[piece] = total[NET] / total[AREA];
  }
  return 0;
}

PetscErrorCode CentreFloatingPieces(const System *system, double local[]) {
  SCOPED double(*totals)[2] = NULL;
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  if (!system->floating.count) return 0;
  PetscCall(PetscCalloc1(system->floating.count, &totals));
  PetscCall(CellVectorsCreate(system, &work));
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const CellState *state = SystemCell(system, cell);
    if (SystemPiece(system, cell) < 0) continue;
    CellVectorsGather(system, cell, local, &work);
    totals[SystemPiece(system, cell)][0] += CellIntegral(state, work.g);
    totals[SystemPiece(system, cell)][1] += state->area * ConstantPart(state->record, state->record->integrals);
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, totals, 2 * system->floating.count, MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  for (PetscInt entity = 0; entity < CellEntity(system->mesh, 0); entity++) {
    const int piece = system->floating.ofEntity[entity];
    for (int k = 0, count = piece < 0 ? 0 : NumberingCoarseCount(&system->numbering, entity); k < count; k++)
      local[system->numbering.firsts[entity] + k] -= totals[piece][0] / totals[piece][1];
  }
  return 0;
}
