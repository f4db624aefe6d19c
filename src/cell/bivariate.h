/* Polynomials of modest degree as sums of monomials, in which products and derivatives are plain. */
#ifndef LACUNA_CELL_BIVARIATE_H
#define LACUNA_CELL_BIVARIATE_H

#include "cell/zernike.h"

/* In x and y. The terms are ordered by degree, then by the power of y. {0} is the zero polynomial. */
typedef struct {
  int count; /* of terms: ZernikeCount of the degree */
  double *terms;
} Bivariate;

static inline int BivariateDegree(Bivariate p) {
  return ZernikeDegree(p.count);
}

/* The place of x^i y^j. */
static inline int BivariateIndex(int i, int j) {
  return ZernikeCount(i + j - 1) + j;
}

/* A row for each point, and a column for each monomial up to a whole degree. */
void MonomialsTabulate(const Point points[], Dense table);

void BivariateEvaluate(Bivariate p, int count, const Point points[], double values[]);

/* The functions below put their result in new memory of the arena. *sum += factor p, and *sum += p q. */
PetscErrorCode BivariateAdd(Arena *arena, double factor, Bivariate p, Bivariate *sum);
PetscErrorCode BivariateAddProduct(Arena *arena, Bivariate p, Bivariate q, Bivariate *sum);
/* *sum += factor times the derivative of these orders in x and y. */
PetscErrorCode BivariateAddDerivative(Arena *arena, double factor, Bivariate p, int inX, int inY, Bivariate *sum);

/* Adds p times each column of Zernike coefficients to those of `sums`, which has rows enough. */
PetscErrorCode BivariateMultiplyZernike(Arena *arena, Bivariate p, Dense factors, Dense sums);

/* In d = z - centre and its conjugate. The coefficient of d^j conj(d)^k is terms[BivariateIndex(j, k)]. */
typedef struct {
  int degree;
  Point centre, *terms;
} ComplexBivariate;

PetscErrorCode BivariateToComplex(Arena *arena, Bivariate p, Point centre, ComplexBivariate *result);
Point ComplexBivariateValue(const ComplexBivariate *p, Point z);
/* The derivative in z, or with `conjugate` in conj(z). */
PetscErrorCode ComplexBivariateDerivative(Arena *arena, const ComplexBivariate *p, bool conjugate,
                                          ComplexBivariate *derivative);
/* A polynomial whose derivative in conj(z) is p. */
PetscErrorCode ComplexBivariatePrimitive(Arena *arena, const ComplexBivariate *p, ComplexBivariate *primitive);

#endif
