#include "assemble/operator.h"

PetscErrorCode CellVectorsCreate(const System *system, CellVectors *work) {
  return CellVectorsCreateFor(system->largestRecord + 2, work);
}

PetscErrorCode CellVectorsCreateFor(int size, CellVectors *work) {
  return PetscMalloc4(size, &work->entries, size, &work->others, size, &work->g, size, &work->y);
}

void CellVectorsDestroy(CellVectors *work) {
  (void)PetscFree4(work->entries, work->others, work->g, work->y);
}

void CellVectorsGather(const System *system, PetscInt cell, const double local[], CellVectors *work) {
  const int size = SystemCell(system, cell)->record->size;
  NumberingCell(&system->numbering, cell, work->entries);
  for (int i = 0; i < size; i++) work->g[i] = local[work->entries[i]];
}

int EdgeVectorsGather(const System *system, PetscInt edge, const double local[], CellVectors *work) {
  const int size = NumberingEdge(&system->numbering, edge, 0, work->entries);
  for (int i = 0; i < size; i++) work->g[i] = work->entries[i] < 0 ? 0 : local[work->entries[i]];
  return size;
}

int JumpVectorsGather(const System *system, PetscInt edge, const double local[], CellVectors *work) {
  const int size = EdgeVectorsGather(system, edge, local, work);
  (void)NumberingEdge(&system->numbering, edge, 1, work->others);
  for (int i = 0; i < size; i++) work->g[i] -= work->others[i] < 0 ? 0 : local[work->others[i]];
  return size;
}

static double DotProduct(int count, const double x[], const double y[]) {
  double sum = 0;
  for (int i = 0; i < count; i++) sum += x[i] * y[i];
  return sum;
}

double CellIntegral(const CellState *state, const double g[]) {
  const Record *record = state->record;
  return state->area * (DotProduct(record->size, record->integrals, g) + state->source * record->bubbleIntegral);
}

/* y = K g for the record's K, which leaves g centred. Returns g^T K g. */
static double ApplyRecord(const Record *record, CellVectors *work) {
  const double level = RecordCentre(record, work->g);
  int nonzero = 0;
  while (nonzero < record->size && work->g[nonzero] == 0) nonzero++;
  if (nonzero < record->size)
    RecordMultiply(record, work->g, work->y);
  else
    memset(work->y, 0, (size_t)record->size * sizeof *work->y);
  double energy = DotProduct(record->size, work->g, work->y);
  for (int i = 0; i < record->size && record->reacts; i++) {
    const double absorbed = level * record->absorption[i];
    work->y[i] += absorbed;
    energy += absorbed * (2 * work->g[i] + (record->constant[i] ? level : 0));
  }
  return energy;
}

/* Takes the contact's part off the residual, and returns its energy. */
static double ApplyContact(const System *system, PetscInt edge, const double u[], CellVectors *work,
                           double residual[]) {
  double energy = 0;
  for (int i = 0, size = JumpVectorsGather(system, edge, u, work); i < size; i++) {
    if (work->entries[i] == work->others[i]) continue;
    const double flux = ContactFlux(ContactAt(&system->contacts, edge), i, work->g);
    residual[work->entries[i]] -= flux;
    residual[work->others[i]] += flux;
    energy += flux * work->g[i];
  }
  return energy;
}

PetscErrorCode OperatorResidual(const System *system, const double u[], const double densities[], double residual[],
                                Totals *totals) {
  SCOPED_BY(CellVectorsDestroy) CellVectors work = {0};
  PetscCall(CellVectorsCreate(system, &work));
  PetscCall(PetscArrayzero(residual, system->numbering.localSize));
  *totals = (Totals){0};
  for (PetscInt cell = 0; cell < system->mesh->cellCount; cell++) {
    const CellState *state = SystemCell(system, cell);
    const Record *record = state->record;
    const double sink =
        densities && SystemPiece(system, cell) >= 0 ? densities[SystemPiece(system, cell)] * state->area : 0;
    SystemFetchNext(system, cell, RECORD_STIFFNESS | RECORD_VECTORS);
    CellVectorsGather(system, cell, u, &work);
    totals->integral += CellIntegral(state, work.g);
    totals->loads += state->source != 0 && !record->reacts;
    totals->noise += 1e-25 * state->diffusion * work.g[0] * work.g[0];
    totals->energy +=
        state->diffusion * (ApplyRecord(record, &work) + state->source * state->source * record->bubbleEnergy);
    for (int i = 0; i < record->size; i++)
      residual[work.entries[i]] +=
          state->diffusion * (state->source * record->load[i] - work.y[i]) - sink * record->integrals[i];
  }
  for (PetscInt edge = 0; edge < system->mesh->edgeCount; edge++) {
    if (ContactAt(&system->contacts, edge) && system->mesh->edges[edge].master)
      totals->energy += ApplyContact(system, edge, u, &work, residual);
    if (!system->terms.ofEdge[edge] || !system->terms.ofEdge[edge]->load) continue;
    totals->loads += !system->terms.ofEdge[edge]->matrix.values && system->terms.ofEdge[edge]->size > 0;
    for (int i = 0, size = EdgeVectorsGather(system, edge, u, &work); i < size; i++)
      if (work.entries[i] >= 0) residual[work.entries[i]] += EdgeTermFlux(system->terms.ofEdge[edge], i, work.g);
  }
  PetscCallMPI(
      MPI_Allreduce(MPI_IN_PLACE, totals, sizeof *totals / sizeof(double), MPI_DOUBLE, MPI_SUM, system->mesh->comm));
  return 0;
}
