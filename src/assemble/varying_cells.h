/* The steps in building a cell that only varying coefficients need. */
#ifndef LACUNA_ASSEMBLE_VARYING_CELLS_H
#define LACUNA_ASSEMBLE_VARYING_CELLS_H

#include "assemble/cells.h"

/* Fills in the state's coefficients, if they may vary. */
PetscErrorCode CellFitCoefficients(const Discretization *d, Cells *cells, PetscInt cell);

/* The degree to start from. */
int VaryingBubbleDegree(const Shape *shape, const CellState *state, double tolerance);

/* Multiplies the source by the measure. */
PetscErrorCode RequestWeighSource(Arena *arena, ElementRequest *request);

/* Collective. For a fixed degree: warns of a poor fit, and fails on a very poor one. */
PetscErrorCode CellsCheckCoefficients(const Discretization *d, const Cells *cells);

#endif
