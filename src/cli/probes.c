/* The -probe options. */
#include "job.h"

#include "console.h"
#include "csv.h"
#include "paths.h"

enum { MOST_ON_A_PATH = 1000000 };

static PetscErrorCode MakeRoom(Job *job, PetscInt more) {
  const size_t count = (size_t)job->probeCount + (size_t)more + 1;
  PetscCall(PetscRealloc(2 * count * sizeof *job->probes, &job->probes));
  return PetscRealloc(count * sizeof *job->probePlaces, &job->probePlaces);
}

static void Add(Job *job, double x, double y, ProbePlace place) {
  job->probes[2 * (size_t)job->probeCount] = x;
  job->probes[2 * (size_t)job->probeCount + 1] = y;
  job->probePlaces[job->probeCount++] = place;
}

static PetscErrorCode AddPoints(Job *job, PetscInt count, const double points[]) {
  PetscCall(MakeRoom(job, count));
  for (size_t k = 0; k < (size_t)count; k++) Add(job, points[2 * k], points[2 * k + 1], (ProbePlace){0});
  return 0;
}

static PetscErrorCode PointsOnAPath(const Options *options, PetscInt *count) {
  const Option *option = OptionsFind(options, "probe_count");
  const char *text = option ? option->value : OptionKindFind("probe_count")->initial;
  char *rest;
  const long number = strtol(text, &rest, 10);
  DEMAND(!*rest && number >= 2 && number <= MOST_ON_A_PATH, "-probe_count must be a whole number from 2 to %d, not %s",
         MOST_ON_A_PATH, text);
  *count = (PetscInt)number;
  return 0;
}

static double LegLength(const double corner[]) {
  return hypot(corner[2] - corner[0], corner[3] - corner[1]);
}

/* Exact at both ends, and where the two are equal, so that a line along a boundary stays on it. */
static double Between(double from, double to, double share) {
  return share < 1 ? from + share * (to - from) : to;
}

static PetscErrorCode AddLine(Job *job, PetscInt cornerCount, const double corners[]) {
  const double *leg = corners, *lastLeg = corners + 2 * ((size_t)cornerCount - 1) - 2;
  double length = 0, passed = 0;
  PetscInt count;
  for (PetscInt k = 0; k + 1 < cornerCount; k++) length += LegLength(corners + 2 * (size_t)k);
  DEMAND(length > 0 && isfinite(length), "-probe_line needs two different points or more, as X0,Y0,X1,Y1");
  PetscCall(PointsOnAPath(&job->options, &count));
  PetscCall(MakeRoom(job, count));
  job->pathCount++;
  for (PetscInt k = 0; k < count; k++) {
    const double distance = length * ((double)k / (double)(count - 1));
    for (; leg < lastLeg && passed + LegLength(leg) <= distance; leg += 2) passed += LegLength(leg);
    const double share = k + 1 < count ? (distance - passed) / LegLength(leg) : 1;
    Add(job, Between(leg[0], leg[2], share), Between(leg[1], leg[3], share), (ProbePlace){job->pathCount, distance});
  }
  return 0;
}

static PetscErrorCode ReadList(Job *job, const Option *option, PetscErrorCode (*add)(Job *, PetscInt, const double[])) {
  PetscInt count;
  double *numbers;
  PetscErrorCode code = LacunaParseNumbers(option->value, &count, &numbers);
  if (code) return Fail(code, "-%s: %s", option->name, FailureMessage());
  const bool paired = count && count % 2 == 0;
  if (paired) code = add(job, count / 2, numbers);
  PetscCall(PetscFree(numbers));
  DEMAND(paired, "-%s needs pairs X,Y[,X,Y...], but has %" PetscInt_FMT " numbers", option->name, count);
  return code;
}

static PetscErrorCode ReadFile(Job *job, const char *path) {
  PetscInt count;
  double *points;
  PetscCall(LacunaReadPoints(job->comm, path, &count, &points));
  const PetscErrorCode code = AddPoints(job, count, points);
  PetscCall(PetscFree(points));
  return code;
}

PetscErrorCode ProbesRead(Job *job) {
  const Options *options = &job->options;
  for (const Option *option = options->items; option < options->items + options->count; option++) {
    if (SameName(option->name, "probe"))
      PetscCall(OptionsLocate(options, option->line, ReadList(job, option, AddPoints)));
    if (SameName(option->name, "probe_line"))
      PetscCall(OptionsLocate(options, option->line, ReadList(job, option, AddLine)));
    if (SameName(option->name, "probe_file")) PetscCall(ReadFile(job, option->value));
  }
  const bool labelled = OptionsFind(options, "probe_label");
  const char *output = OptionsValue(options, "probe_output");
  DEMAND(job->pathCount || labelled || !OptionsFind(options, "probe_count"),
         "-probe_count has no effect without -probe_line or -probe_label");
  DEMAND(!output || job->probeCount || labelled,
         "-probe_output needs -probe, -probe_file, -probe_line or -probe_label");
  DEMAND(!output || !PathHasExtension(output, ".json"), "-probe_output writes CSV; -summary has the probes as JSON");
  return 0;
}

