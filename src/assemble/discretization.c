#include "assemble/discretization.h"
#include "analysis/handle.h"

#include "assemble/enclosure.h"
#include "base/event.h"
#include "base/exchange.h"
#include "base/phase.h"

static void ForgetMesh(Discretization *d) {
  NumberingDestroy(&d->numbering);
  SpaceDestroy(&d->space);
  (void)PetscFree(d->vertices);
  (void)PetscFree(d->fixedEdges);
  (void)PetscFree(d->cells);
  (void)PetscFree(d->terms);
  (void)PetscFree(d->pinned);
  (void)PetscFree(d->enclosed);
  ArenaDestroy(&d->recordMemory);
  ArenaDestroy(&d->termMemory);
  ArenaDestroy(&d->fitMemory);
}

void DiscretizationDestroy(Discretization **discretization) {
  if (!*discretization) return;
  ForgetMesh(*discretization);
  ArenaDestroy(&(*discretization)->scratch);
  KrylovDestroy(&(*discretization)->krylov);
  (void)PetscFree(*discretization);
}

Point CellPosition(LacunaMesh mesh, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  const Box bounds = ShapeBounds(&shape);
  return (bounds.low + bounds.high) / 2;
}

static bool IsFixed(const Discretization *d, const Edge *edge) {
  const Condition *condition = EquationCondition((Equation[]){ProblemEquation(d->problem)}, edge);
  if (!IsDirichlet(condition) || (condition->value.function && d->purpose != FOR_EIGENMODES)) return false;
  return edge->ends[0] < 0 || !(d->vertices[edge->ends[0]].conflict || d->vertices[edge->ends[1]].conflict);
}

/* Everything that belongs to one partition of the mesh, but the spans. */
static PetscErrorCode AdoptMesh(Discretization *d) {
  LacunaMesh mesh = d->mesh = d->space.mesh = d->problem->mesh;
  PetscCall(PetscMalloc1(mesh->vertexCount, &d->vertices));
  PetscCall(PetscMalloc1(mesh->edgeCount, &d->fixedEdges));
  PetscCall(PetscCalloc1(mesh->cellCount, &d->cells));
  PetscCall(PetscCalloc1(mesh->edgeCount, &d->terms));
  PetscCall(PetscCalloc1(mesh->vertexCount + mesh->edgeCount, &d->pinned));
  PetscCall(PetscCalloc1(mesh->edgeCount, &d->enclosed));
  PetscCall(VerticesAnalyse(d->problem, d->purpose == FOR_EIGENMODES, d->vertices, &d->dirichletRange));
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) d->fixedEdges[edge] = IsFixed(d, &mesh->edges[edge]);
  d->space.fixed = d->fixedEdges;
  return 0;
}

static PetscErrorCode ChooseSpace(Discretization *d) {
  IN_EVENT(EVENT_SPACE);
  LacunaProblem problem = d->problem;
  if (!d->adaptive) return SpaceUniform(&d->space, problem->degree);
  SCOPED double(*diffusions)[3] = NULL;
  PetscCall(PetscMalloc1(d->mesh->regions.count, &diffusions));
  for (int region = 0; region < d->mesh->regions.count; region++)
    PetscCall(PetscArraycpy(diffusions[region], problem->materials[region].diffusion, 3));
  const double efolds = -1.03 * log(d->tolerance);
  return SpaceFromGeometry(&d->space, (const double(*)[3])diffusions, efolds, (int)(efolds / 6) + 1);
}

/* What refinement has decided for a cell, which has to follow it to another rank. */
typedef struct {
  int level, bubbleDegree, refined;
} CellChoice;

static PetscErrorCode MoveChoices(const Discretization *d, LacunaMesh to, Rows *fetched) {
  LacunaMesh from = d->mesh;
  SCOPED PetscInt *offeredIds = NULL, *wantedIds = NULL;
  SCOPED CellChoice *choices = NULL;
  SCOPED size_t *starts = NULL;
  PetscCall(PetscMalloc1(from->cellCount, &offeredIds));
  PetscCall(PetscMalloc1(to->cellCount, &wantedIds));
  PetscCall(PetscMalloc1(from->cellCount, &choices));
  PetscCall(PetscCalloc1(from->cellCount + 1, &starts));
  for (PetscInt cell = 0; cell < from->cellCount; cell++) {
    offeredIds[cell] = from->cells[cell].id;
    choices[cell] = (CellChoice){d->cells[cell].level, d->cells[cell].bubbleDegree, d->cells[cell].refined};
    starts[cell + 1] = starts[cell] + sizeof(CellChoice);
  }
  for (PetscInt cell = 0; cell < to->cellCount; cell++) wantedIds[cell] = to->cells[cell].id;
  const Rows offered = {from->cellCount, starts, (char *)choices};
  return ExchangeRows(from->comm, from->globalCellCount, offeredIds, &offered, to->cellCount, wantedIds, fetched);
}

