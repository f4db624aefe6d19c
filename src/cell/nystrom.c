#include "cell/nystrom.h"

#include "base/event.h"
#include "cell/mirror.h"

/* Writes the real part, and the imaginary part less pi 1 s^T. `sums` starts as zeros, two for each node. With images,
 * the matrices hold their kernel at first. */
INLINE void FillColumns(const Boundary *boundary, const ImageFactors *images, const double shares[], Dense real,
                        Dense imaginary, double sums[]) {
  const int n = boundary->count;
  const double *restrict ax = boundary->anchorX, *restrict ay = boundary->anchorY;
  const double *restrict ox = boundary->offsetX, *restrict oy = boundary->offsetY;
  const ImageFactors row = images ? *images : (ImageFactors){0};
  double *restrict realSums = sums, *restrict imaginarySums = sums + n;
  for (int j = 0; j < n; j++) {
    double *restrict re = DenseColumn(real, j), *restrict im = DenseColumn(imaginary, j);
    const double wx = creal(boundary->w[j]), wy = cimag(boundary->w[j]), share = shares[j];
    const double axj = ax[j], ayj = ay[j], oxj = ox[j], oyj = oy[j];
    const double gx = images ? AT(boundary->gReal, j, 0) : 0, gy = images ? AT(boundary->gImag, j, 0) : 0;
#pragma omp simd
    for (int i = 0; i < n; i++) {
      const double dx = (axj - ax[i]) + (oxj - ox[i]), dy = (ayj - ay[i]) + (oyj - oy[i]);
      /* The tiny term makes the diagonal come out as 0 without a branch. */
      const double inverse = 1 / (dx * dx + dy * dy + 1e-280);
      double x = (wx * dx + wy * dy) * inverse, y = (wy * dx - wx * dy) * inverse;
      if (images) x += ImageReal(row, i, re[i], im[i], gx, gy), y += ImageImaginary(row, i, re[i], im[i], gx, gy);
      re[i] = x;
      im[i] = y - share;
      realSums[i] += x;
      imaginarySums[i] += y;
    }
  }
  for (int i = 0; i < n; i++) {
    AT(real, i, i) -= realSums[i];
    AT(imaginary, i, i) -= imaginarySums[i];
  }
}

VECTORISED static void FillCauchy(const Boundary *boundary, ImageFactors images, const double shares[], Dense real,
                                  Dense imaginary, double sums[]) {
  if (boundary->mirror.present)
    FillColumns(boundary, &images, shares, real, imaginary, sums);
  else
    FillColumns(boundary, NULL, shares, real, imaginary, sums);
}

/* `sense` is that of MirrorKernel. */
static PetscErrorCode FillKernel(Arena *arena, const Nystrom *nystrom, int sense, Dense real, Dense imaginary) {
  const Boundary *boundary = nystrom->boundary;
  ImageFactors images = {0};
  double *sums;
  PetscCall(ArenaZeros(arena, 2 * boundary->count, &sums));
  if (boundary->mirror.present) PetscCall(MirrorKernel(arena, boundary, sense, real, imaginary, &images));
  FillCauchy(boundary, images, nystrom->shares, real, imaginary, sums);
  return PetscLogFlops(22.0 * boundary->count * boundary->count);
}

PetscErrorCode NystromCreate(Arena *arena, const Boundary *boundary, Nystrom *nystrom) {
  IN_EVENT(EVENT_KERNEL);
  const int n = boundary->count, holes = boundary->holeCount;
  double length = 0;
  nystrom->boundary = boundary;
  PetscCall(DenseTake(arena, n + holes, n + holes, &nystrom->matrix));
  PetscCall(DenseTake(arena, n + holes, n, &nystrom->traceMap));
  PetscCall(ArenaTake(arena, n, &nystrom->shares));
  for (int j = 0; j < n; j++) length += nystrom->shares[j] = Length(boundary->w[j]);
  for (int j = 0; j < n; j++) nystrom->shares[j] *= PETSC_PI / length;
  PetscCall(FillKernel(arena, nystrom, 1, nystrom->traceMap, nystrom->matrix));
  for (int hole = 0; hole < holes; hole++)
    for (int j = 0; j < n; j++) {
      AT(nystrom->traceMap, n + hole, j) = AT(boundary->gImag, j, hole);
      AT(nystrom->matrix, n + hole, j) = -AT(boundary->gReal, j, hole);
    }
  /* The columns of a are the right sides of the logarithms, whose dphi is Re g. */
  const Dense logarithms = DenseColumns(nystrom->matrix, n, holes);
  DenseProduct(1, nystrom->traceMap, boundary->lam, 0, logarithms);
  DenseAdd(1, boundary->gReal, logarithms);
  return 0;
}

