#include "assemble/cells.h"

#include "assemble/congruence.h"
#include "assemble/varying_cells.h"
#include "base/event.h"
#include "base/interrupt.h"
#include "cell/linear_triangle.h"
#include "mesh/positions.h"

PetscErrorCode CellsCreate(PetscInt count, CellForm form, Cells *cells) {
  *cells = (Cells){.form = form, .count = count};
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

void CellsSetForm(Cells *cells, CellForm form) {
  cells->form = form;
  for (PetscInt cell = 0; cell < cells->count; cell++) CellsDrop(cells, cell);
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

static const Datum *CellSource(const Discretization *d, PetscInt cell) {
  const Datum *source = &CellMaterial(d, cell)->source;
  return DatumIsZero(source) ? NULL : source;
}

/* A fit of degree q costs q^6. A few cells can afford a high one, where they cannot be cut. */
static int HighestSourceDegree(const Discretization *d, const CellChoice *choice) {
  enum { FEW_CELLS = 1024, HIGH_DEGREE = 36 };
  return choice->whole && d->mesh->globalCellCount <= FEW_CELLS ? HIGH_DEGREE : CUT_BUBBLE_DEGREE - 2;
}

double CellAllowance(const Discretization *d, const Cells *cells, PetscInt cell) {
  const Shape shape = MeshShape(d->mesh, cell);
  return cells->scales.sourceAllowance *
         PetscMax(1.0 / (double)d->mesh->globalCellCount, ShapeArea(&shape) / d->mesh->area) / 2;
}

/* Bubbles have to resolve a length of reaction^-1/2 in the frame, and then gain about e^4 a degree. */
static int WantedBubbleDegree(double reaction, double tolerance) {
  return (int)PetscMin(2 + log(1 + reaction / tolerance) / 4 + sqrt(reaction), MAX_BUBBLE_DEGREE);
}

/* What the necks round a circular hole take, on both their sides: up to 6 for each of its functions on close discs. A
 * cut would save few, and bring those functions into the global system, where thin ligaments slow the iteration
 * tenfold. */
static int NodesOfRoundHole(const ElementRequest *request) {
  enum { NODES_OF_FUNCTION = 6 };
  const int last = request->shape.sideCount - 1;
  const bool round =
      ShapeLoopEnd(&request->shape, 0) == last && ShapeCurve(&request->shape, last)->type == CURVE_CIRCLE;
  return round ? NODES_OF_FUNCTION * TracesCount(&request->traces[last]) : 0;
}

/* A cell that can be cut is built with at most this many nodes, besides those of the spans graded towards one vertex,
 * which no cut would part. Its pieces may have more, so that cutting ends even
 * where it does not help. */
static int NodeLimit(const CellChoice *choice, const ElementRequest *request) {
  static const double first = 600, growth = 1.3, nodesOfLayer = 50;
  int layers = 0;
  for (int side = 0; side < request->shape.sideCount; side++)
    layers = PetscMax(layers, request->traces[side].spanCount);
  return choice->whole ? 0
                       : (int)PetscMin((first + nodesOfLayer * layers + NodesOfRoundHole(request)) *
                                           pow(growth, choice->hardCuts),
                                       MAX_CELL_NODES);
}

/* Leaves them NULL if the cell has no vertex at a step. */
static PetscErrorCode FindStepExponents(const Discretization *d, Arena *arena, ElementRequest *request) {
  float(*exponents)[2] = NULL;
  for (int side = 0; side < request->shape.sideCount; side++)
    for (int end = 0; end < 2; end++) {
      const PetscInt vertex = d->mesh->edges[request->shape.sides[side].edge].ends[end];
      if (vertex < 0 || !d->vertices[vertex].step) continue;
      if (!exponents) PetscCall(ArenaZeros(arena, request->shape.sideCount, &exponents));
      exponents[side][end] = d->vertices[vertex].exponent;
    }
  request->stepExponents = (const float(*)[2])exponents;
  return 0;
}

/* Plain nodes go without a misfit, and so suit only solutions that are as smooth as the geometry predicts. */
static bool HasVaryingValues(const Discretization *d, const Shape *shape) {
  for (int side = 0; side < shape->sideCount; side++) {
    const Condition *condition = EdgeCondition(d, shape->sides[side].edge);
    if (IsDirichlet(condition) && DatumVaries(&condition->value)) return true;
  }
  return false;
}

/* A recipe with a constant source, if it has any. Sets the cell's scales too. */
static PetscErrorCode DescribeCell(const Discretization *d, Cells *cells, PetscInt cell, RecordRecipe *recipe) {
  static double one = 1;
  const Material *material = CellMaterial(d, cell);
  const Datum *source = CellSource(d, cell);
  const CellForm form = cells->form;
  CellState *state = &cells->states[cell];
  CellChoice *choice = &state->choice;
  ElementRequest *request = &recipe->element;
  EdgeTraces *traces;
  memset(recipe, 0, sizeof *recipe);
  PetscCall(SpaceCell(&cells->scratch, &d->space, cell, &traces));
  request->shape = MeshShape(d->mesh, cell);
  request->traces = traces;
  request->frame = FrameOfShape(&request->shape, material->diffusion);
  state->measure = EquationMeasure(&d->equation, request->frame.centre);
  state->diffusion = state->measure * MeanDiffusion(material->diffusion);
  state->area = state->measure / FrameDeterminant(&request->frame);
  state->source = !source ? 0 : (DatumVaries(source) ? 1 : source->value) * state->area / state->diffusion;
  const CoefficientFit *fit = &state->coefficients;
  if (fit->varies) request->coefficients = &fit->coefficients;
  recipe->reaction = fit->varies ? fit->reaction : material->reaction * state->area / state->diffusion;
  recipe->condensed = form.condensed;
  request->source.rows = request->source.stride = source != NULL;
  request->source.columns = 1;
  request->source.values = &one;
  request->mass = (recipe->reaction > 0 && !fit->varies) || form.mass;
  request->extra = form.estimated;
  memcpy(&request->quadrature, &d->accuracy.quadrature, sizeof request->quadrature);
  request->quadrature.level = choice->level;
  request->quadrature.smooth &= form.estimated || !form.mass;
  PetscCall(FindStepExponents(d, &cells->scratch, request));
  request->quadrature.graded = request->mass || fit->varies || choice->refined || HasVaryingValues(d, &request->shape);
  request->nodeLimit = NodeLimit(choice, request);
  state->uniformReaction = form.condensed && source && !DatumVaries(source) && !fit->varies ? recipe->reaction : 0;
  /* Boundary layers are cut out where the estimate finds them. An eigenfunction that no cell resolves would go unseen.
   */
  const double waves = cells->scales.eigenvalue * state->area / state->diffusion,
               tolerance = request->quadrature.tolerance;
  if (IsAdaptive(d) && (recipe->reaction > 0 || waves > 0 || fit->varies) && !choice->bubbleDegree) {
    choice->bubbleDegree = PetscMax(PetscMin(WantedBubbleDegree(recipe->reaction, tolerance), CUT_BUBBLE_DEGREE),
                                    WantedBubbleDegree(waves, tolerance));
    choice->bubbleDegree = PetscMax(choice->bubbleDegree, VaryingBubbleDegree(&request->shape, state, tolerance));
  }
  /* Without reaction, the bubbles of V_p that a constant source does not reach stay at zero. */
  const bool allBubbles = request->mass || fit->varies || !form.condensed || (source && DatumVaries(source));
  if (IsAdaptive(d))
    request->bubbleDegree = choice->bubbleDegree;
  else
    request->bubbleDegree = allBubbles || d->accuracy.degree == 1 ? d->accuracy.degree : SOURCE_BUBBLE;
  return 0;
}

static PetscErrorCode FitSource(const Discretization *d, Cells *cells, PetscInt cell, Samples *samples,
                                ElementRequest *request) {
  CellState *state = &cells->states[cell];
  const int known = ZernikeDegree(state->fit.coefficients.rows);
  const FitGoal goal = {known < 0 ? PetscMax(d->accuracy.degree, 2) : NextFitDegree(known),
                        HighestSourceDegree(d, &state->choice),
                        CellAllowance(d, cells, cell) / state->measure,
                        cells->scales.integralAllowance / (double)d->mesh->globalCellCount / state->measure,
                        .canCut = !state->choice.whole,
                        .suspect = state->choice.suspect};
  SourceFit fit = state->fit;
  if (known < 0 || (fit.error > goal.allowance * state->measure && !fit.final)) {
    PetscCall(SourceFitCreate(&cells->scratch, d, cell, &request->frame, goal, samples, &fit));
    fit.error *= state->measure, fit.size *= state->measure, fit.integralError *= state->measure;
    state->fit = fit;
    PetscCall(DenseDuplicate(&cells->fitMemory, fit.coefficients, &state->fit.coefficients));
  }
  PetscCall(DenseDuplicate(&cells->scratch, state->fit.coefficients, &fit.coefficients));
  /* The polynomial is scaled to size 1, as the constant source is. */
  double largest = 0;
  for (int k = 0; k < fit.coefficients.rows; k++) largest = PetscMax(largest, fabs(fit.coefficients.values[k]));
  if (largest < 1e-290) largest = 0, fit.coefficients.rows = 0;
  for (int k = 0; k < fit.coefficients.rows; k++) fit.coefficients.values[k] /= largest;
  state->source *= largest;
  request->source = fit.coefficients;
  if (state->choice.bubbleDegree) {
    const int matching = PetscMin(ZernikeDegree(fit.coefficients.rows) + 2, MAX_BUBBLE_DEGREE);
    request->bubbleDegree = state->choice.bubbleDegree = PetscMax(state->choice.bubbleDegree, matching);
  }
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

/* In floating-point operations at the speed of dgemm, fitted to timings of cells with n nodes and m functions. */
static double CellCost(double n, double m, bool mass, bool fitted) {
  const double nystrom = n * n * (1.2 * n + 5.5 * m + 70), rest = 2500 * n + 450 * m * m;
  return (nystrom + rest) * (mass ? 1.6 : 1) + (fitted ? 1e7 : 0);
}

/* Bubbles of degree q take three integrals of all their q^2 / 2 products, each on q rings of n points. */
static double BubblesCost(double n, double q) {
  return 3 * q * n * pow(q, 4);
}

double RecordCost(const Record *record) {
  const int degree = record->laplacian.columns > 1 ? ZernikeDegree(record->laplacian.rows) + 2 : 0;
  return BubblesCost(record->nodeCount, degree) + CellCost(record->nodeCount, record->size,
                                                           RecordIsCoupled(record) || record->hasMass,
                                                           record->laplacian.rows > 1);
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

PetscErrorCode CellsCost(const Discretization *d, Cells *cells, double costs[]) {
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Datum *source = CellSource(d, cell);
    const Record *record = cells->states[cell].record;
    const bool fitted =
        (source && DatumVaries(source)) || d->equation.axisymmetric || MaterialVaries(CellMaterial(d, cell));
    if (record) {
      costs[cell] = RecordCost(record);
      continue;
    }
    RecordRecipe recipe;
    const ElementRequest *request = &recipe.element;
    int nodes = 0, functions = 3;
    PetscCall(ArenaReset(&cells->scratch));
    PetscCall(DescribeCell(d, cells, cell, &recipe));
    if (!IsLinearTriangle(request)) PetscCall(ElementSize(&cells->scratch, request, &nodes, &functions));
    const bool disc = request->shape.sideCount == 1 && ShapeCurve(&request->shape, 0)->type == CURVE_CIRCLE;
    const bool shared = disc && d->accuracy.reuseCells && !fitted && recipe.reaction == 0;
    costs[cell] =
        CellCost(shared ? 10 : nodes, functions, request->mass, fitted) + BubblesCost(nodes, request->bubbleDegree);
  }
  return 0;
}

/* The energy that the sources give at least, the integral of their size, and that of 1 / a. */
typedef struct {
  double energy, size, slowness;
} SourceScales;

static PetscErrorCode AddScales(const Discretization *d, Cells *cells, SourceScales *scales) {
  enum { TYPICAL_FIT_DEGREE = 6 };
  SCOPED_BY(SamplesDestroy) Samples samples = {0};
  for (PetscInt cell = 0; cell < d->mesh->cellCount; cell++) {
    const Datum *source = CellSource(d, cell);
    const Shape shape = MeshShape(d->mesh, cell);
    const double *diffusion = CellMaterial(d, cell)->diffusion;
    if (cells->form.eigenvalues) scales->slowness += ShapeArea(&shape) / MeanDiffusion(diffusion);
    if (!source || !DatumVaries(source)) continue;
    const Frame frame = FrameOfShape(&shape, diffusion);
    PetscCall(ArenaReset(&cells->scratch));
    PetscCall(SourceSample(&cells->scratch, d, cell, 0, &samples));
    const double measure = EquationMeasure(&d->equation, frame.centre);
    scales->energy +=
        measure * SamplesSquare(&samples) * OscillationWeight(&frame, MeanDiffusion(diffusion), TYPICAL_FIT_DEGREE);
    for (int k = 0; k < samples.rule.count; k++)
      scales->size += measure * samples.rule.weights[k] * fabs(samples.values[k]);
  }
  return 0;
}

PetscErrorCode CellsGuessScales(const Discretization *d, Cells *cells) {
  /* Weyl's law gives 4 pi count / the integral of 1 / a, and held walls add about as much for the first few. */
  static const double wallFactor = 2;
  SourceScales scales = {0};
  PetscCall(ErrorAgree(d->mesh->comm, AddScales(d, cells, &scales)));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &scales, 3, MPI_DOUBLE, MPI_SUM, d->mesh->comm));
  cells->scales.sourceAllowance = d->accuracy.quadrature.tolerance * scales.energy;
  cells->scales.integralAllowance = d->accuracy.quadrature.tolerance / 10 * scales.size;
  if (cells->form.eigenvalues)
    cells->scales.eigenvalue = wallFactor * 4 * PETSC_PI * cells->form.eigenvalues / scales.slowness;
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
