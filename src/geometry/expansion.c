#include "geometry/expansion.h"

#include <fftw3.h>
#include <float.h>

enum { PLAN_CAPACITY = 32 };

/* In-place real transforms of the x and y parts of an array of points. */
static struct {
  fftw_plan plan;
  int count;
  bool periodic;
} plans[PLAN_CAPACITY];
static int planCount;

static PetscErrorCode FreePlans(void) {
  while (planCount) fftw_destroy_plan(plans[--planCount].plan);
  return 0;
}

static PetscErrorCode Transform(bool periodic, int count, Point values[]) {
  double *parts = (double *)values;
  int k = 0;
  while (k < planCount && (plans[k].count != count || plans[k].periodic != periodic)) k++;
  if (k == planCount) {
    PetscCheck(k < PLAN_CAPACITY, PETSC_COMM_SELF, PETSC_ERR_PLIB, "too many sizes of curve transform");
    if (!planCount) PetscCall(PetscRegisterFinalize(FreePlans));
    const fftw_r2r_kind kind = periodic ? FFTW_R2HC : FFTW_REDFT00;
    plans[k].plan =
        fftw_plan_many_r2r(1, &count, 2, parts, NULL, 2, 1, parts, NULL, 2, 1, &kind, FFTW_ESTIMATE | FFTW_UNALIGNED);
    PetscCheck(plans[k].plan, PETSC_COMM_SELF, PETSC_ERR_LIB, "FFTW has no plan for %d points", count);
    plans[k].count = count;
    plans[k].periodic = periodic;
    planCount++;
  }
  fftw_execute_r2r(plans[k].plan, parts, parts);
  return 0;
}

PetscErrorCode ExpansionCreate(bool periodic, int degree, Expansion *expansion) {
  *expansion = (Expansion){.periodic = periodic, .degree = degree};
  PetscCall(PetscCalloc1(ExpansionTermCount(expansion), &expansion->terms));
  return 0;
}

void ExpansionDestroy(Expansion *expansion) {
  (void)PetscFree(expansion->terms);
}

static int SampleCount(const Expansion *expansion) {
  return expansion->periodic ? 2 * expansion->degree : expansion->degree + 1;
}

/* Chebyshev points run from 1 down to 0, as the cosine transform takes them. */
static double SampleParameter(const Expansion *expansion, int j) {
  if (expansion->periodic) return 0.5 * j / expansion->degree;
  const double root = sin(PETSC_PI / 2 * (expansion->degree - j) / expansion->degree);
  return root * root;
}

/* Sets the terms, and the noise to the rounding error of the samples. */
static PetscErrorCode Interpolate(PlaneFunction *f, const void *context, Expansion *expansion) {
  const int n = expansion->degree, count = SampleCount(expansion);
  SCOPED Point *values = NULL;
  PetscCall(PetscMalloc1(count, &values));
  const Point first = f(SampleParameter(expansion, 0), context);
  for (int j = 0; j < count; j++) {
    const double t = SampleParameter(expansion, j);
    const Point value = f(t, context);
    REQUIRE(isfinite(Length(value)), "the curve is not finite at t = %.6g", t);
    expansion->noise = fmax(expansion->noise, DBL_EPSILON * Length(value));
    values[j] = value - first;
  }
  PetscCall(Transform(expansion->periodic, count, values));
  expansion->terms[0] = first + values[0] / (2 * n);
  for (int k = 1; k <= n; k++) {
    const Point cosine = values[k] / (k < n ? n : 2 * n);
    expansion->terms[expansion->periodic ? 2 * k - 1 : k] = cosine;
    if (expansion->periodic && k < n) expansion->terms[2 * (size_t)k] = -values[count - k] / n;
  }
  return 0;
}

PetscErrorCode ExpansionInterpolate(PlaneFunction *f, const void *context, int degree, Expansion *expansion) {
  PetscCall(ExpansionCreate(false, degree, expansion));
  return Interpolate(f, context, expansion);
}

static double TermSize(const Expansion *expansion, int degree) {
  if (!expansion->periodic) return Length(expansion->terms[degree]);
  const Point *pair = &expansion->terms[2 * degree - 1];
  return sqrt(Dot(pair[0], pair[0]) + Dot(pair[1], pair[1]));
}

static double LargestTerm(const Expansion *expansion, int above, int upTo) {
  double largest = 0;
  for (int k = above + 1; k <= upTo; k++) largest = fmax(largest, TermSize(expansion, k));
  return largest;
}

/* High frequencies can pass for low ones on the grid, but not between its points. */
static bool MatchesOffGrid(PlaneFunction *f, const void *context, const Expansion *expansion, double error) {
  for (int j = 1; j <= 16; j++) {
    const double t = fmod(j * 0.6180339887498949, 1);
    Point derivative;
    if (!(Length(ExpansionEvaluate(expansion, t, &derivative) - f(t, context)) <= error)) return false;
  }
  return true;
}

