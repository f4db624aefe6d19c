/* A YAML case, under the command line. */
#include "options.h"
#include "paths.h"

/* Whether the command line has the option `family` + `suffix`. */
static bool Given(const Options *options, const char *family, const char *suffix) {
  char name[2048];
  (void)snprintf(name, sizeof name, "%s%s", family, suffix);
  for (int k = 0; k < options->count && !options->items[k].line; k++)
    if (SameName(options->items[k].name, name)) return true;
  return false;
}

static bool GroupGiven(const Options *options, const char *group, const char *suffix) {
  for (const OptionKind *kind = optionKinds; kind->name; kind++)
    if (kind->group && SameName(kind->group, group) && Given(options, kind->name, suffix)) return true;
  return false;
}

/* The command line replaces the same option, and also one that would contradict it. */
static bool Overridden(const Options *options, const char *name, const OptionKind *kind) {
  if (Given(options, name, "")) return true;
  const char *family = kind->name, *suffix = name + strlen(family);
  if (SameName(family, "kress_n") || SameName(family, "kress_sigma"))
    return Given(options, "quadrature", "") && !SameName(OptionsValue(options, "quadrature"), "kress");
  if (SameName(family, "ambient"))
    return *suffix && GroupGiven(options, OptionKindFind("robin")->group, suffix) && !Given(options, "robin", suffix);
  return kind->group && GroupGiven(options, kind->group, suffix);
}

/* A case serves every command. lacuna mesh takes only its geometry, so as not to write over the case's results. */
static bool Applies(const OptionKind *kind, const Command *command) {
  if (!command->hasResult) return kind->receiver == FOR_MESH || SameName(kind->name, "mesh");
  return CommandTakes(command, kind);
}

/* Where a path starts in the value, if that path is relative to the case; else NULL. */
static const char *RelativePath(const OptionKind *kind, const char *value) {
  const char *path = value;
  if (kind->traits & VIEWER ? !ViewerFile(value, &path) : !(kind->traits & (INPUT_PATH | OUTPUT_PATH))) return NULL;
  if (SameName(kind->name, "mesh") && (SameName(value, "pegboard") || SameName(value, "random"))) return NULL;
  return !*path || *path == '/' || strcmp(path, "-") == 0 ? NULL : path;
}

static PetscErrorCode MergeSetting(Options *options, const LacunaSetting *setting) {
  const char *name = setting->name + strspn(setting->name, "-"), *value = setting->value;
  const OptionKind *kind = OptionKindFind(name);
  if (!kind) return RefuseUnknownOption(name);
  if (!Applies(kind, options->command) || Overridden(options, name, kind)) return 0;
  const char *path = RelativePath(kind, value);
  if (!path) return OptionsAdd(options, name, value, setting->line);
  Path joined;
  PetscCall(PathFormat(joined, "%.*s%.*s%s", (int)(path - value), value, PathFolderLength(options->casePath),
                       options->casePath, path));
  return OptionsAdd(options, name, joined, setting->line);
}

static bool HasFamily(const Options *options, const char *family) {
  for (int k = 0; k < options->count; k++)
    if (SameName(options->items[k].kind->name, family)) return true;
  return false;
}

/* "ambient" comes last: it goes too if the command line has replaced every Robin condition of the case. */
static PetscErrorCode MergeSettings(Options *options, PetscInt count, const LacunaSetting settings[]) {
  const LacunaSetting *ambient = NULL;
  bool hadRobin = false;
  for (const LacunaSetting *setting = settings; setting < settings + count; setting++) {
    const OptionKind *kind = OptionKindFind(setting->name);
    hadRobin |= kind && SameName(kind->name, "robin");
    if (SameName(setting->name, "ambient"))
      ambient = setting;
    else
      PetscCall(OptionsLocate(options, setting->line, MergeSetting(options, setting)));
  }
  if (!ambient || (hadRobin && !HasFamily(options, "robin"))) return 0;
  return OptionsLocate(options, ambient->line, MergeSetting(options, ambient));
}

PetscErrorCode CaseMerge(MPI_Comm comm, Options *options) {
  if (!PathHasExtension(options->input, ".yaml") && !PathHasExtension(options->input, ".yml")) {
    DEMAND(!OptionsFind(options, "mesh"), "-mesh replaces the mesh of a case, but %s is not a case", options->input);
    return 0;
  }
  DEMAND(options->command->hasMesh, "lacuna view takes a result (.h5) that -output wrote, not a case");
  PetscInt count;
  LacunaSetting *settings;
  options->casePath = options->input;
  PetscCall(LacunaReadCase(comm, options->casePath, &count, &settings));
  const PetscErrorCode code = count ? MergeSettings(options, count, settings) : 0;
  PetscCall(PetscFree(settings));
  PetscCall(code);
  options->input = OptionsValue(options, "mesh");
  DEMAND(options->input, "%s names no mesh: add a line such as \"mesh: plate.json\"", options->casePath);
  return 0;
}
