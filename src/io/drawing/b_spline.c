#include "io/drawing/b_spline.h"

/* Each sweep at least halves the error of the slopes. */
enum { SLOPE_SWEEPS = 56 };
/* A run of spans becomes one polynomial curve if that stays within `runShare` of the run's length from it. At this
 * degree the control points lose 3 digits, and the curve costs about as much as four cubics. */
enum { RUN_DEGREE = 11, SHORTEST_RUN = 4 };
static const double runShare = 1e-9;

PetscErrorCode BSplineCreate(int degree, int count, BSpline *spline) {
  *spline = (BSpline){.degree = degree, .count = count};
  PetscCall(PetscCalloc1(count, &spline->points));
  PetscCall(PetscCalloc1(count, &spline->weights));
  for (int k = 0; k < count; k++) spline->weights[k] = 1;
  return PetscCalloc1(count + degree + 1, &spline->knots);
}

void BSplineDestroy(BSpline *spline) {
  (void)PetscFree(spline->points);
  (void)PetscFree(spline->weights);
  (void)PetscFree(spline->knots);
}

/* Between chords a and b, the curvature is continuous if
 *   |b| before + 2 (|a| + |b|) slope + |a| after = 3 (|b| a / |a| + |a| b / |b|). */
static Point InnerSlope(Point a, Point b, Point before, Point after) {
  const double first = Length(a), second = Length(b);
  return (second * (3 * a / first - before) + first * (3 * b / second - after)) / (2 * (first + second));
}

static Point EndSlope(Point direction, Point chord, Point neighbour) {
  return direction != 0 ? direction / Length(direction) : (3 * chord / Length(chord) - neighbour) / 2;
}

PetscErrorCode BSplineThrough(int count, const Point points[], const Point directions[2], bool periodic,
                              BSpline *spline) {
  const int n = count - 1;
  const Point first = points[1] - points[0], last = points[n] - points[n - 1];
  SCOPED Point *slopes = NULL;
  PetscCall(PetscCalloc1(count, &slopes));
  for (int sweep = 0; sweep < SLOPE_SWEEPS; sweep++) {
    slopes[0] =
        periodic ? InnerSlope(last, first, slopes[n - 1], slopes[1]) : EndSlope(directions[0], first, slopes[1]);
    for (int k = 1; k < n; k++)
      slopes[k] = InnerSlope(points[k] - points[k - 1], points[k + 1] - points[k], slopes[k - 1], slopes[k + 1]);
    slopes[n] = periodic ? slopes[0] : EndSlope(directions[1], last, slopes[n - 1]);
  }
  PetscCall(BSplineCreate(3, 3 * n + 1, spline));
  spline->points[0] = points[0];
  for (ptrdiff_t k = 0; k < n; k++) {
    const double chord = Length(points[k + 1] - points[k]);
    spline->points[3 * k + 1] = points[k] + chord / 3 * slopes[k];
    spline->points[3 * k + 2] = points[k + 1] - chord / 3 * slopes[k + 1];
    spline->points[3 * k + 3] = points[k + 1];
    for (int repeat = 0; repeat < 4; repeat++) spline->knots[3 * k + 4 + repeat] = spline->knots[3 * k + 3] + chord;
  }
  return 0;
}

/* De Boor's algorithm on the span from knots[span], at `a` but for `late` of its levels, which are at `b`. With the
 * span's ends for these, it gives the Bezier control point number `late`. */
static Point Blossom(const BSpline *spline, int span, double a, double b, int late, double *weight) {
  const int p = spline->degree;
  const double *knots = spline->knots + span - p;
  Point points[PEN_MAX_DEGREE + 1];
  double weights[PEN_MAX_DEGREE + 1];
  memcpy(points, spline->points + span - p, (size_t)(p + 1) * sizeof *points);
  memcpy(weights, spline->weights + span - p, (size_t)(p + 1) * sizeof *weights);
  for (int level = 1; level <= p; level++)
    for (int k = p; k >= level; k--) {
      const double t = ((level <= late ? b : a) - knots[k]) / (knots[k + p + 1 - level] - knots[k]);
      const double blended = (1 - t) * weights[k - 1] + t * weights[k];
      if (t != 1) points[k] = points[k - 1] + (t * weights[k] / blended) * (points[k] - points[k - 1]);
      weights[k] = blended;
    }
  *weight = weights[p];
  return points[p];
}

