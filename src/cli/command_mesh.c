#include "job.h"

#include "console.h"
#include "petsc_options.h"

PetscErrorCode CommandMesh(Job *job) {
  const Options *options = &job->options;
  const char *json, *output = OptionsValue(options, "output"), *plot = OptionsValue(options, "plot");
  if (!job->mesh) PetscCall(JobLoadMesh(job));
  ConsoleProgress("describing the mesh");
  if (output) PetscCall(LacunaMeshSave(job->mesh, output));
  if (plot) PetscCall(LacunaMeshPlot(job->mesh, NULL, NULL, plot));
  PetscCall(LacunaMeshGetSummary(job->mesh, &json));
  PetscCall(SummaryStart(job, json));
  PetscCall(SummaryFinish(job));
  return RefuseUnusedOptions(job->comm, options, false);
}
