#include "job.h"

#include "console.h"

PetscErrorCode CommandView(Job *job) {
  ConsoleProgress("reading the result");
  return JobDeliverResult(job, LacunaResultLoad(job->comm, job->options.input, &job->result));
}
