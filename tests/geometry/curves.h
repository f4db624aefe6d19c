/* Short ways to make curves in tests. */
#ifndef LACUNA_TESTS_GEOMETRY_CURVES_H
#define LACUNA_TESTS_GEOMETRY_CURVES_H

#include "geometry/curve.h"
#include "support/testing.h"

#define PI PETSC_PI
#define VALUES(...)                                                                                                    \
  .valueCount = sizeof((double[]){__VA_ARGS__}) / sizeof(double), .values = (double[]) {                               \
    __VA_ARGS__                                                                                                        \
  }
#define DEFINITION(kind, ...) (&(CurveDefinition){.type = CURVE_##kind, __VA_ARGS__})
#define CURVE(kind, ...) MakeCurve(DEFINITION(kind, __VA_ARGS__))
#define ASSERT_CLOSE(point, expected, tolerance) ASSERT_NEAR(cabs((point) - (expected)), 0, tolerance)

static inline Curve MakeCurve(const CurveDefinition *definition) {
  Curve curve;
  ASSERT_OK(CurveCreate(definition, &curve));
  return curve;
}

static inline Point Polar(double radius, double angle) {
  return PointAt(radius * cos(angle), radius * sin(angle));
}

/* Uniform on [0, 1), and the same on every platform. */
static inline double Random(uint64_t *seed) {
  *seed = *seed * 6364136223846793005U + 1442695040888963407U;
  return (double)(*seed >> 11) / 9007199254740992.0;
}

static inline Point RandomPoint(uint64_t *seed) {
  const double x = 2 * Random(seed) - 1;
  return PointAt(x, 2 * Random(seed) - 1);
}

#endif
