#include "result/sampling.h"

#include "base/interrupt.h"
#include "result/field.h"
#include "result/rough_field.h"

enum { MOST_AUTOMATIC_CELLS = 100000, MOST_HALVINGS = 10, COARSEST = 2 };

/* Of the range of u in a cell. Between their corners the coarsest triangles are further from u than this. */
static const double coarseError = 2e-2;

int SamplingResolution(LacunaResult result) {
  const PetscInt cells = result->mesh->globalCellCount;
  if (result->options.resolution != RESOLUTION_AUTOMATIC) return result->options.resolution;
  if (cells > MOST_AUTOMATIC_CELLS) return 0;
  return (int)fmax(COARSEST, fmin(48, 128 / sqrt((double)cells)));
}

/* The second bound keeps a thin cell from getting a huge number of triangles. */
static double CellSpacing(const Shape *shape, int resolution) {
  const Box box = ShapeBounds(shape);
  return fmax(sqrt(ShapeArea(shape)), Length(box.high - box.low) / 4) / resolution;
}

/* Both cells at an edge divide it alike, so that their triangles meet. */
static PetscErrorCode ShareFineness(LacunaMesh mesh, Fineness finenesses[]) {
  return MeshShare(mesh->edgeCopies, MPI_DOUBLE, 2, MPI_MIN, finenesses);
}

/* The chords of a line are that line, and those of a round hole stay inside it, so that neither meets another side. */
static bool MayTangle(const Shape *shape) {
  const int outerCount = ShapeLoopEnd(shape, 0);
  for (int side = 0; side < shape->sideCount; side++) {
    const CurveType type = ShapeCurve(shape, side)->type;
    if (type != CURVE_LINE && (type != CURVE_CIRCLE || (side < outerCount && shape->sideCount > 1))) return true;
  }
  return false;
}

/* Halves the chords of the curved edges of each cell whose outline is tangled. */
static PetscErrorCode RefineTangled(LacunaMesh mesh, bool mayRefine, Fineness finenesses[], int *refined) {
  SCOPED CellPolygon outline = {0};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    if (!MayTangle(&shape)) continue;
    bool tangled;
    PetscCall(OutlineTrace(&shape, finenesses, &outline));
    PetscCall(OutlineIsTangled(&outline, &tangled));
    if (!tangled) continue;
    REQUIRE(mayRefine, "the cell at (%g, %g) has a gap too narrow for triangles; use -resolution none",
            creal(outline.items[0].point), cimag(outline.items[0].point));
    for (int side = 0; side < shape.sideCount; side++) finenesses[shape.sides[side].edge].turn /= 2;
    *refined = 1;
  }
  return 0;
}

static PetscErrorCode ChooseFineness(LacunaMesh mesh, int resolution, Fineness finenesses[]) {
  for (PetscInt edge = 0; edge < mesh->edgeCount; edge++)
    finenesses[edge] = (Fineness){INFINITY, 2 * M_PI / (8 + 4 * resolution)};
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const double spacing = CellSpacing(&shape, resolution);
    for (int side = 0; side < shape.sideCount; side++) {
      Fineness *fineness = &finenesses[shape.sides[side].edge];
      fineness->spacing = fmin(fineness->spacing, spacing);
    }
  }
  for (int round = 0, refined = 1; refined; round++) {
    refined = 0;
    PetscCall(ShareFineness(mesh, finenesses));
    PetscCall(ErrorAgree(mesh->comm, RefineTangled(mesh, round < MOST_HALVINGS, finenesses, &refined)));
    PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &refined, 1, MPI_INT, MPI_MAX, mesh->comm));
  }
  return 0;
}

/* The points of a triangular lattice that are well inside the shape. */
static PetscErrorCode AppendInnerPoints(const Shape *shape, double spacing, PointList *points) {
  const Box box = ShapeBounds(shape);
  const double rise = spacing * sqrt(0.75);
  const int columns = (int)(creal(box.high - box.low) / spacing / 2),
            rows = (int)(cimag(box.high - box.low) / rise / 2);
  SCOPED PointList lattice = {0};
  SCOPED double *distances = NULL;
  for (int row = -rows; row <= rows; row++)
    for (int k = -columns; k <= columns; k++) {
      const double column = row % 2 ? 0.5 - k : k; /* back and forth, so that each point is near the last */
      LIST_APPEND(&lattice, (box.low + box.high) / 2 + PointAt(column * spacing, row * rise));
    }
  PetscCall(PetscMalloc1(lattice.count, &distances));
  PetscCall(ShapeSignedDistance(shape, (int)lattice.count, lattice.items, distances));
  for (size_t k = 0; k < lattice.count; k++)
    if (distances[k] > 0.45 * spacing) LIST_APPEND(points, lattice.items[k]);
  return 0;
}

static PetscErrorCode TriangulateCell(const Shape *shape, const CellPolygon *outline, int resolution,
                                      Sampling *sampling) {
  PointList *points = &sampling->points;
  const size_t first = points->count;
  for (size_t k = 0; k < outline->count; k++) {
    LIST_APPEND(points, outline->items[k].point);
    LIST_APPEND(&sampling->places, outline->items[k].place);
  }
  Point hub;
  if (resolution <= COARSEST && OutlineIsFan(outline, &hub)) {
    LIST_APPEND(points, hub);
    return TriangulateFan(outline, (PetscInt64)first, &sampling->triangles);
  }
  PetscCall(AppendInnerPoints(shape, CellSpacing(shape, resolution), points));
  bool done = false;
  if (resolution <= COARSEST && points->count - first == outline->count)
    PetscCall(TriangulateRing(outline, (PetscInt64)first, &sampling->triangles, &done));
  else
    PetscCall(TriangulateByFlips(outline, points->count - first, points->items + first, (PetscInt64)first,
                                 &sampling->triangles, &done));
  return done ? 0
              : Triangulate(outline, points->count - first, points->items + first, (PetscInt64)first,
                            &sampling->triangles);
}

