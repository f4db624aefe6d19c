/* The options of a run, from the command line and from a case. PETSc's own parser is not used, because it drops values
 * that start with a dash and ignores what it does not know. */
#ifndef LACUNA_CLI_OPTIONS_H
#define LACUNA_CLI_OPTIONS_H

#include "catalogue.h"

typedef struct {
  char *name, *value; /* the name has no dash */
  const OptionKind *kind;
  int line;                      /* in the case, or 0 on the command line */
  LacunaArrayFunction *function; /* from Python, in place of the value */
} Option;

typedef struct {
  const Command *command; /* NULL until one is named */
  const char *input, *casePath;
  bool help, version;
  const char *topic; /* the word after help, or NULL */
  int count, capacity;
  Option *items;
} Options;

/* Needs neither MPI nor PETSc. The options point into `argv`. */
PetscErrorCode ArgumentsParse(int argc, char *const argv[], Options *options);
/* Refuses a missing command or input, and options that the command does not take. */
PetscErrorCode OptionsCheckUsage(const Options *options);
/* Collective. If the input is a case, adds the settings that the command line leaves standing, and makes the case's
 * mesh the input. */
PetscErrorCode CaseMerge(MPI_Comm comm, Options *options);

/* Copies the texts. */
PetscErrorCode OptionsAdd(Options *options, const char *name, const char *value, int line);
void OptionsDestroy(Options *options);
/* The last option of that name, or its value; NULL if there is none. */
const Option *OptionsFind(const Options *options, const char *name);
const char *OptionsValue(const Options *options, const char *name);
/* Puts the file and line before the message if `code` is not 0 and `line` is in a case. Returns `code`. */
PetscErrorCode OptionsLocate(const Options *options, int line, PetscErrorCode code);

/* Where FILE is in a viewer's TYPE:FILE:FORMAT:MODE. Returns its length, which is 0 for standard output. */
int ViewerFile(const char *viewer, const char **file);

#endif
