#include "cell/monomial_fit.h"

#include <petscblaslapack.h>

/* Rows: some of the points, and one that damps each monomial. Columns: the monomials, then the values. Steps of the
 * golden ratio spread the points evenly over any tensor rule. */
static PetscErrorCode FormSystem(Arena *arena, const FitData *data, int size, double damping, Dense *system) {
  enum { POINTS_PER_TERM = 4, SPARE_POINTS = 40 };
  static const double goldenStep = 0.6180339887498949;
  const int all = data->values.rows, n = PetscMin(all, POINTS_PER_TERM * size + SPARE_POINTS);
  Point *points;
  double *factors;
  PetscCall(ArenaTake(arena, n, &points));
  PetscCall(ArenaTake(arena, n, &factors));
  PetscCall(DenseZeros(arena, n + size, size + data->values.columns, system));
  for (int i = 0; i < n; i++) {
    const int chosen = n == all ? i : (int)(fmod(i * goldenStep, 1) * all);
    points[i] = data->points[chosen];
    factors[i] = 1 / (data->scales[chosen] * sqrt(n));
    for (int k = 0; k < data->values.columns; k++) AT(*system, i, size + k) = AT(data->values, chosen, k);
  }
  MonomialsTabulate(points, DenseBlock(*system, 0, 0, n, size));
  for (int j = 0; j < system->columns; j++)
    for (int i = 0; i < n; i++) AT(*system, i, j) *= factors[i];
  for (int k = 1; k < size; k++) AT(*system, n + k, k) = damping * factors[0] * sqrt(n);
  return 0;
}

/* Leaves the R of Householder's QR in the upper triangle. Normal equations would lose half the digits. */
static PetscErrorCode Triangulate(Arena *arena, Dense system) {
  enum { BLOCK = 32 };
  PetscBLASInt rows = system.rows, columns = system.columns, room = BLOCK * columns, info;
  double *reflectors, *work;
  PetscCall(ArenaTake(arena, columns, &reflectors));
  PetscCall(ArenaTake(arena, room, &work));
  LAPACKgeqrf_(&rows, &columns, system.values, &rows, reflectors, work, &room, &info);
  PetscCheck(info == 0, PETSC_COMM_SELF, PETSC_ERR_LIB, "LAPACK's QR failed");
  return 0;
}

/* R is nested by degree, so its rows past a degree's terms hold that degree's residual. */
static double ResidualOfDegree(Dense r, int size, int degree) {
  double sum = 0;
  for (int j = size; j < r.columns; j++)
    for (int i = ZernikeCount(degree); i <= PetscMin(j, r.rows - 1); i++) sum += AT(r, i, j) * AT(r, i, j);
  return sqrt(sum);
}

PetscErrorCode MonomialsFit(Arena *arena, const FitData *data, int highest, double goal, Bivariate fits[]) {
  /* Monomials are far from independent on part of the disc. Damping keeps their coefficients modest. */
  const double damping = PetscClipInterval(goal / 10, 1e-15, 1e-9);
  const int size = ZernikeCount(highest);
  Dense r;
  PetscCall(FormSystem(arena, data, size, damping, &r));
  PetscCall(Triangulate(arena, r));
  const double accepted = PetscMax(goal, 2 * ResidualOfDegree(r, size, highest));
  int degree = 0;
  while (degree < highest && ResidualOfDegree(r, size, degree) > accepted) degree++;
  for (int k = 0; k < data->values.columns; k++) {
    Bivariate *fit = &fits[k];
    fit->count = ZernikeCount(degree);
    PetscCall(ArenaTake(arena, fit->count, &fit->terms));
    for (int i = fit->count - 1; i >= 0; i--) {
      double sum = AT(r, i, size + k);
      for (int j = i + 1; j < fit->count; j++) sum -= AT(r, i, j) * fit->terms[j];
      fit->terms[i] = sum / AT(r, i, i);
    }
  }
  return 0;
}