/* The upper half of the terms must be rounding error, or a low flat floor, as cancellation within f leaves. */
static bool ChopIfResolved(PlaneFunction *f, const void *context, Expansion *expansion) {
  const int n = expansion->degree;
  const double size = ExpansionSize(expansion), tail = LargestTerm(expansion, n / 2, n);
  const bool flat = tail <= 1e-12 * size && LargestTerm(expansion, n / 4, n / 2) <= 2 * tail;
  if (tail > 2 * expansion->noise && !flat) return false;
  const double noise = fmax(expansion->noise, tail * sqrt(n));
  if (!MatchesOffGrid(f, context, expansion, 1e3 * noise + 1e-12 * size)) return false;
  ExpansionChop(expansion, fmax(2 * tail, expansion->noise / 4));
  expansion->noise = noise;
  return true;
}

/* Chebyshev points mirror themselves at both ends, and periodic samples wrap around. */
static double SixthDifference(PlaneFunction *f, const void *context, const Expansion *expansion, int j) {
  static const double stencil[7] = {1, -6, 15, -20, 15, -6, 1};
  const int count = SampleCount(expansion);
  Point difference = 0;
  for (int k = 0; k < 7; k++) {
    const int index = expansion->periodic ? (j + k - 3 + count) % count : j + k - 3;
    difference += stencil[k] * f(SampleParameter(expansion, index), context);
  }
  return Length(difference);
}

static double RoughestParameter(PlaneFunction *f, const void *context, const Expansion *expansion) {
  double largest = -1, roughest = 0;
  for (int j = 0; j < SampleCount(expansion); j++) {
    double roughness = 0;
    for (int k = j - 1; k <= j + 1; k++) roughness += SixthDifference(f, context, expansion, k);
    if (roughness > largest) {
      largest = roughness;
      roughest = SampleParameter(expansion, j);
    }
  }
  return roughest;
}

static PetscErrorCode RefuseRoughness(PlaneFunction *f, const void *context, const Expansion *expansion) {
  const double t = RoughestParameter(f, context, expansion), fromEnd = fmin(t, 1 - t);
  if (expansion->periodic && fromEnd < 1e-3)
    REFUSE("the curve is not smooth where it closes, at t = 0; to put a corner there, give it ends");
  if (fromEnd < 1e-5)
    REFUSE("the curve is not smooth at t = %.0f, where a derivative is singular; choose another parameter, such as "
           "t^2 in place of t under a square root",
           t);
  REFUSE("the curve is not smooth near t = %.3g (a kink, a singular derivative or very fine detail); split it there "
         "into two edges",
         t);
}

PetscErrorCode ExpansionFit(PlaneFunction *f, const void *context, bool periodic, int firstDegree, double noise,
                            Expansion *expansion) {
  for (int degree = firstDegree;; degree *= 2) {
    PetscCall(ExpansionCreate(periodic, degree, expansion));
    expansion->noise = noise;
    PetscCall(Interpolate(f, context, expansion));
    if (ChopIfResolved(f, context, expansion)) return 0;
    if (degree >= EXPANSION_MAX_DEGREE) return RefuseRoughness(f, context, expansion);
    ExpansionDestroy(expansion);
  }
}

/* Clenshaw's recurrence b_k = c_k + 2x b_(k+1) - b_(k+2), and its derivative. */
static Point EvaluateChebyshev(const Expansion *expansion, double t, Point *derivative) {
  const double x = 2 * t - 1;
  Point b1 = 0, b2 = 0, d1 = 0, d2 = 0;
  for (int k = expansion->degree; k > 0; k--) {
    const Point b = (expansion->terms[k] - b2) + 2 * x * b1, d = (2 * b1 - d2) + 2 * x * d1;
    b2 = b1, b1 = b;
    d2 = d1, d1 = d;
  }
  *derivative = 2 * (b1 + x * d1 - d2);
  return expansion->terms[0] + x * b1 - b2;
}

static Point EvaluateFourier(const Expansion *expansion, double t, Point *derivative) {
  const double angle = 2 * PETSC_PI * (t - rint(t));
  const Point step = PointAt(cos(angle), sin(angle));
  Point turn = step, value = 0, slope = 0;
  for (int k = 1; k <= expansion->degree; k++, turn *= step) {
    const Point *pair = &expansion->terms[2 * k - 1];
    value += creal(turn) * pair[0] + cimag(turn) * pair[1];
    slope += (double)k * (creal(turn) * pair[1] - cimag(turn) * pair[0]);
  }
  *derivative = 2 * PETSC_PI * slope;
  return expansion->terms[0] + value;
}

Point ExpansionEvaluate(const Expansion *expansion, double t, Point *derivative) {
  return expansion->periodic ? EvaluateFourier(expansion, t, derivative) : EvaluateChebyshev(expansion, t, derivative);
}

double ExpansionSize(const Expansion *expansion) {
  double sum = 0;
  for (int k = 1; k < ExpansionTermCount(expansion); k++) sum += Dot(expansion->terms[k], expansion->terms[k]);
  return 2 * sqrt(sum);
}

int ExpansionDegree(const Expansion *expansion, double error) {
  int degree = expansion->degree;
  for (double dropped = 0; degree > 1; degree--) {
    dropped += TermSize(expansion, degree);
    if (dropped > error) break;
  }
  return degree;
}

void ExpansionChop(Expansion *expansion, double level) {
  while (expansion->degree > 1 && TermSize(expansion, expansion->degree) <= level) expansion->degree--;
}
