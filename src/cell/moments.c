#include "cell/moments.h"

#include "cell/zernike.h"

/* A linear functional on polynomials, by its values on Z_n^l for l = -n, -n + 2, ..., n. */
static inline int Slot(int n, int l) {
  return n * (n + 1) / 2 + (n + l) / 2;
}

/* The contour integral of p (z x dz) is the area integral of (2 + r d/dr) p, and
 * r d/dr Z_n^l = n Z_n^l + the sum over m = l, l + 2, ..., n - 2 of 2 (m + 1) Z_m^l. */
static PetscErrorCode FindMoments(Arena *arena, const Boundary *boundary, int degree, Point moments[]) {
  Dense table, weights, sums;
  PetscCall(DenseTake(arena, boundary->count, ZernikeCount(degree), &table));
  PetscCall(DenseTake(arena, boundary->count, 1, &weights));
  PetscCall(DenseTake(arena, table.columns, 1, &sums));
  ZernikeTabulate(boundary->z, table);
  for (int i = 0; i < boundary->count; i++) weights.values[i] = Cross(boundary->z[i], boundary->w[i]);
  DenseInnerProducts(1, table, weights, 0, sums);
  for (int l = 0; l <= degree; l++) {
    Point lower = 0;
    for (int n = l; n <= degree; n += 2) {
      const Point sum = PointAt(sums.values[ZernikeCosine(n, l)], l ? sums.values[ZernikeSine(n, l)] : 0);
      const Point moment = moments[Slot(n, l)] = (sum - lower) / (n + 2.0);
      moments[Slot(n, -l)] = conj(moment);
      lower += 2.0 * (n + 1) * moment;
    }
  }
  return 0;
}

/* Adds to `to` the functional `from` of z times its argument, or with step = -1 of conj(z) times it; see
 * ZernikeMultiplyRows. */
static void AddTimesCoordinate(const Point from[], int step, int degree, Point to[]) {
  for (int m = 0; m <= degree; m++) {
    const double scale = 0.5 / (m + 1);
    for (int k = -m; k <= m; k += 2) {
      Point sum = (m + step * k + 2.0) * from[Slot(m + 1, k + step)];
      if (m > step * k) sum += (double)(m - step * k) * from[Slot(m - 1, k + step)];
      to[Slot(m, k)] += scale * sum;
    }
  }
}

/* With g the integral of Z_n^l times its argument. */
static void WriteColumns(const Point g[], int n, int l, Dense gram) {
  for (int m = 0; ZernikeCount(m) <= gram.rows; m++)
    for (int k = m % 2; k <= m; k += 2) {
      const Point cosine = (g[Slot(m, k)] + g[Slot(m, -k)]) / 2, sine = (g[Slot(m, k)] - g[Slot(m, -k)]) * (-I / 2);
      AT(gram, ZernikeCosine(m, k), ZernikeCosine(n, l)) = creal(cosine);
      if (l) AT(gram, ZernikeCosine(m, k), ZernikeSine(n, l)) = cimag(cosine);
      if (k) AT(gram, ZernikeSine(m, k), ZernikeCosine(n, l)) = creal(sine);
      if (k && l) AT(gram, ZernikeSine(m, k), ZernikeSine(n, l)) = cimag(sine);
    }
}

/* The functionals follow the recurrence Z_n^l = z Z_(n-1)^(l-1) + conj(z) Z_(n-1)^(l+1) - Z_(n-2)^l, in which each
 * takes the place of that of two degrees less. */
PetscErrorCode ZernikeGram(Arena *arena, const Boundary *boundary, Dense gram) {
  const int own = ZernikeDegree(gram.columns), degree = own + ZernikeDegree(gram.rows);
  const size_t size = (size_t)ZernikeCount(degree);
  Point *orders; /* for l = -1 up to own + 1 */
  PetscCall(ArenaZeros(arena, (size_t)(own + 3) * size, &orders));
  PetscCall(FindMoments(arena, boundary, degree, orders + size));
  WriteColumns(orders + size, 0, 0, gram);
  for (int n = 1; n <= own; n++) {
    for (int m = 0; m <= degree - n + 1 && n % 2 == 0; m++)
      for (int k = -m; k <= m; k += 2) orders[Slot(m, k)] = conj(orders[2 * size + (size_t)Slot(m, -k)]);
    for (int l = n % 2; l <= n; l += 2) {
      Point *g = orders + (size_t)(l + 1) * size;
      for (int k = 0; k < ZernikeCount(degree - n); k++) g[k] = -g[k];
      AddTimesCoordinate(g - size, 1, degree - n, g);
      if (l < n) AddTimesCoordinate(g + size, -1, degree - n, g);
      WriteColumns(g, n, l, gram);
    }
  }
  return 0;
}
