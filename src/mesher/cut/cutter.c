/* A cell is tiled if it has many holes, and halved again and again by the best path of chords. */
#include "mesher/cut/cutter.h"

#include "base/interrupt.h"
#include "mesh/box_tree.h"
#include "mesher/cut/predict.h"
#include "mesher/cut/tiling.h"

/* A piece with more nodes is cut if that saves work, and one with more for its gaps is cut in any case. */
static const double mostNodes = 260, mostGapNodes = 200;
/* A strip that is longer than this many widths loses too much to rounding. Beyond the second, it has too many pieces.
 */
static const double mostThinness = 3000, hopelessThinness = 1e8;
/* A convex polygon round one disc takes few nodes on each side, and condenses the disc's functions. */
enum { MOST_SIDES_ROUND_DISC = 40 };
/* Larger pieces are halved before their gaps are sought. */
static const double mostNodesToSeekGaps = 1500;
/* A branch of cuts ends after so many that did not help. */
enum { MOST_FUTILE_CUTS = 4 };
/* A request's width is met to within this factor, since halves are never quite equal. */
static const double widthSlack = 1.25;

void CutterStart(LacunaMesh mesh, const CutOptions *options, Cutter *cutter) {
  *cutter = (Cutter){.refinement = {.mesh = mesh}, .options = options};
  cutter->piece.refinement = &cutter->refinement;
  cutter->piece.parts = &cutter->parts;
}

void CutterDestroy(Cutter *cutter) {
  RefinementDestroy(&cutter->refinement);
  FlatPieceDestroy(&cutter->piece);
  LocalCurvesDestroy(&cutter->parts);
  PathSearchDestroy(&cutter->search);
}

static IsotropicMap CellMap(LacunaMesh mesh, const CutOptions *options, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  IsotropicMap map = {.origin = ShapeCurve(&shape, 0)->anchors[0], .stretch = 1};
  if (!options->diffusions) return map;
  const double *tensor = options->diffusions[mesh->cells[cell].region];
  map.shear = tensor[1] / tensor[0];
  map.stretch = sqrt(tensor[2] / tensor[0] - map.shear * map.shear);
  return map;
}

static CutRequest RequestFor(const CutOptions *options, PetscInt cell) {
  return options->requests ? options->requests[cell] : (CutRequest){0};
}

/* A quick test for the cells of which large meshes are made: discs, and convex polygons round at most one disc. */
static bool IsPlainCell(LacunaMesh mesh, const CutOptions *options, PetscInt cell) {
  const Shape shape = MeshShape(mesh, cell);
  if (shape.sideCount == 1) return ShapeCurve(&shape, 0)->type == CURVE_CIRCLE;
  const int outer = ShapeLoopEnd(&shape, 0);
  const IsotropicMap map = CellMap(mesh, options, cell);
  if (outer == shape.sideCount) {
    if (outer * NODES_PER_SIDE > mostNodes) return false;
  } else {
    const bool round = ShapeCurve(&shape, outer)->type == CURVE_CIRCLE && map.shear == 0 && map.stretch == 1;
    if (!round || outer + 1 < shape.sideCount || outer > MOST_SIDES_ROUND_DISC) return false;
  }
  const Point origin = ShapeCurve(&shape, 0)->anchors[0];
  Point previous = 0;
  double perimeter = 0, area = 0;
  for (int k = 0; k <= outer; k++) {
    const Curve *curve = ShapeCurve(&shape, k % outer);
    const Point along = (shape.sides[k % outer].reversed ? -1 : 1) * (curve->anchors[1] - curve->anchors[0]);
    if (curve->type != CURVE_LINE || Cross(previous, along) < -1e-6 * fabs(Dot(previous, along))) return false;
    previous = along;
    perimeter += Length(MapVector(&map, along));
    area += Cross(curve->anchors[0] - origin, along) / 2;
  }
  return perimeter * perimeter < 4 * mostThinness * area * map.stretch;
}

static PetscErrorCode Measure(FlatPiece *piece) {
  PetscCall(FlatPieceDivide(piece));
  PetscCall(PredictNodes(piece));
  piece->thinness = 0;
  if (piece->nodes > mostNodesToSeekGaps) return 0;
  piece->thinness = PieceThinness(piece);
  if (piece->thinness > hopelessThinness) piece->thinness = 0;
  PredictDegreeNodes(piece);
  return PredictGapNodes(piece);
}

