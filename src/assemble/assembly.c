#include "assemble/assembly.h"

#include "base/event.h"
#include "base/exchange.h"
#include "base/phase.h"
#include "mesh/move.h"

void AssemblyDestroy(Assembly *assembly) {
  CellsDestroy(&assembly->cells);
  DiscretizationDestroy(&assembly->d);
}

PetscErrorCode AssemblySetForm(Assembly *assembly, CellForm form) {
  assembly->cells.form = form;
  for (PetscInt cell = 0; cell < assembly->cells.count; cell++) CellsDrop(&assembly->cells, cell);
  return ErrorAgree(assembly->d.mesh->comm, DiscretizationFindMirrors(&assembly->d, form.condensed && !form.mass));
}

static PetscErrorCode Start(LacunaMesh mesh, const Equation *equation, const Accuracy *accuracy, CellForm form,
                            Assembly *assembly) {
  PetscCall(ErrorAgree(mesh->comm, CellsCreate(mesh->cellCount, &assembly->cells)));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++)
    assembly->cells.states[cell].choice.whole = accuracy->degree || accuracy->quadrature.kressNodes;
  PetscCall(DiscretizationCreate(mesh, equation, accuracy, &assembly->d));
  return AssemblySetForm(assembly, form);
}

PetscErrorCode AssemblyStartNext(const Assembly *assembly, LacunaMesh mesh, Assembly *next) {
  PetscCall(Start(mesh, &assembly->d.equation, &assembly->d.accuracy, assembly->cells.form, next));
  next->cells.scales = assembly->cells.scales;
  next->cells.work = assembly->cells.work;
  return 0;
}

void AssemblySwap(Assembly *first, Assembly *second) {
  const Assembly kept = *first;
  *first = *second;
  *second = kept;
}

static PetscErrorCode MoveChoices(const Assembly *assembly, LacunaMesh to, Rows *fetched) {
  LacunaMesh from = assembly->d.mesh;
  SCOPED PetscInt *offeredIds = NULL, *wantedIds = NULL;
  SCOPED CellChoice *choices = NULL;
  SCOPED size_t *starts = NULL;
  PetscCall(PetscMalloc1(from->cellCount, &offeredIds));
  PetscCall(PetscMalloc1(to->cellCount, &wantedIds));
  PetscCall(PetscMalloc1(from->cellCount, &choices));
  PetscCall(PetscCalloc1(from->cellCount + 1, &starts));
  for (PetscInt cell = 0; cell < from->cellCount; cell++) {
    offeredIds[cell] = from->cells[cell].id;
    choices[cell] = assembly->cells.states[cell].choice;
    starts[cell + 1] = starts[cell] + sizeof(CellChoice);
  }
  for (PetscInt cell = 0; cell < to->cellCount; cell++) wantedIds[cell] = to->cells[cell].id;
  const Rows offered = {from->cellCount, starts, (char *)choices};
  return ExchangeRows(from->comm, from->globalCellCount, offeredIds, &offered, to->cellCount, wantedIds, fetched);
}

static PetscErrorCode Partition(Assembly *assembly, const double costs[], bool refined) {
  const Discretization *d = &assembly->d;
  SCOPED_BY(MeshRelease) LacunaMesh mesh = NULL;
  SCOPED_BY(AssemblyDestroy) Assembly moved = {0};
  SCOPED_BY(RowsDestroy) Rows choices = {0};
  PetscCall(MeshPartition(d->mesh, costs, &mesh));
  if (mesh == d->mesh) return 0;
  PetscCall(AssemblyStartNext(assembly, mesh, &moved));
  PetscCall(SpaceMove(&d->space, &moved.d.space));
  if (refined) PetscCall(MoveChoices(assembly, mesh, &choices));
  for (PetscInt cell = 0; cell < choices.count; cell++)
    memcpy(&moved.cells.states[cell].choice, choices.bytes + choices.starts[cell], sizeof(CellChoice));
  AssemblySwap(assembly, &moved);
  return 0;
}

/* Moving drops every record, so after refinement it pays only if one rank alone has more to rebuild than a fair share
 * of the whole, by this factor for the cost of moving. */
static const double worthMoving = 1.3;

static PetscErrorCode Balance(Assembly *assembly, bool refined) {
  LacunaMesh mesh = assembly->d.mesh;
  int ranks;
  SCOPED double *costs = NULL;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &ranks));
  if (ranks == 1) return 0;
  IN_PHASE(PHASE_PARTITION);
  PetscCall(PetscMalloc1(mesh->cellCount + 1, &costs));
  PetscCall(ErrorAgree(mesh->comm, CellsCost(&assembly->d, &assembly->cells, costs)));
  enum { PENDING, DEAREST };
  double total = 0, largest[2] = {0, 0};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    total += costs[cell];
    largest[PENDING] += assembly->cells.states[cell].record ? 0 : costs[cell];
    largest[DEAREST] = PetscMax(largest[DEAREST], costs[cell]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, mesh->comm));
  if (refined && largest[PENDING] <= worthMoving * PetscMax(total / ranks, largest[DEAREST])) return 0;
  return Partition(assembly, costs, refined);
}

PetscErrorCode AssemblyRebalance(Assembly *assembly) {
  return Balance(assembly, true);
}

PetscErrorCode AssemblyCreate(LacunaMesh mesh, const Equation *equation, const Accuracy *accuracy, CellForm form,
                              Assembly *assembly) {
  IN_PHASE(PHASE_ASSEMBLE);
  Discretization *d = &assembly->d;
  PetscCall(EventsRegister());
  PetscCall(Start(mesh, equation, accuracy, form, assembly));
  PetscCall(ErrorAgree(mesh->comm, CellsCheckSides(d)));
  PetscCall(DiscretizationChooseSpans(d));
  PetscCall(Balance(assembly, false));
  if (!IsAdaptive(d)) PetscCall(SpaceFitCurves(&d->space, accuracy->degree));
  return CellsGuessScales(d, &assembly->cells);
}
