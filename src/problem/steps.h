/* Steps in Dirichlet data that an expression or a callback gives. */
#ifndef LACUNA_PROBLEM_STEPS_H
#define LACUNA_PROBLEM_STEPS_H

#include "problem/equation.h"

/* Collective. A mesh with a vertex at each step inside an edge; a new reference to `mesh` if there is none. */
PetscErrorCode MeshSplitAtSteps(LacunaMesh mesh, const Equation *equation, LacunaMesh *split);

/* The limits of an open edge's data towards its two ends, which differ from the values there at a step; and the
 * range of samples along any edge. */
PetscErrorCode DatumOnEdgeSurvey(const Datum *datum, LacunaMesh mesh, PetscInt edge, double limits[2], double *low,
                                 double *high);

/* A jump by less than this, in data of that range, is taken for rounding. Its energy is below any tolerance. */
double LeastStep(double low, double high);

#endif
