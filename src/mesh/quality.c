#include "mesh/quality.h"

#include "mesh/pieces.h"
#include "mesh/validate.h"

enum { MANY_PIECES = 256 };

/* Ties go to the least id, so that the partition does not matter. */
static void Consider(Extreme worst[], Measure measure, Extreme found) {
  Extreme *held = &worst[measure];
  const double excess = measure == LARGEST_ANGLE ? found.value - held->value : held->value - found.value;
  if (found.cell >= 0 && (held->cell < 0 || excess > 0 || (excess == 0 && found.cell < held->cell))) *held = found;
}

/* lengths[k] becomes the length of all sides before side k. */
static void MeasureSides(LacunaMesh mesh, PetscInt cell, double size, double lengths[], Extreme worst[]) {
  const Shape shape = MeshShape(mesh, cell);
  const PetscInt id = mesh->cells[cell].id;
  for (int k = 0, first = 0; k < shape.sideCount; k++) {
    const Side side = shape.sides[k], next = shape.sides[side.endsLoop ? first : k + 1];
    const Curve *curve = ShapeCurve(&shape, k);
    const double length = CurveLength(curve);
    lengths[k + 1] = lengths[k] + length;
    if (side.endsLoop) first = k + 1;
    if (curve->closed) continue;
    const Extreme corner = {CornerAngle(shape.curves, side, next) * 180 / PETSC_PI, curve->anchors[!side.reversed], id};
    Consider(worst, SMALLEST_ANGLE, corner);
    Consider(worst, LARGEST_ANGLE, corner);
    Consider(worst, SHORTEST_EDGE, (Extreme){length / size, CurvePoint(curve, 0.5), id});
  }
}

/* The distance between sides a < b counts as a gap if it is below this: half the way round from one to the other. */
static double WidestGap(const double lengths[], const int loopStarts[], const int loopEnds[], int a, int b) {
  if (loopStarts[a] != loopStarts[b]) return INFINITY;
  const double onward = lengths[b] - lengths[a + 1];
  return fmin(onward, lengths[loopEnds[b]] - lengths[b + 1] + lengths[a] - lengths[loopStarts[a]]) / 2;
}

typedef struct {
  Pieces pieces;
  double *lengths;
  int *loopStarts, *loopEnds; /* for each side */
} QualityScratch;

static void WorkDestroy(QualityScratch *work) {
  PiecesDestroy(&work->pieces);
  (void)PetscFree3(work->lengths, work->loopStarts, work->loopEnds);
}

static PetscErrorCode MeasureGap(LacunaMesh mesh, PetscInt cell, double size, QualityScratch *work, Extreme worst[]) {
  const Shape shape = MeshShape(mesh, cell);
  Pieces *pieces = &work->pieces;
  PiecesClear(pieces);
  for (int k = 0, first = 0, end = 0; k < shape.sideCount; k++) {
    if (k == end) first = k, end = ShapeLoopEnd(&shape, k);
    work->loopStarts[k] = first;
    work->loopEnds[k] = end;
    PetscCall(PiecesAddEdge(pieces, mesh, shape.sides[k].edge, k));
  }
  double extent;
  PetscCall(PiecesIndex(pieces, &extent));
  Extreme gap = {worst[NARROWEST_GAP].cell < 0 ? size : 1.01 * worst[NARROWEST_GAP].value * size, 0, -1};
  for (PetscInt k = 0; k < pieces->count; k++) {
    /* Among many pieces, only gaps of a few pieces' length are sought, lest all pairs be tried. */
    const Piece *a = &pieces->pieces[k];
    const bool many = pieces->count > MANY_PIECES;
    PiecesSearch(pieces, k, many ? fmin(gap.value, 16 * Length(a->ends[1] - a->ends[0])) : gap.value);
    for (PetscInt j = 0; j < pieces->tree.foundCount; j++) {
      const Piece *b = &pieces->pieces[pieces->tree.found[j]];
      const int first = (int)PetscMin(a->owner, b->owner), second = (int)PetscMax(a->owner, b->owner);
      if (first == second || (!many && a > b)) continue;
      const double limit = fmin(gap.value, WidestGap(work->lengths, work->loopStarts, work->loopEnds, first, second));
      Extreme found = {limit, 0, mesh->cells[cell].id};
      if (limit > 1e-14 * size) PieceApproach(a, b, &found.value, &found.position);
      if (found.value < limit) gap = found;
    }
  }
  gap.value /= size;
  Consider(worst, NARROWEST_GAP, gap);
  return 0;
}

PetscErrorCode MeshFindWorst(LacunaMesh mesh, Extreme worst[MEASURE_COUNT]) {
  SCOPED_BY(WorkDestroy) QualityScratch work = {0};
  int mostSides = 1, size;
  for (PetscInt c = 0; c < mesh->cellCount; c++) mostSides = PetscMax(mostSides, mesh->cells[c].sideCount);
  PetscCall(PetscCalloc3(mostSides + 1, &work.lengths, mostSides, &work.loopStarts, mostSides, &work.loopEnds));
  for (int m = 0; m < MEASURE_COUNT; m++) worst[m] = (Extreme){.cell = -1};
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    const Box bounds = ShapeBounds(&shape);
    MeasureSides(mesh, c, Length(bounds.high - bounds.low), work.lengths, worst);
    PetscCall(MeasureGap(mesh, c, Length(bounds.high - bounds.low), &work, worst));
  }
  SCOPED Extreme *all = NULL;
  const int bytes = MEASURE_COUNT * sizeof(Extreme);
  PetscCallMPI(MPI_Comm_size(mesh->comm, &size));
  PetscCall(PetscMalloc1((size_t)size * MEASURE_COUNT, &all));
  PetscCallMPI(MPI_Allgather(worst, bytes, MPI_BYTE, all, bytes, MPI_BYTE, mesh->comm));
  for (int k = 0; k < size * MEASURE_COUNT; k++) Consider(worst, (Measure)(k % MEASURE_COUNT), all[k]);
  return 0;
}
