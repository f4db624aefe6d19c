/* Turns coefficients of the space's functions into a result, which depends on no basis. */
#ifndef LACUNA_RESULT_EXPORT_H
#define LACUNA_RESULT_EXPORT_H

#include "linear/solution.h"
#include "result/result.h"

/* Collective. A result with one mode for each solution, and the numbers that describe the space. */
PetscErrorCode ResultFromSolutions(const System *system, int count, const Solution solutions[], LacunaResult *result);
/* Gives one cell and its edges the values of the local vector u. Not collective. */
PetscErrorCode ResultReplaceCell(const System *system, PetscInt cell, int mode, const double u[], CellVectors *work,
                                 LacunaResult result);

#endif
