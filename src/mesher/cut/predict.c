#include "mesher/cut/predict.h"

#include <float.h>

/* At a re-entrant right angle; for each halving of the length from one segment to the next; and for each width of a
 * gap outside the piece, along each of its sides. */
static const double nodesPerCorner = 130, nodesPerHalving = 5, nodesPerGapWidth = 6;
/* A curve that is held as a series gets about one segment for each of its degrees. */
static const double nodesPerSeriesSegment = 1.5;
/* Segments whose lengths differ by less than this factor need no grading. */
static const double freeLengthRatio = 8;
/* A convex hole with perimeter^2 / (4 area) below this has no narrow gap. A circle has pi, and a square 4. */
static const double stoutHole = 6;
enum { GAP_HALVINGS = 4 };

/* The solution goes like r^(pi / angle). The strength is the exponent's distance from 1, and is 1 at a re-entrant right
 * angle. The energy near the corner goes like its square. */
static void MeasureCorner(FlatSegment *segment, const FlatSegment *previous) {
  segment->angle = PETSC_PI;
  if (!segment->startsAtVertex) return;
  segment->angle = AngleBetween(segment->tangents[0], -previous->tangents[1]);
  const double strength = 3 * fabs(1 - PETSC_PI / segment->angle);
  const double efolds = strength > 1e-3 ? strongEfolds + 1.5 * log(strength) : 0;
  segment->cornerEfolds =
      PetscClipInterval(efolds, weakEfolds, segment->angle > PETSC_PI ? strongEfolds : 2 * weakEfolds);
  if (segment->angle > PETSC_PI) segment->cornerNodes = nodesPerCorner * strength * strength;
}

static double SegmentLength(const FlatSegment *segment) {
  return Length(segment->ends[1] - segment->ends[0]);
}

/* The solution's continuation is singular at the centre of a round hole, and at the focus behind another bend, which is
 * half as deep. */
static PetscErrorCode AddBend(FlatPiece *piece, const FlatSegment *segment, bool round) {
  const Point chord = segment->ends[1] - segment->ends[0];
  const Point inward = PointAt(-cimag(chord), creal(chord)) / (2 * tan(segment->bend / 2));
  const SingularPoint centre = {segment->ends[0] + chord / 2 + (round ? 1 : 0.5) * inward, strongEfolds};
  const size_t count = piece->singular.count;
  if (count && Length(piece->singular.items[count - 1].position - centre.position) < 1e-3 * Length(chord)) return 0;
  LIST_APPEND(&piece->singular, centre);
  return 0;
}

PetscErrorCode PredictNodes(FlatPiece *piece) {
  piece->singular.count = piece->facing.count = 0;
  piece->nodes = piece->gapNodes = 0;
  for (PetscInt k = 0; k < (PetscInt)piece->segments.count; k++) {
    FlatSegment *segment = &piece->segments.items[k];
    const FlatSegment *previous = &piece->segments.items[PreviousSegment(piece, k)];
    const bool series = RefinementCurve(piece->refinement, piece->stretches.items[segment->stretch].base)->series;
    MeasureCorner(segment, previous);
    segment->nodes = NODES_PER_CIRCLE * fabs(segment->bend) / (2 * PETSC_PI) + (series ? nodesPerSeriesSegment : 0);
    if (segment->startsAtVertex) {
      const double ratio = SegmentLength(segment) / SegmentLength(previous),
                   excess = fmax(ratio, 1 / ratio) / freeLengthRatio;
      if (excess > 1) segment->cornerNodes += nodesPerHalving * log2(fmin(excess, 1 / DBL_EPSILON));
      segment->nodes += NODES_PER_SIDE;
      LIST_APPEND(&piece->singular, (SingularPoint){segment->ends[0], segment->cornerEfolds});
    }
    if (segment->bend < -1e-3) PetscCall(AddBend(piece, segment, !series));
    piece->nodes += segment->cornerNodes + segment->nodes;
  }
  return 0;
}

static bool MayHaveGap(const FlatPiece *piece, PetscInt index) {
  const FlatLoop loop = piece->loops.items[index];
  const Point origin = piece->segments.items[loop.first].ends[0];
  double inward = 0, outward = 0, perimeter = 0, area = 0;
  for (const FlatSegment *segment = piece->segments.items + loop.first; segment < piece->segments.items + loop.end;
       segment++) {
    inward += fmax(segment->bend, 0) + fmax(PETSC_PI - segment->angle, 0);
    outward += fmax(-segment->bend, 0) + fmax(segment->angle - PETSC_PI, 0);
    perimeter += SegmentLength(segment);
    area += Cross(segment->ends[1] - origin, segment->ends[0] - origin) / 2;
  }
  /* To face itself from outside, a loop must turn outwards by more than a right angle. */
  if (index == 0) return outward > PETSC_PI / 2;
  return inward > 1e-3 || perimeter * perimeter > 4 * stoutHole * area;
}

/* The distance outwards along the normal to the same loop, and the place there. */
static double GapWidth(const FlatPiece *piece, PetscInt own, double fraction, double *place) {
  const FlatSegment *segments = piece->segments.items;
  const FlatLoop loop = piece->loops.items[segments[own].loop];
  Point tangent;
  GuideLine ray = {.origin = SegmentPoint(piece, &segments[own], fraction, &tangent)};
  ray.direction = PointAt(cimag(tangent), -creal(tangent));
  double width = INFINITY;
  for (PetscInt k = loop.first; k < loop.end; k++) {
    if (k == own || SegmentAvoids(&segments[k], &ray, 0)) continue;
    const SegmentCrossings crossings = SegmentCross(piece, &segments[k], &ray);
    for (int j = 0; j < crossings.count; j++) {
      if (!crossings.enters[j]) continue;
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
  const double widths = (to - from) * SegmentLength(segment) / GapWidth(piece, index, middle, &facing.places[1]);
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
