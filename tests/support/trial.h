/* Short ways to pose and solve problems in tests. Options are written "name=value; name=value". Everything here is
 * collective, and fails the test on an error unless it returns a code. */
#ifndef LACUNA_TESTS_TRIAL_H
#define LACUNA_TESTS_TRIAL_H

#include "base/dense.h"
#include "geometry/curves.h"
#include "problem/problem.h"
#include <lacuna/result.h>

#define ASSERT_RELATIVE(value, expected, tolerance) ASSERT_NEAR(value, expected, fabs(expected) * (tolerance))

/* The unit square in four cells, with one arc between them and a hole of radius 0.1 at (0.25, 0.25). */
#define PLATE                                                                                                          \
  "v 0 0 .5 0 1 0 0 .5 .55 .45 1 .5 0 1 .5 1 1 1  l 0 1 2 5 8 7 6 3 0  a 1 4 30  l 3 4 5  l 4 7  o .25 .25 .1 "        \
  "c 0 8 9 7 12  c 1 2 10 8  c 10 3 4 11  c 9 11 5 6"
#define SQUARE "p 0 0 1 0 1 1 0 1"

typedef struct {
  LacunaProblem problem;
  LacunaResult result;
} Trial;

/* A mesh from a file or a generator, from the commands of sketch.h, or from JSON written with ' for ". */
LacunaMesh Loaded(const char *input, const char *options);
LacunaMesh Sketched(const char *commands, const char *periodic);
LacunaMesh Parsed(const char *json, const char *options);

/* Each takes over the mesh. */
Trial Pose(LacunaMesh mesh, const char *options);
Trial Solved(LacunaMesh mesh, const char *options);
void TrialDestroy(Trial *trial);

void TrialSet(Trial *trial, const char *format, ...) PRINTF_LIKE(2, 3);
void TrialSetFunction(Trial *trial, const char *name, LacunaFunction *function, void *context);

/* Each replaces the trial's result. */
PetscErrorCode TrialSolve(Trial *trial);
PetscErrorCode TrialHomogenize(Trial *trial);
PetscErrorCode TrialEigen(Trial *trial, int count);

/* A number of the summary, by its path. */
double Reported(const Trial *trial, const char *format, ...) PRINTF_LIKE(2, 3);
double TotalFlux(const Trial *trial);
double ValueAt(const Trial *trial, Point point);
Point GradientAt(const Trial *trial, Point point);

typedef struct {
  double l2, h1;
} Errors;

Errors ErrorsAgainst(const Trial *trial, const char *exact);

/* On one rank. The eigenvalues of a symmetric matrix, ascending, and its eigenvectors. */
void Spectrum(Arena *arena, Mat matrix, double **values, Dense *vectors);

/* Sets PETSc's options, as on a command line, in place of all earlier ones. */
void UsePetscOptions(const char *options);

#endif
