#include "cell/mirror.h"

#include "cell/known.h"

static const Point overFullTurn = -I / (2 * PETSC_PI);

static double SquaredRadius(const Boundary *boundary) {
  return Dot(boundary->mirror.radius, boundary->mirror.radius);
}

static Point FromCentre(const Boundary *boundary, int node) {
  return boundary->z[node] - boundary->contour->holePoints[0];
}

VECTORISED static void FillImages(const Boundary *boundary, Dense room, Dense real, Dense imaginary) {
  const double *imageX = DenseColumn(room, 0), *imageY = DenseColumn(room, 1);
  double *realSums = DenseColumn(room, 2), *imaginarySums = DenseColumn(room, 3);
  for (int j = 0; j < boundary->count; j++) {
    double *re = DenseColumn(real, j), *im = DenseColumn(imaginary, j);
    const double wx = creal(boundary->w[j]), wy = cimag(boundary->w[j]);
    const double x = creal(FromCentre(boundary, j)), y = cimag(FromCentre(boundary, j));
#pragma omp simd
    for (int i = 0; i < room.rows; i++) {
      const double dx = x - imageX[i], dy = y - imageY[i], inverse = 1 / (dx * dx + dy * dy);
      realSums[i] += re[i] = (wx * dx + wy * dy) * inverse;
      imaginarySums[i] += im[i] = (wy * dx - wx * dy) * inverse;
    }
  }
}

/* Fills in w_j / (z_j - z_i) for the points c + z_i in the first two columns of `room`, whose other two are 0. The
 * factors share that room. In place of the centre's they hold e: what the rule makes of 1 at the point, less 1. */
static ImageFactors StartImages(const Boundary *boundary, Dense room, Dense real, Dense imaginary) {
  Point turn = 0;
  for (int j = 0; j < boundary->count; j++) turn += PointAt(AT(boundary->gReal, j, 0), AT(boundary->gImag, j, 0));
  FillImages(boundary, room, real, imaginary);
  for (int i = 0; i < room.rows; i++) {
    const Point e = (PointAt(AT(room, i, 2), AT(room, i, 3)) - turn) * overFullTurn;
    AT(room, i, 2) = creal(e), AT(room, i, 3) = cimag(e);
  }
  return (ImageFactors){DenseColumn(room, 0), DenseColumn(room, 1), DenseColumn(room, 2), DenseColumn(room, 3)};
}

static void SetFactors(ImageFactors factors, int i, Point kernel, Point centre) {
  factors.kernelX[i] = creal(kernel), factors.kernelY[i] = cimag(kernel);
  factors.centreX[i] = creal(centre), factors.centreY[i] = cimag(centre);
}

/* With b = t - 1 and A = g(z*) - g(c), h is b conj(A). The rule for A has a pole at z*, and so errs by e (f(z*) -
 * g(c)). The theorem continues f to there:
 *
 *     f(z*) - g(c) = (1 - b^2) A + b conj(f(z) - g(c))
 *
 * Taking that error off leaves a rule with no pole, however narrow the neck. */
PetscErrorCode MirrorKernel(Arena *arena, const Boundary *boundary, int sense, Dense real, Dense imaginary,
                            ImageFactors *factors) {
  const double b = boundary->mirror.transmission - 1;
  Dense room;
  PetscCall(DenseZeros(arena, boundary->count, 4, &room));
  for (int i = 0; i < boundary->count; i++) {
    const Point d = FromCentre(boundary, i), image = SquaredRadius(boundary) / Dot(d, d) * d;
    AT(room, i, 0) = creal(image), AT(room, i, 1) = cimag(image);
  }
  *factors = StartImages(boundary, room, real, imaginary);
  for (int i = 0; i < boundary->count; i++) {
    const Point e = PointAt(factors->centreX[i], factors->centreY[i]), scale = b / (1 + (1 - b * b) * e);
    SetFactors(*factors, i, -sense * scale, sense * scale * (1 + e) + b * conj(scale * e));
  }
  return PetscLogFlops(21.0 * boundary->count * boundary->count);
}

