/* A spline edge is a polynomial, trigonometric if closed, that passes through the points and stays close to the cubic
 * spline through them. The cubic is well behaved but not analytic, so it only serves as the guide: its expansion is cut
 * at the lowest degree that will do, and the smallest correction puts it back on the points. */
#include "geometry/cubic.h"
#include "geometry/series.h"

#include <float.h>
#include <petscblaslapack.h>

/* The curve may leave the cubic by these shares of the local bulge and of the local chord. */
static const double bulgeShare = 0.1, chordShare = 1e-3;

static PetscErrorCode GatherPoints(const CurveDefinition *definition, Point *origin, Cubic *cubic) {
  const int given = definition->valueCount / 2;
  const double *values = definition->values;
  REQUIRE(definition->valueCount % 2 == 0, "a spline needs x and y for each point");
  REQUIRE(given <= CURVE_MAX_SPLINE_POINTS, "a spline has %d points; the limit is %d, so split it into several edges",
          given, CURVE_MAX_SPLINE_POINTS);
  *origin = definition->closed && given ? PointAt(values[0], values[1]) : definition->ends[0];
  const Point last = definition->closed ? 0 : definition->ends[1] - *origin;
  double size = Length(last);
  for (ptrdiff_t k = 0; k < given; k++) size = fmax(size, Length(PointAt(values[2 * k], values[2 * k + 1]) - *origin));

  /* A point that repeats its neighbour, an end included, counts once. */
  const double same = 1e-9 * size + 4 * DBL_EPSILON * Length(*origin);
  PetscCall(PetscCalloc1(given + 2, &cubic->points));
  int n = 0;
  for (ptrdiff_t k = 0; k < given; k++) {
    const Point point = PointAt(values[2 * k], values[2 * k + 1]) - *origin;
    if (Length(point - cubic->points[n]) > same) cubic->points[++n] = point;
  }
  while (n > 0 && Length(last - cubic->points[n]) <= same) n--;
  cubic->points[++n] = last;
  cubic->count = n;
  cubic->closed = definition->closed;
  REQUIRE(!cubic->closed || n >= 3, "a closed spline needs at least 3 different points");
  REQUIRE(n > 1 || Length(last) > same, "the curve has zero length");
  return 0;
}

/* Extends the expansion of the cubic, which starts out with no terms, to at least `degree`. */
static PetscErrorCode ExpandCubic(const Cubic *cubic, int degree, Expansion *guide) {
  if (!cubic->closed) {
    int samples = 64;
    while (samples < 4 * degree) samples *= 2;
    if (samples <= guide->degree) return 0;
    ExpansionDestroy(guide);
    return ExpansionInterpolate(CubicPoint, cubic, samples, guide);
  }
  if (!guide->terms) {
    PetscCall(ExpansionCreate(true, EXPANSION_MAX_DEGREE, guide));
    guide->terms[0] = CubicMean(cubic);
    guide->degree = 0;
  }
  while (guide->degree < degree) {
    const int k = ++guide->degree;
    const Point forward = CubicFourierCoefficient(cubic, k), backward = CubicFourierCoefficient(cubic, -k);
    guide->terms[2 * k - 1] = forward + backward;
    guide->terms[2 * (size_t)k] = PointAt(0, 1) * (forward - backward);
  }
  return 0;
}

static void BasisValues(const Expansion *expansion, double t, double values[]) {
  const double angle = expansion->periodic ? 2 * PETSC_PI * t : acos(2 * t - 1);
  const Point step = PointAt(cos(angle), sin(angle));
  Point turn = step;
  *values++ = 1;
  for (int k = 1; k <= expansion->degree; k++, turn *= step) {
    *values++ = creal(turn);
    if (expansion->periodic) *values++ = cimag(turn);
  }
}

