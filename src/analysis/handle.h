/* What a LacunaProblem points to: the problem, and what its last command left for the next. */
#ifndef LACUNA_ANALYSIS_HANDLE_H
#define LACUNA_ANALYSIS_HANDLE_H

#include "assemble/system.h"

typedef struct {
  struct LacunaProblemData problem;
  PetscInt probeCount; /* see LacunaProblemSetProbes */
  double *probes;
  int probedMode;
  unsigned long revision; /* of the problem, when the rest was made */
  Assembly assembly;      /* with no mesh if there is none */
  System system;          /* likewise; made only for the callers of LacunaProblemAssemble */
} ProblemHandle;

static inline ProblemHandle *HandleOf(LacunaProblem problem) {
  return (ProblemHandle *)problem;
}

/* Drops the assembly and the system. */
void HandleForget(ProblemHandle *handle);

#endif