PetscErrorCode MirrorTraceGlobals(Arena *arena, const Boundary *boundary, PolynomialTraces *globals) {
  const double squaredRadius = SquaredRadius(boundary);
  const double reflection = boundary->mirror.transmission - 1;
  PetscCall(DenseTake(arena, boundary->count, 2, &globals->values));
  PetscCall(DenseTake(arena, boundary->count, 2, &globals->along));
  PetscCall(DenseTake(arena, boundary->count, 2, &globals->across));
  for (int j = 0; j < boundary->count; j++) {
    const Point d = FromCentre(boundary, j), w = boundary->w[j];
    AT(globals->values, j, 0) = (Dot(d, d) - squaredRadius) / 4;
    AT(globals->along, j, 0) = Dot(d, w) / 2;
    AT(globals->across, j, 0) = Cross(d, w) / 2;

    const Point inverse = conj(d) / Dot(d, d), image = squaredRadius * conj(inverse);
    Point slope, imageSlope;
    const Point f = KnownPolynomial(d, &slope) + reflection * conj(KnownPolynomial(image, &imageSlope));
    AT(globals->values, j, 1) = creal(f);
    AT(globals->along, j, 1) = creal((slope - reflection * conj(imageSlope * image) * inverse) * w);
    AT(globals->across, j, 1) = cimag(f);
  }
  return 0;
}

/* The integral of r^2 / 4 is the contour integral of r^4 / 16 over the angle. */
double MirrorPolynomialEnergy(const Boundary *boundary) {
  const double squaredRadius = SquaredRadius(boundary);
  double sum = -2 * PETSC_PI * squaredRadius * squaredRadius;
  for (int j = 0; j < boundary->count; j++) {
    const Point d = FromCentre(boundary, j);
    sum += Dot(d, d) * Cross(d, boundary->w[j]);
  }
  return sum / 16;
}

/* Turns w_j / (z_j - z_i) into the real part, and less the imaginary part, of its combination by `factors`. */
VECTORISED static void CombineImages(const Boundary *boundary, ImageFactors row, Dense real, Dense imaginary) {
  for (int j = 0; j < boundary->count; j++) {
    double *re = DenseColumn(real, j), *im = DenseColumn(imaginary, j);
    const double gx = AT(boundary->gReal, j, 0), gy = AT(boundary->gImag, j, 0);
#pragma omp simd
    for (int i = 0; i < real.rows; i++) {
      const double x = ImageReal(row, i, re[i], im[i], gx, gy), y = ImageImaginary(row, i, re[i], im[i], gx, gy);
      re[i] = x, im[i] = -y;
    }
  }
}

/* On the circle z* = z, so the rule gives (1 + e) A + b e conj(A), which is solved for Re A. */
PetscErrorCode MirrorValueMaps(Arena *arena, const Boundary *boundary, Dense waves, Dense *ofReal, Dense *ofConjugate) {
  const double b = boundary->mirror.transmission - 1;
  Dense room;
  PetscCall(DenseZeros(arena, waves.rows, 4, &room));
  PetscCall(DenseTake(arena, waves.rows, boundary->count, ofReal));
  PetscCall(DenseTake(arena, waves.rows, boundary->count, ofConjugate));
  for (int i = 0; i < waves.rows; i++) {
    const Point point = sqrt(PETSC_PI) * boundary->mirror.radius * PointAt(AT(waves, i, 1), AT(waves, i, 2));
    AT(room, i, 0) = creal(point), AT(room, i, 1) = cimag(point);
  }
  const ImageFactors factors = StartImages(boundary, room, *ofReal, *ofConjugate);
  for (int i = 0; i < waves.rows; i++) {
    const Point e = PointAt(factors.centreX[i], factors.centreY[i]);
    const Point scale = (1 + (1 - b) * conj(e)) * overFullTurn / (Dot(1 + e, 1 + e) - b * b * Dot(e, e));
    SetFactors(factors, i, scale, -scale * (1 + e));
  }
  CombineImages(boundary, factors, *ofReal, *ofConjugate);
  return 0;
}
