/* Errors, warnings, and variables that release themselves on an early return. */
#ifndef LACUNA_BASE_ERROR_H
#define LACUNA_BASE_ERROR_H

#include <lacuna/base.h>
#include <stdbool.h>

#define PRINTF_LIKE(text, first) __attribute__((format(printf, text, first)))

/* PetscCall and its kin return what PetscError returns. This lets compilers and analysers see that it is not 0, and so
 * that a caller never goes on to use the outputs of a call that failed. */
static inline PetscErrorCode KnownFailure(PetscErrorCode code) {
  return code ? code : PETSC_ERR_PLIB;
}
#define PetscError(...) KnownFailure(PetscError(__VA_ARGS__))

/* Records the message for LacunaErrorMessage and returns `code`. */
PetscErrorCode ErrorRaise(PetscErrorCode code, const char *format, ...) PRINTF_LIKE(2, 3);
/* Puts "place: " before the recorded message if `code` is not 0, and returns `code`. */
PetscErrorCode ErrorLocate(PetscErrorCode code, const char *format, ...) PRINTF_LIKE(2, 3);
/* Collective. Ends a stretch of work that may fail on some ranks only: all get the lowest failing rank's error. */
PetscErrorCode ErrorAgree(MPI_Comm comm, PetscErrorCode code);

#define REFUSE(...) return ErrorRaise(LACUNA_BAD_INPUT, __VA_ARGS__), LACUNA_BAD_INPUT
#define REQUIRE(condition, ...)                                                                                        \
  do {                                                                                                                 \
    if (!(condition)) REFUSE(__VA_ARGS__);                                                                             \
  } while (0)

/* Not collective; only the call on rank 0 of `comm` reaches the listener. */
void Notify(MPI_Comm comm, LacunaNotice kind, const char *format, ...) PRINTF_LIKE(3, 4);

#define SCOPED_BY(release) __attribute__((cleanup(release)))

/* SCOPED double *work = NULL; is given to PetscFree when it leaves scope. */
#define SCOPED SCOPED_BY(ScopedFree)
void ScopedFree(void *address);

/* The first statement of every public function: keeps PETSc from printing a trace, and records its message. */
#define PUBLIC_ENTRY SCOPED_BY(ErrorGuardEnd) __attribute__((unused)) int errorGuard = ErrorGuardBegin()
int ErrorGuardBegin(void);
void ErrorGuardEnd(const int *guard);

#endif
