#include "geometry/cubic.h"

static double Width(const Cubic *cubic, int interval) {
  return cubic->knots[interval + 1] - cubic->knots[interval];
}

static Point Slope(const Cubic *cubic, int interval) {
  return (cubic->points[interval + 1] - cubic->points[interval]) / Width(cubic, interval);
}

/* Each bend from its neighbours, by h0 M_(j-1) + 2 (h0 + h1) M_j + h1 M_(j+1) = 6 (slope1 - slope0). Next to an open
 * end, the outer bend is eliminated by the condition that the third derivative does not jump. */
static Point RelaxedBend(const Cubic *cubic, int j) {
  const int n = cubic->count, before = (j + n - 1) % n;
  const double h0 = Width(cubic, before), h1 = Width(cubic, j);
  const Point load = 6 * (Slope(cubic, j) - Slope(cubic, before)), *bends = cubic->bends;
  if (!cubic->closed && n == 2) return load / (3 * (h0 + h1));
  if (!cubic->closed && j == 1) return (h1 * load / (h0 + h1) + (h0 - h1) * bends[2]) / (h0 + 2 * h1);
  if (!cubic->closed && j == n - 1) return (h0 * load / (h0 + h1) + (h1 - h0) * bends[n - 2]) / (h1 + 2 * h0);
  return (load - h0 * bends[before] - h1 * bends[(j + 1) % n]) / (2 * (h0 + h1));
}

/* The equations are diagonally dominant, so each Gauss-Seidel sweep halves the error or better. The exception is four
 * points with open ends, which lie on one cubic: there the bends start from its divided differences. */
static void SolveBends(Cubic *cubic) {
  const int n = cubic->count;
  Point *bends = cubic->bends;
  const double *t = cubic->knots;
  if (!cubic->closed && n == 3) {
    const Point second = (Slope(cubic, 1) - Slope(cubic, 0)) / t[2];
    const Point third = (Slope(cubic, 2) - Slope(cubic, 1)) / (1 - t[1]) - second;
    for (int j = 0; j <= n; j++) bends[j] = 2 * second + 2 * (3 * t[j] - t[1] - t[2]) * third;
    return;
  }
  for (int sweep = 0; sweep < 80; sweep++)
    for (int j = cubic->closed ? 0 : 1; j < n; j++) bends[j] = RelaxedBend(cubic, j);
  if (cubic->closed) {
    bends[n] = bends[0];
  } else if (n == 2) {
    bends[0] = bends[2] = bends[1];
  } else if (n > 2) {
    bends[0] = bends[1] + (bends[1] - bends[2]) * (Width(cubic, 0) / Width(cubic, 1));
    bends[n] = bends[n - 1] + (bends[n - 1] - bends[n - 2]) * (Width(cubic, n - 1) / Width(cubic, n - 2));
  }
}

PetscErrorCode CubicFit(Cubic *cubic) {
  const int n = cubic->count;
  PetscCall(PetscCalloc1(n + 1, &cubic->knots));
  PetscCall(PetscCalloc1(n + 1, &cubic->bends));
  for (int j = 0; j < n; j++) cubic->knots[j + 1] = cubic->knots[j] + Length(cubic->points[j + 1] - cubic->points[j]);
  for (int j = 1; j <= n; j++) cubic->knots[j] /= cubic->knots[n];
  SolveBends(cubic);
  return 0;
}

void CubicDestroy(Cubic *cubic) {
  (void)PetscFree(cubic->points);
  (void)PetscFree(cubic->knots);
  (void)PetscFree(cubic->bends);
}

Point CubicPoint(double t, const void *context) {
  const Cubic *cubic = context;
  int j = 0;
  for (int above = cubic->count; above - j > 1;) {
    const int middle = (j + above) / 2;
    *(cubic->knots[middle] <= t ? &j : &above) = middle;
  }
  const double h = Width(cubic, j), b = (t - cubic->knots[j]) / h, a = 1 - b;
  return a * cubic->points[j] + b * cubic->points[j + 1] -
         h * h / 6 * a * b * ((1 + a) * cubic->bends[j] + (1 + b) * cubic->bends[j + 1]);
}

/* Three integrations by parts leave the third derivative, which is constant on each interval. */
Point CubicFourierCoefficient(const Cubic *cubic, int k) {
  const double omega = 2 * PETSC_PI * k;
  Point sum = 0;
  for (int j = 0; j < cubic->count; j++) {
    const double half = omega * Width(cubic, j) / 2, phase = omega * cubic->knots[j] + half;
    sum += (cubic->bends[j + 1] - cubic->bends[j]) * (sin(half) / half) * PointAt(sin(phase), cos(phase));
  }
  return sum / (omega * omega * omega);
}

Point CubicMean(const Cubic *cubic) {
  Point sum = 0;
  for (int j = 0; j < cubic->count; j++) {
    const double h = Width(cubic, j);
    sum += h / 2 * (cubic->points[j] + cubic->points[j + 1]) - h * h * h / 24 * (cubic->bends[j] + cubic->bends[j + 1]);
  }
  return sum;
}
