#include "failure.h"
#include "../base/printable.h"

#include <stdarg.h>
#include <time.h>

enum { MESSAGE_SIZE = 4096 };
static const double secondsToArrive = 3, secondsToHear = 0.5, secondsToBeAborted = 10;

static char message[MESSAGE_SIZE];

PetscErrorCode Fail(PetscErrorCode code, const char *format, ...) {
  char text[MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  memcpy(message, text, strlen(text) + 1);
  return code;
}

const char *FailureMessage(void) {
  return *message ? message : LacunaErrorMessage();
}

static PetscErrorCode Record(MPI_Comm comm, int line, const char *function, const char *file, PetscErrorCode code,
                             PetscErrorType type, const char *text, void *context) {
  (void)comm, (void)line, (void)file, (void)context;
  /* The allocator of PETSc 3.18 gives the caller's line in place of the code. */
  if (function && strstr(function, "allocAlign"))
    return Fail(PETSC_ERR_MEM, "memory ran out; allow more, or ask for less");
  return type == PETSC_ERROR_INITIAL ? Fail(code, "%s", text && *text ? text : "PETSc failed") : code;
}

PetscErrorCode FailureCapture(void) {
  return PetscPushErrorHandler(Record, NULL);
}

int FailureStatus(PetscErrorCode code) {
  if (code == LACUNA_BAD_INPUT) return STATUS_BAD_INPUT;
  if (code == LACUNA_NOT_CONVERGED) return STATUS_NOT_REACHED;
  return code ? STATUS_FAILED : STATUS_DONE;
}

void FailurePrint(void) {
  char shown[MESSAGE_SIZE];
  (void)fflush(stdout);
  (void)fprintf(stderr, "lacuna: error: %s\n", CopyPrintable(FailureMessage(), true, sizeof shown, shown));
}

static void Doze(void) {
  (void)nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

static bool CompletesWithin(MPI_Request *request, double seconds) {
  int complete = 0;
  for (const double deadline = MPI_Wtime() + seconds; MPI_Wtime() < deadline; Doze()) {
    if (MPI_Test(request, &complete, MPI_STATUS_IGNORE) != MPI_SUCCESS || complete) break;
  }
  return complete;
}

/* The other ranks wait for the failed ones in some collective call. Each failed rank tells all higher ranks, so that
 * only the lowest, which hears from nobody, speaks. */
static void AbortAll(MPI_Comm comm, int rank, int size, int status) {
  MPI_Request told, heard, never;
  for (int other = rank + 1; other < size; other++) {
    if (MPI_Isend(NULL, 0, MPI_INT, other, 0, comm, &told) == MPI_SUCCESS) (void)MPI_Request_free(&told);
  }
  if (MPI_Irecv(NULL, 0, MPI_INT, MPI_ANY_SOURCE, 0, comm, &heard) == MPI_SUCCESS &&
      CompletesWithin(&heard, secondsToHear) && MPI_Irecv(NULL, 0, MPI_INT, rank, 1, comm, &never) == MPI_SUCCESS)
    (void)CompletesWithin(&never, secondsToBeAborted);
  FailurePrint();
  (void)MPI_Abort(MPI_COMM_WORLD, status);
}

int FailureConclude(MPI_Comm comm, PetscErrorCode code) {
  int rank = 0, size = 1;
  (void)MPI_Comm_rank(comm, &rank);
  (void)MPI_Comm_size(comm, &size);
  const int status = FailureStatus(code);
  struct {
    int rank, status;
  } mine = {code ? rank : size, status}, first = mine;
  MPI_Request request;
  if (MPI_Iallreduce(&mine, &first, 1, MPI_2INT, MPI_MINLOC, comm, &request) != MPI_SUCCESS) return STATUS_FAILED;
  if (code && !CompletesWithin(&request, secondsToArrive)) AbortAll(comm, rank, size, status);
  (void)MPI_Wait(&request, MPI_STATUS_IGNORE);
  if (first.rank == rank) FailurePrint();
  /* The launcher kills every rank as soon as one exits with a failure. */
  (void)MPI_Barrier(comm);
  return first.status;
}
