/* Splines, by control points or by fit points. */
#include "io/drawing/b_spline.h"
#include "io/dxf/entities.h"

enum { CLOSED_OR_PERIODIC = 1 | 2 };
/* In sizes of the spline: more than rounding leaves between the ends of a closed one. */
static const double widestSeam = 1e-4;
/* In lengths of the whole range. Knots that are closer are one, written with rounding. */
static const double knotTolerance = 1e-12;

static void ReadPoints(DxfCanvas *canvas, DxfGroups groups, int code, Point points[]) {
  for (DxfGroups part; DxfNextPart(&groups, code, &part);) *points++ = DxfProject(canvas, DxfVectorAt(part, code));
}

static void ReadNumbers(DxfGroups groups, int code, double numbers[]) {
  for (const DxfGroup *group = groups.begin; group != groups.end; group++)
    if (group->code == code) *numbers++ = group->number;
}

static PetscErrorCode DrawThroughFitPoints(DxfCanvas *canvas, DxfGroups groups, bool closed) {
  const int given = DxfCount(groups, 11);
  SCOPED Point *points = NULL;
  SCOPED_BY(BSplineDestroy) BSpline spline = {0};
  PetscCall(PetscCalloc1(given + 1, &points));
  /* The curve is fitted in its block, where the chords' lengths may have other ratios. */
  int count = 0;
  for (DxfGroups rest = groups, part; DxfNextPart(&rest, 11, &part);) {
    const DxfVector point = DxfVectorAt(part, 11);
    if (!count)
      canvas->pen.map =
          (Affine){DxfPlacePoint(&canvas->axes, (DxfVector){0, point.z}).xy, canvas->axes.x.xy, canvas->axes.y.xy};
    DxfProject(canvas, point);
    if (!count || Length(point.xy - points[count - 1]) > 0) points[count++] = point.xy;
  }
  if (closed && count > 1 && Length(points[count - 1] - points[0]) > 0) points[count++] = points[0];
  if (count < 2) {
    canvas->pen.drawing->omitted[OMITTED_ZERO_LENGTH]++;
    return 0;
  }
  const Point directions[2] = {DxfVectorAt(groups, 12).xy, DxfVectorAt(groups, 13).xy};
  PetscCall(BSplineThrough(count, points, directions, closed && directions[0] == 0 && directions[1] == 0, &spline));
  PetscCall(PenBSpline(&canvas->pen, &spline));
  canvas->pen.map = AffineShift(0);
  return 0;
}

/* Repeats the first control points at the end. The knots of one period, from knots[degree] on, go on both ways. */
static void MakePeriodic(BSpline *spline) {
  const int p = spline->degree, n = spline->count;
  double *knots = spline->knots;
  const double period = knots[n + p] - knots[p];
  for (int k = 0; k < p; k++) {
    spline->points[n + k] = spline->points[k];
    spline->weights[n + k] = spline->weights[k];
    knots[n + p + 1 + k] = knots[p + 1 + k] + period;
    knots[p - 1 - k] = knots[n + p - 1 - k] - period;
  }
  spline->count += p;
}

static void SetEvenKnots(BSpline *spline, bool periodic) {
  const int p = spline->degree, n = spline->count;
  for (int k = 0; k <= n + p; k++) spline->knots[k] = periodic ? k : PetscMax(p, PetscMin(k, n));
  if (periodic) MakePeriodic(spline);
}

static PetscErrorCode ReadKnots(DxfGroups groups, bool closed, BSpline *spline) {
  const int p = spline->degree, n = spline->count, given = DxfCount(groups, 40);
  double *knots = spline->knots;
  if (given == n + p + 1) {
    ReadNumbers(groups, 40, knots);
  } else if (closed && given == n + 1) {
    ReadNumbers(groups, 40, knots + p);
    MakePeriodic(spline);
  } else if (given == n + p - 1) { /* without the first and the last, which have no effect */
    ReadNumbers(groups, 40, knots + 1);
    knots[0] = knots[1];
    knots[n + p] = knots[n + p - 1];
  } else {
    REQUIRE(!given, "a spline of degree %d with %d control points needs %d knots, but has %d", p, n, n + p + 1, given);
    SetEvenKnots(spline, closed);
  }
  const double range = knots[spline->count] - knots[p];
  REQUIRE(range > 0 && isfinite(knots[spline->count + p] - knots[0]), "the knots of the spline must ascend");
  for (int k = 1; k <= spline->count + p; k++) {
    if (fabs(knots[k] - knots[k - 1]) <= knotTolerance * range) knots[k] = knots[k - 1];
    REQUIRE(knots[k] >= knots[k - 1], "the knots of the spline must ascend, but %g follows %g", knots[k], knots[k - 1]);
  }
  return 0;
}

/* LibreCAD writes a periodic spline with the flag for closed, but with the even knots of an open one. */
static bool IsPeriodicInDisguise(const BSpline *spline) {
  const int p = spline->degree, n = spline->count;
  const double *knots = spline->knots, step = (knots[n] - knots[p]) / (n - p);
  double size = 0;
  for (int k = 0; k <= n + p; k++)
    if (fabs(knots[k] - knots[p] - step * (PetscMax(p, PetscMin(k, n)) - p)) > widestSeam * step) return false;
  for (int k = 0; k < n; k++) size = fmax(size, Length(spline->points[k] - spline->points[0]));
  return Length(spline->points[n - 1] - spline->points[0]) > widestSeam * size;
}

PetscErrorCode DxfDrawSplineData(DxfCanvas *canvas, DxfGroups groups, int degree, int weightCode, bool closed) {
  const int count = DxfCount(groups, 10), weightCount = DxfCount(groups, weightCode);
  if (!count) return DrawThroughFitPoints(canvas, groups, closed);
  REQUIRE(degree >= 1 && degree <= PEN_MAX_DEGREE, "expected a spline of degree 1 to %d, but found %d", PEN_MAX_DEGREE,
          degree);
  REQUIRE(count > degree - closed, "a spline of degree %d needs more than %d control points", degree, count);
  REQUIRE(!weightCount || weightCount == count, "the spline has %d control points, but %d weights", count, weightCount);
  SCOPED_BY(BSplineDestroy) BSpline spline = {0};
  PetscCall(BSplineCreate(degree, count + degree, &spline));
  spline.count = count;
  ReadPoints(canvas, groups, 10, spline.points);
  ReadNumbers(groups, weightCode, spline.weights);
  for (int k = 0; k < count; k++)
    REQUIRE(spline.weights[k] > 0, "the weights of a spline must be positive, not %g", spline.weights[k]);
  PetscCall(ReadKnots(groups, closed, &spline));
  if (closed && spline.count == count && IsPeriodicInDisguise(&spline)) {
    SetEvenKnots(&spline, true);
    canvas->splinesClosed++;
  }
  return PenBSpline(&canvas->pen, &spline);
}

PetscErrorCode DxfDrawSpline(DxfCanvas *canvas, DxfGroups entity) {
  DxfUseBlockAxes(canvas);
  return DxfDrawSplineData(canvas, entity, DxfFind(entity, 71) ? DxfInteger(entity, 71) : 3, 41,
                           DxfInteger(entity, 70) & CLOSED_OR_PERIODIC);
}
