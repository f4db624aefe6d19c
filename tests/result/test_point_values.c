/* Values and gradients keep their accuracy up to edges and vertices. */
#include "support/trial.h"

static const double distances[] = {1e-2, 1e-4, 1e-8, 1e-12, 0};

/* A point on an edge, and a direction that leads into the domain. */
typedef struct {
  Point point, inwards;
  bool reentrant; /* by 270 degrees: there any error has a gradient that grows like r^(-1/3) */
} Approach;

/* The solution is Re z^3 + x^2 y. */
static void AssertAccurate(Trial *trial, int count, const Approach approaches[], double tolerance) {
  TrialSet(trial, "source=-2*y; dirichlet=x^3 - 3*x*y^2 + x^2*y");
  ASSERT_OK(TrialSolve(trial));
  for (const Approach *approach = approaches; approach < approaches + count; approach++)
    for (size_t k = 0; k < sizeof distances / sizeof *distances; k++) {
      const Point z = approach->point + distances[k] * approach->inwards;
      const double x = creal(z), y = cimag(z), error = fabs(ValueAt(trial, z) - creal(z * z * z) - x * x * y);
      const double slopeError = cabs(GradientAt(trial, z) - conj(3 * z * z) - PointAt(2 * x * y, x * x));
      const double growth = approach->reentrant ? 1 / cbrt(PetscMax(distances[k], 1e-12)) : 1;
      if (!(error <= tolerance && slopeError <= PetscMax(100, growth) * tolerance))
        fail_msg("%g from (%g, %g), u errs by %g and its gradient by %g", distances[k], x, y, error, slopeError);
    }
  TrialDestroy(trial);
}

static void AssertAccurateEitherWay(const char *sketch, int count, const Approach approaches[]) {
  Trial fixed = Pose(Sketched(sketch, NULL), "degree=3; quadrature_tol=1e-11");
  AssertAccurate(&fixed, count, approaches, 1e-8);
  Trial adaptive = Pose(Sketched(sketch, NULL), "tol=1e-10");
  AssertAccurate(&adaptive, count, approaches, 1e-5);
}

TEST(AtStraightAndCurvedEdges) {
  const Approach approaches[] = {{0.3, I, false},
                                 {1 + 0.75 * I, -1, false},
                                 {0.31 + 0.33 * I, 0.6 + 0.8 * I, false},
                                 {0.35 + 0.25 * I, 1, false},
                                 {0.525 + 0.725 * I, 1, false},
                                 {0.525 + 0.725 * I, -1, false}};
  AssertAccurateEitherWay(PLATE, 6, approaches);
}

TEST(AtVertices) {
  const Approach approaches[] = {{0, 1 + I, false},
                                 {1 + I, -1, false},
                                 {0.5, I - 1, false},
                                 {0.55 + 0.45 * I, 1 + I, false},
                                 {0.55 + 0.45 * I, -1 - I, false}};
  AssertAccurateEitherWay(PLATE, 5, approaches);
}

TEST(AtSharpAndReentrantCorners) {
  const Approach approaches[] = {{0, -1 - I, true}, {0, 1, true}, {0, I, true}, {1, -1 - 0.1 * I, false}};
  AssertAccurateEitherWay("p 0 0 0 1 -1 1 -1 -1 1 0", 4, approaches);
}

TEST_MAIN(cmocka_unit_test(AtStraightAndCurvedEdges), cmocka_unit_test(AtVertices),
          cmocka_unit_test(AtSharpAndReentrantCorners))
