#include "assemble/cells.h"

#include "assemble/congruence.h"
#include "assemble/recipe.h"
#include "assemble/varying_cells.h"
#include "base/event.h"
#include "base/interrupt.h"
#include "cell/linear_triangle.h"
#include "mesh/positions.h"

PetscErrorCode CellsCreate(PetscInt count, Cells *cells) {
  *cells = (Cells){.count = count};
  PetscCall(PetscCalloc1(count, &cells->states));
  return KrylovCreate(&cells->krylov);
}

void CellsDestroy(Cells *cells) {
  (void)PetscFree(cells->states);
  RecordStoreDestroy(&cells->records);
  ArenaDestroy(&cells->fitMemory);
  ArenaDestroy(&cells->scratch);
  KrylovDestroy(&cells->krylov);
}

void CellsDrop(Cells *cells, PetscInt cell) {
  RecordDrop(&cells->records, &cells->states[cell].record);
}

/* Once half of the store has been dropped, copying the rest takes less memory than the new records will. */
static PetscErrorCode FreeDroppedRecords(Cells *cells) {
  if (cells->records.droppedBytes <= cells->records.usedBytes) return 0;
  SCOPED_BY(RecordStoreDestroy) RecordStore old = cells->records;
  cells->records = (RecordStore){0};
  for (CellState *state = cells->states; state < cells->states + cells->count; state++)
    if (state->record) PetscCall(RecordMove(&cells->records, &state->record));
  return 0;
}

/* An open-addressed table of the cells built so far. A cell's signature is made again when its hash comes up. */
typedef struct {
  size_t mask;
  struct CongruenceSlot {
    uint32_t hash;
    PetscInt cellPlusOne;
  } * slots;
} CongruenceTable;

static void CongruenceTableDestroy(CongruenceTable *table) {
  (void)PetscFree(table->slots);
}

/* Gives the cell the record of a congruent one, or else enters it in the table. */
static PetscErrorCode ShareRecord(const Discretization *d, Cells *cells, CongruenceTable *table, PetscInt cell,
                                  const RecordRecipe *recipe) {
  Signature own, other;
  if (IsLinearTriangle(&recipe->element)) return 0;
  PetscCall(SignatureCreate(&cells->scratch, recipe, &own));
  size_t at = own.hash & table->mask;
  for (; table->slots[at].cellPlusOne; at = (at + 1) & table->mask) {
    const PetscInt earlier = table->slots[at].cellPlusOne - 1;
    RecordRecipe earlierRecipe;
    if (table->slots[at].hash != own.hash) continue;
    PetscCall(DescribeCell(d, cells, earlier, &earlierRecipe));
    PetscCall(SignatureCreate(&cells->scratch, &earlierRecipe, &other));
    Record *record = cells->states[earlier].record;
    if (record && SignaturesMatch(&own, &other)) cells->states[cell].record = record, record->users++;
    /* One cell for each hash is enough: comparing with every near miss would take quadratic time. */
    return 0;
  }
  table->slots[at] = (struct CongruenceSlot){own.hash, cell + 1};
  return 0;
}

/* In a flat cell the mass of a bubble is a small difference of large terms, which the cell's own check does not see.
 * So it takes more nodes if its bubbles cannot be eliminated. */
static PetscErrorCode BuildRecord(Cells *cells, RecordRecipe *recipe, CellState *state) {
  Quadrature *quadrature = &recipe->element.quadrature;
  for (const ArenaMark mark = ArenaGetMark(&cells->scratch);; ArenaRelease(&cells->scratch, mark)) {
    Element element;
    if (IsLinearTriangle(&recipe->element))
      PetscCall(LinearTriangleBuild(&cells->scratch, &recipe->element, &element));
    else
      PetscCall(ElementBuild(&cells->scratch, cells->krylov, &recipe->element, &element));
    if (!element.definite)
      return ErrorRaise(LACUNA_NOT_CONVERGED, "with %d boundary nodes, %s", element.nodeCount,
                        quadrature->kressNodes
                            ? "its stiffness matrix is not definite; raise -kress_n, or drop -quadrature kress"
                            : "its Nystrom system was not solved or its stiffness matrix is not definite");
    const PetscErrorCode code = RecordCreate(&cells->scratch, recipe, &element, &cells->records, &state->record);
    if (code != LACUNA_NOT_CONVERGED || quadrature->kressNodes || element.level >= MAX_QUADRATURE_LEVEL) return code;
    quadrature->level = state->choice.level = element.level + 1;
  }
}

