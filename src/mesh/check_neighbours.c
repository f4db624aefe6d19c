/* What makes valid cells a valid mesh. The number of cells over a point is the winding number of their loops, in which
 * edges between two cells cancel. So cells overlap only if edges of the outline, those in one cell, cross, or one of
 * them lies in another cell. */
#include "mesh/move.h"
#include "mesh/pieces.h"
#include "mesh/validate.h"

/* Cells that face each other across less than these fractions of an edge were meant to be joined. */
static const double crackFromVertex = 1e-4, crackAnywhere = 1e-7;

/* 1 + the cell on the left of an edge and on its right, or 0. */
typedef struct {
  PetscInt cells[2];
} EdgeCells;

static PetscErrorCode FindFlanks(const NumberedMesh *numbered, EdgeCells **found) {
  LacunaMesh mesh = numbered->mesh;
  PetscCall(PetscCalloc1(mesh->edgeCount + 1, found));
  PetscInt clashingEdge = -1, clashingCell = -1;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    for (int k = 0; k < shape.sideCount; k++) {
      const Side side = shape.sides[k];
      PetscInt *cells = (*found)[side.edge].cells;
      REQUIRE(!cells[0] || !cells[1], "%s, through %s, is in three cells: %s, %s and %s",
              SayEdge(numbered, side.edge).text, SayPoint(CurvePoint(ShapeCurve(&shape, k), 0.5)).text,
              SayCell(numbered, PetscMin(cells[0], cells[1]) - 1).text,
              SayCell(numbered, PetscMax(cells[0], cells[1]) - 1).text, SayCell(numbered, c).text);
      if (cells[side.reversed] && clashingEdge < 0) clashingEdge = side.edge, clashingCell = c;
      cells[cells[side.reversed] ? !side.reversed : side.reversed] = c + 1;
    }
  }
  if (clashingEdge < 0) return 0;
  const PetscInt *cells = (*found)[clashingEdge].cells;
  REFUSE("%s and %s overlap, or one is folded over: both lie on the same side of %s, through %s",
         SayCell(numbered, PetscMin(cells[0], cells[1]) - 1).text, SayCell(numbered, clashingCell).text,
         SayEdge(numbered, clashingEdge).text, SayPoint(CurvePoint(&mesh->curves[clashingEdge], 0.5)).text);
}

typedef struct {
  const NumberedMesh *numbered;
  LacunaMesh mesh;
  const EdgeCells *flanks;
} DomainBoundary;

static bool IsOnOutline(const Edge *edge) {
  return edge->boundary || edge->periodic;
}

static PetscInt CellOf(const DomainBoundary *outline, PetscInt edge) {
  return outline->flanks[edge].cells[0] + outline->flanks[edge].cells[1] - 1;
}

static double DistanceTo(const Curve *curve, Point point) {
  return Length(CurvePoint(curve, CurveClosest(curve, point)) - point);
}

/* An end of `edge` that lies on `other` without being an end of it, or -1. */
static PetscInt HangingEnd(LacunaMesh mesh, PetscInt edge, PetscInt other) {
  const PetscInt *ends = mesh->edges[edge].ends, *otherEnds = mesh->edges[other].ends;
  const double tolerance = 1e-6 * fmin(CurveLength(&mesh->curves[edge]), CurveLength(&mesh->curves[other]));
  for (int k = 0; k < 2 && ends[k] >= 0; k++) {
    const Point position = mesh->vertices[ends[k]].position;
    if (ends[k] == otherEnds[0] || ends[k] == otherEnds[1]) continue;
    if (DistanceTo(&mesh->curves[other], position) <= tolerance + RoundingAt(position)) return ends[k];
  }
  return -1;
}

static PetscErrorCode RefuseIfHanging(const DomainBoundary *outline, PetscInt a, PetscInt b) {
  for (int turn = 0; turn < 2; turn++) {
    const PetscInt whole = turn ? a : b, vertex = HangingEnd(outline->mesh, turn ? b : a, whole);
    REQUIRE(vertex < 0,
            "%s of %s lies on %s of %s, which is not split there; split it, and let both cells list the parts",
            SayVertex(outline->numbered, vertex).text, SayCell(outline->numbered, CellOf(outline, turn ? b : a)).text,
            SayEdge(outline->numbered, whole).text, SayCell(outline->numbered, CellOf(outline, whole)).text);
  }
  return 0;
}