void NystromAddTraces(const Nystrom *nystrom, Dense phi, Dense dphi, Dense rightSides) {
  DenseProduct(1, nystrom->traceMap, phi, 1, rightSides);
  DenseAdd(1, dphi, rightSides);
}

PetscErrorCode NystromSolve(const Nystrom *nystrom, Krylov krylov, Arena *arena, Dense rightSides, Harmonics *harmonics,
                            bool *solved) {
  IN_EVENT(EVENT_NYSTROM);
  Dense solutions;
  PetscCall(KrylovSolve(krylov, arena, nystrom->matrix, rightSides, &solutions, solved));
  harmonics->psi = DenseRows(solutions, 0, nystrom->boundary->count);
  harmonics->a = DenseRows(solutions, nystrom->boundary->count, nystrom->boundary->holeCount);
  return 0;
}

PetscErrorCode NystromExtend(const Nystrom *nystrom, Krylov krylov, Arena *arena, Dense phi, Dense dphi,
                             Harmonics *harmonics, bool *solved) {
  Dense rightSides;
  PetscCall(KrylovRightSides(arena, nystrom->matrix.rows, phi.columns, &rightSides));
  NystromAddTraces(nystrom, phi, dphi, rightSides);
  harmonics->phi = phi;
  return NystromSolve(nystrom, krylov, arena, rightSides, harmonics, solved);
}

PetscErrorCode HarmonicsAddFluxes(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, int firstNode,
                                  Dense v, Dense dv, Dense fluxes) {
  DenseInnerProducts(-1, dv, DenseRows(harmonics->psi, firstNode, v.rows), 1, fluxes);
  if (!boundary->holeCount) return 0;
  Dense turns;
  PetscCall(DenseTake(arena, v.columns, boundary->holeCount, &turns));
  DenseInnerProducts(1, v, DenseRows(boundary->gImag, firstNode, v.rows), 0, turns);
  DenseProduct(1, turns, harmonics->a, 1, fluxes);
  return 0;
}

/* Without its mean, Re f sees the matrix as Im C. */
VECTORISED static void RemoveMeans(const double shares[], Dense real) {
  for (int k = 0; k < real.columns; k++) {
    double *restrict column = DenseColumn(real, k), mean = 0;
#pragma omp simd reduction(+ : mean)
    for (int j = 0; j < real.rows; j++) mean += shares[j] * column[j];
    for (int j = 0; j < real.rows; j++) column[j] -= mean / PETSC_PI;
  }
}

PetscErrorCode NystromConjugateSlopes(const Nystrom *nystrom, Arena *arena, const Harmonics *harmonics, Dense slopes) {
  const int n = nystrom->boundary->count, m = slopes.columns;
  Dense real, kernelReal = DenseRows(nystrom->traceMap, 0, n),
              kernelImaginary = DenseBlock(nystrom->matrix, 0, 0, n, n);
  if (nystrom->boundary->mirror.present) {
    PetscCall(DenseTake(arena, n, n, &kernelReal));
    PetscCall(DenseTake(arena, n, n, &kernelImaginary));
    PetscCall(FillKernel(arena, nystrom, -1, kernelReal, kernelImaginary));
  }
  PetscCall(DenseDuplicate(arena, DenseColumns(harmonics->phi, 0, m), &real));
  DenseProduct(-1, nystrom->boundary->lam, DenseColumns(harmonics->a, 0, m), 1, real);
  RemoveMeans(nystrom->shares, real);
  DenseProduct(-1, kernelImaginary, real, 0, slopes);
  DenseProduct(-1, kernelReal, DenseColumns(harmonics->psi, 0, m), 1, slopes);
  return 0;
}

PetscErrorCode NystromConjugateSlope(const Nystrom *nystrom, Arena *arena, const Harmonics *harmonics, double dpsi[]) {
  return NystromConjugateSlopes(nystrom, arena, harmonics, DenseView(nystrom->boundary->count, 1, dpsi));
}
