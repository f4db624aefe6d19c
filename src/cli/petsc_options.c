#include "petsc_options.h"

#include "console.h"

/* PETSc 3.18 has room for 512, its own included. */
enum { MOST_OPTIONS = 400, NAME_SIZE = 256 };

static bool EndsWith(const char *text, const char *end) {
  return strlen(text) >= strlen(end) && SameName(text + strlen(text) - strlen(end), end);
}

/* PETSc ignores a missing value, accepts NaN, and lets a large integer wrap around. */
static PetscErrorCode CheckValue(const Option *option) {
  const char *name = option->name, *value = option->value, *digits = value + (*value == '-' || *value == '+');
  DEMAND(strlen(name) + 2 <= NAME_SIZE, "unknown option -%.60s...", name);
  DEMAND(*value || !(EndsWith(name, "_type") || EndsWith(name, "tol") || EndsWith(name, "_max_it")),
         "-%s needs a value", name);
  DEMAND(!SameName(digits, "nan"), "-%s needs a number, not %s", name, value);
  DEMAND(digits[strspn(digits, "0123456789")] || strtod(digits, NULL) <= (double)PETSC_MAX_INT,
         "-%s %s is too large for an integer; write a real number with an exponent", name, value);
  return 0;
}

static PetscErrorCode CheckValues(const Options *options) {
  int count = 0;
  for (int k = 0; k < options->count; k++) {
    const Option *option = &options->items[k];
    if (option->kind->receiver != FOR_PETSC) continue;
    DEMAND(++count <= MOST_OPTIONS, "PETSc takes at most %d options", MOST_OPTIONS);
    PetscCall(OptionsLocate(options, option->line, CheckValue(option)));
  }
  return 0;
}

/* An option of Lacuna's in an options file or in PETSC_OPTIONS would be ignored, and the answer be to another problem.
 */
static PetscErrorCode RefuseMisplacedOptions(void) {
  PetscInt count;
  char **names, **values;
  PetscErrorCode code = 0;
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  for (PetscInt k = 0; k < count && !code; k++) {
    const OptionKind *kind = OptionKindFind(names[k]);
    if (kind && kind->receiver != FOR_PETSC)
      code = Fail(LACUNA_BAD_INPUT,
                  "-%s belongs on the command line or in a case, not in PETSc's options file or "
                  "PETSC_OPTIONS",
                  names[k]);
  }
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  return code;
}

PetscErrorCode PetscStart(const Options *options) {
  /* Its handler prints a trace on every rank when the launcher stops them, and removing it later would undo nohup. */
  static char program[] = "lacuna", noHandler[] = "-no_signal_handler";
  /* PETSc keeps these until it is finalized. */
  static char names[MOST_OPTIONS][NAME_SIZE], *words[2 * MOST_OPTIONS + 3] = {program, noHandler};
  int wordCount = 2, nameCount = 0;
  PetscCall(CheckValues(options));
  for (int k = 0; k < options->count; k++) {
    const Option *option = &options->items[k];
    if (option->kind->receiver != FOR_PETSC) continue;
    (void)snprintf(names[nameCount], NAME_SIZE, "-%s", option->name);
    words[wordCount++] = names[nameCount++];
    if (*option->value) words[wordCount++] = option->value;
  }
  char **arguments = words;
  PetscCall(PetscInitialize(&wordCount, &arguments, NULL, NULL));
  return RefuseMisplacedOptions();
}

/* What PetscInitialize does for -log_view, which a case gives only later. */
static PetscErrorCode StartLog(const char *viewer) {
  char lower[PETSC_MAX_PATH_LEN];
  PetscCall(PetscStrncpy(lower, viewer, sizeof lower));
  PetscCall(PetscStrtolower(lower));
  return strstr(lower, ":ascii_xml") || strstr(lower, ":ascii_flamegraph") ? PetscLogNestedBegin()
                                                                           : PetscLogDefaultBegin();
}

PetscErrorCode PetscTakeOptions(const Options *options, bool all) {
  PetscCall(CheckValues(options));
  for (int k = 0; k < options->count; k++) {
    const Option *option = &options->items[k];
    if (option->kind->receiver != FOR_PETSC || !(option->line || all)) continue;
    char name[NAME_SIZE];
    (void)snprintf(name, sizeof name, "-%s", option->name);
    /* YAML's way to write a flag is "true", which is no viewer. */
    const bool viewer = option->kind->traits & VIEWER;
    if (viewer && SameName(option->value, "false")) continue;
    PetscCall(PetscOptionsSetValue(NULL, name, viewer && SameName(option->value, "true") ? "" : option->value));
    if (SameName(option->name, "log_view")) PetscCall(StartLog(option->value));
  }
  return 0;
}

