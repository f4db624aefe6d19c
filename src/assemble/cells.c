/* Builds the records of a rank's cells. */
#include "assemble/congruence.h"
#include "assemble/discretization.h"
#include "assemble/source.h"
#include "base/event.h"

static const Datum *CellSource(const Discretization *d, PetscInt cell) {
  const Datum *source = &CellMaterial(d->problem, cell)->source;
  return d->purpose != FOR_EIGENMODES && (source->function || source->value != 0) ? source : NULL;
}

/* A fit of degree q costs q^6, which a few cells can afford and many cannot. */
static int HighestSourceDegree(const Discretization *d) {
  const PetscInt cells = d->mesh->globalCellCount;
  return cells <= 64 && d->adaptive ? 90 : cells <= 1024 ? 36 : 18;
}

double CellAllowance(const Discretization *d, PetscInt cell) {
  const Shape shape = MeshShape(d->mesh, cell);
  return d->sourceAllowance * PetscMax(1.0 / (double)d->mesh->globalCellCount, ShapeArea(&shape) / d->mesh->area) / 2;
}

/* A request with a constant source, if it has any. Sets the cell's scales too. */
static PetscErrorCode DescribeCell(Discretization *d, PetscInt cell, ElementRequest *request, double *reaction) {
  static double one = 1;
  const Material *material = CellMaterial(d->problem, cell);
  const Datum *source = CellSource(d, cell);
  CellState *state = &d->cells[cell];
  EdgeTraces *traces;
  PetscCall(SpaceCell(&d->scratch, &d->space, cell, &traces));
  *request = (ElementRequest){.shape = MeshShape(d->mesh, cell), .traces = traces, .quadrature = d->quadrature};
  request->frame = FrameOfShape(&request->shape, material->diffusion);
  state->diffusion = MeanDiffusion(material->diffusion);
  state->area = 1 / FrameDeterminant(&request->frame);
  state->source = !source ? 0 : (source->function ? 1 : source->value) * state->area / state->diffusion;
  *reaction = material->reaction * state->area / state->diffusion;

  request->source = DenseView(source != NULL, 1, &one);
  request->mass = *reaction > 0 || d->purpose >= FOR_MASS;
  request->extra = d->adaptive && d->purpose == FOR_SOLVING;
  request->quadrature.level = state->level;
  request->quadrature.smooth &= d->purpose < FOR_MASS;
  request->quadrature.graded = request->mass || state->refined;
  if (d->adaptive && *reaction > 0 && !state->bubbleDegree)
    state->bubbleDegree =
        (int)PetscMin(2 + log(1 + *reaction / d->quadrature.tolerance) / 4 + sqrt(*reaction), MAX_BUBBLE_DEGREE);
  /* Without reaction, the bubbles of V_p that a constant source does not reach stay at zero. */
  const bool allBubbles = request->mass || d->purpose != FOR_SOLVING || (source && source->function);
  if (d->adaptive)
    request->bubbleDegree = state->bubbleDegree;
  else
    request->bubbleDegree = allBubbles || d->problem->degree == 1 ? d->problem->degree : SOURCE_BUBBLE;
  return 0;
}

