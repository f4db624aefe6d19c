/* The equation -div(a grad u) + c u = f on a mesh, and its solution. */
#ifndef LACUNA_PROBLEM_H
#define LACUNA_PROBLEM_H

#include <lacuna/base.h>

/* Collective. The problem keeps its own reference to the mesh. */
LACUNA_API PetscErrorCode LacunaProblemCreate(LacunaMesh mesh, LacunaProblem *problem);
LACUNA_API PetscErrorCode LacunaProblemDestroy(LacunaProblem *problem);

/* Each sets an option of the command line by its name without the dash, such as "degree" or "dirichlet_left". Make
 * the same calls on every rank. A later call replaces an earlier one of the same name, and a NULL value withdraws it.
 * A function may stand wherever an expression in x and y may. */
LACUNA_API PetscErrorCode LacunaProblemSet(LacunaProblem problem, const char *name, const char *value);
LACUNA_API PetscErrorCode LacunaProblemSetReal(LacunaProblem problem, const char *name, double value);
LACUNA_API PetscErrorCode LacunaProblemSetFunction(LacunaProblem problem, const char *name, LacunaFunction *function,
                                                   void *context);
LACUNA_API PetscErrorCode LacunaProblemSetArrayFunction(LacunaProblem problem, const char *name,
                                                        LacunaArrayFunction *function, void *context);

/* Names the points (x, y pairs) at which the option "digits" also holds for u and its gradient, in the mode with this
 * number from 1. Give the same on every rank. LacunaResultGetReal then has "uncertainty.probes.K.u" and ".grad.0". */
LACUNA_API PetscErrorCode LacunaProblemSetProbes(LacunaProblem problem, PetscInt mode, PetscInt count,
                                                 const double points[]);

/* Checks that the options agree, and gives a JSON object with the material of each region, the condition on each label
 * and the accuracy asked for. The problem owns the text until an option changes. */
LACUNA_API PetscErrorCode LacunaProblemGetSummary(LacunaProblem problem, const char **json);

/* Collective. If the accuracy asked for was not reached, these return LACUNA_NOT_CONVERGED and, unless the linear
 * solver failed, also the best result, which the caller destroys. */
LACUNA_API PetscErrorCode LacunaSolve(LacunaProblem problem, LacunaResult *result);
LACUNA_API PetscErrorCode LacunaHomogenize(LacunaProblem problem, LacunaResult *result);
LACUNA_API PetscErrorCode LacunaEigen(LacunaProblem problem, PetscInt count, LacunaResult *result);
/* Any command that solves, by its name. What it needs besides, such as "count", is an option of the problem. */
LACUNA_API PetscErrorCode LacunaProblemRun(LacunaProblem problem, const char *command, LacunaResult *result);

/* Collective. The operators on all functions that Dirichlet data leave free, cell-interior ones included: the
 * stiffness matrix with its reaction and Robin terms, the mass matrix, and the load. Any output may be NULL; the
 * caller destroys the others. Needs "degree", or an earlier solve that chose the space. */
LACUNA_API PetscErrorCode LacunaProblemAssemble(LacunaProblem problem, Mat *stiffness, Mat *mass, Vec *load);

/* Collective. The function whose free coefficients, numbered as by LacunaProblemAssemble, are in `coefficients`. */
LACUNA_API PetscErrorCode LacunaProblemMakeResult(LacunaProblem problem, Vec coefficients, LacunaResult *result);

#endif
