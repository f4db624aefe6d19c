/* -digits: solves again and again, more finely and with other cuts and nodes, until two solves agree. */
#ifndef LACUNA_ANALYSIS_DIGITS_H
#define LACUNA_ANALYSIS_DIGITS_H

#include "problem/accuracy.h"
#include "result/result.h"

/* One whole solve. The outcome is as for LacunaSolve. */
typedef PetscErrorCode SolveAtAccuracy(void *context, const Accuracy *accuracy, LacunaResult *result);

typedef struct {
  int digits;
  Accuracy coarsest;
  PetscInt probeCount; /* the same points on every rank */
  const double *probes;
  int probedMode; /* from 0 */
  SolveAtAccuracy *solve;
  void *context;
} DigitsRequest;

/* Collective. The result is the finest solve, with its uncertainties. If those are too large it is given all the same,
 * with LACUNA_NOT_CONVERGED. */
PetscErrorCode SolveToDigits(const DigitsRequest *request, LacunaResult *result);

#endif
