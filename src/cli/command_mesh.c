#include "job.h"

#include "console.h"
#include "petsc_options.h"

/* A drawing that is refused is still drawn, with its faults marked. For other input that fails, and the refusal stands.
 */
static PetscErrorCode LoadOrShowFaults(Job *job, const char *plot) {
  const PetscErrorCode code = JobLoadMesh(job);
  if (code != LACUNA_BAD_INPUT || !plot || !job->mesh) return code;
  char refusal[2048];
  (void)snprintf(refusal, sizeof refusal, "%s", FailureMessage());
  if (LacunaMeshPlot(job->mesh, NULL, NULL, plot)) return Fail(code, "%s", refusal);
  return Fail(code, "%s. Wrote %s", refusal, plot);
}

PetscErrorCode CommandMesh(Job *job) {
  const Options *options = &job->options;
  const char *json, *output = OptionsValue(options, "output"), *plot = OptionsValue(options, "plot");
  if (!job->mesh) PetscCall(LoadOrShowFaults(job, plot));
  ConsoleProgress("describing the mesh");
  if (output) PetscCall(LacunaMeshSave(job->mesh, output));
  if (plot) PetscCall(LacunaMeshPlot(job->mesh, NULL, NULL, plot));
  PetscCall(LacunaMeshGetSummary(job->mesh, &json));
  PetscCall(SummaryStart(job, json));
  PetscCall(SummaryFinish(job));
  return RefuseUnusedOptions(job->comm, options, false);
}
