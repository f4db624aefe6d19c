/* The options that are handed on to PETSc and SLEPc. */
#ifndef LACUNA_CLI_PETSC_OPTIONS_H
#define LACUNA_CLI_PETSC_OPTIONS_H

#include "options.h"

/* Collective. Initializes PETSc with its options from the command line. */
PetscErrorCode PetscStart(const Options *options);
/* Collective. Adds its options from the case, and with `all` the others too. */
PetscErrorCode PetscTakeOptions(const Options *options, bool all);
/* Whether PETSc reads the option only when it is finalized. */
bool ReadAtTheEnd(const char *name);

/* Collective. Refuses an option that no rank has used, or only warns of it if the run has no need of a solver. */
PetscErrorCode RefuseUnusedOptions(MPI_Comm comm, const Options *options, bool onlyWarn);

/* Makes bad input of an error that a wrong value of one of PETSc's options causes, and returns the new code. */
PetscErrorCode BlamePetscOptions(const Options *options, PetscErrorCode code);

#endif
