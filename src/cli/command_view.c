#include "job.h"

#include "console.h"

PetscErrorCode CommandView(Job *job) {
  ConsoleProgress("reading the result");
  if (!job->result) PetscCall(LacunaResultLoad(job->comm, job->options.input, &job->result));
  LacunaMesh mesh;
  PetscCall(LacunaResultGetMesh(job->result, &mesh));
  const PetscErrorCode code = ProbesFollowLabels(job, mesh);
  PetscCall(LacunaMeshDestroy(&mesh));
  return JobDeliverResult(job, code);
}
