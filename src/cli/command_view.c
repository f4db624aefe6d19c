#include "job.h"

#include "console.h"

PetscErrorCode CommandView(Job *job) {
  ConsoleProgress("reading the result");
  return JobDeliverResult(job, job->result ? 0 : LacunaResultLoad(job->comm, job->options.input, &job->result));
}