static void ReleaseMesh(LacunaMesh *mesh) {
  (void)LacunaMeshDestroy(mesh);
}

static PetscErrorCode Partition(Discretization *d, const double costs[], bool refined) {
  SCOPED_BY(ReleaseMesh) LacunaMesh other = NULL;
  SCOPED_BY(RowsDestroy) Rows choices = {0};
  PetscCall(MeshPartition(d->mesh, costs, &other));
  SCOPED_BY(SpaceDestroy) Space moved = {.mesh = other};
  PetscCall(SpaceMove(&d->space, &moved));
  if (refined) PetscCall(MoveChoices(d, other, &choices));
  ForgetMesh(d);
  d->problem->mesh = other;
  other = d->mesh;
  SpaceTakeSpans(&d->space, &moved);
  PetscCall(AdoptMesh(d));
  for (PetscInt cell = 0; cell < choices.count; cell++) {
    CellChoice choice;
    memcpy(&choice, choices.bytes + choices.starts[cell], sizeof choice);
    d->cells[cell].level = choice.level;
    d->cells[cell].refined = choice.refined;
    d->cells[cell].bubbleDegree = choice.bubbleDegree;
  }
  return 0;
}

/* Moving drops every record, so after refinement it pays only if one rank alone has more to rebuild than a fair share
 * of the whole. */
static PetscErrorCode Balance(Discretization *d, bool refined) {
  int ranks;
  SCOPED double *costs = NULL;
  PetscCallMPI(MPI_Comm_size(d->mesh->comm, &ranks));
  if (ranks == 1) return 0;
  IN_PHASE(PHASE_PARTITION);
  PetscCall(PetscMalloc1(d->mesh->cellCount + 1, &costs));
  PetscCall(ErrorAgree(d->mesh->comm, CellsCost(d, costs)));
  double total = 0, largest[2] = {0, 0};
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    total += costs[cell];
    largest[0] += d->cells[cell].record ? 0 : costs[cell];
    largest[1] = PetscMax(largest[1], costs[cell]);
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &total, 1, MPI_DOUBLE, MPI_SUM, d->mesh->comm));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, largest, 2, MPI_DOUBLE, MPI_MAX, d->mesh->comm));
  return !refined || largest[0] > 1.3 * PetscMax(total / ranks, largest[1]) ? Partition(d, costs, refined) : 0;
}

PetscErrorCode DiscretizationRebalance(Discretization *d) {
  return Balance(d, true);
}

static double ReachableTolerance(LacunaProblem problem) {
  return PetscMax(problem->tolerance, 1e-12);
}

Quadrature ProblemQuadrature(LacunaProblem problem, bool adaptive) {
  Quadrature quadrature = {.tolerance = adaptive ? ReachableTolerance(problem) / 20 : 1e-8, .smooth = adaptive};
  if (problem->quadratureTolerance > 0)
    quadrature = (Quadrature){.tolerance = PetscMax(problem->quadratureTolerance, 1e-14)};
  if (problem->kress) quadrature.kressNodes = 2 * problem->kressN, quadrature.kressSigma = problem->kressSigma;
  return quadrature;
}

PetscErrorCode DiscretizationCreate(LacunaProblem problem, Purpose purpose, Discretization **discretization) {
  IN_PHASE(PHASE_ASSEMBLE);
  Discretization *d;
  PetscCall(EventsRegister());
  DiscretizationDestroy(&HandleOf(problem)->discretization);
  PetscCall(PetscNew(&d));
  *discretization = HandleOf(problem)->discretization = d;
  HandleOf(problem)->revision = problem->revision;
  *d = (Discretization){.problem = problem,
                        .purpose = purpose,
                        .adaptive = !problem->degree,
                        .tolerance = ReachableTolerance(problem),
                        .quadrature = ProblemQuadrature(problem, !problem->degree)};
  PetscCall(ErrorAgree(problem->mesh->comm, KrylovCreate(&d->krylov)));
  PetscCall(AdoptMesh(d));
  PetscCall(ErrorAgree(d->mesh->comm, CellsCheckSides(d)));
  PetscCall(ChooseSpace(d));
  PetscCall(Balance(d, false));
  if (!d->adaptive) PetscCall(SpaceFitCurves(&d->space, problem->degree));

  double energy = 0;
  PetscCall(ErrorAgree(d->mesh->comm, CellsGuessEnergy(d, &energy)));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &energy, 1, MPI_DOUBLE, MPI_SUM, d->mesh->comm));
  d->sourceAllowance = d->quadrature.tolerance * energy;
  return 0;
}

