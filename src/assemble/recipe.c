#include "assemble/recipe.h"

#include "assemble/varying_cells.h"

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

PetscErrorCode DescribeCell(const Discretization *d, Cells *cells, PetscInt cell, RecordRecipe *recipe) {
  static double one = 1;
  static const Span lowest = {0, 1, 1};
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
  /* The inside of a mirror has the constant alone, so all such cells can share a record. */
  if (traces[0].mirror && !traces[0].fixed) traces[0].spans = &lowest, traces[0].transmission = 1;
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
  const double oscillation = cells->scales.eigenvalue * state->area / state->diffusion,
               tolerance = request->quadrature.tolerance;
  if (IsAdaptive(d) && (recipe->reaction > 0 || oscillation > 0 || fit->varies) && !choice->bubbleDegree) {
    choice->bubbleDegree = PetscMax(PetscMin(WantedBubbleDegree(recipe->reaction, tolerance), CUT_BUBBLE_DEGREE),
                                    WantedBubbleDegree(oscillation, tolerance));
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

PetscErrorCode FitSource(const Discretization *d, Cells *cells, PetscInt cell, Samples *samples,
                         ElementRequest *request) {
  CellState *state = &cells->states[cell];
  const int known = ZernikeDegree(state->fit.coefficients.rows);
  /* Consecutive variants try other degrees, and so do not share the error of one fit. */
  const int first = PetscMax(d->accuracy.degree, 2) + (int)(d->accuracy.variant % 2);
  const FitGoal goal = {known < 0 ? first : NextFitDegree(known),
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
