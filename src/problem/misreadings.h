/* Warnings about problems that can be solved, but are probably not the ones that were meant. */
#ifndef LACUNA_PROBLEM_MISREADINGS_H
#define LACUNA_PROBLEM_MISREADINGS_H

#include "problem/problem.h"

/* Of regions and labels that are left to a default which their names, or their siblings' options, speak against. */
PetscErrorCode WarnOfDefaults(LacunaProblem problem);

/* Call before and after a solve; the second is collective. It warns of data that were 0 wherever they were evaluated,
 * and of a solution that is 0 for lack of any. */
void ForgetSampledData(LacunaProblem problem);
PetscErrorCode WarnOfMissingData(LacunaProblem problem, bool solutionIsZero);

#endif
