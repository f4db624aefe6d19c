#include "cell/contour.h"

Point ContourPoint(const Contour *contour, const ContourSide *side, double t, Point *tangent) {
  if (side->curve->type == CURVE_LINE) {
    *tangent = side->anchors[1] - side->anchors[0];
    return side->anchors[0] + t * *tangent;
  }
  Point offset;
  CurveSample(side->curve, 0, 1, &t, &offset, tangent);
  *tangent = FrameVector(&contour->frame, *tangent);
  return side->anchors[0] + FrameVector(&contour->frame, offset);
}

/* The direction in which a side leaves the vertex at one of its ends. */
static Point Departure(const Contour *contour, const ContourSide *side, int end) {
  const Curve *curve = side->curve;
  const Point forward =
      curve->type == CURVE_LINE ? curve->anchors[1] - curve->anchors[0] : CurveEndDirection(curve, end);
  return FrameVector(&contour->frame, end ? -forward : forward);
}

static void JoinSides(Contour *contour, int before, int after) {
  ContourSide *in = &contour->sides[before], *out = &contour->sides[after];
  const int inEnd = !in->reversed, outEnd = out->reversed;
  double angle = PETSC_PI;
  if (!in->curve->closed) {
    const Point back = Departure(contour, in, inEnd), forward = Departure(contour, out, outEnd);
    angle = PETSC_PI + atan2(-Cross(forward, back), -Dot(forward, back));
  }
  in->angles[inEnd] = out->angles[outEnd] = angle;
  in->neighbours[inEnd] = after;
  out->neighbours[outEnd] = before;
}

static double LargestSpeed(const Contour *contour, const ContourSide *side) {
  const CurveType type = side->curve->type;
  const int count = type == CURVE_LINE ? 1 : type == CURVE_CIRCLE ? 3 : 3 + 2 * CurveDegree(side->curve, 1e-2);
  double speed = 0;
  for (int k = 0; k < count; k++) {
    Point tangent;
    (void)ContourPoint(contour, side, (k + 0.5) / count, &tangent);
    speed = PetscMax(speed, Length(tangent));
  }
  return speed;
}

PetscErrorCode ContourCreate(Arena *arena, const Shape *shape, const Frame *frame, Contour *contour) {
  *contour = (Contour){.frame = *frame, .sideCount = shape->sideCount};
  PetscCall(ArenaZeros(arena, shape->sideCount, &contour->sides));
  PetscCall(ArenaTake(arena, shape->sideCount, &contour->holePoints));
  for (int first = 0, loop = 0, end; first < shape->sideCount; first = end, loop++) {
    end = ShapeLoopEnd(shape, first);
    for (int k = first; k < end; k++) {
      ContourSide *side = &contour->sides[k];
      side->curve = ShapeCurve(shape, k);
      side->reversed = shape->sides[k].reversed;
      side->loop = loop;
      for (int e = 0; e < 2; e++) side->anchors[e] = FramePoint(frame, side->curve->anchors[e]);
      side->speed = LargestSpeed(contour, side);
    }
    for (int k = first; k < end; k++) JoinSides(contour, k, k + 1 < end ? k + 1 : first);
    if (!loop) continue;
    Point inside;
    PetscCall(ShapeHolePoint(shape, first, &inside));
    contour->holePoints[contour->holeCount++] = FramePoint(frame, inside);
  }
  double perimeter = 0;
  for (int k = 0; k < shape->sideCount; k++) perimeter += contour->sides[k].speed;
  contour->thickness = 2 * ShapeArea(shape) * FrameDeterminant(frame) / perimeter;
  return 0;
}

PetscErrorCode ContourAddFeature(Arena *arena, ContourSide *side, Feature feature) {
  PetscCall(ArenaGrow(arena, side->featureCount, &side->featureCapacity, &side->features));
  side->features[side->featureCount++] = feature;
  return 0;
}

bool ContourIsRoundHole(const Contour *contour, const ContourSide *side) {
  return side->curve->type == CURVE_CIRCLE && side->loop > 0 && FrameIsConformal(&contour->frame);
}

bool ContourIsConvex(const Contour *contour) {
  const double rounding = 1e-9;
  for (const ContourSide *side = contour->sides; side < contour->sides + contour->sideCount && !side->loop; side++) {
    const CurveType type = side->curve->type;
    const bool bulges = type == CURVE_ARC ? (side->curve->values[0] > 0) != side->reversed
                                          : type == CURVE_LINE || type == CURVE_CIRCLE || type == CURVE_ELLIPSE;
    if (!bulges || side->angles[0] > PETSC_PI + rounding || side->angles[1] > PETSC_PI + rounding) return false;
  }
  return true;
}

bool ContourIsPuncturedPolygon(const Contour *contour) {
  for (const ContourSide *side = contour->sides; side < contour->sides + contour->sideCount; side++)
    if (side->loop ? !ContourIsRoundHole(contour, side) : side->curve->type != CURVE_LINE) return false;
  return ContourIsConvex(contour);
}

int ContourSampleCount(const ContourSide *side) {
  return 8 + 2 * CurveDegree(side->curve, 1e-3);
}

/* The semi-axis of the Bernstein ellipse through t. */
static double EllipseSize(Point t, double start, double end) {
  return (Length(t - start) + Length(t - end)) / (end - start);
}

double BernsteinRate(Point t, double start, double end) {
  const double size = EllipseSize(t, start, end);
  return size > 1 ? log(size + sqrt(size * size - 1)) : 0;
}

/* How far t is from [start, end], by a measure that grows with the rate. On a closed side t moves to its nearest image.
 */
static double Remoteness(const ContourSide *side, Point *t, double start, double end) {
  if (!side->curve->closed) return EllipseSize(*t, start, end);
  *t -= round(creal(*t) - (start + end) / 2);
  return start == 0 && end == 1 ? fabs(cimag(*t)) : EllipseSize(*t, start, end);
}

double SpanRate(const ContourSide *side, Point t, double start, double end) {
  const double remoteness = Remoteness(side, &t, start, end);
  return side->curve->closed && start == 0 && end == 1 ? 2 * PETSC_PI * remoteness : BernsteinRate(t, start, end);
}

double ContourRate(const ContourSide *side, FeatureKind first, FeatureKind last, double start, double end,
                   double *worst) {
  double smallest = INFINITY;
  Point nearest = 0;
  for (int k = 0; k < side->featureCount; k++) {
    if (side->features[k].kind < first || side->features[k].kind > last) continue;
    Point t = side->features[k].t;
    const double remoteness = Remoteness(side, &t, start, end);
    if (remoteness < smallest) smallest = remoteness, nearest = t;
  }
  if (worst) *worst = creal(nearest);
  return isinf(smallest) ? INFINITY : SpanRate(side, nearest, start, end);
}
