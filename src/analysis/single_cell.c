#include "analysis/single_cell.h"

#include "base/arguments.h"
#include "cell/element.h"
#include "problem/accuracy.h"

enum { DEFAULT_DEGREE = 12 };

PetscErrorCode LacunaCellDestroy(LacunaCell *handle) {
  if (!handle) return 0;
  LacunaCell cell = *handle;
  *handle = NULL;
  while (cell && --cell->references == 0) {
    LacunaCell coarse = cell->coarse;
    KrylovDestroy(&cell->krylov);
    ArenaDestroy(&cell->memory);
    ArenaDestroy(&cell->scratch);
    PetscCall(LacunaMeshDestroy(&cell->mesh));
    PetscCall(PetscFree(cell));
    cell = coarse;
  }
  return 0;
}

static void Release(LacunaCell *cell) {
  (void)LacunaCellDestroy(cell);
}

static PetscErrorCode Allocate(LacunaMesh mesh, Shape shape, LacunaCell *cell) {
  PetscCall(PetscNew(cell));
  **cell = (struct LacunaCellData){.references = 1, .mesh = MeshReference(mesh), .shape = shape};
  return KrylovCreate(&(*cell)->krylov);
}

/* Each node is its vertex plus its offset, so that those near a vertex at the origin keep their digits. */
static PetscErrorCode PlaceNodes(LacunaCell cell, const Panels *plan) {
  const Boundary *boundary = &cell->boundary;
  const Contour *contour = &cell->contour;
  Frame linear = contour->frame;
  linear.centre = 0;
  PetscCall(PanelsCheckLimit(plan) ? ErrorLocate(LACUNA_BAD_INPUT, "the cell") : 0);
  PetscCall(BoundaryCreate(&cell->memory, contour, cell->traces, plan, &cell->quadrature, &cell->boundary));
  PetscCall(ArenaTake(&cell->memory, boundary->count, &cell->points));
  PetscCall(ArenaTake(&cell->memory, boundary->count, &cell->steps));
  PetscCall(ArenaTake(&cell->memory, contour->holeCount, &cell->holePoints));
  for (const Panel *panel = plan->panels; panel < plan->panels + plan->count; panel++) {
    const ContourSide *side = &contour->sides[panel->side];
    for (int j = panel->firstNode; j < panel->firstNode + panel->nodeCount; j++) {
      const int end = PointAt(boundary->anchorX[j], boundary->anchorY[j]) != side->anchors[0];
      cell->points[j] =
          side->curve->anchors[end] + FrameInverse(&linear, PointAt(boundary->offsetX[j], boundary->offsetY[j]));
      cell->steps[j] = FrameInverse(&linear, boundary->w[j]);
    }
  }
  for (int hole = 0; hole < contour->holeCount; hole++)
    cell->holePoints[hole] = FrameInverse(&contour->frame, contour->holePoints[hole]);
  return 0;
}

/* Building the cell's stiffness matrix once is its check of the automatic rule. */
static PetscErrorCode ChooseLevel(LacunaCell cell) {
  const ElementRequest request = {cell->shape, cell->contour.frame, cell->traces, cell->quadrature, .bubbleDegree = 1};
  Element element;
  const PetscErrorCode code = ElementBuild(&cell->scratch, cell->krylov, &request, &element);
  PetscCall(ErrorLocate(code == TOO_MANY_NODES ? LACUNA_BAD_INPUT : code, "the cell"));
  cell->quadrature.level = element.level;
  if (element.definite && element.defect <= AcceptedDefect(&cell->quadrature)) return 0;
  return ErrorRaise(LACUNA_NOT_CONVERGED, "the cell checks itself to %.1e only", element.defect);
}

PetscErrorCode LacunaCellCreate(LacunaProblem problem, PetscInt number, LacunaCell *created) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(problem && created);
  SCOPED_BY(Release) LacunaCell cell = NULL;
  LacunaMesh mesh = problem->mesh;
  PetscInt index = 0;
  Span *span;
  Panels plan;
  *created = NULL;
  PetscCall(ProblemResolve(problem));
  while (index < mesh->cellCount && mesh->cells[index].id != number) index++;
  REQUIRE(index < mesh->cellCount, "this rank holds no cell %" PetscInt_FMT, number);
  PetscCall(Allocate(mesh, MeshShape(mesh, index), &cell));
  cell->quadrature = ProblemQuadrature(problem, false);
  PetscCall(ArenaTake(&cell->memory, 1, &span));
  PetscCall(ArenaTake(&cell->memory, cell->shape.sideCount, &cell->traces));
  *span = (Span){0, 1, problem->degree ? problem->degree : DEFAULT_DEGREE};
  for (int side = 0; side < cell->shape.sideCount; side++)
    cell->traces[side] = (EdgeTraces){.closed = ShapeCurve(&cell->shape, side)->closed, .spanCount = 1, .spans = span};
  const Frame frame = FrameOfShape(&cell->shape, (const double[]){1, 0, 1});
  PetscCall(ContourCreate(&cell->memory, &cell->shape, &frame, &cell->contour));
  PetscCall(ContourFindFeatures(&cell->memory, &cell->contour, false));
  if (!problem->kress) PetscCall(ChooseLevel(cell));
  PetscCall(PanelsPlan(&cell->memory, &cell->contour, cell->traces, span->degree, &cell->quadrature, &plan));
  PetscCall(PlaceNodes(cell, &plan));
  *created = cell;
  cell = NULL;
  return 0;
}

PetscErrorCode LacunaCellRefine(LacunaCell cell, PetscInt factor, LacunaCell *created) {
  PUBLIC_ENTRY;
  REQUIRE_GIVEN(cell && created);
  SCOPED_BY(Release) LacunaCell fine = NULL;
  Panels plan = cell->boundary.plan;
  *created = NULL;
  REQUIRE(factor >= 1 && factor <= MAX_CELL_NODES / plan.nodeCount,
          "a cell of %d nodes can be refined 1 to %d times, not %" PetscInt_FMT, plan.nodeCount,
          MAX_CELL_NODES / plan.nodeCount, factor);
  PetscCall(Allocate(cell->mesh, cell->shape, &fine));
  fine->coarse = cell;
  cell->references++;
  fine->traces = cell->traces;
  fine->quadrature = cell->quadrature;
  fine->contour = cell->contour;
  PetscCall(ArenaTake(&fine->memory, plan.count, &plan.panels));
  PetscCall(PetscArraycpy(plan.panels, cell->boundary.plan.panels, plan.count));
  for (int k = 0; k < plan.count; k++) plan.panels[k].firstNode *= (int)factor, plan.panels[k].nodeCount *= (int)factor;
  plan.nodeCount *= (int)factor;
  PetscCall(PlaceNodes(fine, &plan));
  *created = fine;
  fine = NULL;
  return 0;
}

PetscErrorCode LacunaCellGetNodes(LacunaCell cell, PetscInt *count, const double **points, const double **steps) {
  REQUIRE_GIVEN(cell);
  if (count) *count = cell->boundary.count;
  if (points) *points = (const double *)cell->points;
  if (steps) *steps = (const double *)cell->steps;
  return 0;
}

PetscErrorCode LacunaCellGetHoles(LacunaCell cell, PetscInt *count, const double **points) {
  REQUIRE_GIVEN(cell);
  if (count) *count = cell->contour.holeCount;
  if (points) *points = (const double *)cell->holePoints;
  return 0;
}
