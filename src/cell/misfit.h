/* The check of computed harmonic functions against the half of Cauchy's formula that the Nystrom system leaves out.
 *
 * The system makes the real part of C f + df vanish. With r = -Im(C f + df) / 2 pi, the function f - r is the trace of
 * an analytic function. So what was computed is the exact solution for the trace phi - r, and
 *
 *     true energy - computed energy = the contour integral of r dphi/dn + O(energy of r).
 *
 * This holds for any function on any cell, so no shape of gap or corner can hide from it. */
#ifndef LACUNA_CELL_MISFIT_H
#define LACUNA_CELL_MISFIT_H

#include "cell/nystrom.h"

/* On the nodes, with a column for each function. */
typedef struct {
  Dense values; /* r */
  Dense fluxes; /* the weighted dphi/dn, tapered towards the ends of each Gauss panel */
} Misfit;

/* `slopes` are those of NystromConjugateSlopes. */
PetscErrorCode MisfitCreate(Arena *arena, const Boundary *boundary, const Harmonics *harmonics, Dense slopes,
                            Misfit *misfit);

/* Within this fraction of a side from a vertex, an error may count only for its effect from there on. */
#define VERTEX_ZONE 1e-3

/* An error at the distance r from a vertex with the exponent s reaches the distance R with (r / R)^(2 s) of its energy.
 * `exponents` has one for each end of each side's curve, or 0 where errors count in full. NULL takes pi / angle. */
void MisfitDiscountVertices(const Boundary *boundary, const float (*exponents)[2], Misfit *misfit);

/* The error in the energy of one of the functions. */
double MisfitError(const Misfit *misfit, int column);

/* The same for any combination of the functions, without the nodes. */
typedef struct {
  int size;
  float *entries; /* for each pair i <= j, those of the first and of the second order */
} MisfitForm;

PetscErrorCode MisfitFormCreate(Arena *scratch, const Misfit *misfit, Arena *memory, MisfitForm *form);
double MisfitFormError(const MisfitForm *form, const double coefficients[]);

#endif
