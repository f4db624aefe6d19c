#include "paths.h"
#include "console.h"

#include <stdarg.h>
#include <strings.h>

enum { MOST_FILES = 64 };

typedef struct {
  int count;
  Path storage[MOST_FILES];
  const char *paths[MOST_FILES];
} Files;

PetscErrorCode PathFormat(Path path, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(path, sizeof(Path), format, arguments);
  va_end(arguments);
  DEMAND(length >= 0 && (size_t)length < sizeof(Path), "the path %.60s... is too long", path);
  return 0;
}

bool PathHasExtension(const char *path, const char *extension) {
  const char *dot = strrchr(path, '.');
  return dot && strcasecmp(dot, extension) == 0;
}

int PathFolderLength(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash - path) + 1 : 0;
}

bool ViewerAppends(const char *viewer) {
  const char *colon = strrchr(viewer, ':');
  return colon && strncasecmp(colon + 1, "append", strlen("append")) == 0;
}

static PetscErrorCode FilesAdd(Files *files, int length, const char *stem, const char *extension) {
  DEMAND(files->count < MOST_FILES, "a run may name at most %d files", MOST_FILES);
  files->paths[files->count] = files->storage[files->count];
  return PathFormat(files->storage[files->count++], "%.*s%s", length, stem, extension);
}

/* Adds a file, and checks it against the first `rivals` of those before it. */
static PetscErrorCode AddOutput(MPI_Comm comm, Files *files, int rivals, int length, const char *stem,
                                const char *extension) {
  PetscCall(FilesAdd(files, length, stem, extension));
  return LacunaCheckOutput(comm, files->paths[files->count - 1], rivals, files->paths);
}

static void WarnOfSummaryType(const char *path) {
  static const char *const others[] = {".tsv", ".xls", ".xlsx", ".ods", ".xml", ".html", ".h5", ".mat", ".npz", ".pdf"};
  for (size_t k = 0; k < sizeof others / sizeof *others; k++)
    if (PathHasExtension(path, others[k]))
      ConsoleWarn("%s will hold JSON; -summary writes FILE.json or FILE.csv", path);
}

static PetscErrorCode CheckType(const Option *option, const Command *command) {
  const char *path = option->value;
  if (SameName(option->name, "summary")) WarnOfSummaryType(path);
  if (SameName(option->name, "plot"))
    DEMAND(PathHasExtension(path, ".png") || PathHasExtension(path, ".pdf") || PathHasExtension(path, ".svg"),
           "-plot writes FILE.png, FILE.pdf or FILE.svg, not %s", path);
  if (!SameName(option->name, "output") || PathHasExtension(path, ".h5")) return 0;
  DEMAND(!command->hasResult, "-output writes FILE.h5, with FILE.xdmf beside it for ParaView, not %s", path);
  DEMAND(PathHasExtension(path, ".json"), "-output writes a mesh as FILE.json or FILE.h5, not %s", path);
  return 0;
}

static PetscErrorCode CheckOutput(MPI_Comm comm, const Option *option, const Command *command, int guarded,
                                  Files *files) {
  const char *path = option->value;
  if (option->kind->traits & VIEWER) {
    const int length = ViewerFile(option->value, &path);
    /* PETSc lets its monitors share a file. */
    const bool shares = ViewerAppends(option->value) || option->kind->receiver == FOR_PETSC;
    if (!length || strncmp(option->value, "socket", strlen("socket")) == 0) return 0;
    return AddOutput(comm, files, shares ? guarded : files->count, length, path, "");
  }
  if (SameName(option->name, "summary") && strcmp(path, "-") == 0) return 0;
  PetscCall(CheckType(option, command));
  PetscCall(AddOutput(comm, files, files->count, (int)strlen(path), path, ""));
  if (!SameName(option->name, "output") || !command->hasResult) return 0;
  return AddOutput(comm, files, files->count, (int)(strlen(path) - strlen(".h5")), path, ".xdmf");
}

static PetscErrorCode CheckAll(MPI_Comm comm, const Options *options, Files *files) {
  const Option *end = options->items + options->count;
  const char *first = options->casePath ? options->casePath : options->input;
  PetscCall(FilesAdd(files, 0, "", first));
  for (const Option *option = options->items; option < end; option++)
    if (option->kind->traits & INPUT_PATH) PetscCall(FilesAdd(files, 0, "", option->value));
  /* Files of Lacuna's own go first, so that no viewer of PETSc's can share one. */
  for (int pass = 0, guarded = files->count; pass < 2; pass++, guarded = files->count) {
    for (const Option *option = options->items; option < end; option++) {
      if (!(option->kind->traits & (pass ? VIEWER : OUTPUT_PATH)) || OptionsFind(options, option->name) != option)
        continue;
      PetscCall(OptionsLocate(options, option->line, CheckOutput(comm, option, options->command, guarded, files)));
    }
  }
  return 0;
}

PetscErrorCode OutputsCheck(MPI_Comm comm, const Options *options) {
  if (!options->count) return 0;
  Files *files;
  PetscCall(PetscNew(&files));
  const PetscErrorCode code = CheckAll(comm, options, files);
  PetscCall(PetscFree(files));
  return code;
}
