/* What the Python package calls through ctypes. It runs a command by the program's own steps, so that every option
 * means the same in both. Only plain types cross, so one build serves every version of Python, MPI and PETSc's indices.
 * All but the first group are called between BridgeEnter and BridgeLeave. */
#ifndef LACUNA_PYTHON_BRIDGE_H
#define LACUNA_PYTHON_BRIDGE_H

#include "cli/job.h"

#define BRIDGE_API __attribute__((visibility("default")))

/* Collective. Starts MPI and PETSc unless they run already; BridgeStop stops what it started. */
BRIDGE_API int BridgeStart(LacunaListener *listener);
BRIDGE_API void BridgeStop(void);
BRIDGE_API bool BridgeWasLaunched(void);
/* Whether MPI and PETSc have been started and not yet stopped. */
BRIDGE_API bool BridgeRuns(void);
/* The calling rank and the number of ranks, in MPI_COMM_WORLD. */
BRIDGE_API void BridgeWorld(int *rank, int *size);
/* Keeps PETSc quiet and OpenBLAS on one thread, and may take over SIGINT. Calls may nest. */
BRIDGE_API void BridgeEnter(bool catchInterrupt);
/* Returns whether SIGINT came. */
BRIDGE_API bool BridgeLeave(void);
BRIDGE_API const char *BridgeMessage(void);
/* The program's exit status for an error code. */
BRIDGE_API int BridgeStatus(int code);
BRIDGE_API void BridgeFree(void *block);

typedef struct BridgeJob {
  Job job;
  struct BridgeJob *lender; /* of the mesh or result, if this job only looks at another's */
  char *summary;
} BridgeJob;

/* `comm` is a Fortran handle, or NULL for the world. */
BRIDGE_API int BridgeJobCreate(const MPI_Fint *comm, const char *command, BridgeJob **made);
/* A job on the lender's result, or its mesh. Its options hold until it is destroyed. */
BRIDGE_API int BridgeJobBorrow(BridgeJob *lender, BridgeJob **made);
BRIDGE_API int BridgeJobDestroy(BridgeJob *bridge);
/* `function` may be NULL. */
BRIDGE_API int BridgeJobAdd(BridgeJob *bridge, const char *name, const char *value, LacunaArrayFunction *function);
/* `input` must last as long as the job. A shortfall in accuracy leaves a summary. */
BRIDGE_API int BridgeJobRun(BridgeJob *bridge, const char *input);
/* Instead of running: keeps the problem, with a space to assemble on. */
BRIDGE_API int BridgeJobPose(BridgeJob *bridge, const char *input);
/* As JSON, or NULL. */
BRIDGE_API const char *BridgeJobSummary(BridgeJob *bridge);
BRIDGE_API int BridgeJobRanks(const BridgeJob *bridge);

/* For a job that borrows a result. */
BRIDGE_API int BridgeProbe(BridgeJob *bridge, PetscInt64 count, const double points[], double u[], double gradient[]);
BRIDGE_API int BridgeTriangulate(BridgeJob *bridge, PetscInt64 *pointCount, double **samples, PetscInt64 *triangleCount,
                                 PetscInt64 **corners);

/* For a job that was posed. This rank's rows, in compressed form. The caller gives each array to BridgeFree. */
BRIDGE_API int BridgeMatrix(BridgeJob *bridge, bool mass, PetscInt64 *rowCount, PetscInt64 **starts,
                            PetscInt64 **columns, double **values);
BRIDGE_API int BridgeLoad(BridgeJob *bridge, PetscInt64 *count, double **values);
/* A new job that holds the function with these coefficients, as if it had run. */
BRIDGE_API int BridgeMakeResult(BridgeJob *bridge, PetscInt64 count, const double coefficients[], BridgeJob **made);

/* A job of `command` on the ranks of `comm`. */
PetscErrorCode BridgeJobNew(MPI_Comm comm, const char *command, BridgeJob **made);

#endif
