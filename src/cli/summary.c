/* The library's summary, with what only the program knows. */
#include "job.h"

#include "console.h"
#include "csv.h"
#include "paths.h"
#include <sys/resource.h>

bool SummaryGoesToConsole(const Options *options) {
  const char *path = OptionsValue(options, "summary");
  return path && strcmp(path, "-") == 0;
}

PetscErrorCode SummaryAdd(Job *job, const char *key, json_t *value) {
  return json_object_set_new(job->summary, key, value) ? Fail(PETSC_ERR_FP, "\"%s\" is not finite", key) : 0;
}

PetscErrorCode SummaryStart(Job *job, const char *json) {
  int ranks;
  PetscCallMPI(MPI_Comm_size(job->comm, &ranks));
  job->summary = json_pack("{ss si}", "version", LacunaVersion(), "ranks", ranks);
  json_auto_t *library = json_loads(json, 0, NULL);
  return json_object_update_missing(job->summary, library) ? Fail(PETSC_ERR_MEM, "out of memory for the summary") : 0;
}

/* getrusage counts the memory of the parent before exec too, so it is only the fallback. */
static double PeakMegabytes(void) {
  double kilobytes = 0;
  FILE *status = fopen("/proc/self/status", "r");
  for (char line[256]; status && fgets(line, sizeof line, status);)
    if (strncmp(line, "VmHWM:", strlen("VmHWM:")) == 0) kilobytes = strtod(line + strlen("VmHWM:"), NULL);
  if (status) (void)fclose(status);
  struct rusage usage;
  if (kilobytes == 0 && getrusage(RUSAGE_SELF, &usage) == 0) kilobytes = (double)usage.ru_maxrss;
  return kilobytes / 1024;
}

static const char *const clocks[CLOCK_COUNT] = {"read", "mesh", "partition", "assemble", "solve", "output", "total"};
enum { TOTAL = CLOCK_COUNT - 1, PEAK, COST_COUNT };

void ClocksRead(double seconds[CLOCK_COUNT]) {
  for (int k = 0; k < TOTAL; k++) seconds[k] = LacunaSeconds(clocks[k]);
  seconds[TOTAL] = MPI_Wtime();
}

static PetscErrorCode AddCosts(Job *job) {
  double costs[COST_COUNT];
  ClocksRead(costs);
  for (int k = 0; k < CLOCK_COUNT; k++) costs[k] -= job->startTimes[k];
  costs[PEAK] = PeakMegabytes();
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, costs, COST_COUNT, MPI_DOUBLE, MPI_MAX, job->comm));
  json_t *seconds = json_object();
  for (int k = 0; k <= TOTAL; k++) (void)json_object_set_new(seconds, clocks[k], json_real(costs[k]));
  PetscCall(SummaryAdd(job, "seconds", seconds));
  return SummaryAdd(job, "peak_mb", json_real(costs[PEAK]));
}

static char *JsonOfSummary(const json_t *summary) {
  char *json = json_dumps(summary, JSON_INDENT(2) | JSON_REAL_PRECISION(17));
  const size_t length = json ? strlen(json) : 0;
  char *text = json ? realloc(json, length + 2) : NULL;
  if (text)
    memcpy(text + length, "\n", 2);
  else
    free(json);
  return text;
}

static PetscErrorCode Write(const Job *job, const char *path) {
  char *text = PathHasExtension(path, ".csv") ? CsvOfSummary(job->summary) : JsonOfSummary(job->summary);
  if (!text) return Fail(PETSC_ERR_MEM, "out of memory for the summary");
  const PetscErrorCode code =
      SummaryGoesToConsole(&job->options) ? ConsoleDeliver(text) : LacunaWriteText(job->comm, path, text);
  free(text);
  return code;
}

PetscErrorCode SummaryFinish(Job *job) {
  const char *path = OptionsValue(&job->options, "summary");
  PetscCall(AddCosts(job));
  ConsoleProgress("");
  PetscErrorCode code = path ? Write(job, path) : 0;
  if (!code && job->rank == 0 && !job->embedded && !SummaryGoesToConsole(&job->options)) code = ReportPrint(job);
  /* The others wait here, since a slow reader of the report must not look like a rank that hangs. */
  int shared = (int)code;
  PetscCallMPI(MPI_Bcast(&shared, 1, MPI_INT, 0, job->comm));
  return (PetscErrorCode)shared;
}
