/* The lacuna program. It knows the library only through lacuna.h. */
#include "job.h"

#include "blas_threads.h"
#include "console.h"
#include "launch.h"
#include "petsc_options.h"
#include <signal.h>
#include <unistd.h>

static void PrepareProcess(void) {
  BlasUseOneThread();
  if (!StartedByLauncher()) PrepareLoneStart();
  /* A file that outgrows its limit is then a failed write, which cleans up after itself. */
  (void)signal(SIGXFSZ, SIG_IGN);
}

static PetscErrorCode PrintVersion(void) {
  char text[64];
  (void)snprintf(text, sizeof text, "lacuna %s\n", LacunaVersion());
  return ConsoleDeliver(text);
}

static PetscErrorCode Run(int argc, char **argv, Job *job) {
  const Options *options = &job->options;
  PetscCall(FailureCapture());
  PetscCall(ArgumentsParse(argc, argv, &job->options));
  if (options->help) return HelpPrint(job->rank, options->command, options->topic);
  if (options->version) return PrintVersion();
  if (SummaryGoesToConsole(options)) PetscCall(ConsoleReserve());
  PetscCall(PetscStart(options));
  return JobRun(job);
}

static PetscErrorCode Stop(Job *job, int status) {
  PetscBool started;
  PetscCall(PetscInitialized(&started));
  if (!started) return 0;
  PetscCall(JobDestroy(job));
  /* After a refusal PETSc adds nothing: the file of -log_view may be the very thing that was refused. */
  if (status == STATUS_BAD_INPUT) PetscCall(PetscOptionsClear(NULL));
  return PetscFinalize();
}

int main(int argc, char **argv) {
  int provided;
  MPI_Comm ending;
  PrepareProcess();
  if (MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided) != MPI_SUCCESS) return STATUS_FAILED;
  Job job = {0};
  if (JobStart(MPI_COMM_WORLD, &job) || MPI_Comm_dup(job.comm, &ending)) return STATUS_FAILED;
  ConsoleOpen(job.rank);

  const PetscErrorCode code = Run(argc, argv, &job);
  ConsoleProgress("");
  /* Before anything is destroyed, which is collective and so may hang if only some ranks have failed. */
  int status = FailureConclude(ending, BlamePetscOptions(&job.options, code));
  const PetscErrorCode stopped = Stop(&job, status);
  const int stopStatus = FailureConclude(ending, status ? 0 : BlamePetscOptions(&job.options, stopped));
  if (!status) status = stopStatus;

  OptionsDestroy(&job.options);
  (void)MPI_Comm_free(&ending);
  (void)MPI_Finalize();
  return status;
}