static PetscErrorCode CheckCrossings(const DomainBoundary *outline) {
  LacunaMesh mesh = outline->mesh;
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    if (IsOnOutline(&mesh->edges[e])) PetscCall(PiecesAddEdge(&pieces, mesh, e, e));
  double size;
  PieceContact contact;
  PetscCall(PiecesIndex(&pieces, &size));
  if (!PiecesFindContact(&pieces, &contact)) return 0;
  const PetscInt a = contact.owners[0], b = contact.owners[1];
  PetscCall(RefuseIfHanging(outline, a, b));
  REFUSE("%s and %s overlap, or touch without sharing an edge: %s meets %s at %s",
         SayCell(outline->numbered, CellOf(outline, a)).text, SayCell(outline->numbered, CellOf(outline, b)).text,
         SayEdge(outline->numbered, a).text, SayEdge(outline->numbered, b).text, SayPoint(contact.where).text);
}

/* Whether most of `edge` runs just outside `other`. */
static bool IsCrack(const DomainBoundary *outline, PetscInt edge, PetscInt other, double length) {
  LacunaMesh mesh = outline->mesh;
  const PetscInt *ends = mesh->edges[edge].ends, *otherEnds = mesh->edges[other].ends;
  bool adjoining = false;
  for (int k = 0; k < 2 && ends[k] >= 0; k++)
    adjoining = adjoining || ends[k] == otherEnds[0] || ends[k] == otherEnds[1];
  const Curve *wall = &mesh->curves[other];
  const double inward = outline->flanks[other].cells[0] ? 1 : -1;
  for (int k = 1; k <= 3; k++) {
    const Point point = CurvePoint(&mesh->curves[edge], k / 4.0);
    const double t = CurveClosest(wall, point);
    const Point away = point - CurvePoint(wall, t);
    if (Length(away) > (adjoining ? crackFromVertex : crackAnywhere) * length) return false;
    if (inward * Cross(CurveTangent(wall, t), away) > 0) return false;
  }
  return true;
}

static PetscErrorCode CheckCracks(const DomainBoundary *outline) {
  LacunaMesh mesh = outline->mesh;
  SCOPED_BY(BoxTreeDestroy) BoxTree tree = {0};
  for (PetscInt e = 0; e < mesh->edgeCount; e++)
    if (IsOnOutline(&mesh->edges[e])) PetscCall(BoxTreeAdd(&tree, CurveBounds(&mesh->curves[e]), e));
  PetscCall(BoxTreeBuild(&tree));
  for (PetscInt k = 0; k < tree.count; k++) {
    const PetscInt edge = tree.entries[k].item;
    const Point middle = CurvePoint(&mesh->curves[edge], 0.5);
    const double length = Length(tree.entries[k].box.high - tree.entries[k].box.low);
    BoxTreeSearch(&tree, BoxAround(middle, middle, crackFromVertex * length));
    for (PetscInt j = 0; j < tree.foundCount; j++) {
      const PetscInt other = tree.found[j];
      if (CellOf(outline, other) == CellOf(outline, edge) || !IsCrack(outline, edge, other, length)) continue;
      REFUSE(
          "%s and %s are parted by a crack at %s: %s runs along %s; let the cells share their edges, or widen the gap",
          SayCell(outline->numbered, CellOf(outline, edge)).text,
          SayCell(outline->numbered, CellOf(outline, other)).text, SayPoint(middle).text,
          SayEdge(outline->numbered, edge).text, SayEdge(outline->numbered, other).text);
    }
  }
  return 0;
}

/* `points` and `holds` are room for every edge of the outline. */
static PetscErrorCode CheckCellIsClear(const DomainBoundary *outline, PetscInt cell, BoxTree *middles, Point points[],
                                       bool holds[]) {
  const Shape shape = MeshShape(outline->mesh, cell);
  BoxTreeSearch(middles, ShapeBounds(&shape));
  int count = 0;
  for (PetscInt j = 0; j < middles->foundCount; j++) {
    const PetscInt edge = middles->found[j];
    if (CellOf(outline, edge) == cell) continue;
    middles->found[count] = edge;
    points[count++] = CurvePoint(&outline->mesh->curves[edge], 0.5);
  }
  PetscCall(ShapeHoldsPoints(&shape, false, count, points, holds));
  for (int j = 0; j < count; j++)
    REQUIRE(!holds[j],
            "%s and %s overlap: %s of the first lies inside the second, at %s; a cell round another must list its "
            "edges as a hole",
            SayCell(outline->numbered, CellOf(outline, middles->found[j])).text, SayCell(outline->numbered, cell).text,
            SayEdge(outline->numbered, middles->found[j]).text, SayPoint(points[j]).text);
  return 0;
}

