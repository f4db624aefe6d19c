#include "mesher/cut/predict.h"

#include <float.h>

/* At a re-entrant right angle, and for each halving of the length from one segment to the next. */
static const double nodesPerCorner = 130, nodesPerHalving = 5;
/* A curve that is held as a series gets about one segment for each of its degrees. */
static const double nodesPerSeriesSegment = 1.5;
/* Segments whose lengths differ by less than this factor need no grading. */
static const double freeLengthRatio = 8;
/* A side's own nodes carry the first degree. Above the second, it is divided into graded spans. */
static const double freeDegree = 6, spanDegree = 24;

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

/* The solution's continuation is singular at the centre of a round hole, and at the focus behind another bend, which is
 * half as deep. */
static PetscErrorCode AddBend(FlatPiece *piece, const FlatSegment *segment, bool round) {
  const Point chord = segment->ends[1] - segment->ends[0];
  const Point inward = PointAt(-cimag(chord), creal(chord)) / (2 * tan(segment->bend / 2));
  const SingularPoint centre = {segment->ends[0] + chord / 2 + (round ? 1 : 0.5) * inward, strongEfolds, round};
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
    const bool series = segment->curve >= 0;
    MeasureCorner(segment, previous);
    segment->nodes = NODES_PER_CIRCLE * fabs(segment->bend) / (2 * PETSC_PI) + (series ? nodesPerSeriesSegment : 0);
    if (segment->startsAtVertex) {
      const double ratio = SegmentLength(segment) / SegmentLength(previous),
                   excess = fmax(ratio, 1 / ratio) / freeLengthRatio;
      if (excess > 1) segment->cornerNodes += nodesPerHalving * log2(fmin(excess, 1 / DBL_EPSILON));
      segment->nodes += NODES_PER_SIDE;
      LIST_APPEND(&piece->singular, (SingularPoint){segment->ends[0], segment->cornerEfolds, false});
    }
    if (segment->bend < -1e-3) PetscCall(AddBend(piece, segment, !series));
    piece->nodes += segment->cornerNodes + segment->nodes;
  }
  return 0;
}

double GradedDegree(double degree) {
  return degree > spanDegree ? spanDegree * (1 + log(degree / spanDegree)) : degree;
}

void PredictDegreeNodes(FlatPiece *piece) {
  for (FlatSegment *segment = piece->segments.items; segment < piece->segments.items + piece->segments.count;
       segment++) {
    const double length = SegmentLength(segment);
    /* A closed curve has a Fourier series, which its own foci do not slow. */
    if (segment->curve >= 0 && !piece->segments.items[piece->loops.items[segment->loop].first].startsAtVertex) continue;
    double degree = freeDegree;
    for (const SingularPoint *point = piece->singular.items; point < piece->singular.items + piece->singular.count;
         point++) {
      if (point->efolds <= 2 * weakEfolds || point->position == segment->ends[0] || point->position == segment->ends[1])
        continue;
      const double excess =
          (Length(point->position - segment->ends[0]) + Length(point->position - segment->ends[1])) / length - 1;
      degree = fmax(degree, point->efolds / sqrt(2 * fmax(excess, DBL_EPSILON)));
    }
    const double nodes = nodesPerDegree * (GradedDegree(degree) - freeDegree);
    segment->nodes += nodes;
    piece->nodes += nodes;
  }
}
