/* The widths of gaps outside a piece, and of the piece itself, measured along normals. */
#include "mesher/cut/predict.h"

/* For each width of a gap, along each of its sides. */
static const double nodesPerGapWidth = 6;
/* Bounds on perimeter^2 / (4 area), which is pi for a circle and about the length over the width for a strip. A convex
 * hole below the first has no narrow gap, and a piece below the second is not measured. A hole below the third can stay
 * whole in a cell. */
static const double stoutHole = 6, stoutPiece = 100, wholeHole = 16;
/* The turn, in radians, by which the rounded numbers of a drawing may keep a hole from being convex. */
static const double roundedTurn = 0.1;
enum { GAP_HALVINGS = 4 };

typedef struct {
  double perimeter, area; /* counter-clockwise positive */
  double inwardTurn, outwardTurn;
} LoopMeasures;

static void AddLoopMeasures(const FlatPiece *piece, FlatLoop loop, LoopMeasures *sums) {
  const Point origin = piece->segments.items[loop.first].ends[0];
  for (const FlatSegment *segment = piece->segments.items + loop.first; segment < piece->segments.items + loop.end;
       segment++) {
    const double length = SegmentLength(segment);
    sums->inwardTurn += fmax(segment->bend, 0) + fmax(PETSC_PI - segment->angle, 0);
    sums->outwardTurn += fmax(-segment->bend, 0) + fmax(segment->angle - PETSC_PI, 0);
    sums->perimeter += length;
    sums->area +=
        Cross(segment->ends[0] - origin, segment->ends[1] - origin) / 2 + length * length * segment->bend / 12;
  }
}

static bool IsConvexAndStout(const LoopMeasures *hole, double mostTurn, double bound) {
  return hole->inwardTurn <= mostTurn && hole->perimeter * hole->perimeter <= 4 * bound * fabs(hole->area);
}

static bool MayHaveGap(const FlatPiece *piece, PetscInt loop) {
  LoopMeasures sums = {0};
  AddLoopMeasures(piece, piece->loops.items[loop], &sums);
  /* To face itself from outside, a loop must turn outwards by more than a right angle. */
  if (loop == 0) return sums.outwardTurn > PETSC_PI / 2;
  return !IsConvexAndStout(&sums, 1e-3, stoutHole);
}

bool HoleIsSmoothAndStout(const FlatPiece *piece, PetscInt loop) {
  LoopMeasures sums = {0};
  double cornerNodes = 0;
  for (PetscInt k = piece->loops.items[loop].first; k < piece->loops.items[loop].end; k++)
    cornerNodes += piece->segments.items[k].cornerNodes;
  AddLoopMeasures(piece, piece->loops.items[loop], &sums);
  return cornerNodes < NODES_PER_CIRCLE && IsConvexAndStout(&sums, roundedTurn, wholeHole);
}

/* The distance along the normal, outwards to the same loop or inwards to any, and the place there. */
static double WidthAt(const FlatPiece *piece, PetscInt own, double fraction, bool outwards, double *place) {
  const FlatSegment *segments = piece->segments.items;
  const FlatLoop loop =
      outwards ? piece->loops.items[segments[own].loop] : (FlatLoop){0, (PetscInt)piece->segments.count};
  Point tangent;
  GuideLine ray = {.origin = SegmentPoint(piece, &segments[own], fraction, &tangent)};
  ray.direction = (outwards ? 1 : -1) * PointAt(cimag(tangent), -creal(tangent));
  double width = INFINITY;
  for (PetscInt k = loop.first; k < loop.end; k++) {
    if (k == own || SegmentAvoids(&segments[k], &ray, 0)) continue;
    const SegmentCrossings crossings = SegmentCross(piece, &segments[k], &ray);
    for (int j = 0; j < crossings.count; j++) {
      if (crossings.enters[j] != outwards) continue;
      const double distance = DistanceAlong(&ray, SegmentPoint(piece, &segments[k], crossings.fractions[j], &tangent));
      if (distance <= 0 || distance >= width) continue;
      width = distance;
      *place = (double)k + fmin(crossings.fractions[j], 1 - 1e-6);
    }
  }
  return width;
}

/* The integral of ds / width by the midpoint rule, on intervals that are halved where they are longer than the gap is
 * wide. */
static PetscErrorCode IntegrateGap(FlatPiece *piece, PetscInt index, double from, double to, int depth) {
  FlatSegment *segment = &piece->segments.items[index];
  const double middle = (from + to) / 2;
  FacingPlaces facing = {.places = {(double)index + middle}};
  const double widths = (to - from) * SegmentLength(segment) / WidthAt(piece, index, middle, true, &facing.places[1]);
  if (depth < GAP_HALVINGS && (widths > 2 || (depth == 0 && segment->bulge == 0))) {
    const PetscErrorCode code = IntegrateGap(piece, index, from, middle, depth + 1);
    return code ? code : IntegrateGap(piece, index, middle, to, depth + 1);
  }
  if (widths < 0.5) return 0;
  facing.nodes = nodesPerGapWidth * widths;
  segment->nodes += facing.nodes;
  piece->gapNodes += facing.nodes;
  piece->nodes += facing.nodes;
  LIST_APPEND(&piece->facing, facing);
  return 0;
}

PetscErrorCode PredictGapNodes(FlatPiece *piece) {
  for (PetscInt index = 0; index < (PetscInt)piece->loops.count; index++) {
    if (!MayHaveGap(piece, index)) continue;
    const FlatLoop loop = piece->loops.items[index];
    for (PetscInt k = loop.first; k < loop.end; k++) PetscCall(IntegrateGap(piece, k, 0, 1, 0));
  }
  return 0;
}

/* A segment counts only if the piece has about the same width at two of its points, unlike a neck or a wedge. */
double PieceThinness(const FlatPiece *piece) {
  LoopMeasures sums = {0};
  for (size_t k = 0; k < piece->loops.count; k++) AddLoopMeasures(piece, piece->loops.items[k], &sums);
  if (sums.perimeter * sums.perimeter < 4 * stoutPiece * sums.area) return 0;
  double thinness = 0, place;
  for (PetscInt k = 0; k < (PetscInt)piece->segments.count; k++) {
    const double first = WidthAt(piece, k, 0.25, false, &place), second = WidthAt(piece, k, 0.75, false, &place);
    if (fmax(first, second) < 2 * fmin(first, second))
      thinness += SegmentLength(&piece->segments.items[k]) / (first + second);
  }
  return thinness;
}