static PetscErrorCode FitSource(Discretization *d, PetscInt cell, Samples *samples, ElementRequest *request) {
  CellState *state = &d->cells[cell];
  const int known = ZernikeDegree(state->fit.coefficients.rows);
  const FitGoal goal = {known < 0 ? PetscMax(d->problem->degree, 2) : NextFitDegree(known), HighestSourceDegree(d),
                        CellAllowance(d, cell)};
  SourceFit fit = state->fit;
  if (known < 0 || (fit.error > goal.allowance && !fit.final)) {
    PetscCall(SourceFitCreate(&d->scratch, d->problem, cell, &request->frame, goal, samples, &fit));
    state->fit = fit;
    PetscCall(DenseDuplicate(&d->fitMemory, fit.coefficients, &state->fit.coefficients));
  }
  PetscCall(DenseDuplicate(&d->scratch, state->fit.coefficients, &fit.coefficients));
  /* The polynomial is scaled to size 1, as the constant source is. */
  double largest = 0;
  for (int k = 0; k < fit.coefficients.rows; k++) largest = PetscMax(largest, fabs(fit.coefficients.values[k]));
  if (largest < 1e-290) largest = 0, fit.coefficients.rows = 0;
  for (int k = 0; k < fit.coefficients.rows; k++) fit.coefficients.values[k] /= largest;
  state->source *= largest;
  request->source = fit.coefficients;
  if (state->bubbleDegree) {
    const int matching = PetscMin(ZernikeDegree(fit.coefficients.rows) + 2, MAX_BUBBLE_DEGREE);
    request->bubbleDegree = state->bubbleDegree = PetscMax(state->bubbleDegree, matching);
  }
  return 0;
}

/* An open-addressed table of the cells built so far. A cell's signature is made again when its hash comes up. */
typedef struct {
  size_t mask;
  struct Slot {
    uint32_t hash;
    PetscInt cellPlusOne;
  } * slots;
} Twins;

static void TwinsDestroy(Twins *twins) {
  (void)PetscFree(twins->slots);
}

static PetscErrorCode FindTwin(Discretization *d, Twins *twins, PetscInt cell, const ElementRequest *request,
                               double reaction) {
  Signature own, other;
  PetscCall(SignatureCreate(&d->scratch, request, reaction, &own));
  size_t at = own.hash & twins->mask;
  for (; twins->slots[at].cellPlusOne; at = (at + 1) & twins->mask) {
    const PetscInt twin = twins->slots[at].cellPlusOne - 1;
    ElementRequest twinRequest;
    double twinReaction;
    if (twins->slots[at].hash != own.hash) continue;
    PetscCall(DescribeCell(d, twin, &twinRequest, &twinReaction));
    PetscCall(SignatureCreate(&d->scratch, &twinRequest, twinReaction, &other));
    if (SignaturesMatch(&own, &other)) d->cells[cell].record = d->cells[twin].record;
    /* One cell for each hash is enough: comparing with every near miss would take quadratic time. */
    return 0;
  }
  twins->slots[at] = (struct Slot){own.hash, cell + 1};
  return 0;
}

/* In a flat cell the mass of a bubble is a small difference of large terms, which the cell's own check does not see.
 * So it takes more nodes if its bubbles cannot be eliminated. */
static PetscErrorCode BuildRecord(Discretization *d, ElementRequest *request, double reaction, CellState *state) {
  for (const ArenaMark mark = ArenaGetMark(&d->scratch);; ArenaRelease(&d->scratch, mark)) {
    Element element;
    Record *record;
    PetscCall(ElementBuild(&d->scratch, d->krylov, request, &element));
    if (!element.definite)
      return ErrorRaise(LACUNA_NOT_CONVERGED, "with %d boundary nodes, %s", element.nodeCount,
                        d->problem->kress
                            ? "its stiffness matrix is not definite; raise -kress_n, or drop -quadrature kress"
                            : "its Nystrom system was not solved or its stiffness matrix is not definite");
    const PetscErrorCode code =
        RecordCreate(&d->scratch, &element, reaction, d->purpose == FOR_SOLVING, &d->recordMemory, &record);
    if (!code) state->record = record;
    if (code != LACUNA_NOT_CONVERGED || d->problem->kress || element.level >= MAX_QUADRATURE_LEVEL) return code;
    request->quadrature.level = state->level = element.level + 1;
  }
}

