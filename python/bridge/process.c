/* MPI, PETSc, OpenBLAS and SIGINT, which the package shares with the rest of a Python process. */
#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* for RTLD_DEFAULT and environ */
#endif
#include "bridge.h"

#include "cli/console.h"
#include "cli/launch.h"
#include <dlfcn.h>
#include <signal.h>
#include <unistd.h>

static bool startedMpi, startedPetsc, catching;
static LacunaListener *warningListener;
static int depth, outerThreadCount;
static struct sigaction outerAction;
static volatile sig_atomic_t interrupted;

static size_t EnvironmentSize(void) {
  size_t count = 0;
  while (environ[count]) count++;
  return count;
}

/* The variables that a lone start adds, MPI's own too, would mislead an mpirun that the script starts later. setenv
 * appends, so they are the last ones. */
static void TrimEnvironment(size_t keptCount) {
  for (size_t count = EnvironmentSize(); count > keptCount; count--) {
    char *name = strndup(environ[count - 1], strcspn(environ[count - 1], "="));
    if (name) (void)unsetenv(name);
    free(name);
  }
}

static PetscErrorCode StartMpi(void) {
  int started, stopped, provided;
  if (MPI_Initialized(&started) || MPI_Finalized(&stopped) || stopped)
    return Fail(PETSC_ERR_MPI, "MPI has been stopped");
  if (started) return 0;
  const bool alone = !StartedByLauncher();
  const size_t variableCount = EnvironmentSize();
  if (alone) PrepareLoneStart();
  startedMpi = MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided) == MPI_SUCCESS;
  if (alone) TrimEnvironment(variableCount);
  return startedMpi ? 0 : Fail(PETSC_ERR_MPI, "MPI could not start");
}

static PetscErrorCode StartPetsc(void) {
  static char program[] = "lacuna", noHandler[] = "-no_signal_handler", *words[] = {program, noHandler, NULL};
  int wordCount = 2;
  char **arguments = words;
  PetscBool started;
  PetscCall(PetscInitialized(&started));
  if (!started) PetscCall(PetscInitialize(&wordCount, &arguments, NULL, NULL));
  startedPetsc = startedPetsc || !started;
  return 0;
}

int BridgeStart(LacunaListener *listener) {
  warningListener = listener;
  PetscErrorCode code = CatalogueOpen();
  if (!code) code = StartMpi();
  return (int)(code ? code : StartPetsc());
}

bool BridgeRuns(void) {
  int mpiStopped = 1;
  return PetscInitializeCalled && !PetscFinalizeCalled && MPI_Finalized(&mpiStopped) == MPI_SUCCESS && !mpiStopped;
}

void BridgeStop(void) {
  int stopped = 1;
  LacunaSetListener(NULL, NULL);
  if (startedPetsc && BridgeRuns()) (void)PetscFinalize();
  if (startedMpi && MPI_Finalized(&stopped) == MPI_SUCCESS && !stopped) (void)MPI_Finalize();
}

bool BridgeWasLaunched(void) {
  return StartedByLauncher();
}

void BridgeWorld(int *rank, int *size) {
  (void)MPI_Comm_rank(MPI_COMM_WORLD, rank);
  (void)MPI_Comm_size(MPI_COMM_WORLD, size);
}

/* Returns the count before, or 0 with another BLAS. NumPy may share this OpenBLAS, and gets its threads back. */
static int SetBlasThreads(int count) {
  int (*get)(void) = (int (*)(void))dlsym(RTLD_DEFAULT, "openblas_get_num_threads");
  void (*set)(int) = (void (*)(int))dlsym(RTLD_DEFAULT, "openblas_set_num_threads");
  if (!get || !set || getenv("OPENBLAS_NUM_THREADS")) return 0;
  const int before = get();
  if (count != before) set(count);
  return before;
}

/* Python hears only of a second signal, which stops a callback that never returns. */
static void NoteInterrupt(int number) {
  (void)number;
  interrupted = 1;
  LacunaInterrupt(1); /* NOLINT(bugprone-signal-handler,cert-sig30-c): it only sets an atomic flag */
  (void)sigaction(SIGINT, &outerAction, NULL);
}

void BridgeEnter(bool catchInterrupt) {
  (void)Fail(0, "%s", "");
  (void)FailureCapture();
  if (depth++) return;
  ConsoleDivert(warningListener);
  outerThreadCount = SetBlasThreads(1);
  interrupted = 0;
  struct sigaction action = {.sa_handler = NoteInterrupt, .sa_flags = SA_RESTART};
  catching = catchInterrupt && sigaction(SIGINT, &action, &outerAction) == 0;
}

bool BridgeLeave(void) {
  (void)PetscPopErrorHandler();
  if (--depth) return interrupted;
  if (catching) (void)sigaction(SIGINT, &outerAction, NULL);
  LacunaInterrupt(0);
  if (outerThreadCount) (void)SetBlasThreads(outerThreadCount);
  return interrupted;
}

const char *BridgeMessage(void) {
  return FailureMessage();
}

int BridgeStatus(int code) {
  return FailureStatus((PetscErrorCode)code);
}

void BridgeFree(void *block) {
  (void)PetscFree(block);
}
