/* What makes one cell valid: simple loops, apart from each other, with the holes inside the outer one. */
#include "mesh/pieces.h"
#include "mesh/validate.h"

/* As a fraction of the cell's size. */
static const double shortestEdge = 1e-12;

double CornerAngle(const Curve curves[], Side side, Side next) {
  const Point back = CurveEndDirection(&curves[side.edge], !side.reversed) * (side.reversed ? 1 : -1);
  const Point onward = CurveEndDirection(&curves[next.edge], next.reversed) * (next.reversed ? -1 : 1);
  const double angle = atan2(Cross(onward, back), Dot(onward, back));
  return angle < 0 ? angle + 2 * PETSC_PI : angle;
}

/* Tangents of curves come from rounded data, so they must part by more than straight edges do. */
static PetscErrorCode CheckCorner(const NumberedMesh *numbered, PetscInt cell, Side side, Side next) {
  LacunaMesh mesh = numbered->mesh;
  const bool straight = mesh->curves[side.edge].type == CURVE_LINE && mesh->curves[next.edge].type == CURVE_LINE;
  const double angle = CornerAngle(mesh->curves, side, next);
  REQUIRE(
      angle > (straight ? 1e-9 : 1e-5) && 2 * PETSC_PI - angle > (straight ? 1e-6 : 1e-3),
      "%s has a cusp or a slit at %s, where %s and %s leave in the same direction; open the angle or divide the cell",
      SayCell(numbered, cell).text, SayVertex(numbered, MeshSideVertex(mesh, side, 1)).text,
      SayEdge(numbered, side.edge).text, SayEdge(numbered, next.edge).text);
  return 0;
}

static PetscErrorCode CheckSides(const NumberedMesh *numbered, PetscInt cell, double size) {
  const Shape shape = MeshShape(numbered->mesh, cell);
  REQUIRE(size > 1e-100 && size < 1e101, "%s, at %s, has a size of %g; choose units that keep it from 1e-100 to 1e100",
          SayCell(numbered, cell).text, SayPoint(ShapeCurve(&shape, 0)->anchors[0]).text, size);
  for (int k = 0; k < shape.sideCount; k++) {
    const Curve *curve = ShapeCurve(&shape, k);
    const double least = shortestEdge * size + 4 * RoundingAt(curve->anchors[0]);
    REQUIRE(Length(curve->anchors[1] - curve->anchors[0]) > least || CurveLength(curve) > least,
            "%s of %s, at %s, has zero length to within rounding; merge its ends",
            SayEdge(numbered, shape.sides[k].edge).text, SayCell(numbered, cell).text,
            SayPoint(curve->anchors[0]).text);
  }
  for (int k = 0, first = 0; k < shape.sideCount; k++) {
    const Side side = shape.sides[k];
    if (!ShapeCurve(&shape, k)->closed)
      PetscCall(CheckCorner(numbered, cell, side, shape.sides[side.endsLoop ? first : k + 1]));
    if (side.endsLoop) first = k + 1;
  }
  return 0;
}

static PetscErrorCode RefuseContact(const NumberedMesh *numbered, PetscInt cell, const PieceContact *contact) {
  const Shape shape = MeshShape(numbered->mesh, cell);
  const int first = (int)contact->owners[0], second = (int)contact->owners[1];
  const char *fault = "crosses itself or is folded";
  if (ShapeLoopEnd(&shape, first) != ShapeLoopEnd(&shape, second))
    fault = first < ShapeLoopEnd(&shape, 0) ? "has a hole that crosses or touches its outer boundary"
                                            : "has a hole that crosses or touches another";
  REFUSE("%s %s: %s meets %s at %s", SayCell(numbered, cell).text, fault,
         SayEdge(numbered, shape.sides[first].edge).text,
         first == second ? "itself" : SayEdge(numbered, shape.sides[second].edge).text, SayPoint(contact->where).text);
}

static Shape LoopAt(const Shape *shape, int first) {
  return (Shape){ShapeLoopEnd(shape, first) - first, shape->sides + first, shape->curves};
}

static Point PointOfLoop(const Shape *shape, int first) {
  return CurvePoint(ShapeCurve(shape, first), 0.5);
}

