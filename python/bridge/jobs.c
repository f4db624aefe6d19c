/* Running a command, and looking again at what it left. */
#include "bridge.h"

#include "cli/console.h"
#include "cli/petsc_options.h"

PetscErrorCode BridgeJobNew(MPI_Comm comm, const char *command, BridgeJob **made) {
  const Command *found;
  MPI_Comm own;
  PetscCall(CommandFind(command, &found));
  PetscCall(PetscCommDuplicate(comm, &own, NULL));
  PetscCall(PetscNew(made));
  (*made)->job = (Job){.embedded = true, .options.command = found};
  return JobStart(own, &(*made)->job);
}

int BridgeJobCreate(const MPI_Fint *comm, const char *command, BridgeJob **made) {
  return (int)BridgeJobNew(comm ? MPI_Comm_f2c(*comm) : PETSC_COMM_WORLD, command, made);
}

int BridgeJobBorrow(BridgeJob *lender, BridgeJob **made) {
  PetscCall(BridgeJobNew(lender->job.comm, lender->job.result ? "view" : "mesh", made));
  (*made)->lender = lender;
  (*made)->job.mesh = lender->job.mesh;
  (*made)->job.result = lender->job.result;
  return 0;
}

static PetscErrorCode GiveBack(BridgeJob *bridge) {
  Job *job = &bridge->job;
  LacunaResult result = job->result;
  job->mesh = NULL;
  job->result = NULL;
  for (const Option *option = job->options.items; result && option < job->options.items + job->options.count; option++)
    if (option->kind->receiver == FOR_RESULT)
      PetscCall(LacunaResultSet(result, option->name, OptionsValue(&bridge->lender->job.options, option->name)));
  return 0;
}

int BridgeJobDestroy(BridgeJob *bridge) {
  if (bridge->lender) PetscCall(GiveBack(bridge));
  PetscCall(JobDestroy(&bridge->job));
  OptionsDestroy(&bridge->job.options);
  free(bridge->summary);
  PetscCall(PetscCommDestroy(&bridge->job.comm));
  return (int)PetscFree(bridge);
}

int BridgeJobAdd(BridgeJob *bridge, const char *name, const char *value, LacunaArrayFunction *function) {
  Options *options = &bridge->job.options;
  PetscCall(OptionsAdd(options, name, value, 0));
  Option *added = &options->items[options->count - 1];
  DEMAND(!function || added->kind->receiver == FOR_PROBLEM || SameName(name, "exact"), "-%s cannot be a function",
         name);
  DEMAND(!bridge->lender || added->kind->receiver != FOR_MESH, "-%s must be given when the mesh is made", name);
  added->function = function;
  return 0;
}

static PetscErrorCode Pose(Job *job) {
  for (const Option *option = job->options.items; option < job->options.items + job->options.count; option++)
    DEMAND(option->kind->receiver == FOR_MESH || option->kind->receiver == FOR_PROBLEM ||
               option->kind->receiver == FOR_PETSC || SameName(option->name, "mesh"),
           "-%s needs a solution, and so is not an option of assemble", option->name);
  PetscCall(JobPrepare(job));
  PetscCall(JobLoadMesh(job));
  PetscCall(JobPoseProblem(job));
  if (OptionsFind(&job->options, "degree")) return LacunaProblemAssemble(job->problem, NULL, NULL, NULL);
  PetscCall(LacunaSolve(job->problem, &job->result));
  return LacunaResultDestroy(&job->result);
}

/* A job's options for PETSc go into a copy of the database, so that they end with the job. */
static PetscErrorCode PushPetscOptions(PetscOptions *copy) {
  char *all;
  PetscCall(PetscOptionsCreate(copy));
  PetscCall(PetscOptionsGetAll(NULL, &all));
  const PetscErrorCode code = PetscOptionsInsertString(*copy, all);
  PetscCall(PetscFree(all));
  return code ? code : PetscOptionsPush(*copy);
}

static PetscErrorCode Perform(Job *job, const char *input, PetscErrorCode (*steps)(Job *)) {
  PetscOptions copy;
  job->options.input = input;
  ConsoleSpeak(job->rank);
  PetscCall(OptionsCheckUsage(&job->options));
  for (const Option *option = job->options.items; option < job->options.items + job->options.count; option++)
    DEMAND(!ReadAtTheEnd(option->name), "-%s is for the whole process: put it in PETSC_OPTIONS", option->name);
  PetscCall(PushPetscOptions(&copy));
  const PetscErrorCode code = BlamePetscOptions(&job->options, steps(job));
  PetscCall(PetscOptionsPop());
  PetscCall(PetscOptionsDestroy(&copy));
  return code;
}

int BridgeJobRun(BridgeJob *bridge, const char *input) {
  const PetscErrorCode code = Perform(&bridge->job, input, JobRun);
  /* The problem holds the cells' matrices, which are most of the memory. */
  if (!code || code == LACUNA_NOT_CONVERGED) PetscCall(LacunaProblemDestroy(&bridge->job.problem));
  return (int)code;
}

int BridgeJobPose(BridgeJob *bridge, const char *input) {
  return (int)Perform(&bridge->job, input, Pose);
}

const char *BridgeJobSummary(BridgeJob *bridge) {
  if (!bridge->summary) bridge->summary = json_dumps(bridge->job.summary, JSON_REAL_PRECISION(17));
  return bridge->summary;
}

int BridgeJobRanks(const BridgeJob *bridge) {
  int size = 1;
  (void)MPI_Comm_size(bridge->job.comm, &size);
  return size;
}

static PetscErrorCode SetResultOptions(const Job *job) {
  DEMAND(job->result, "a mesh has no values; solve a problem on it");
  for (const Option *option = job->options.items; option < job->options.items + job->options.count; option++)
    PetscCall(LacunaResultSet(job->result, option->name, option->value));
  return 0;
}

int BridgeProbe(BridgeJob *bridge, PetscInt64 count, const double points[], double u[], double gradient[]) {
  DEMAND(count <= PETSC_MAX_INT / 2, "that is too many points for one call");
  PetscCall(SetResultOptions(&bridge->job));
  return (int)LacunaResultProbe(bridge->job.result, (PetscInt)count, points, u, gradient);
}

int BridgeTriangulate(BridgeJob *bridge, PetscInt64 *pointCount, double **samples, PetscInt64 *triangleCount,
                      PetscInt64 **corners) {
  PetscCall(SetResultOptions(&bridge->job));
  return (int)LacunaResultTriangulate(bridge->job.result, pointCount, samples, triangleCount, corners);
}
