/* -probe and -probe_file. */
#include "job.h"

#include "console.h"

/* Takes over `points`. */
static PetscErrorCode Append(Job *job, PetscInt count, double *points) {
  const size_t pointSize = 2 * sizeof *points;
  const PetscErrorCode code = PetscRealloc((size_t)(job->probeCount + count) * pointSize, &job->probes);
  if (!code && count) memcpy(job->probes + 2 * job->probeCount, points, (size_t)count * pointSize);
  if (!code) job->probeCount += count;
  PetscCall(PetscFree(points));
  return code;
}

static PetscErrorCode ReadList(Job *job, const char *text) {
  PetscInt count;
  double *numbers;
  const PetscErrorCode code = LacunaParseNumbers(text, &count, &numbers);
  if (code) return Fail(code, "-probe: %s", FailureMessage());
  PetscCall(Append(job, count / 2, numbers));
  DEMAND(count && count % 2 == 0, "-probe needs pairs X,Y[,X,Y...], but has %" PetscInt_FMT " numbers", count);
  return 0;
}

static PetscErrorCode ReadFile(Job *job, const char *path) {
  PetscInt count;
  double *points;
  PetscCall(LacunaReadPoints(job->comm, path, &count, &points));
  return Append(job, count, points);
}

PetscErrorCode ProbesRead(Job *job) {
  for (int k = 0; k < job->options.count; k++) {
    const Option *option = &job->options.items[k];
    if (SameName(option->name, "probe"))
      PetscCall(OptionsLocate(&job->options, option->line, ReadList(job, option->value)));
    if (SameName(option->name, "probe_file")) PetscCall(ReadFile(job, option->value));
  }
  return 0;
}

static json_t *RealOrNull(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

static PetscErrorCode Evaluate(Job *job, PetscInt count, double u[], double gradients[]) {
  PetscCall(LacunaResultProbe(job->result, count, job->probes, u, gradients));
  json_t *list = json_array();
  PetscCall(SummaryAdd(job, "probes", list));
  for (PetscInt k = 0; k < count; k++) {
    const double *point = job->probes + 2 * k, *gradient = gradients + 2 * k;
    json_t *pair = isfinite(gradient[0] + gradient[1]) ? json_pack("[ff]", gradient[0], gradient[1]) : json_null();
    json_t *probe = json_pack("{sf sf so so}", "x", point[0], "y", point[1], "u", RealOrNull(u[k]), "grad", pair);
    if (json_array_append_new(list, probe)) return Fail(PETSC_ERR_MEM, "out of memory for the probes");
  }
  return 0;
}

PetscErrorCode ProbesEvaluate(Job *job) {
  if (!job->probeCount) return 0;
  ConsoleProgress("probing");
  const PetscInt count = job->rank == 0 ? job->probeCount : 0;
  double *values;
  PetscCall(PetscMalloc1(3 * (size_t)count + 1, &values));
  const PetscErrorCode code = Evaluate(job, count, values, values + count);
  PetscCall(PetscFree(values));
  return code;
}
