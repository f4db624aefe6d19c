#include "job.h"

#include "console.h"
#include "paths.h"
#include "petsc_options.h"

/* While there is no result yet, its options are only checked. */
static PetscErrorCode HandOver(const Job *job, const Option *option) {
  if (option->function) return LacunaProblemSetArrayFunction(job->problem, option->name, option->function, NULL);
  switch (option->kind->receiver) {
  case FOR_MESH:
    return LacunaMeshSet(job->mesh, option->name, option->value);
  case FOR_PROBLEM:
    return LacunaProblemSet(job->problem, option->name, option->value);
  default:
    return LacunaResultSet(job->result, option->name, option->value);
  }
}

static PetscErrorCode HandOverAll(const Job *job, Receiver receiver) {
  for (int k = 0; k < job->options.count; k++) {
    const Option *option = &job->options.items[k];
    if (option->kind->receiver == receiver)
      PetscCall(OptionsLocate(&job->options, option->line, HandOver(job, option)));
  }
  return 0;
}

static PetscErrorCode RefuseIdleOptions(const Options *options) {
  for (const Option *option = options->items; option < options->items + options->count; option++) {
    const char *needed = option->kind->needs;
    DEMAND(!needed || option->line || OptionsFind(options, needed), "-%s has no effect without -%s", option->name,
           needed);
  }
  return 0;
}

PetscErrorCode JobStart(MPI_Comm comm, Job *job) {
  job->comm = comm;
  ClocksRead(job->startTimes);
  return MPI_Comm_rank(comm, &job->rank) == MPI_SUCCESS ? 0 : Fail(PETSC_ERR_MPI, "the communicator is not valid");
}

PetscErrorCode JobRun(Job *job) {
  const Command *command = job->options.command;
  PetscCall(JobPrepare(job));
  return command->hasProblem ? CommandSolve(job) : command->hasMesh ? CommandMesh(job) : CommandView(job);
}

PetscErrorCode JobPrepare(Job *job) {
  Options *options = &job->options;
  PetscCall(CaseMerge(job->comm, options));
  if (SummaryGoesToConsole(options) && !job->embedded) PetscCall(ConsoleReserve());
  PetscCall(RefuseIdleOptions(options));
  PetscCall(OutputsCheck(job->comm, options));
  PetscCall(PetscTakeOptions(options, job->embedded));
  PetscCall(HandOverAll(job, FOR_RESULT));
  PetscCall(OperatorsCheck(job));
  const Option *exact = OptionsFind(options, "exact");
  if (exact && !exact->function)
    PetscCall(OptionsLocate(options, exact->line, LacunaResultCompare(NULL, exact->value, NULL, NULL, NULL, NULL)));
  return ProbesRead(job);
}

PetscErrorCode JobLoadMesh(Job *job) {
  const char *periodic = job->options.command->periodic;
  ConsoleProgress("making the mesh");
  PetscCall(LacunaMeshCreate(job->comm, &job->mesh));
  if (periodic) PetscCall(LacunaMeshSet(job->mesh, "periodic", periodic));
  PetscCall(HandOverAll(job, FOR_MESH));
  return LacunaMeshLoad(job->mesh, job->options.input);
}

PetscErrorCode JobPoseProblem(Job *job) {
  /* A window that misses the mesh is refused before the solve. */
  const char *window = OptionsFind(&job->options, "plot") ? OptionsValue(&job->options, "plot_window") : NULL;
  if (window) PetscCall(LacunaMeshSet(job->mesh, "plot_window", window));
  PetscCall(ProbesFollowLabels(job, job->mesh));
  PetscCall(LacunaProblemCreate(job->mesh, &job->problem));
  const char *mode = OptionsValue(&job->options, "mode");
  PetscCall(
      LacunaProblemSetProbes(job->problem, mode ? (PetscInt)strtod(mode, NULL) : 1, job->probeCount, job->probes));
  PetscCall(LacunaMeshDestroy(&job->mesh));
  return HandOverAll(job, FOR_PROBLEM);
}

static PetscErrorCode CompareWithExact(Job *job) {
  const Option *exact = OptionsFind(&job->options, "exact");
  if (!exact) return 0;
  double l2, h1;
  ConsoleProgress("comparing with -exact");
  PetscCall(exact->function ? LacunaResultCompareArrayFunction(job->result, exact->function, NULL, &l2, &h1)
                            : LacunaResultCompare(job->result, exact->value, NULL, NULL, &l2, &h1));
  return SummaryAdd(job, "error", json_pack("{sf sf}", "l2", l2, "h1", h1));
}

/* The result is saved first, so that no later failure can lose it. After a shortfall the operators are left out, since
 * the last space need not be that of the best result. */
static PetscErrorCode WriteEverything(Job *job, bool fellShort) {
  const char *json, *output = OptionsValue(&job->options, "output"), *plot = OptionsValue(&job->options, "plot");
  PetscCall(HandOverAll(job, FOR_RESULT));
  ConsoleProgress("writing the results");
  if (output) PetscCall(LacunaResultSave(job->result, output));
  PetscCall(LacunaResultGetSummary(job->result, &json));
  PetscCall(SummaryStart(job, json));
  PetscCall(ProbesEvaluate(job));
  PetscCall(CompareWithExact(job));
  if (plot) PetscCall(LacunaResultPlot(job->result, plot));
  if (job->problem && !fellShort) PetscCall(OperatorsView(job));
  return SummaryFinish(job);
}

PetscErrorCode JobDeliverResult(Job *job, PetscErrorCode outcome) {
  if (outcome && (outcome != LACUNA_NOT_CONVERGED || !job->result)) return outcome;
  char shortfall[2048];
  (void)snprintf(shortfall, sizeof shortfall, "%s", LacunaErrorMessage());
  PetscCall(WriteEverything(job, outcome != 0));
  if (outcome) return Fail(outcome, "%s", shortfall);
  const bool nothingToSolve = job->problem && json_number_value(json_object_get(job->summary, "unknowns")) == 0;
  return RefuseUnusedOptions(job->comm, &job->options, nothingToSolve);
}

PetscErrorCode JobDestroy(Job *job) {
  json_decref(job->summary);
  job->summary = NULL;
  PetscCall(PetscFree(job->probes));
  PetscCall(PetscFree(job->probePlaces));
  PetscCall(LacunaResultDestroy(&job->result));
  PetscCall(LacunaProblemDestroy(&job->problem));
  return LacunaMeshDestroy(&job->mesh);
}
