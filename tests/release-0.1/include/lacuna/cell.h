/* The boundary-integral core on one cell: functions given by their trace and a polynomial Laplacian. Nothing here is
 * collective. Arrays over the boundary have one value, or one x, y pair, for each node. */
#ifndef LACUNA_CELL_H
#define LACUNA_CELL_H

#include <lacuna/base.h>

typedef struct LacunaCellFunctionData *LacunaCellFunction;

/* Puts nodes on the boundary of the cell with this number, which the calling rank must hold: make the mesh on
 * PETSC_COMM_SELF to be sure. They follow the problem's options quadrature, quadrature_tol, kress_n and kress_sigma.
 * The automatic rule resolves traces as rich as polynomials of the problem's degree, or of degree 12 if it has none. */
LACUNA_API PetscErrorCode LacunaCellCreate(LacunaProblem problem, PetscInt number, LacunaCell *cell);
/* The same cell with `factor` times the nodes, to interpolate functions to. */
LACUNA_API PetscErrorCode LacunaCellRefine(LacunaCell cell, PetscInt factor, LacunaCell *fine);
/* The cell lasts until its functions are destroyed too. */
LACUNA_API PetscErrorCode LacunaCellDestroy(LacunaCell *cell);

/* `steps` are the tangents times the quadrature weights, with the cell on their left: (dx, dy) has the length ds, and
 * the outward normal is (dy, -dx) / ds. The cell owns the arrays. Outputs may be NULL. */
LACUNA_API PetscErrorCode LacunaCellGetNodes(LacunaCell cell, PetscInt *count, const double **points,
                                             const double **steps);
/* A point inside each hole. */
LACUNA_API PetscErrorCode LacunaCellGetHoles(LacunaCell cell, PetscInt *count, const double **points);

/* `laplacian` has the coefficients of 1, x, y, x^2, x y, y^2, ... up to `degree`, or is NULL for a harmonic function.
 */
LACUNA_API PetscErrorCode LacunaCellFunctionCreate(LacunaCell cell, const double trace[], PetscInt degree,
                                                   const double laplacian[], LacunaCellFunction *function);
/* To a refinement of its cell, with no new solve: trigonometric on closed curves and under the Kress rule. */
LACUNA_API PetscErrorCode LacunaCellFunctionInterpolate(LacunaCellFunction function, LacunaCell fine,
                                                        LacunaCellFunction *interpolated);
LACUNA_API PetscErrorCode LacunaCellFunctionDestroy(LacunaCellFunction *function);

/* A harmonic function is the sum of coefficients[l] ln|x - hole point l| and of one that has a conjugate. */
LACUNA_API PetscErrorCode LacunaCellFunctionGetConjugate(LacunaCellFunction function, double conjugate[],
                                                         double coefficients[]);
/* The Dirichlet-to-Neumann map: the normal derivative times ds. */
LACUNA_API PetscErrorCode LacunaCellFunctionGetFlux(LacunaCellFunction function, double flux[]);
/* The trace and the flux of a function whose Laplacian is this one. */
LACUNA_API PetscErrorCode LacunaCellFunctionGetAntiLaplacian(LacunaCellFunction function, double trace[],
                                                             double flux[]);

/* The integrals of grad v . grad w and of v w over the cell. Either output may be NULL. */
LACUNA_API PetscErrorCode LacunaCellFunctionProducts(LacunaCellFunction v, LacunaCellFunction w, double *h1,
                                                     double *l2);

/* Values and, unless NULL, gradients at points of the closed cell; NaN outside it. */
LACUNA_API PetscErrorCode LacunaCellFunctionEvaluate(LacunaCellFunction function, PetscInt count, const double points[],
                                                     double values[], double gradients[]);

#endif
