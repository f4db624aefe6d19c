/* Collecting the splits, chords and pieces of a refinement. */
#include "base/exchange.h"
#include "base/grow.h"
#include "mesh/refine.h"

PetscErrorCode StretchesAdd(Stretches *list, Stretch stretch) {
  PetscCall(GROW(list->items, list->room, list->count + 1));
  list->items[list->count++] = stretch;
  return 0;
}

void StretchesDestroy(Stretches *list) {
  (void)PetscFree(list->items);
  *list = (Stretches){0};
}

PetscErrorCode CellPiecesAdd(CellPieces *pieces, Stretches *piece) {
  PetscCall(GROW(pieces->items, pieces->room, pieces->count + 1));
  pieces->items[pieces->count++] = *piece;
  *piece = (Stretches){0};
  return 0;
}

void CellPiecesDestroy(CellPieces *pieces) {
  for (PetscInt k = 0; k < pieces->count; k++) StretchesDestroy(&pieces->items[k]);
  (void)PetscFree(pieces->items);
  *pieces = (CellPieces){0};
}

/* An edge has two copies at most, so the sum over them, less a copy's own share, tells of the other. */
static PetscErrorCode FindOtherCopies(Refinement *refinement) {
  LacunaMesh mesh = refinement->mesh;
  SCOPED struct { int count, rank, index; } *sums = NULL;
  PetscCall(PetscMalloc1(mesh->edgeCount + 1, &sums));
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    sums[e].count = 1, sums[e].rank = refinement->rank, sums[e].index = (int)e;
  PetscCall(MeshShare(mesh->edgeCopies, MPI_INT, 3, MPI_SUM, sums));
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    refinement->otherCopies[e] =
        (PetscSFNode){.rank = sums[e].count == 2 ? sums[e].rank - refinement->rank : -1, .index = sums[e].index - e};
  return 0;
}

PetscErrorCode RefinementCreate(LacunaMesh mesh, Refinement *refinement) {
  *refinement = (Refinement){.mesh = mesh};
  PetscCallMPI(MPI_Comm_rank(mesh->comm, &refinement->rank));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &refinement->edgeSplits));
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, &refinement->otherCopies));
  PetscCall(PetscCalloc1(mesh->cellCount + 1, &refinement->pieces));
  return FindOtherCopies(refinement);
}

void RefinementDestroy(Refinement *refinement) {
  LacunaMesh mesh = refinement->mesh;
  for (PetscInt base = 0; refinement->edgeSplits && base < mesh->edgeCount + refinement->chordCount; base++)
    (void)PetscFree(RefinementSplits(refinement, base)->parameters);
  for (PetscInt c = 0; refinement->pieces && c < mesh->cellCount; c++) CellPiecesDestroy(&refinement->pieces[c]);
  (void)PetscFree(refinement->edgeSplits);
  (void)PetscFree(refinement->otherCopies);
  (void)PetscFree(refinement->pieces);
  (void)PetscFree(refinement->chords);
  (void)PetscFree(refinement->unsent);
  *refinement = (Refinement){0};
}

const Curve *RefinementCurve(const Refinement *refinement, PetscInt base) {
  const PetscInt chord = base - refinement->mesh->edgeCount;
  return chord < 0 ? &refinement->mesh->curves[base] : &refinement->chords[chord].curve;
}

BaseSplits *RefinementSplits(const Refinement *refinement, PetscInt base) {
  const PetscInt chord = base - refinement->mesh->edgeCount;
  return chord < 0 ? &refinement->edgeSplits[base] : &refinement->chords[chord].splits;
}

PetscInt RefinementLocalTwin(const Refinement *refinement, PetscInt base) {
  if (base >= refinement->mesh->edgeCount || refinement->otherCopies[base].rank != refinement->rank) return -1;
  return refinement->otherCopies[base].index;
}

