/* The commands and options, as LacunaDescribeOptions gives them. */
#ifndef LACUNA_CLI_CATALOGUE_H
#define LACUNA_CLI_CATALOGUE_H

#include "failure.h"
#include <jansson.h>

/* Texts that do not apply are NULL. */
typedef struct {
  const char *name, *help, *example;
  bool hasMesh, hasProblem, hasResult;
  const char *periodic; /* its default for that option */
  int modeCount;        /* 0 if -count gives it, or it is not known beforehand */
} Command;

typedef enum { FOR_MESH, FOR_PROBLEM, FOR_RESULT, FOR_PROGRAM, FOR_PETSC } Receiver;

enum {
  INPUT_PATH = 1,  /* the value is a file that is read */
  OUTPUT_PATH = 2, /* ... or written */
  VIEWER = 4,      /* ... or a PETSc viewer, which may name a file */
  BARE = 8,        /* the value may be left out */
  FLAG = 16,       /* ... and is otherwise true or false */
  REQUIRED = 32,
  PROMINENT = 64,
  RARE = 128
};

/* src/options/table.h explains the fields. */
typedef struct {
  const char *name;
  Receiver receiver;
  unsigned traits;
  const char *suffix, *placeholder, *help, *initial, *range, *needs, *group;
  const json_t *commands, *choices, *synonyms; /* lists of words */
} OptionKind;

/* Valid after CatalogueOpen. The first two end with an entry that has no name. */
extern const Command *commands;
extern const OptionKind *optionKinds;
extern const json_t *petscPrefixes;

/* Needs neither MPI nor PETSc, and may be repeated. */
PetscErrorCode CatalogueOpen(void);

bool ListHas(const json_t *list, const char *word);
bool CommandTakes(const Command *command, const OptionKind *kind);
/* Fails with the nearest known name. */
PetscErrorCode CommandFind(const char *name, const Command **command);

/* NULL for a name that is neither Lacuna's nor shaped like one of PETSc's. */
const OptionKind *OptionKindFind(const char *name);
/* Fails with the nearest known name. */
PetscErrorCode RefuseUnknownOption(const char *name);
/* Names match without regard to case, and with _ for a space. */
bool SameName(const char *a, const char *b);

#endif