void DiscretizationSetPurpose(Discretization *d, Purpose purpose) {
  d->purpose = purpose;
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) d->cells[cell].record = NULL;
  ArenaDestroy(&d->recordMemory);
}

static int CountHeld(PetscInt entity, int count, const void *context) {
  const Discretization *d = context;
  const PetscInt edge = entity - d->mesh->vertexCount;
  const bool held =
      edge < 0 ? d->vertices[entity].held
               : IsDirichlet(EquationCondition((Equation[]){ProblemEquation(d->problem)}, &d->mesh->edges[edge]));
  return held || (edge >= 0 && d->enclosed[edge]) ? count : d->purpose == FOR_SOLVING && d->pinned[entity];
}

PetscErrorCode DiscretizationUpdate(Discretization *d) {
  IN_PHASE(PHASE_ASSEMBLE);
  LacunaMesh mesh = d->mesh;
  SCOPED int *bubbleCounts = NULL;
  PetscErrorCode code = EdgeTermsBuild(d);
  if (!code) code = CellsBuild(d);
  PetscCall(ErrorAgree(mesh->comm, code));
  if (d->purpose == FOR_SOLVING)
    PetscCall(PiecesFind(d));
  else
    d->floatingCount = 0;
  PetscCall(PetscMalloc1(mesh->cellCount, &bubbleCounts));
  d->largestRecord = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Record *record = d->cells[cell].record;
    bubbleCounts[cell] = record->condensed ? 0 : record->laplacian.columns;
    d->largestRecord = PetscMax(d->largestRecord, record->size);
  }
  NumberingDestroy(&d->numbering);
  PetscCall(EnclosuresFind(d));
  PetscCall(NumberingCreate(&d->space, bubbleCounts, CountHeld, d, &d->numbering));
  return ErrorAgree(mesh->comm, EnclosuresFactor(d));
}

PetscErrorCode DiscretizationDimension(const Discretization *d, PetscInt64 *dimension) {
  LacunaMesh mesh = d->mesh;
  *dimension = 0;
  for (PetscInt vertex = 0; vertex < mesh->vertexCount; vertex++) *dimension += mesh->vertices[vertex].master;
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++) {
    EdgeTraces traces = SpaceEdge(&d->space, edge);
    traces.fixed &= d->adaptive;
    if (mesh->edges[edge].master) *dimension += TracesCount(&traces);
  }
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const int degree = d->adaptive ? d->cells[cell].bubbleDegree : d->problem->degree;
    *dimension += degree ? degree * (degree - 1) / 2 : d->cells[cell].source != 0;
  }
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, dimension, 1, MPIU_INT64, MPI_SUM, mesh->comm));
  return 0;
}

PetscErrorCode DiscretizationCheckCells(const Discretization *d) {
  LacunaMesh mesh = d->mesh;
  double defect = 0, misfit = 0;
  Point defectAt = 0, misfitAt = 0;
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const CellState *state = &d->cells[cell];
    if (state->record->defect > defect) defect = state->record->defect, defectAt = CellPosition(mesh, cell);
    if (state->fit.error > misfit) misfit = state->fit.error, misfitAt = CellPosition(mesh, cell);
  }
  PetscCall(FindHeaviest(mesh->comm, &defect, &defectAt));
  PetscCall(FindHeaviest(mesh->comm, &misfit, &misfitAt));
  if (misfit > PetscMax(100, 1e-10 / d->quadrature.tolerance) * d->sourceAllowance)
    Notify(mesh->comm, LACUNA_WARNING,
           "polynomials fit the source poorly in the cell around (%g, %g), so the load is "
           "less accurate than -quadrature_tol asks; use smaller cells there",
           creal(misfitAt), cimag(misfitAt));
  if (d->quadrature.kressNodes || defect <= AcceptedDefect(&d->quadrature)) return 0;
  return ErrorRaise(LACUNA_NOT_CONVERGED,
                    "-quadrature_tol %g was not reached: the cell around (%g, %g) checks itself to %.1e only",
                    d->quadrature.tolerance, creal(defectAt), cimag(defectAt), defect);
}

PetscErrorCode ProblemFail(LacunaProblem problem, PetscErrorCode code) {
  DiscretizationDestroy(&HandleOf(problem)->discretization);
  return code == TOO_MANY_NODES ? LACUNA_BAD_INPUT : code;
}
