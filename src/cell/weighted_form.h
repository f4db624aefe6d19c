/* The form of A grad u . grad v + c u v over a cell, for polynomials A and c. It is exact but for the boundary rule. */
#ifndef LACUNA_CELL_WEIGHTED_FORM_H
#define LACUNA_CELL_WEIGHTED_FORM_H

#include "cell/bivariate.h"
#include "cell/polynomials.h"

/* The tensor A has xx = MEAN + STRETCH, xy = SHEAR and yy = MEAN - STRETCH. */
typedef enum { PART_MEAN, PART_STRETCH, PART_SHEAR, PART_REACTION, PART_COUNT } FormPart;

typedef struct {
  Bivariate parts[PART_COUNT];
} WeightedForm;

/* Each function is harmonic, and the last few have a polynomial added. */
typedef struct {
  const Boundary *boundary;
  Harmonics harmonics;
  Dense along, across; /* the weighted derivatives of the harmonic parts */
  Dense polynomials;
  PolynomialTraces traces; /* of the polynomials */
} CellFunctions;

PetscErrorCode WeightedFormMatrix(Arena *arena, const CellFunctions *functions, const WeightedForm *form,
                                  Dense *matrix);

/* The integral of p times each function. */
PetscErrorCode WeightedIntegrals(Arena *arena, const CellFunctions *functions, Bivariate p, double integrals[]);

/* On the nodes, A grad u . n = normal du/dn + tangential du/ds. */
typedef struct {
  double *normal, *tangential;
} Conormal;

PetscErrorCode ConormalCreate(Arena *arena, const Boundary *boundary, const WeightedForm *form, Conormal *conormal);
/* Adds that flux for each column of the weighted derivatives. */
void ConormalAdd(const Conormal *conormal, Dense along, Dense across, Dense fluxes);

/* The operator -div(A grad u) + c u, as the factors of u and its derivatives. */
typedef enum { TERM_VALUE, TERM_X, TERM_Y, TERM_LAPLACIAN, TERM_XX_LESS_YY, TERM_XY, TERM_COUNT } OperatorTerm;

PetscErrorCode WeightedFormOperator(Arena *arena, const WeightedForm *form, Bivariate factors[TERM_COUNT]);

#endif
