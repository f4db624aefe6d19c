#include "job.h"

PetscErrorCode CommandSolve(Job *job) {
  PetscCall(JobCheckMode(job, 1));
  PetscCall(JobLoadMesh(job, NULL));
  PetscCall(JobPoseProblem(job));
  return JobDeliverResult(job, LacunaSolve(job->problem, &job->result));
}