static bool IsDear(const FlatPiece *piece) {
  return piece->nodes > mostNodes || piece->gapNodes > mostGapNodes || piece->thinness > mostThinness;
}

/* The greatest extent in four directions, in the mesh's own coordinates. */
static double PieceWidth(const FlatPiece *piece) {
  Box square = BoxEmpty(), diamond = BoxEmpty();
  for (PetscInt k = 0; k < piece->loops.items[0].end; k++) {
    const Point point = UnmapPoint(&piece->map, piece->segments.items[k].ends[0]) - piece->map.origin;
    square = BoxWith(square, point);
    diamond = BoxWith(diamond, point * PointAt(sqrt(0.5), sqrt(0.5)));
  }
  const Point a = square.high - square.low, b = diamond.high - diamond.low;
  return fmax(fmax(creal(a), cimag(a)), fmax(creal(b), cimag(b)));
}

static bool IsNearRequest(const FlatPiece *piece, const CutRequest *request) {
  bool inside = false;
  for (PetscInt k = 0; k < piece->loops.items[0].end; k++) {
    const FlatSegment *segment = &piece->segments.items[k];
    const Point ends[2] = {UnmapPoint(&piece->map, segment->ends[0]) - request->point,
                           UnmapPoint(&piece->map, segment->ends[1]) - request->point};
    const double bulge = segment->bulge * Length(ends[1] - ends[0]) / Length(segment->ends[1] - segment->ends[0]);
    if (Length(ends[0] + NearestFraction(ends, 0) * (ends[1] - ends[0])) <= request->radius + bulge) return true;
    inside ^= (cimag(ends[0]) < 0) != (cimag(ends[1]) < 0) && (Cross(ends[0], ends[1]) > 0) == (cimag(ends[0]) < 0);
  }
  return inside;
}

/* What a piece takes from the one that it was cut from. */
typedef struct {
  CutRequest request;
  double width; /* that the request asks for; 0 in the whole cell */
  double parentNodes, parentWidth, parentThinness;
  int futileCuts;
  bool tiled;
} CutBranch;

/* Leaves the path in cutter->search.best, which is empty if the piece stays whole. */
static PetscErrorCode ChoosePath(Cutter *cutter, CutBranch *branch) {
  FlatPiece *piece = &cutter->piece;
  const CutRequest *request = &branch->request;
  const bool first = request->shrink > 0 && branch->width == 0;
  const double width = request->shrink > 0 ? PieceWidth(piece) : 0;
  if (first) branch->width = widthSlack * request->shrink * width;
  const bool tooWide = width > branch->width && IsNearRequest(piece, request);
  const bool helped = piece->nodes < branch->parentNodes || width < 0.99 * branch->parentWidth ||
                      piece->thinness < 0.8 * branch->parentThinness;
  branch->futileCuts += !helped;
  branch->parentNodes = piece->nodes;
  branch->parentWidth = tooWide ? width : 0;
  branch->parentThinness = piece->thinness;
  cutter->search.best.count = 0;
  if (branch->futileCuts > MOST_FUTILE_CUTS) return 0;
  const unsigned variant = cutter->options->variant;
  if (IsDear(piece) && !branch->tiled)
    PetscCall(FindTiling(piece, variant, &cutter->search.tracer, &cutter->search.best));
  branch->tiled |= cutter->search.best.count > 0;
  if (cutter->search.best.count) return 0;
  if (piece->gapNodes > mostGapNodes) return FindBestPath(piece, GOAL_PART_GAPS, variant, &cutter->search);
  if (piece->thinness > mostThinness) return FindBestPath(piece, GOAL_HALVE_SIZE, variant, &cutter->search);
  if (IsDear(piece)) PetscCall(FindBestPath(piece, GOAL_SAVE_WORK, variant, &cutter->search));
  if (cutter->search.best.count || !(first || tooWide)) return 0;
  return FindBestPath(piece, tooWide ? GOAL_HALVE_SIZE : GOAL_HALVE_NODES, variant, &cutter->search);
}