/* Adds the terms of least norm that make the expansion pass through the points, unless those are not determined. */
static PetscErrorCode CorrectAtPoints(const Cubic *cubic, Expansion *expansion) {
  PetscBLASInt pointCount = cubic->count + !cubic->closed, termCount = ExpansionTermCount(expansion);
  PetscBLASInt two = 2, workSize = 64 * pointCount, info = 0;
  SCOPED double *basis = NULL, *sides = NULL, *work = NULL;
  PetscCall(PetscMalloc1((size_t)termCount * pointCount, &basis));
  PetscCall(PetscCalloc1(2 * (size_t)termCount, &sides));
  PetscCall(PetscMalloc1(workSize, &work));
  for (int j = 0; j < pointCount; j++) {
    Point derivative;
    const Point miss = cubic->points[j] - ExpansionEvaluate(expansion, cubic->knots[j], &derivative);
    BasisValues(expansion, cubic->knots[j], &basis[(size_t)j * termCount]);
    sides[j] = creal(miss);
    sides[termCount + j] = cimag(miss);
  }
  LAPACKgels_("T", &termCount, &pointCount, &two, basis, &termCount, sides, &termCount, work, &workSize, &info);
  PetscCheck(info >= 0, PETSC_COMM_SELF, PETSC_ERR_LIB, "dgels refused argument %d", (int)-info);
  for (int k = 0; k < termCount; k++) expansion->terms[k] += info ? NAN : PointAt(sides[k], sides[termCount + k]);
  return 0;
}

static double ChordLength(const Cubic *cubic, int interval) {
  return Length(cubic->points[interval + 1] - cubic->points[interval]);
}

/* About how far the cubic lies from its chord. */
static double Bulge(const Cubic *cubic, int interval) {
  const double h = cubic->knots[interval + 1] - cubic->knots[interval];
  return h * h / 8 * fmax(Length(cubic->bends[interval]), Length(cubic->bends[interval + 1]));
}

/* An interval that happens to be straight may take after its neighbours. */
static double AllowedDistance(const Cubic *cubic, int interval) {
  const int n = cubic->count;
  const double chord = ChordLength(cubic, interval);
  double bulge = Bulge(cubic, interval);
  for (int j = interval - 1; j <= interval + 1; j += 2)
    if (cubic->closed || (j >= 0 && j < n)) bulge = fmax(bulge, fmin(Bulge(cubic, (j + n) % n), chord / 4));
  return bulgeShare * bulge + chordShare * chord;
}

/* The largest ratio of the distance from the cubic to what is allowed, and the interval that has it. */
static double Straying(const Cubic *cubic, const Expansion *expansion, int *worstInterval) {
  double worst = 0;
  for (int j = 0; j < cubic->count; j++) {
    const double h = cubic->knots[j + 1] - cubic->knots[j];
    const double allowed = AllowedDistance(cubic, j);
    const int samples = 4 + (int)(4 * h * expansion->degree);
    for (int k = 0; k < samples; k++) {
      Point derivative;
      const double t = cubic->knots[j] + h * (k + 0.5) / samples;
      const double ratio = Length(ExpansionEvaluate(expansion, t, &derivative) - CubicPoint(t, cubic)) / allowed;
      if (ratio <= worst) continue;
      worst = isfinite(ratio) ? ratio : INFINITY;
      *worstInterval = j;
    }
  }
  return worst;
}

PetscErrorCode SplineExpand(const CurveDefinition *definition, Expansion *expansion) {
  SCOPED_BY(CubicDestroy) Cubic cubic = {0};
  SCOPED_BY(ExpansionDestroy) Expansion guide = {0};
  Point origin = 0;
  PetscCall(GatherPoints(definition, &origin, &cubic));
  PetscCall(CubicFit(&cubic));
  int degree = cubic.closed ? cubic.count / 2 : cubic.count, worst = 0;
  for (;; degree = PetscMin(degree + 1 + degree / 3, EXPANSION_MAX_DEGREE)) {
    PetscCall(ExpandCubic(&cubic, degree, &guide));
    PetscCall(ExpansionCreate(cubic.closed, degree, expansion));
    memcpy(expansion->terms, guide.terms, ExpansionTermCount(expansion) * sizeof(Point));
    PetscCall(CorrectAtPoints(&cubic, expansion));
    if (Straying(&cubic, expansion, &worst) <= 1) break;
    const Point place = origin + cubic.points[worst];
    REQUIRE(degree < EXPANSION_MAX_DEGREE,
            "the spline has detail near (%.6g, %.6g) that is too fine for its length; split it into several edges",
            creal(place), cimag(place));
    ExpansionDestroy(expansion);
  }
  expansion->noise = DBL_EPSILON * ExpansionSize(expansion);
  ExpansionChop(expansion, expansion->noise);
  if (cubic.closed) expansion->terms[0] += origin;
  return 0;
}
