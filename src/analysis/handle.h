/* What a LacunaProblem points to: the problem, and what its last command left for the next. */
#ifndef LACUNA_ANALYSIS_HANDLE_H
#define LACUNA_ANALYSIS_HANDLE_H

#include "problem/problem.h"

typedef struct {
  struct LacunaProblemData problem;
  unsigned long revision; /* of the problem, when the rest was made */
  struct Discretization *discretization;
} ProblemHandle;

static inline ProblemHandle *HandleOf(LacunaProblem problem) {
  return (ProblemHandle *)problem;
}

#endif