/* Loops do not meet, so one point of a hole tells where all of it is: inside the outer loop and in no other hole. */
static PetscErrorCode CheckHolesAgainst(const NumberedMesh *numbered, PetscInt cell, int first, BoxTree *holes) {
  const Shape shape = MeshShape(numbered->mesh, cell), loop = LoopAt(&shape, first);
  SCOPED Point *points = NULL;
  SCOPED bool *holds = NULL;
  int count = 0;
  BoxTreeSearch(holes, first ? ShapeBounds(&loop) : BoxAround(0, 0, INFINITY));
  for (PetscInt j = 0; j < holes->foundCount; j++)
    if (holes->found[j] != first) holes->found[count++] = holes->found[j];
  if (!count) return 0;
  PetscCall(PetscMalloc1(count, &points));
  PetscCall(PetscCalloc1(count, &holds));
  for (int j = 0; j < count; j++) points[j] = PointOfLoop(&shape, (int)holes->found[j]);
  PetscCall(ShapeHoldsPoints(&loop, first > 0, count, points, holds));
  for (int j = 0; j < count; j++)
    REQUIRE(holds[j] == (first == 0), "%s has a hole %s: the loop of %s, through %s, against that of %s",
            SayCell(numbered, cell).text, first ? "inside another hole" : "outside its outer boundary",
            SayEdge(numbered, shape.sides[holes->found[j]].edge).text, SayPoint(points[j]).text,
            SayEdge(numbered, loop.sides[0].edge).text);
  return 0;
}

static PetscErrorCode CheckHoles(const NumberedMesh *numbered, PetscInt cell, BoxTree *holes) {
  const Shape shape = MeshShape(numbered->mesh, cell);
  BoxTreeClear(holes);
  for (int k = ShapeLoopEnd(&shape, 0); k < shape.sideCount; k = ShapeLoopEnd(&shape, k)) {
    const Point point = PointOfLoop(&shape, k);
    PetscCall(BoxTreeAdd(holes, (Box){point, point}, k));
  }
  if (!holes->count) return 0;
  PetscCall(BoxTreeBuild(holes));
  for (int k = 0; k < shape.sideCount; k = ShapeLoopEnd(&shape, k))
    PetscCall(CheckHolesAgainst(numbered, cell, k, holes));
  return 0;
}

static Point ShapeSideChord(const Shape *shape, int side) {
  const Point *ends = ShapeCurve(shape, side)->anchors;
  return shape->sides[side].reversed ? ends[0] - ends[1] : ends[1] - ends[0];
}

/* Whether the first loop is a convex polygon, each of whose corners stands out from the line of either neighbouring
 * side by more than *margin. That is far more than rounding, and than any check of sides and corners asks. */
static bool IsClearlyConvex(const Shape *shape, int count, double *margin) {
  const double leastHeight = 1e-5; /* over the cell's size */
  Box box = BoxEmpty();
  double leastCross = INFINITY;
  int reversals = 0;
  for (int k = 0; k < count; k++) {
    if (ShapeCurve(shape, k)->type != CURVE_LINE) return false;
    const Point before = ShapeSideChord(shape, k ? k - 1 : count - 1), after = ShapeSideChord(shape, k);
    box = BoxWith(box, ShapeCurve(shape, k)->anchors[shape->sides[k].reversed]);
    leastCross = PetscMin(leastCross, Cross(before, after));
    reversals += (cimag(before) > 0) != (cimag(after) > 0);
  }
  const double size = Length(box.high - box.low);
  *margin = leastHeight * size + 1e4 * (RoundingAt(box.low) + RoundingAt(box.high));
  /* A star turns left at every corner too, but goes up and down more than once. */
  return size > 1e-50 && size < 1e50 && leastCross > *margin * size && reversals == 2;
}

/* A short test that most cells pass, and no cell that the full checks would refuse: a convex polygon, perhaps with one
 * round hole well inside. */
static bool IsClearlyValid(const Shape *shape) {
  const int count = ShapeLoopEnd(shape, 0);
  double margin;
  if (shape->sideCount > count + 1 || !IsClearlyConvex(shape, count, &margin)) return false;
  if (shape->sideCount == count) return true;
  const Curve *hole = ShapeCurve(shape, count);
  if (hole->type != CURVE_CIRCLE || hole->values[2] < margin) return false;
  for (int k = 0; k < count; k++) {
    const Point chord = ShapeSideChord(shape, k), offset = hole->anchors[0] - ShapeCurve(shape, k)->anchors[0];
    if (!(Cross(chord, offset) > (hole->values[2] + margin) * Length(chord))) return false;
  }
  return true;
}

PetscErrorCode MeshCheckCells(const NumberedMesh *numbered) {
  LacunaMesh mesh = numbered->mesh;
  SCOPED_BY(PiecesDestroy) Pieces pieces = {0};
  for (PetscInt c = 0; c < mesh->cellCount; c++) {
    const Shape shape = MeshShape(mesh, c);
    if (IsClearlyValid(&shape)) continue;
    double size;
    PieceContact contact;
    PiecesClear(&pieces);
    for (int k = 0; k < shape.sideCount; k++) PetscCall(PiecesAddEdge(&pieces, mesh, shape.sides[k].edge, k));
    PetscCall(PiecesIndex(&pieces, &size));
    PetscCall(CheckSides(numbered, c, size));
    if (PiecesFindContact(&pieces, &contact)) return RefuseContact(numbered, c, &contact);
    PetscCall(CheckHoles(numbered, c, &pieces.tree));
  }
  return 0;
}
