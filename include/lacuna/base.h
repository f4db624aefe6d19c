/* Handles and errors. Call PetscInitialize first. Every function that can fail returns 0 or a PETSc error code, and
 * prints nothing. A collective function returns the same code and message on every rank for the codes below. */
#ifndef LACUNA_BASE_H
#define LACUNA_BASE_H

#include <petscmat.h>

#ifdef __cplusplus
#define LACUNA_API extern "C" __attribute__((visibility("default")))
#else
#define LACUNA_API extern __attribute__((visibility("default")))
#endif

#define LACUNA_BAD_INPUT PETSC_ERR_USER_INPUT
#define LACUNA_NOT_CONVERGED PETSC_ERR_NOT_CONVERGED
#define LACUNA_INTERRUPTED PETSC_ERR_SIG

typedef struct LacunaMeshData *LacunaMesh;
typedef struct LacunaCellData *LacunaCell;
typedef struct LacunaProblemData *LacunaProblem;
typedef struct LacunaResultData *LacunaResult;

typedef double LacunaFunction(double x, double y, void *context);
/* Fills one value for each of `count` points, which are x, y pairs. Any return but 0 makes the call at work fail. */
typedef int LacunaArrayFunction(int count, const double points[], double values[], void *context);

typedef enum { LACUNA_WARNING, LACUNA_PROGRESS } LacunaNotice;
typedef void LacunaListener(LacunaNotice kind, const char *text, void *context);

LACUNA_API const char *LacunaVersion(void);

/* Every command and option as a JSON object, with kinds, defaults, ranges and help; the manual's page on the library
 * lists its keys. The text lasts as long as the program. It needs neither MPI nor PETSc, and is NULL without memory. */
LACUNA_API const char *LacunaDescribeOptions(void);

/* Makes the call at work stop soon with LACUNA_INTERRUPTED, on all its ranks. With 0 it withdraws a request that no
 * call has met. It is safe in a signal handler and from another thread. */
LACUNA_API void LacunaInterrupt(int requested);

/* The cause of the last failure on this rank. */
LACUNA_API const char *LacunaErrorMessage(void);

/* Receives warnings and progress, on rank 0 of the communicator at work. Without a listener they are dropped. */
LACUNA_API void LacunaSetListener(LacunaListener *listener, void *context);

/* Wall time that this rank has spent in "read", "mesh", "partition", "assemble", "solve" or "output". */
LACUNA_API double LacunaSeconds(const char *phase);

#endif
