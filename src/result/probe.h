/* Point values. */
#ifndef LACUNA_RESULT_PROBE_H
#define LACUNA_RESULT_PROBE_H

#include "result/result.h"

/* LacunaResultProbe, without its warning of points outside the domain. */
PetscErrorCode ResultProbe(LacunaResult result, PetscInt count, const double points[], double u[], double gradient[]);

#endif
