#include "job.h"

PetscErrorCode CommandHomogenize(Job *job) {
  PetscCall(JobCheckMode(job, 2));
  PetscCall(JobLoadMesh(job, "x,y"));
  PetscCall(JobPoseProblem(job));
  return JobDeliverResult(job, LacunaHomogenize(job->problem, &job->result));
}
