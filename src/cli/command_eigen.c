#include "job.h"

enum { MOST_EIGENVALUES = 10000 };

static PetscErrorCode ParseCount(const char *text, PetscInt *count) {
  PetscInt numberCount = 0;
  double *numbers = NULL;
  const double value = LacunaParseNumbers(text, &numberCount, &numbers) == 0 && numberCount == 1 ? numbers[0] : 0;
  PetscCall(PetscFree(numbers));
  DEMAND(value >= 1 && value <= MOST_EIGENVALUES && value == floor(value),
         "-count must be a whole number from 1 to %d, not \"%s\"", MOST_EIGENVALUES, text);
  *count = (PetscInt)value;
  return 0;
}

PetscErrorCode CommandEigen(Job *job) {
  const Option *option = OptionsFind(&job->options, "count");
  DEMAND(option, "lacuna eigen needs -count K, the number of eigenvalues");
  PetscInt count = 0;
  PetscCall(OptionsLocate(&job->options, option->line, ParseCount(option->value, &count)));
  PetscCall(JobCheckMode(job, count));
  PetscCall(JobLoadMesh(job, NULL));
  PetscCall(JobPoseProblem(job));
  return JobDeliverResult(job, LacunaEigen(job->problem, count, &job->result));
}
