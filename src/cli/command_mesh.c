#include "job.h"

#include "console.h"
#include "petsc_options.h"

/* In Python the mesh outlives the job, so the options of the picture are withdrawn afterwards. */
static PetscErrorCode SetPictureOptions(const Job *job, bool given) {
  for (const Option *option = job->options.items; option < job->options.items + job->options.count; option++)
    if (option->kind->receiver == FOR_RESULT)
      PetscCall(LacunaMeshSet(job->mesh, option->name, given ? option->value : NULL));
  return 0;
}

static PetscErrorCode Plot(const Job *job, const char *path) {
  PetscCall(SetPictureOptions(job, true));
  const PetscErrorCode code = LacunaMeshPlot(job->mesh, NULL, NULL, path);
  PetscCall(SetPictureOptions(job, false));
  return code;
}

/* A drawing that is refused is still drawn, with its faults marked. For other input that fails, and the refusal stands.
 */
static PetscErrorCode LoadOrShowFaults(Job *job, const char *plot) {
  const PetscErrorCode code = JobLoadMesh(job);
  if (code != LACUNA_BAD_INPUT || !plot || !job->mesh) return code;
  char refusal[2048];
  (void)snprintf(refusal, sizeof refusal, "%s", FailureMessage());
  if (Plot(job, plot)) return Fail(code, "%s", refusal);
  return Fail(code, "%s. Wrote %s", refusal, plot);
}

PetscErrorCode CommandMesh(Job *job) {
  const Options *options = &job->options;
  const char *json, *output = OptionsValue(options, "output"), *plot = OptionsValue(options, "plot");
  if (!job->mesh) PetscCall(LoadOrShowFaults(job, plot));
  ConsoleProgress("describing the mesh");
  if (output) PetscCall(LacunaMeshSave(job->mesh, output));
  if (plot) PetscCall(Plot(job, plot));
  PetscCall(LacunaMeshGetSummary(job->mesh, &json));
  PetscCall(SummaryStart(job, json));
  PetscCall(SummaryFinish(job));
  return RefuseUnusedOptions(job->comm, options, false);
}
