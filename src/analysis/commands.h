/* The one table of commands. */
#ifndef LACUNA_ANALYSIS_COMMANDS_H
#define LACUNA_ANALYSIS_COMMANDS_H

#include "options/table.h"
#include <lacuna/problem.h>

typedef struct {
  const char *name;
  unsigned stages;                                                    /* OptionStage bits */
  PetscErrorCode (*run)(LacunaProblem problem, LacunaResult *result); /* if it has STAGE_PROBLEM */
  const char *help;                                                   /* what it gives, in at most 60 characters */
  const char *example;                                                /* the words after its name */
  int modeCount;                                                      /* of its result; 0 if that varies */
  const char *periodic;                                               /* its own default for that option */
} CommandRow;

/* Ends with a row that has no name. */
extern const CommandRow commandTable[];

/* The commands that only LacunaProblemRun offers. */
PetscErrorCode RunConductance(LacunaProblem problem, LacunaResult *result);
PetscErrorCode RunTorsion(LacunaProblem problem, LacunaResult *result);

#endif
