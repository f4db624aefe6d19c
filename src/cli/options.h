/* The options of a run, from the command line and from a case. PETSc's own parser is not used, because it drops values
 * that start with a dash and ignores what it does not know. */
#ifndef LACUNA_CLI_OPTIONS_H
#define LACUNA_CLI_OPTIONS_H

#include "failure.h"

/* Bits, so that an option can name the commands that take it. */
typedef enum { NO_COMMAND = 0, SOLVE = 1, HOMOGENIZE = 2, EIGEN = 4, MESH = 8, VIEW = 16 } Command;

typedef enum { FOR_MESH, FOR_PROBLEM, FOR_RESULT, FOR_PROGRAM, FOR_PETSC } Receiver;

enum {
  SUFFIXED = 1,    /* may end in _LABEL or _REGION */
  INPUT_PATH = 2,  /* the value is a file that is read */
  OUTPUT_PATH = 4, /* ... or written */
  VIEWER = 8,      /* ... or a PETSc viewer, which may name a file */
  BARE = 16        /* the value may be left out */
};

typedef struct {
  const char *name;
  Receiver receiver;
  unsigned commands, traits;
} OptionKind;

typedef struct {
  char *name, *value; /* the name has no dash */
  const OptionKind *kind;
  int line; /* in the case, or 0 on the command line */
} Option;

typedef struct {
  Command command;
  const char *input, *casePath;
  bool help, version;
  int count, capacity;
  Option *items;
} Options;

/* NULL for a name that is neither Lacuna's nor shaped like one of PETSc's. */
const OptionKind *OptionKindFind(const char *name);
/* Fails with the nearest known name. */
PetscErrorCode RefuseUnknownOption(const char *name);
/* Names match without regard to case, and with _ for a space. */
bool SameName(const char *a, const char *b);
const char *CommandName(Command command);

/* Needs neither MPI nor PETSc. The options point into `argv`. */
PetscErrorCode ArgumentsParse(int argc, char *const argv[], Options *options);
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
