/* The one table of options. It drives parsing and validation here, and through LacunaDescribeOptions the command line,
 * cases, help, the man page, shell completion and Python. */
#ifndef LACUNA_OPTIONS_TABLE_H
#define LACUNA_OPTIONS_TABLE_H

#include <stdbool.h>
#include <stddef.h>

/* Whose Set function takes the option. The program and the Python package act on the last kind themselves. */
typedef enum { OWNER_MESH, OWNER_PROBLEM, OWNER_RESULT, OWNER_CALLER, OWNER_COUNT } OptionOwner;

typedef enum {
  VALUE_TEXT,        /* left to the code that uses it */
  VALUE_FLAG,        /* 0 or 1, false or true, and so on; the name alone means 1 */
  VALUE_SWITCH,      /* the same, but the value must be given */
  VALUE_CHOICE,      /* one of `choices`; its number is its place among them, from 0 */
  VALUE_WHOLE,       /* within `range` */
  VALUE_REAL,        /* within `range` */
  VALUE_REALS,       /* one or more, each within `range` */
  VALUE_POINTS,      /* X,Y[,X,Y...] */
  VALUE_BOX,         /* X0,Y0,X1,Y1 */
  VALUE_FIELD,       /* a number within `range`, an expression in x and y, or a callback */
  VALUE_TENSOR,      /* a positive field, or three fields xx,xy,yy */
  VALUE_INPUT_PATH,  /* a file that is read; in a case, relative to the case */
  VALUE_OUTPUT_PATH, /* a file that is written */
  VALUE_VIEWER,      /* a PETSc viewer, which may be left out */
  VALUE_KIND_COUNT
} ValueKind;

/* What may follow the option's name and an underscore. A new name must be given; the others may be left out. */
typedef enum { SUFFIX_NONE, SUFFIX_REGION, SUFFIX_LABEL, SUFFIX_NEW_NAME, SUFFIX_KIND_COUNT } SuffixKind;

/* A command takes the options of the stages that it has: it may make a mesh, pose a problem and have a result. By
 * default the stage is the owner's, and the result's for the caller's options. */
typedef enum { STAGE_OF_OWNER = 0, STAGE_MESH = 1, STAGE_PROBLEM = 2, STAGE_RESULT = 4, STAGE_ANY = 7 } OptionStage;

/* The kinds of input that a mesh is made from, as bits. */
enum { INPUT_MESH = 1, INPUT_LIST = 2, INPUT_PEGBOARD = 4, INPUT_RANDOM = 8, INPUT_DRAWING = 16, INPUT_CODE = 32 };

/* All zero for no limits. */
typedef struct {
  double least, most;
  bool aboveLeast, belowMost; /* that limit itself is excluded */
} ValueRange;

/* A field that lists words has single spaces between them. Most fields may be left out. */
typedef struct {
  const char *name;
  OptionOwner owner;
  ValueKind kind;
  const char *placeholder; /* stands for the value in help; by default the choices */
  const char *help;        /* one sentence */
  const char *initial;     /* the default, written as a user would */
  ValueRange range;
  const char *choices;
  SuffixKind suffix;
  unsigned inputs; /* of a mesh's option: the inputs that it applies to; by default all */
  OptionStage stage;
  const char *commands; /* only these take it, of those that have its stage */
  bool required;        /* by each of its commands */
  const char *needs;    /* on the command line it is refused without this option */
  const char *group;    /* the command line removes from a case the others of its group that have the same suffix */
  const char *synonyms; /* other words for it, which are refused with this name as the suggestion */
  bool prominent;       /* lacuna -help shows it */
  bool rare;            /* lacuna COMMAND -help shows only its name */
} OptionRow;

/* Ends with a row that has no name. */
extern const OptionRow optionTable[];

/* The row of `name`, matched without regard to case and with _ for a space, or NULL. *suffix gets the rest of the name
 * after the underscore, or NULL. */
const OptionRow *OptionRowFind(const char *name, const char **suffix);
/* The row of a name that the code itself spells out. It aborts if there is none. */
const OptionRow *OptionRowNamed(const char *name);

/* Compares at most `most` characters, without regard to case and with _ for a space. */
bool OptionNamesMatch(const char *a, const char *b, size_t most);
/* The place of `word` in a list of words, from 0, or -1. Case is ignored. */
int WordsFind(const char *words, const char *word);

#endif
