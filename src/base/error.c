#include "base/error.h"

#include "base/memory.h"
#include "base/printable.h"

#include <stdarg.h>

enum { MESSAGE_SIZE = 2048 };

static char message[MESSAGE_SIZE];
static LacunaListener *listener;
static void *listenerContext;

const char *LacunaVersion(void) {
  return LACUNA_VERSION;
}

const char *LacunaErrorMessage(void) {
  return message;
}

void LacunaSetListener(LacunaListener *newListener, void *context) {
  listener = newListener;
  listenerContext = context;
}

/* The arguments may quote the recorded message, so the text is formed apart from it. */
#define FORMAT_INTO(text, format)                                                                                      \
  do {                                                                                                                 \
    va_list arguments;                                                                                                 \
    va_start(arguments, format);                                                                                       \
    (void)vsnprintf(text, sizeof(text), format, arguments);                                                            \
    va_end(arguments);                                                                                                 \
  } while (0)

PetscErrorCode ErrorRaise(PetscErrorCode code, const char *format, ...) {
  char text[MESSAGE_SIZE];
  FORMAT_INTO(text, format);
  (void)CopyPrintable(text, true, sizeof message, message);
  return code;
}

PetscErrorCode ErrorLocate(PetscErrorCode code, const char *format, ...) {
  if (!code) return 0;
  char place[MESSAGE_SIZE];
  FORMAT_INTO(place, format);
  return ErrorRaise(code, "%s: %s", place, message);
}

PetscErrorCode ErrorAgree(MPI_Comm comm, PetscErrorCode code) {
  int rank, size, first, shared = (int)code;
  PetscCallMPI(MPI_Comm_rank(comm, &rank));
  PetscCallMPI(MPI_Comm_size(comm, &size));
  const int mine = code ? rank : size;
  PetscCallMPI(MPI_Allreduce(&mine, &first, 1, MPI_INT, MPI_MIN, comm));
  if (first == size) return code;
  PetscCallMPI(MPI_Bcast(&shared, 1, MPI_INT, first, comm));
  PetscCallMPI(MPI_Bcast(message, MESSAGE_SIZE, MPI_CHAR, first, comm));
  return shared ? (PetscErrorCode)shared : code;
}

void Notify(MPI_Comm comm, LacunaNotice kind, const char *format, ...) {
  int rank;
  if (!listener || MPI_Comm_rank(comm, &rank) != MPI_SUCCESS || rank != 0) return;
  char text[MESSAGE_SIZE], shown[MESSAGE_SIZE];
  FORMAT_INTO(text, format);
  listener(kind, CopyPrintable(text, true, sizeof shown, shown), listenerContext);
}

void ScopedFree(void *address) {
  void *block;
  memcpy(&block, address, sizeof block);
  (void)PetscFree(block);
}

static PetscErrorCode RecordQuietly(MPI_Comm comm, int line, const char *function, const char *file,
                                    PetscErrorCode code, PetscErrorType type, const char *text, void *context) {
  (void)comm, (void)line, (void)file, (void)context;
  if (type != PETSC_ERROR_INITIAL) return code;
  /* The allocator of PETSc 3.18 gives the caller's line in place of the code. */
  if (code == PETSC_ERR_MEM || (function && strstr(function, "allocAlign"))) return MemoryRanOut();
  const char *generic = "PETSc failed";
  const bool blank = !text || !text[strspn(text, " ")];
  if (blank) (void)PetscErrorMessage(code, &generic, NULL);
  return ErrorRaise(code, "%s", blank ? generic : text);
}

int ErrorGuardBegin(void) {
  return PetscPushErrorHandler(RecordQuietly, NULL) == 0;
}

void ErrorGuardEnd(const int *guard) {
  if (*guard) (void)PetscPopErrorHandler();
}
