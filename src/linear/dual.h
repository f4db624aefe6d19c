/* With loads alone or Dirichlet values alone, the energy errs by the squared norm of the error e. With both, or with
 * Robin terms, which the energy leaves out, it errs by |e|^2 - 2 a(e, e_y). Here e_y is the error in the dual solution
 * y, which has the same Dirichlet values, no source or prescribed flux, and u as the ambient value of each Robin term.
 */
#ifndef LACUNA_LINEAR_DUAL_H
#define LACUNA_LINEAR_DUAL_H

#include "linear/solution.h"

/* Start from {0}, and do not copy: it points into itself. */
typedef struct DualProblem {
  System system; /* a view of the original system, but for its data */
  Solution solution;
  Discretization d;
  DerivedEquation equation;
  Cells cells;
  EdgeTerms terms;
  Arena memory;
} DualProblem;

/* Sets up all but the solution. It lasts as long as `system`. */
PetscErrorCode DualProblemCreate(const System *system, const double u[], DualProblem *dual);
/* The potential of a conductor errs by a(e, e_y), where y has a unit flux on that conductor and no other data. This
 * sets up that problem for the labels that are one conductor each: for every `stride`th of them, from `first`. */
PetscErrorCode DualProblemForPotentials(const System *system, int first, int stride, DualProblem *dual);
/* No dual, but another such view: the problem that u less the constant function `level` solves, where Robin terms alone
 * hold u in place. */
PetscErrorCode ShiftedProblemCreate(const System *system, const double level[], DualProblem *shifted);
void DualProblemDestroy(DualProblem *dual);

#endif
