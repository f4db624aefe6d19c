/* A cell's coefficients at points inside it, in its frame and over its typical diffusion. */
#ifndef LACUNA_ASSEMBLE_COEFFICIENT_SAMPLES_H
#define LACUNA_ASSEMBLE_COEFFICIENT_SAMPLES_H

#include "cell/weighted_form.h"
#include "space/discretization.h"

/* Everything lives in the arena. */
typedef struct {
  int count;
  Point *points, *framed; /* x and xi */
  double *shares;         /* of the cell's area; they add up to 1 */
  Dense values;           /* a column for each FormPart */
  bool diffusionVaries, reactionVaries;
} CoefficientSamples;

/* Dense enough for polynomials of `degree`, for narrow peaks, and for a jump that clips the cell. */
PetscErrorCode CoefficientsSample(Arena *arena, const Discretization *d, PetscInt cell, const Frame *frame, int degree,
                                  CoefficientSamples *samples);

#endif
