/* Sources as polynomials. They are fitted from points inside the cell only, since one may be singular in a hole. */
#ifndef LACUNA_ASSEMBLE_SOURCE_H
#define LACUNA_ASSEMBLE_SOURCE_H

#include "base/dense.h"
#include "cell/frame.h"
#include "space/discretization.h"

/* Data are sampled at about this many points across the mesh, at least, so that a narrow peak is seen. */
enum { SAMPLES_ACROSS_MESH = 200 };

/* A cell's source at the points of a rule. Start from {0}. */
typedef struct {
  AreaRule rule;
  double *values;
} Samples;

void SamplesDestroy(Samples *samples);

/* Dense enough for polynomials of `degree`, and, if `searching`, for narrow peaks. The values live in the arena. */
PetscErrorCode SourceSample(Arena *arena, const Discretization *d, PetscInt cell, int degree, bool searching,
                            Samples *samples);

/* The integral of f^2. */
double SamplesSquare(const Samples *samples);

/* Adds `factor` times a polynomial in the frame, with these Zernike coefficients, to each value. */
PetscErrorCode SamplesAddPolynomial(Arena *arena, const Frame *frame, double factor, Dense coefficients,
                                    Samples *samples);

/* The energy of the solution for a source that is orthogonal to the polynomials of `degree` on a cell, over the
 * integral of its square, roughly. */
double OscillationWeight(const Frame *frame, double diffusion, int degree);

static inline int NextFitDegree(int degree) {
  return degree + PetscClipInterval(degree / 2, 2, 16);
}

typedef struct {
  int lowestDegree, highestDegree;
  double allowance; /* of error, in energy */
} FitGoal;

typedef struct {
  Dense coefficients; /* of f itself, in the cell's frame */
  double error;       /* in energy */
  double size;        /* the integral of |f| */
  double surplus;     /* by how much the fit's integral may exceed that of f, where f is too rough for the samples */
  bool final;         /* a higher degree is not allowed, or would not help */
} SourceFit;

PetscErrorCode SourceFitCreate(Arena *arena, const Discretization *d, PetscInt cell, const Frame *frame, FitGoal goal,
                               Samples *samples, SourceFit *fit);

#endif