static PetscErrorCode BuildCell(Discretization *d, PetscInt cell, Twins *twins, Samples *samples) {
  const Datum *source = CellSource(d, cell);
  ElementRequest request;
  double reaction;
  PetscCall(ArenaReset(&d->scratch));
  PetscCall(DescribeCell(d, cell, &request, &reaction));
  if (source && source->function)
    PetscCall(FitSource(d, cell, samples, &request));
  else if (twins->slots)
    PetscCall(FindTwin(d, twins, cell, &request, reaction));
  return d->cells[cell].record ? 0 : BuildRecord(d, &request, reaction, &d->cells[cell]);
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
      least.nodeCount += ShapeCurve(&shape, side)->closed && !d->quadrature.kressNodes ? 8 : 3;
    PetscCall(LocateCell(PanelsCheckLimit(&least), d->mesh, cell));
  }
  return 0;
}

PetscErrorCode CellsBuild(Discretization *d) {
  IN_EVENT(EVENT_CELLS);
  SCOPED_BY(TwinsDestroy) Twins twins = {.mask = 1};
  SCOPED_BY(SamplesDestroy) Samples samples = {0};
  PetscInt pending = 0, done = 0;
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) pending += !d->cells[cell].record;
  if (pending == d->mesh->cellCount) ArenaDestroy(&d->recordMemory);
  while (twins.mask < 2 * (size_t)pending) twins.mask = 2 * twins.mask + 1;
  if (d->problem->reuseCells) PetscCall(PetscCalloc1(twins.mask + 1, &twins.slots));
  double reportedAt = MPI_Wtime();
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    if (d->cells[cell].record) continue;
    PetscCall(LocateCell(BuildCell(d, cell, &twins, &samples), d->mesh, cell));
    done++;
    if (MPI_Wtime() < reportedAt + 0.5) continue;
    reportedAt = MPI_Wtime();
    Notify(d->mesh->comm, LACUNA_PROGRESS, "building cells: %.0f %%", 100.0 * (double)done / (double)pending);
  }
  return 0;
}

/* In floating-point operations at the speed of dgemm, fitted to timings of cells with n nodes and m functions. */
static double CellCost(double n, double m, bool mass, bool fitted) {
  const double nystrom = n * n * (1.2 * n + 5.5 * m + 70), rest = 2500 * n + 450 * m * m;
  return (nystrom + rest) * (mass ? 1.6 : 1) + (fitted ? 1e7 : 0);
}

PetscErrorCode CellsCost(Discretization *d, double costs[]) {
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Datum *source = CellSource(d, cell);
    const Record *record = d->cells[cell].record;
    const bool fitted = source && source->function;
    if (record) {
      costs[cell] = CellCost(record->nodeCount, record->size, record->reacts, fitted);
      continue;
    }
    ElementRequest request;
    double reaction;
    int nodes, functions;
    PetscCall(ArenaReset(&d->scratch));
    PetscCall(DescribeCell(d, cell, &request, &reaction));
    PetscCall(ElementSize(&d->scratch, &request, &nodes, &functions));
    const bool disc = request.shape.sideCount == 1 && ShapeCurve(&request.shape, 0)->type == CURVE_CIRCLE;
    const bool shared = disc && d->problem->reuseCells && !fitted && reaction == 0;
    costs[cell] = CellCost(shared ? 10 : nodes, functions, request.mass, fitted);
  }
  return 0;
}

PetscErrorCode CellsGuessEnergy(Discretization *d, double *energy) {
  SCOPED_BY(SamplesDestroy) Samples samples = {0};
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Datum *source = CellSource(d, cell);
    if (!source || !source->function) continue;
    const Shape shape = MeshShape(d->mesh, cell);
    const double *diffusion = CellMaterial(d->problem, cell)->diffusion;
    const Frame frame = FrameOfShape(&shape, diffusion);
    PetscCall(ArenaReset(&d->scratch));
    PetscCall(SourceSample(&d->scratch, d->problem, cell, 0, true, &samples));
    *energy += SamplesSquare(&samples) * OscillationWeight(&frame, MeanDiffusion(diffusion), 6);
  }
  return 0;
}
