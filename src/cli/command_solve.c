/* Every command that poses a problem and solves it. */
#include "job.h"

static PetscErrorCode RequireOptions(const Options *options) {
  for (const OptionKind *kind = optionKinds; kind->name; kind++)
    DEMAND(!(kind->traits & REQUIRED) || !CommandTakes(options->command, kind) || OptionsFind(options, kind->name),
           "lacuna %s needs -%s %s, %c%.*s", options->command->name, kind->name, kind->placeholder,
           *kind->help - 'A' + 'a', (int)strcspn(kind->help + 1, "."), kind->help + 1);
  return 0;
}

/* Refuses before the solve a -mode that the result will not have. */
static PetscErrorCode CheckMode(const Options *options) {
  const char *mode = OptionsValue(options, "mode"), *count = OptionsValue(options, "count");
  char *rest = NULL;
  const double modeCount = count ? strtod(count, &rest) : options->command->modeCount;
  DEMAND(!mode || modeCount < 1 || (rest && *rest) || strtod(mode, NULL) <= modeCount,
         "-mode is %s, but the result will have only %.0f", mode, modeCount);
  return 0;
}

PetscErrorCode CommandSolve(Job *job) {
  PetscCall(RequireOptions(&job->options));
  PetscCall(CheckMode(&job->options));
  PetscCall(JobLoadMesh(job));
  PetscCall(JobPoseProblem(job));
  return JobDeliverResult(job, LacunaProblemRun(job->problem, job->options.command->name, &job->result));
}
