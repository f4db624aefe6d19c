/* The harmonic extensions of a cell's traces, all from one Nystrom solve, and the fluxes between them. */
#ifndef LACUNA_CELL_EXTENSION_H
#define LACUNA_CELL_EXTENSION_H

#include "cell/misfit.h"
#include "cell/polynomials.h"

/* The columns are the cell's trace functions, then the traces of `polynomials`, then a known harmonic function. A cell
 * with a mirror has the one polynomial of mirror.h. */
typedef struct {
  int traceCount, extraCount, columns;
  Harmonics harmonics; /* with phi only where there is a misfit, as there is with a mass matrix */
  /* Empty on the plain nodes of a convex polygon with round holes. Such a cell has no gap, the known function has all
   * its kinds of singularity, and the misfit would add a quarter to the cost of the commonest cell. */
  Misfit misfit;
  PolynomialTraces polynomials;
  /* The contour integral of v_i dphi_j/dn. Rows are as the columns, then the extra waves of each span. */
  Dense fluxes;
  /* The contour integral of v_i dP_j/dn, with the same rows. */
  Dense moments;
  double *knownFluxes; /* the exact ones of the known function, likewise */
  Dense mirrorWaves;   /* the coefficients of a mirror's waves, in each function; no rows if it has a constant value */
  /* Only with `nodal`: the weighted derivatives dphi and dpsi, and the extra waves of each node's span. */
  Dense dphi, dpsi, extraWaves;
  double *constant; /* the trace functions' coefficients in the function 1 */
  bool solved;
} Extension;

int ExtensionTraceCount(const Contour *contour, const EdgeTraces traces[]);

PetscErrorCode ExtensionCreate(Arena *arena, Krylov krylov, const Boundary *boundary, const EdgeTraces traces[],
                               Dense polynomials, bool extra, bool nodal, Extension *extension);

#endif