static PetscErrorCode TriangulateCells(LacunaMesh mesh, int resolution, const Fineness finenesses[],
                                       Sampling *sampling) {
  SCOPED CellPolygon outline = {0};
  PetscCall(PetscCalloc2(mesh->cellCount + 1, &sampling->firstPoints, mesh->cellCount + 1, &sampling->firstTriangles));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    PetscCall(InterruptCheck());
    PetscCall(OutlineTrace(&shape, finenesses, &outline));
    PetscCall(ErrorLocate(TriangulateCell(&shape, &outline, resolution, sampling),
                          "cannot triangulate cell %" PetscInt_FMT, mesh->cells[cell].id));
    while (sampling->places.count < sampling->points.count)
      LIST_APPEND(&sampling->places, (SidePoint){.side.edge = -1});
    sampling->firstPoints[cell + 1] = sampling->points.count;
    sampling->firstTriangles[cell + 1] = sampling->triangles.count;
  }
  return 0;
}

PetscErrorCode SamplingCreate(LacunaMesh mesh, int resolution, Sampling *sampling) {
  SCOPED Fineness *finenesses = NULL;
  PetscCall(ErrorAgree(mesh->comm, PetscMalloc1(mesh->edgeCount, &finenesses)));
  PetscCall(ChooseFineness(mesh, resolution, finenesses));
  return ErrorAgree(mesh->comm, TriangulateCells(mesh, resolution, finenesses, sampling));
}

static bool IsForLookingAt(LacunaResult result) {
  return result->options.resolution == RESOLUTION_AUTOMATIC && SamplingResolution(result) <= COARSEST;
}

static PetscErrorCode CopyTriangles(LacunaMesh mesh, Sampling *sampling) {
  const size_t count = (size_t)mesh->cellCount;
  PetscCall(PetscCalloc2(count + 1, &sampling->firstPoints, count + 1, &sampling->firstTriangles));
  PetscCall(LIST_RESERVE(&sampling->points, 3 * count));
  PetscCall(LIST_RESERVE(&sampling->places, 3 * count));
  PetscCall(LIST_RESERVE(&sampling->triangles, count));
  for (PetscInt cell = 0; cell < mesh->cellCount; cell++) {
    const Shape shape = MeshShape(mesh, cell);
    const PetscInt64 first = (PetscInt64)sampling->points.count;
    for (const Side *side = shape.sides; side < shape.sides + 3; side++) {
      LIST_APPEND(&sampling->points, mesh->curves[side->edge].anchors[side->reversed]);
      LIST_APPEND(&sampling->places, (SidePoint){*side, side->reversed});
    }
    LIST_APPEND(&sampling->triangles, (Triangle){{first, first + 1, first + 2}});
    sampling->firstPoints[cell + 1] = sampling->points.count;
    sampling->firstTriangles[cell + 1] = sampling->triangles.count;
  }
  return 0;
}

PetscErrorCode SamplingCreateFor(LacunaResult result, int resolution, Sampling *sampling) {
  LacunaMesh mesh = result->mesh;
  int whole = IsForLookingAt(result);
  for (PetscInt cell = 0; cell < mesh->cellCount && whole; cell++) whole = ResultIsLinearIn(result, cell);
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, &whole, 1, MPI_INT, MPI_MIN, mesh->comm));
  return whole ? ErrorAgree(mesh->comm, CopyTriangles(mesh, sampling)) : SamplingCreate(mesh, resolution, sampling);
}

void SamplingDestroy(Sampling *sampling) {
  (void)PetscFree(sampling->points.items);
  (void)PetscFree(sampling->places.items);
  (void)PetscFree(sampling->triangles.items);
  (void)PetscFree2(sampling->firstPoints, sampling->firstTriangles);
}

PetscErrorCode SamplingEvaluate(const Sampling *sampling, LacunaResult result, int mode, double values[],
                                Point gradients[]) {
  const bool rough = IsForLookingAt(result);
  SCOPED_BY(RoughFieldDestroy) RoughField field = NULL;
  PetscCall(RoughFieldCreate(result, &field));
  if (rough && mode == result->options.mode && SamplingResolution(result)) PetscCall(RoughFieldKeepFits(result, mode));
  for (PetscInt cell = 0; cell < result->mesh->cellCount; cell++) {
    const size_t first = sampling->firstPoints[cell], count = sampling->firstPoints[cell + 1] - first;
    PetscCall(InterruptCheck());
    PetscCall(RoughFieldSetCell(field, cell, mode, (Roughness){0, rough ? coarseError : 0}));
    PetscCall(RoughFieldEvaluate(field, (int)count, sampling->points.items + first, values + first, gradients + first));
  }
  for (size_t k = 0; k < sampling->points.count && rough; k++) {
    const SidePoint place = sampling->places.items[k];
    if (place.side.edge >= 0) values[k] = ResultTrace(result, place.side, mode, place.t);
  }
  return 0;
}
