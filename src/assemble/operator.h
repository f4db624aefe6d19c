/* The discrete operator: assembled as a matrix, or applied cell by cell. */
#ifndef LACUNA_ASSEMBLE_OPERATOR_H
#define LACUNA_ASSEMBLE_OPERATOR_H

#include "assemble/block_sum.h"
#include "assemble/system.h"

/* Room for the functions of any one cell or edge, and a few more. */
typedef struct {
  PetscInt *entries, *others;
  double *g, *y;
} CellVectors;

PetscErrorCode CellVectorsCreate(const System *system, CellVectors *work);
PetscErrorCode CellVectorsCreateFor(int size, CellVectors *work);
void CellVectorsDestroy(CellVectors *work);

/* Fills in `entries` and `g` from a local vector. */
void CellVectorsGather(const System *system, PetscInt cell, const double local[], CellVectors *work);
/* Returns the number of the edge's functions, in the order of an EdgeTerm. */
int EdgeVectorsGather(const System *system, PetscInt edge, const double local[], CellVectors *work);
/* The same for the jump across an edge with a contact. `entries` has those of face 0, and `others` those of face 1. */
int JumpVectorsGather(const System *system, PetscInt edge, const double local[], CellVectors *work);

double CellIntegral(const CellState *state, const double g[]);

/* Collective. The stiffness matrix, with reaction, Robin terms and contacts, or the mass matrix. */
PetscErrorCode OperatorAssemble(const System *system, bool mass, Mat *matrix);
/* Collective. The stiffness matrix less `shift` times the mass matrix. */
PetscErrorCode OperatorAssembleShifted(const System *system, double shift, Mat *matrix);
/* Collective. The same as a sum, which borrows the system's records, and has each unknown in a block of its owner. */
PetscErrorCode OperatorCreateBlocks(const System *system, double shift, BlockSum *sum);

/* Sums over all ranks. */
typedef struct {
  double energy, integral; /* the energy is that of the cells and the contacts */
  double noise;            /* the energy that rounding alone may give a constant */
  double loads;            /* how many of them rule out a constant solution */
} Totals;

/* Collective. residual = load - A u, as each rank's share of a local vector. `densities`, unless NULL, are uniform
 * sources to take off the floating pieces. */
PetscErrorCode OperatorResidual(const System *system, const double u[], const double densities[], double residual[],
                                Totals *totals);

#endif