static PetscErrorCode FollowLabel(Job *job, LacunaMesh mesh, const char *label) {
  PetscInt count, pathCount;
  double *rows;
  PetscCall(PointsOnAPath(&job->options, &count));
  PetscErrorCode code = LacunaMeshFollowLabel(mesh, label, count, &pathCount, &rows);
  if (code) return Fail(code, "-probe_label: %s", FailureMessage());
  code = MakeRoom(job, pathCount * count);
  for (PetscInt k = 0; k < pathCount * count && !code; k++) {
    const double *row = rows + 3 * (size_t)k;
    Add(job, row[0], row[1], (ProbePlace){job->pathCount + 1 + k / count, row[2]});
  }
  job->pathCount += pathCount;
  PetscCall(PetscFree(rows));
  return code;
}

PetscErrorCode ProbesFollowLabels(Job *job, LacunaMesh mesh) {
  const Options *options = &job->options;
  for (const Option *option = options->items; option < options->items + options->count; option++)
    if (SameName(option->name, "probe_label"))
      PetscCall(OptionsLocate(options, option->line, FollowLabel(job, mesh, option->value)));
  return 0;
}

static json_t *RealOrNull(double value) {
  return isfinite(value) ? json_real(value) : json_null();
}

static json_t *Uncertainty(const Job *job, PetscInt probe, const char *part) {
  char path[64];
  double value;
  (void)snprintf(path, sizeof path, "uncertainty.probes.%" PetscInt_FMT ".%s", probe, part);
  return RealOrNull(LacunaResultGetReal(job->result, path, &value) ? NAN : value);
}

/* Only a solve with -digits has them; a stored result keeps none for probes. */
static void AddUncertainties(Job *job, PetscInt count) {
  json_t *uncertainty = json_object_get(job->summary, "uncertainty");
  if (!uncertainty || !job->problem) return;
  json_t *list = json_array();
  for (PetscInt k = 0; k < count; k++)
    (void)json_array_append_new(list, json_pack("{so s[oo]}", "u", Uncertainty(job, k, "u"), "grad",
                                                Uncertainty(job, k, "grad.0"), Uncertainty(job, k, "grad.1")));
  (void)json_object_set_new(uncertainty, "probes", list);
}

static PetscErrorCode Evaluate(Job *job, PetscInt count, double u[], double gradients[]) {
  PetscCall(LacunaResultProbe(job->result, count, job->probes, u, gradients));
  json_t *list = json_array();
  PetscCall(SummaryAdd(job, "probes", list));
  for (PetscInt k = 0; k < count; k++) {
    const double *point = job->probes + 2 * k, *gradient = gradients + 2 * k;
    json_t *pair = isfinite(gradient[0] + gradient[1]) ? json_pack("[ff]", gradient[0], gradient[1]) : json_null();
    json_t *probe = json_pack("{sf sf so so}", "x", point[0], "y", point[1], "u", RealOrNull(u[k]), "grad", pair);
    /* In torsion u is the stress function, whose gradient is the stress turned by a right angle. */
    if (json_object_get(job->summary, "torsion"))
      (void)json_object_set_new(probe, "stress",
                                isfinite(gradient[0] + gradient[1]) ? json_pack("[ff]", gradient[1], -gradient[0])
                                                                    : json_null());
    const ProbePlace place = job->probePlaces[k];
    if (place.path)
      (void)json_object_update_new(probe,
                                   json_pack("{sI sf}", "path", (json_int_t)place.path, "distance", place.distance));
    if (json_array_append_new(list, probe)) return Fail(PETSC_ERR_MEM, "out of memory for the probes");
  }
  AddUncertainties(job, count);
  return 0;
}

static PetscErrorCode WriteTable(const Job *job, const char *path) {
  char *text = CsvOfProbes(json_object_get(job->summary, "probes"));
  if (!text) return Fail(PETSC_ERR_MEM, "out of memory for the probes");
  const PetscErrorCode code = LacunaWriteText(job->comm, path, text);
  free(text);
  return code;
}

PetscErrorCode ProbesEvaluate(Job *job) {
  if (!job->probeCount) return 0;
  ConsoleProgress("probing");
  const PetscInt count = job->rank == 0 ? job->probeCount : 0;
  double *values;
  PetscCall(PetscMalloc1(3 * (size_t)count + 1, &values));
  const PetscErrorCode code = Evaluate(job, count, values, values + count);
  PetscCall(PetscFree(values));
  const char *output = OptionsValue(&job->options, "probe_output");
  return code || !output ? code : WriteTable(job, output);
}