PetscInt SplitsUpTo(const BaseSplits *splits, double t) {
  PetscInt low = 0;
  for (PetscInt high = splits->count; low < high;) {
    const PetscInt middle = low + (high - low) / 2;
    if (splits->parameters[middle] <= t)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

static PetscErrorCode InsertSplit(BaseSplits *splits, double t) {
  const PetscInt at = SplitsUpTo(splits, t);
  if (at > 0 && splits->parameters[at - 1] == t) return 0;
  PetscCall(GROW(splits->parameters, splits->room, splits->count + 1));
  memmove(splits->parameters + at + 1, splits->parameters + at, (size_t)(splits->count++ - at) * sizeof t);
  splits->parameters[at] = t;
  return 0;
}

PetscErrorCode RefinementSplit(Refinement *refinement, BasePoint point) {
  const bool closed = RefinementCurve(refinement, point.base)->closed;
  PetscCheck(point.t >= 0 && (closed ? point.t < 1 : point.t <= 1), PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE,
             "an edge cannot be split at t = %g", point.t);
  if (!closed && (point.t == 0 || point.t == 1)) return 0;
  PetscCall(InsertSplit(RefinementSplits(refinement, point.base), point.t));
  if (point.base >= refinement->mesh->edgeCount) return 0;
  const PetscSFNode other = refinement->otherCopies[point.base];
  if (other.rank < 0) return 0;
  if (other.rank == refinement->rank) return InsertSplit(&refinement->edgeSplits[other.index], point.t);
  PetscCall(GROW(refinement->unsent, refinement->unsentRoom, refinement->unsentCount + 1));
  refinement->unsent[refinement->unsentCount++] = point;
  return 0;
}

PetscErrorCode RefinementAddChord(Refinement *refinement, PetscInt cell, const BasePoint ends[2],
                                  const Point positions[2], PetscInt *base) {
  RefinementChord chord = {.cell = cell, .ends = {ends[0], ends[1]}};
  CurveDefinition line = {.type = CURVE_LINE};
  for (int end = 0; end < 2; end++) {
    line.ends[end] = positions[end];
    if (ends[end].base < 0) continue;
    PetscCall(RefinementSplit(refinement, ends[end]));
    line.ends[end] = CurvePoint(RefinementCurve(refinement, ends[end].base), ends[end].t);
  }
  PetscCall(CurveCreate(&line, &chord.curve));
  PetscCall(GROW(refinement->chords, refinement->chordRoom, refinement->chordCount + 1));
  *base = refinement->mesh->edgeCount + refinement->chordCount;
  refinement->chords[refinement->chordCount++] = chord;
  return 0;
}

PetscErrorCode RefinementShareSplits(Refinement *refinement) {
  SCOPED PetscMPIInt *ranks = NULL;
  SCOPED BasePoint *received = NULL;
  PetscInt count = refinement->unsentCount;
  refinement->unsentCount = 0;
  PetscCall(PetscMalloc1(count + 1, &ranks));
  for (PetscInt k = 0; k < count; k++) {
    const PetscSFNode other = refinement->otherCopies[refinement->unsent[k].base];
    ranks[k] = (PetscMPIInt)other.rank;
    refinement->unsent[k].base = other.index;
  }
  PetscCall(
      ExchangeItems(refinement->mesh->comm, sizeof(BasePoint), count, ranks, refinement->unsent, &count, &received));
  for (PetscInt k = 0; k < count; k++) PetscCall(InsertSplit(&refinement->edgeSplits[received[k].base], received[k].t));
  return 0;
}

static PetscErrorCode AddDivided(const Refinement *refinement, Stretch stretch, Stretches *divided) {
  if (!refinement->edgeSplits) return StretchesAdd(divided, stretch);
  const BaseSplits *splits = RefinementSplits(refinement, stretch.base);
  if (!splits->count) return StretchesAdd(divided, stretch);
  if (RefinementCurve(refinement, stretch.base)->closed && stretch.high == 1)
    stretch.low = stretch.high = splits->parameters[0];
  const PetscInt first = SplitsUpTo(splits, stretch.low);
  const PetscInt inner =
      SplitsUpTo(splits, nextafter(stretch.high, -1)) - first + (stretch.high <= stretch.low ? splits->count : 0);
  for (PetscInt k = 0; k <= inner; k++) {
    const PetscInt j = stretch.reversed ? inner - k : k;
    Stretch part = stretch;
    if (j > 0) part.low = splits->parameters[(first + j - 1) % splits->count];
    if (j < inner) part.high = splits->parameters[(first + j) % splits->count];
    part.endsLoop = stretch.endsLoop && k == inner;
    PetscCall(StretchesAdd(divided, part));
  }
  return 0;
}

PetscErrorCode RefinementDivideCell(const Refinement *refinement, PetscInt cell, Stretches *divided) {
  const Shape shape = MeshShape(refinement->mesh, cell);
  divided->count = 0;
  for (const Side *side = shape.sides; side < shape.sides + shape.sideCount; side++)
    PetscCall(AddDivided(refinement, (Stretch){side->edge, 0, 1, side->reversed, side->endsLoop}, divided));
  return 0;
}

PetscErrorCode RefinementDividePiece(const Refinement *refinement, const Stretches *piece, Stretches *divided) {
  divided->count = 0;
  for (PetscInt k = 0; k < piece->count; k++) PetscCall(AddDivided(refinement, piece->items[k], divided));
  return 0;
}
