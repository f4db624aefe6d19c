/* Handles and errors. Call PetscInitialize first. Every function that can fail returns 0 or a PETSc error code, and
 * prints nothing. A collective function returns the same code and message on every rank for the two codes below. */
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

typedef struct LacunaMeshData *LacunaMesh;
typedef struct LacunaCellData *LacunaCell;
typedef struct LacunaProblemData *LacunaProblem;
typedef struct LacunaResultData *LacunaResult;

typedef double LacunaFunction(double x, double y, void *context);

typedef enum { LACUNA_WARNING, LACUNA_PROGRESS } LacunaNotice;
typedef void LacunaListener(LacunaNotice kind, const char *text, void *context);

LACUNA_API const char *LacunaVersion(void);

/* The cause of the last failure on this rank. */
LACUNA_API const char *LacunaErrorMessage(void);

/* Receives warnings and progress, on rank 0 of the communicator at work. Without a listener they are dropped. */
LACUNA_API void LacunaSetListener(LacunaListener *listener, void *context);

/* Wall time that this rank has spent in "read", "mesh", "partition", "assemble", "solve" or "output". */
LACUNA_API double LacunaSeconds(const char *phase);

#endif