static PetscErrorCode CopyInSweepOrder(const FlatPiece *piece, Stretches *copy) {
  const FlatSegment *segments = piece->segments.items, *last = &segments[piece->loops.items[0].end - 1],
                    *first = segments;
  for (const FlatSegment *segment = segments; segment <= last; segment++)
    if (segment->startsAtVertex && SweepOrder(segment->ends[0] - first->ends[0]) < 0) first = segment;
  for (PetscInt k = 0, outer = last->stretch + 1; k < piece->stretches.count; k++) {
    Stretch stretch = piece->stretches.items[k < outer ? (first->stretch + k) % outer : k];
    if (k < outer) stretch.endsLoop = k == outer - 1;
    PetscCall(StretchesAdd(copy, stretch));
  }
  return 0;
}

/* Cuts the piece whose stretches are in cutter->piece, and appends the outcome to `done`. */
static PetscErrorCode CutPiece(Cutter *cutter, PetscInt cell, CutBranch branch, CellPieces *done) {
  SCOPED_BY(CellPiecesDestroy) CellPieces parts = {0};
  FlatPiece *piece = &cutter->piece;
  const CutChords *best = &cutter->search.best;
  PetscCall(InterruptCheck());
  PetscCall(Measure(piece));
  PetscCall(ChoosePath(cutter, &branch));
  if (!best->count) {
    SCOPED_BY(StretchesDestroy) Stretches whole = {0};
    PetscCall(CopyInSweepOrder(piece, &whole));
    return CellPiecesAdd(done, &whole);
  }
  PetscCall(PathSplitPiece(&cutter->refinement, cell, piece, (ChordPath){best->count, best->items}, &parts));
  for (PetscInt k = 0; k < parts.count; k++) {
    PetscCall(RefinementDividePiece(&cutter->refinement, &parts.items[k], &piece->stretches));
    StretchesDestroy(&parts.items[k]);
    PetscCall(CutPiece(cutter, cell, branch, done));
  }
  return 0;
}

/* Parts of curves are not kept, lest the rounding depend on which cells share a rank. */
static void TurnToCell(Cutter *cutter, PetscInt cell) {
  LocalCurvesDestroy(&cutter->parts);
  cutter->piece.map = CellMap(cutter->refinement.mesh, cutter->options, cell);
}

PetscErrorCode CutterVisitCell(Cutter *cutter, PetscInt cell, bool firstVisit) {
  SCOPED_BY(CellPiecesDestroy) CellPieces done = {0};
  Refinement *refinement = &cutter->refinement;
  CellPieces *pieces = &refinement->pieces[cell];
  CutBranch branch = {.parentNodes = INFINITY};
  if (firstVisit) branch.request = RequestFor(cutter->options, cell);
  TurnToCell(cutter, cell);
  if (!pieces->count) {
    PetscCall(RefinementDivideCell(refinement, cell, &cutter->piece.stretches));
    PetscCall(CutPiece(cutter, cell, branch, &done));
  }
  for (Stretches *old = pieces->items; pieces->count && old < pieces->items + pieces->count; old++) {
    PetscCall(RefinementDividePiece(refinement, old, &cutter->piece.stretches));
    PetscCall(cutter->piece.stretches.count == old->count ? CellPiecesAdd(&done, old)
                                                          : CutPiece(cutter, cell, branch, &done));
  }
  if (done.count == 1) return 0;
  CellPiecesDestroy(pieces);
  *pieces = done;
  done = (CellPieces){0};
  return 0;
}

PetscErrorCode CutterWantsCell(Cutter *cutter, PetscInt cell, bool *wanted) {
  LacunaMesh mesh = cutter->refinement.mesh;
  *wanted = RequestFor(cutter->options, cell).shrink > 0;
  if (*wanted || IsPlainCell(mesh, cutter->options, cell)) return 0;
  PetscCall(RefinementDivideCell(&cutter->refinement, cell, &cutter->piece.stretches));
  TurnToCell(cutter, cell);
  PetscCall(Measure(&cutter->piece));
  *wanted = IsDear(&cutter->piece);
  return 0;
}
