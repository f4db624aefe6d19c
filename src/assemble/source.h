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

/* The density of an area rule that determines a polynomial of `degree`, and that of one which finds narrow peaks. */
int FitDensity(int degree);
int SearchDensity(LacunaMesh mesh, PetscInt cell);

/* Dense enough for polynomials of `degree`, and for narrow peaks. The values live in the arena. */
PetscErrorCode SourceSample(Arena *arena, const Discretization *d, PetscInt cell, int degree, Samples *samples);

/* The integral of f^2. */
double SamplesSquare(const Samples *samples);

/* A disc that holds the samples with at least half of the largest size. */
typedef struct {
  Point centre;
  double radius;
} Hotspot;

Hotspot SamplesHotspot(const Samples *samples);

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
  double allowance;         /* of error, in energy */
  double integralAllowance; /* of error in the integral of f */
  bool canCut;              /* so that a fit that converges slowly had better stop */
  bool suspect;             /* the cell is part of one whose source was rough, and may hold a sliver of that */
} FitGoal;

typedef struct {
  Dense coefficients;   /* of f itself, in the cell's frame */
  double error;         /* in energy */
  double size;          /* the integral of |f| */
  double integralError; /* how far the integral of f may be off, where it is rough */
  Hotspot hotspot;      /* of the residual */
  bool rough;
  bool final; /* a higher degree is not allowed, or would not help */
} SourceFit;

PetscErrorCode SourceFitCreate(Arena *arena, const Discretization *d, PetscInt cell, const Frame *frame, FitGoal goal,
                               Samples *samples, SourceFit *fit);

#endif