bool ReadAtTheEnd(const char *name) {
  static const char *const late[] = {"log_view",        "log_view_memory", "options_left", "options_view",
                                     "memory_view",     "malloc_view",     "malloc_dump",  "objects_dump",
                                     "get_total_flops", "citations",       "mpidump"};
  for (size_t k = 0; k < sizeof late / sizeof *late; k++)
    if (SameName(name, late[k])) return true;
  return false;
}

/* Collective. The first of rank 0's unused options that was given for this run and that no other rank has used, or "".
 * The environment and .petscrc may hold options that are meant for other programs. */
static PetscErrorCode FindUnused(MPI_Comm comm, const Options *options, PetscInt count, char *const names[],
                                 char unused[NAME_SIZE]) {
  const bool hasFile = OptionsFind(options, "options_file") || OptionsFind(options, "options_file_yaml");
  PetscInt firstCount = count;
  PetscCallMPI(MPI_Bcast(&firstCount, 1, MPIU_INT, 0, comm));
  for (PetscInt k = 0; k < firstCount; k++) {
    (void)snprintf(unused, NAME_SIZE, "%s", k < count ? names[k] : "");
    PetscCallMPI(MPI_Bcast(unused, NAME_SIZE, MPI_CHAR, 0, comm));
    int leftHere = 0, leftEverywhere;
    for (PetscInt j = 0; j < count; j++) leftHere |= SameName(names[j], unused);
    leftHere = leftHere && !ReadAtTheEnd(unused) && (hasFile || OptionsFind(options, unused));
    PetscCallMPI(MPI_Allreduce(&leftHere, &leftEverywhere, 1, MPI_INT, MPI_LAND, comm));
    if (leftEverywhere) return 0;
  }
  *unused = '\0';
  return 0;
}

PetscErrorCode RefuseUnusedOptions(MPI_Comm comm, const Options *options, bool onlyWarn) {
  PetscInt count;
  char **names, **values, unused[NAME_SIZE] = "";
  PetscCall(PetscOptionsLeftGet(NULL, &count, &names, &values));
  const PetscErrorCode code = FindUnused(comm, options, count, names, unused);
  PetscCall(PetscOptionsLeftRestore(NULL, &count, &names, &values));
  if (code || !*unused) return code;
  if (onlyWarn) {
    ConsoleWarn("-%s was not used, since there was no global system to solve", unused);
    return 0;
  }
  const Option *option = OptionsFind(options, unused);
  return OptionsLocate(
      options, option ? option->line : 0,
      Fail(LACUNA_BAD_INPUT,
           "-%s was not used: it is misspelt, or is for a solver that this run did not have (-ksp_view "
           "shows the one it had)",
           unused));
}

static bool MayComeFromOptions(PetscErrorCode code) {
  static const PetscErrorCode codes[] = {
      PETSC_ERR_ARG_UNKNOWN_TYPE, PETSC_ERR_ARG_OUTOFRANGE, PETSC_ERR_ARG_WRONG, PETSC_ERR_ARG_WRONGSTATE,
      PETSC_ERR_ARG_INCOMP,       PETSC_ERR_ARG_SIZ,        PETSC_ERR_SUP,       PETSC_ERR_SUP_SYS,
      PETSC_ERR_MISSING_FACTOR,   PETSC_ERR_WRONG_MPI_SIZE, PETSC_ERR_FILE_OPEN, PETSC_ERR_USER};
  for (size_t k = 0; k < sizeof codes / sizeof *codes; k++)
    if (code == codes[k]) return true;
  return false;
}

PetscErrorCode BlamePetscOptions(const Options *options, PetscErrorCode code) {
  if (!MayComeFromOptions(code)) return code;
  char given[1024] = "";
  for (int k = 0; k < options->count; k++) {
    const Option *option = &options->items[k];
    const size_t used = strlen(given);
    if (option->kind->receiver == FOR_PETSC)
      (void)snprintf(given + used, sizeof given - used, " -%s%s%s", option->name, *option->value ? " " : "",
                     option->value);
  }
  const char *inherited = getenv("PETSC_OPTIONS");
  if (!*given && !inherited) return code;
  return Fail(LACUNA_BAD_INPUT, "PETSc cannot work with its options (%s%s%s): %s", given + (*given != 0),
              *given && inherited ? " " : "", inherited ? inherited : "", FailureMessage());
}