Point BSplinePoint(const BSpline *spline, double u) {
  const double end = spline->knots[spline->count];
  int low = spline->degree, high = spline->count;
  while (high - low > 1) {
    const int middle = (low + high) / 2;
    *(spline->knots[middle] <= u && spline->knots[middle] < end ? &low : &high) = middle;
  }
  double weight;
  return Blossom(spline, low, u, u, 0, &weight);
}

/* Interpolates at Chebyshev's extreme points: divided differences, then Horner's rule on Bernstein coefficients. */
static void FitRun(const BSpline *spline, double from, double to, BezierSpan *fit) {
  const int n = fit->degree = RUN_DEGREE;
  const Point start = BSplinePoint(spline, from);
  double nodes[RUN_DEGREE + 1];
  Point differences[RUN_DEGREE + 1], *c = fit->points;
  for (int k = 0; k <= n; k++) {
    nodes[k] = (1 - cos(PETSC_PI * k / n)) / 2;
    differences[k] = BSplinePoint(spline, from + nodes[k] * (to - from)) - start;
    fit->weights[k] = 1;
    c[k] = 0;
  }
  for (int level = 1; level <= n; level++)
    for (int k = n; k >= level; k--)
      differences[k] = (differences[k] - differences[k - 1]) / (nodes[k] - nodes[k - level]);
  c[0] = differences[n];
  for (int m = 1; m <= n; m++)
    for (int k = m; k >= 0; k--) {
      const Point raised = k ? k * (1 - nodes[n - m]) * c[k - 1] : 0;
      c[k] = differences[n - m] + (raised - (m - k) * nodes[n - m] * c[k]) / m;
    }
  for (int k = 0; k < n; k++) c[k] += start;
  c[n] = BSplinePoint(spline, to);
}

/* `spans` lists the knots at which the run's spans start. */
static bool FitsRun(const BSpline *spline, int count, const int spans[], BezierSpan *fit) {
  const double *knots = spline->knots, from = knots[spans[0]], to = knots[spans[count - 1] + 1];
  const int samples = 2 * PetscMax(spline->degree, RUN_DEGREE / SHORTEST_RUN + 1);
  double length = 0, weight;
  FitRun(spline, from, to, fit);
  for (int k = 0; k < RUN_DEGREE; k++) length += Length(fit->points[k + 1] - fit->points[k]);
  for (const int *span = spans; span < spans + count; span++)
    for (int k = 0; k < samples; k++) {
      const double u = knots[*span] + (knots[*span + 1] - knots[*span]) * k / samples;
      const Point miss = Blossom(spline, *span, u, u, 0, &weight) - BezierSpanPoint(fit, (u - from) / (to - from));
      if (!(Length(miss) <= runShare * length)) return false;
    }
  return true;
}

/* Gives the curve of as many spans as fit one, by doubling, and returns their number. */
static int TakeRun(const BSpline *spline, int count, const int spans[], BezierSpan *curve) {
  int taken = 1;
  BezierSpan fit;
  for (int run = SHORTEST_RUN; spline->degree > 1 && run <= count && run > taken; run = PetscMin(2 * run, count)) {
    if (!FitsRun(spline, run, spans, &fit)) break;
    *curve = fit;
    taken = run;
  }
  if (taken > 1) return taken;
  curve->degree = spline->degree;
  for (int k = 0; k <= spline->degree; k++)
    curve->points[k] = Blossom(spline, *spans, spline->knots[*spans], spline->knots[*spans + 1], k, &curve->weights[k]);
  return 1;
}

PetscErrorCode PenBSpline(Pen *pen, const BSpline *spline) {
  SCOPED int *spans = NULL;
  int count = 0;
  PetscCall(PetscMalloc1(spline->count, &spans));
  for (int k = spline->degree; k < spline->count; k++)
    if (spline->knots[k + 1] > spline->knots[k]) spans[count++] = k;
  for (int done = 0; done < count;) {
    BezierSpan curve;
    /* A knot that is repeated beyond the degree breaks the curve. */
    const bool starts = !done || spans[done] - spans[done - 1] > spline->degree;
    done += TakeRun(spline, count - done, spans + done, &curve);
    if (starts) PetscCall(PenMove(pen, curve.points[0]));
    PetscCall(PenBezier(pen, &curve));
  }
  return 0;
}
