#include "options.h"

PetscErrorCode OptionsAdd(Options *options, const char *name, const char *value, int line) {
  const OptionKind *kind = OptionKindFind(name);
  if (!kind) return RefuseUnknownOption(name);
  DEMAND(*value || kind->traits & BARE, "-%s needs a value", name);
  if (options->count == options->capacity) {
    const int capacity = 2 * options->capacity + 16;
    Option *items = realloc(options->items, (size_t)capacity * sizeof *items);
    if (!items) return Fail(PETSC_ERR_MEM, "out of memory");
    options->items = items;
    options->capacity = capacity;
  }
  Option *added = &options->items[options->count++];
  *added = (Option){strdup(name), strdup(value), kind, line, NULL};
  return added->name && added->value ? 0 : Fail(PETSC_ERR_MEM, "out of memory");
}

void OptionsDestroy(Options *options) {
  for (int k = 0; k < options->count; k++) {
    free(options->items[k].name);
    free(options->items[k].value);
  }
  free(options->items);
  *options = (Options){0};
}

const Option *OptionsFind(const Options *options, const char *name) {
  for (int k = options->count - 1; k >= 0; k--)
    if (SameName(options->items[k].name, name)) return &options->items[k];
  return NULL;
}

const char *OptionsValue(const Options *options, const char *name) {
  const Option *option = OptionsFind(options, name);
  return option ? option->value : NULL;
}

PetscErrorCode OptionsLocate(const Options *options, int line, PetscErrorCode code) {
  return code && line ? Fail(code, "%s, line %d: %s", options->casePath, line, FailureMessage()) : code;
}

int ViewerFile(const char *viewer, const char **file) {
  const char *colon = strchr(viewer, ':');
  *file = colon ? colon + 1 : viewer + strlen(viewer);
  const int length = (int)strcspn(*file, ":");
  const bool standard = length == 6 && (strncmp(*file, "stdout", 6) == 0 || strncmp(*file, "stderr", 6) == 0);
  return standard ? 0 : length;
}
