/* A cell's diffusion and reaction as polynomials. They are fitted from points inside the cell only. */
#ifndef LACUNA_ASSEMBLE_COEFFICIENT_FIT_H
#define LACUNA_ASSEMBLE_COEFFICIENT_FIT_H

#include "assemble/source.h"
#include "cell/varying.h"

/* Start from {0}. All is in the cell's frame, and over its typical diffusion. */
typedef struct {
  CellCoefficients coefficients;
  int highestDegree; /* that was allowed; 0 before the fit */
  bool varies;       /* else the cell's typical values hold throughout it, and there are no coefficients */
  bool rough;        /* the polynomials fell short of the quadrature's tolerance */
  bool jumps;        /* they fell far short, in a cell that is smaller than any feature that the samples look for */
  /* The root mean square of the misfit: over the diffusion at each point, and of the reaction itself. */
  double diffusionError, reactionError;
  double reaction;  /* its mean */
  double variation; /* how far the diffusion and the measure depart from 1 */
  double contrast;  /* the largest diffusion over the least */
  Hotspot hotspot;  /* of the misfit */
} CoefficientFit;

/* The polynomials go into `memory`. */
PetscErrorCode CoefficientFitCreate(Arena *scratch, Arena *memory, const Discretization *d, PetscInt cell,
                                    int highestDegree, CoefficientFit *fit);

#endif
