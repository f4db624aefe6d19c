#include "cell/interior.h"

enum { BATCH = 32 };

PetscErrorCode InteriorCreate(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, const double dphi[],
                              const double dpsi[], Dense polynomial, Interior *interior) {

  *interior = (Interior){.boundary = boundary, .a = harmonics->a.values};
  PetscCall(DenseTake(arena, boundary->count, 6, &interior->nodes));
  PetscCall(ArenaTake(arena, boundary->count, &interior->normal));
  PetscCall(PetscArraycpy(interior->normal, dpsi, boundary->count));
  for (int j = 0; j < boundary->count; j++) {
    Point f = PointAt(AT(harmonics->phi, j, 0), AT(harmonics->psi, j, 0)), df = PointAt(dphi[j], interior->normal[j]);
    for (int hole = 0; hole < boundary->holeCount; hole++) {
      f -= interior->a[hole] * AT(boundary->lam, j, hole);
      df -= interior->a[hole] * AT(boundary->gReal, j, hole);
      interior->normal[j] += interior->a[hole] * AT(boundary->gImag, j, hole);
    }
    const Point columns[] = {boundary->w[j], f, df / boundary->w[j]};
    for (int k = 0; k < 6; k++) AT(interior->nodes, j, k) = k % 2 ? cimag(columns[k / 2]) : creal(columns[k / 2]);
  }
  PetscCall(DenseTake(arena, polynomial.rows, 3, &interior->polynomials));
  PetscCall(DenseTake(arena, BATCH, polynomial.rows, &interior->table));
  if (!polynomial.rows) return 0;
  DenseCopy(polynomial, interior->polynomials);
  ZernikeGradient(polynomial, DenseColumns(interior->polynomials, 1, 1), DenseColumns(interior->polynomials, 2, 1));
  return 0;
}

/* Closer than this to a node, in the frame, differences of f lose more digits than the nodes' own f' has. */
static const double nearNode = 1e-4;

/* With c_j = w_j / (z_j - z): the sums of c_j and of f_j c_j for one column of values f, and the like with
 * c_j / (z_j - z). */
typedef struct {
  Point one, f, oneOverDistance, fOverDistance;
  double nearness; /* the largest 1 / |z_j - z|^2 */
} CauchySums;

VECTORISED static CauchySums SumCauchy(const Interior *interior, int column, Point z) {
  const Boundary *boundary = interior->boundary;
  const Dense nodes = interior->nodes;
  const double x = creal(z), y = cimag(z), *fReal = DenseColumn(nodes, column), *fImag = DenseColumn(nodes, column + 1);
  double cx = 0, cy = 0, fx = 0, fy = 0, ex = 0, ey = 0, gx = 0, gy = 0, nearness = 0;
#pragma omp simd reduction(+ : cx, cy, fx, fy, ex, ey, gx, gy) reduction(max : nearness)
  for (int j = 0; j < boundary->count; j++) {
    /* The tiny term lets a point that is a node take the node's value. */
    const double dx = boundary->anchorX[j] - x + boundary->offsetX[j] + 1e-60;
    const double dy = boundary->anchorY[j] - y + boundary->offsetY[j], inverse = 1 / (dx * dx + dy * dy);
    const double re = (AT(nodes, j, 0) * dx + AT(nodes, j, 1) * dy) * inverse;
    const double im = (AT(nodes, j, 1) * dx - AT(nodes, j, 0) * dy) * inverse;
    const double re2 = (re * dx + im * dy) * inverse, im2 = (im * dx - re * dy) * inverse;
    cx += re, cy += im, ex += re2, ey += im2;
    fx += re * fReal[j] - im * fImag[j], fy += re * fImag[j] + im * fReal[j];
    gx += re2 * fReal[j] - im2 * fImag[j], gy += re2 * fImag[j] + im2 * fReal[j];
    nearness = inverse > nearness ? inverse : nearness;
  }
  return (CauchySums){PointAt(cx, cy), PointAt(fx, fy), PointAt(ex, ey), PointAt(gx, gy), nearness};
}

/* The barycentric form of Cauchy's formula, f(z) = sum(f_j c_j) / sum(c_j). It is the rule applied to
 * (f - f(z)) / (. - z), which has no pole however near z is to the boundary. Its derivative needs only values of f,
 * which are far more exact than those of f' at a corner; next to a node the same formula is applied to f'. */
static double Cauchy(const Interior *interior, Point z, Point *derivative) {
  CauchySums sums = SumCauchy(interior, 2, z);
  const Point f = sums.f / sums.one;
  *derivative = (sums.fOverDistance - f * sums.oneOverDistance) / sums.one;
  if (sums.nearness * nearNode * nearNode <= 1) return creal(f);
  sums = SumCauchy(interior, 4, z);
  *derivative = sums.f / sums.one;
  return creal(f);
}

void InteriorEvaluate(const Interior *interior, int count, const Point points[], double values[], Point gradients[]) {
  const Contour *contour = interior->boundary->contour;
  for (int first = 0; first < count; first += BATCH) {
    const int n = PetscMin(BATCH, count - first);
    Point z[BATCH];
    double storage[3 * BATCH] = {0};
    const Dense polynomial = DenseView(n, 3, storage), table = DenseRows(interior->table, 0, n);
    for (int i = 0; i < n; i++) z[i] = FramePoint(&contour->frame, points[first + i]);
    ZernikeTabulate(z, table);
    if (table.columns) DenseProduct(1, table, interior->polynomials, 0, polynomial);
    for (int i = 0; i < n; i++) {
      Point derivative;
      double value = AT(polynomial, i, 0) + Cauchy(interior, z[i], &derivative);
      Point gradient = PointAt(AT(polynomial, i, 1), AT(polynomial, i, 2)) + conj(derivative);
      for (int hole = 0; hole < contour->holeCount; hole++) {
        const Point d = z[i] - contour->holePoints[hole];
        value += interior->a[hole] * log(Dot(d, d)) / 2;
        gradient += interior->a[hole] * d / Dot(d, d);
      }
      values[first + i] = value;
      if (gradients) gradients[first + i] = FrameGradient(&contour->frame, gradient);
    }
  }
}
