#include "result/outline.h"

enum { DEEPEST_BISECTION = 12 };

static double Turn(Point from, Point to) {
  return fabs(atan2(Cross(from, to), Dot(from, to)));
}

static Point Direction(const Curve *curve, double t) {
  return curve->closed || (t > 0 && t < 1) ? CurveTangent(curve, t) : CurveEndDirection(curve, t == 1);
}

/* Appends the parameters after `start` up to `end`. */
static PetscErrorCode Bisect(const Curve *curve, double start, double end, Fineness fineness, int depth,
                             RealList *parameters) {
  const double middle = (start + end) / 2;
  const Point tangent = CurveTangent(curve, middle);
  const double turn = Turn(Direction(curve, start), tangent) + Turn(tangent, Direction(curve, end));
  if (depth == DEEPEST_BISECTION || (turn <= fineness.turn && Length(tangent) * (end - start) <= fineness.spacing)) {
    LIST_APPEND(parameters, end);
    return 0;
  }
  PetscCall(Bisect(curve, start, middle, fineness, depth + 1, parameters));
  return Bisect(curve, middle, end, fineness, depth + 1, parameters);
}

/* Lines, arcs and circles are divided evenly. Other curves start from enough pieces to show every wiggle. */
PetscErrorCode CurveDivide(const Curve *curve, double spacing, double turn, RealList *parameters) {
  const bool round = curve->type == CURVE_ARC || curve->type == CURVE_CIRCLE, even = round || curve->type == CURVE_LINE;
  const double sweep = !round ? 0 : curve->closed ? 2 * M_PI : fabs(curve->values[0]) * M_PI / 180;
  const double wanted = even ? fmax(CurveLength(curve) / spacing, sweep / turn) : CurveDegree(curve, 1e-3);
  const int least = curve->type == CURVE_LINE ? 1 : curve->closed ? 4 : 2;
  const int pieces = (int)fmin(fmax(ceil(wanted - 1e-6), least), 1e6);
  parameters->count = 0;
  LIST_APPEND(parameters, 0);
  for (int k = 1; k <= pieces; k++) {
    const double start = (k - 1.0) / pieces, end = (double)k / pieces;
    if (even)
      LIST_APPEND(parameters, end);
    else
      PetscCall(Bisect(curve, start, end, (Fineness){spacing, turn}, 0, parameters));
  }
  return 0;
}

PetscErrorCode OutlineTrace(const Shape *shape, const Fineness finenesses[], CellPolygon *outline) {
  SCOPED RealList parameters = {0};
  int loopStart = 0;
  outline->count = 0;
  for (int s = 0; s < shape->sideCount; s++) {
    const Side side = shape->sides[s];
    const Curve *curve = ShapeCurve(shape, s);
    PetscCall(CurveDivide(curve, finenesses[side.edge].spacing, finenesses[side.edge].turn, &parameters));
    for (size_t k = 0; k + 1 < parameters.count; k++) {
      const double t = parameters.items[side.reversed ? parameters.count - 1 - k : k];
      const bool isVertex = !k && !curve->closed;
      const Point point = isVertex ? curve->anchors[side.reversed] : CurvePoint(curve, t);
      LIST_APPEND(outline, (PolygonCorner){point, (int)outline->count + 1, isVertex, {side, t}});
    }
    if (!side.endsLoop || !outline->count) continue;
    outline->items[outline->count - 1].next = loopStart;
    loopStart = (int)outline->count;
  }
  return 0;
}

typedef struct {
  Point left, right;
} Chord;

static int ByLeftEnd(const void *a, const void *b) {
  const double first = creal(((const Chord *)a)->left), second = creal(((const Chord *)b)->left);
  return (first > second) - (first < second);
}

/* Whether the ends of `b` are on opposite sides of the line through `a`, or on it. */
static bool Straddles(Chord a, Chord b) {
  const double left = Cross(a.right - a.left, b.left - a.left), right = Cross(a.right - a.left, b.right - a.left);
  return (left <= 0 && right >= 0) || (left >= 0 && right <= 0);
}

static bool ChordsCross(Chord a, Chord b) {
  const int sharedEnds = (a.left == b.left) + (a.left == b.right) + (a.right == b.left) + (a.right == b.right);
  if (sharedEnds) return sharedEnds > 1;
  if (fmax(cimag(a.left), cimag(a.right)) < fmin(cimag(b.left), cimag(b.right))) return false;
  if (fmax(cimag(b.left), cimag(b.right)) < fmin(cimag(a.left), cimag(a.right))) return false;
  return Straddles(a, b) && Straddles(b, a);
}

/* Whether the loop that starts at `first` lies in the region that the other loops bound. */
static bool IsEnclosed(const CellPolygon *outline, size_t first, size_t end) {
  const PolygonCorner *corners = outline->items;
  const Point point = (corners[first].point + corners[corners[first].next].point) / 2;
  bool inside = false;
  for (size_t k = 0; k < outline->count; k++) {
    const Point a = corners[k].point - point, b = corners[corners[k].next].point - point;
    if ((k >= first && k < end) || (cimag(a) > 0) == (cimag(b) > 0)) continue;
    if ((Cross(a, b) > 0) == (cimag(b) > 0)) inside = !inside;
  }
  return inside;
}

PetscErrorCode OutlineIsTangled(const CellPolygon *outline, bool *tangled) {
  const size_t count = outline->count;
  SCOPED Chord *chords = NULL;
  PetscCall(PetscMalloc1(count, &chords));
  *tangled = false;
  for (size_t k = 0; k < count; k++) {
    const PolygonCorner corner = outline->items[k];
    const Point a = corner.point, b = outline->items[corner.next].point;
    chords[k] = creal(a) < creal(b) ? (Chord){a, b} : (Chord){b, a};
    const bool endsHole = corner.next > 0 && (size_t)corner.next < k;
    if (endsHole && !IsEnclosed(outline, (size_t)corner.next, k + 1)) *tangled = true;
  }
  qsort(chords, count, sizeof *chords, ByLeftEnd);
  for (size_t i = 0; i < count; i++)
    for (size_t j = i + 1; j < count && !*tangled && creal(chords[j].left) <= creal(chords[i].right); j++)
      *tangled = ChordsCross(chords[i], chords[j]);
  return 0;
}