static PetscErrorCode BuildCell(const Discretization *d, Cells *cells, PetscInt cell, CongruenceTable *table,
                                Samples *samples) {
  const Datum *source = CellSource(d, cell);
  CellState *state = &cells->states[cell];
  RecordRecipe recipe;
  PetscCall(ArenaReset(&cells->scratch));
  PetscCall(CellFitCoefficients(d, cells, cell));
  PetscCall(DescribeCell(d, cells, cell, &recipe));
  if (!state->choice.whole && state->choice.bubbleDegree > CUT_BUBBLE_DEGREE) return 0;
  if (source && DatumVaries(source))
    PetscCall(FitSource(d, cells, cell, samples, &recipe.element));
  else if (!recipe.element.stepExponents && table->slots && !state->coefficients.varies)
    PetscCall(ShareRecord(d, cells, table, cell, &recipe));
  if (state->record) return 0;
  PetscCall(RequestWeighSource(&cells->scratch, &recipe.element));
  const PetscErrorCode code = BuildRecord(cells, &recipe, state);
  if (state->record) cells->work += RecordCost(state->record);
  return !state->choice.whole && (code == TOO_MANY_NODES || code == LACUNA_NOT_CONVERGED) ? 0 : code;
}

static PetscErrorCode LocateCell(PetscErrorCode code, LacunaMesh mesh, PetscInt cell) {
  if (code != TOO_MANY_NODES && code != LACUNA_NOT_CONVERGED) return code;
  const Point where = CellPosition(mesh, cell);
  return ErrorLocate(code, "the cell around (%g, %g)", creal(where), cimag(where));
}

/* No automatic rule has fewer than 8 nodes on a closed curve, or 3 on an open one. */
PetscErrorCode CellsCheckSides(const Discretization *d) {
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Shape shape = MeshShape(d->mesh, cell);
    Panels least = {0};
    for (int side = 0; side < shape.sideCount; side++)
      least.nodeCount += ShapeCurve(&shape, side)->closed && !d->accuracy.quadrature.kressNodes ? 8 : 3;
    PetscCall(LocateCell(PanelsCheckLimit(&least), d->mesh, cell));
  }
  return 0;
}

PetscErrorCode CellsBuild(const Discretization *d, Cells *cells) {
  IN_EVENT(EVENT_CELLS);
  SCOPED_BY(CongruenceTableDestroy) CongruenceTable table = {.mask = 1};
  SCOPED_BY(SamplesDestroy) Samples samples = {0};
  PetscInt pending = 0, done = 0;
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) pending += !cells->states[cell].record;
  PetscCall(FreeDroppedRecords(cells));
  while (table.mask < 2 * (size_t)pending) table.mask = 2 * table.mask + 1;
  if (d->accuracy.reuseCells) PetscCall(PetscCalloc1(table.mask + 1, &table.slots));
  double reportedAt = MPI_Wtime();
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    if (cells->states[cell].record) continue;
    PetscCall(InterruptCheck());
    PetscCall(LocateCell(BuildCell(d, cells, cell, &table, &samples), d->mesh, cell));
    done++;
    if (MPI_Wtime() < reportedAt + 0.5) continue;
    reportedAt = MPI_Wtime();
    Notify(d->mesh->comm, LACUNA_PROGRESS, "building cells: %.0f %%", 100.0 * (double)done / (double)pending);
  }
  return 0;
}

PetscErrorCode CellsCheck(const Discretization *d, const Cells *cells) {
  LacunaMesh mesh = d->mesh;
  double defect = 0, misfit = 0;
  Point defectAt = 0, misfitAt = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const CellState *state = &cells->states[cell];
    if (state->record->defect > defect) defect = state->record->defect, defectAt = CellPosition(mesh, cell);
    if (state->fit.error > misfit) misfit = state->fit.error, misfitAt = CellPosition(mesh, cell);
  }
  PetscCall(CellsCheckCoefficients(d, cells));
  PetscCall(FindHeaviest(mesh->comm, &defect, &defectAt));
  PetscCall(FindHeaviest(mesh->comm, &misfit, &misfitAt));
  if (misfit > PetscMax(100, 1e-10 / d->accuracy.quadrature.tolerance) * cells->scales.sourceAllowance)
    Notify(mesh->comm, LACUNA_WARNING,
           "polynomials fit the source poorly in the cell around (%g, %g), so the load is "
           "less accurate than -quadrature_tol asks; use smaller cells there",
           creal(misfitAt), cimag(misfitAt));
  if (d->accuracy.quadrature.kressNodes || defect <= AcceptedDefect(&d->accuracy.quadrature)) return 0;
  return ErrorRaise(LACUNA_NOT_CONVERGED,
                    "-quadrature_tol %g was not reached: the cell around (%g, %g) checks itself to %.1e only",
                    d->accuracy.quadrature.tolerance, creal(defectAt), cimag(defectAt), defect);
}
