/* The one message and the exit status of a run that fails. */
#ifndef LACUNA_CLI_FAILURE_H
#define LACUNA_CLI_FAILURE_H

#include <lacuna.h>
#include <stdbool.h>

enum { STATUS_DONE, STATUS_FAILED, STATUS_BAD_INPUT, STATUS_NOT_REACHED };

/* Keeps PETSc from printing traces, and records its messages. It may come before PetscInitialize. */
PetscErrorCode FailureCapture(void);

/* Records the message and returns `code`. The arguments may quote FailureMessage(). */
PetscErrorCode Fail(PetscErrorCode code, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* The program's own message if it has one, or else the library's. */
const char *FailureMessage(void);

#define DEMAND(condition, ...)                                                                                         \
  do {                                                                                                                 \
    if (!(condition)) return Fail(LACUNA_BAD_INPUT, __VA_ARGS__), LACUNA_BAD_INPUT;                                    \
  } while (0)

int FailureStatus(PetscErrorCode code);
void FailurePrint(void);

/* Every rank ends its work here, on a communicator used for nothing else. One rank prints the message, and all get the
 * same exit status. If some ranks have failed and the others do not arrive within seconds, it aborts them all. */
int FailureConclude(MPI_Comm comm, PetscErrorCode code);

#endif