static PetscErrorCode CheckContainment(const DomainBoundary *outline) {
  LacunaMesh mesh = outline->mesh;
  SCOPED_BY(BoxTreeDestroy) BoxTree middles = {0};
  SCOPED Point *points = NULL;
  SCOPED bool *holds = NULL;
  for (PetscInt e = 0; e < mesh->edgeCount; e++) {
    if (!IsOnOutline(&mesh->edges[e])) continue;
    const Point middle = CurvePoint(&mesh->curves[e], 0.5);
    PetscCall(BoxTreeAdd(&middles, (Box){middle, middle}, e));
  }
  PetscCall(BoxTreeBuild(&middles));
  PetscCall(PetscMalloc1(middles.count + 1, &points));
  PetscCall(PetscCalloc1(middles.count + 1, &holds));
  for (PetscInt c = 0; c < mesh->cellCount; c++) PetscCall(CheckCellIsClear(outline, c, &middles, points, holds));
  return 0;
}

static PetscErrorCode CheckNeighbours(const NumberedMesh *numbered, bool allowCracks) {
  SCOPED EdgeCells *flanks = NULL;
  PetscCall(FindFlanks(numbered, &flanks));
  const DomainBoundary outline = {numbered, numbered->mesh, flanks};
  PetscCall(CheckCrossings(&outline));
  if (!allowCracks) PetscCall(CheckCracks(&outline));
  return CheckContainment(&outline);
}

PetscErrorCode MeshCheckNeighbours(const NumberedMesh *numbered) {
  return CheckNeighbours(numbered, false);
}

/* The places, along the longer side of the box, at which a cell starts and ends, with room for a crack. */
static void FindExtent(LacunaMesh mesh, PetscInt cell, PetscInt places[2]) {
  const Point sides = mesh->box.high - mesh->box.low;
  const int axis = cimag(sides) > creal(sides);
  const Shape shape = MeshShape(mesh, cell);
  const Box tight = ShapeBounds(&shape);
  const Box bounds = BoxAround(tight.low, tight.high, crackFromVertex * Length(tight.high - tight.low));
  for (int end = 0; end < 2; end++) {
    const double fraction =
        Coordinate((end ? bounds.high : bounds.low) - mesh->box.low, axis) / Coordinate(sides, axis);
    places[end] = (PetscInt)(fmin(fmax(fraction, 0), 1) * (PLACE_COUNT - 1));
  }
}

/* Each rank gets the cells that reach into one strip of the box, so that any two that are close meet on some rank. */
static PetscErrorCode CopyToStrips(LacunaMesh mesh, LacunaMesh strip) {
  SCOPED PetscInt *extents = NULL;
  SCOPED PetscMPIInt *cuts = NULL;
  PetscCall(PetscCalloc1(2 * (size_t)mesh->cellCount + 1, &extents));
  for (PetscInt c = 0; c < mesh->cellCount; c++) FindExtent(mesh, c, extents + 2 * (size_t)c);
  PetscCall(CutPlaces(mesh->comm, 2 * mesh->cellCount, extents, NULL, &cuts));
  size_t total = 0;
  for (size_t k = 0; k < 2 * (size_t)mesh->cellCount; k += 2)
    total += (size_t)(RankOfPlace(cuts, extents[k + 1]) - RankOfPlace(cuts, extents[k]) + 1);
  SCOPED PetscInt *cells = NULL;
  SCOPED PetscMPIInt *ranks = NULL;
  PetscCall(PetscMalloc1(total + 1, &cells));
  PetscCall(PetscMalloc1(total + 1, &ranks));
  PetscInt count = 0;
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const PetscInt *extent = extents + 2 * (size_t)c;
    for (PetscMPIInt rank = RankOfPlace(cuts, extent[0]); rank <= RankOfPlace(cuts, extent[1]); rank++) {
      cells[count] = c;
      ranks[count++] = rank;
    }
  }
  return MeshMove(mesh, count, cells, ranks, strip);
}

PetscErrorCode MeshCheckAcrossRanks(LacunaMesh mesh, bool allowCracks) {
  int size;
  PetscCallMPI(MPI_Comm_size(mesh->comm, &size));
  if (size == 1) return CheckNeighbours(&(NumberedMesh){.mesh = mesh}, allowCracks);
  SCOPED_BY(MeshRelease) LacunaMesh strip = NULL;
  PetscCall(LacunaMeshCreate(mesh->comm, &strip));
  PetscCall(CopyToStrips(mesh, strip));
  return ErrorAgree(mesh->comm, CheckNeighbours(&(NumberedMesh){.mesh = strip}, allowCracks));
}
