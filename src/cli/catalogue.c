#include "catalogue.h"

const Command *commands;
const OptionKind *optionKinds;
const json_t *petscPrefixes;

/* It holds the texts, until the program ends. */
static json_t *description;

static const char *TextAt(const json_t *object, const char *key) {
  return json_string_value(json_object_get(object, key));
}

bool ListHas(const json_t *list, const char *word) {
  for (size_t k = 0; k < json_array_size(list); k++)
    if (SameName(json_string_value(json_array_get(list, k)), word)) return true;
  return false;
}

static Command CommandFrom(const json_t *entry) {
  const json_t *stages = json_object_get(entry, "stages");
  return (Command){.name = TextAt(entry, "name"),
                   .help = TextAt(entry, "help"),
                   .example = TextAt(entry, "example"),
                   .hasMesh = ListHas(stages, "mesh"),
                   .hasProblem = ListHas(stages, "problem"),
                   .hasResult = ListHas(stages, "result"),
                   .periodic = TextAt(entry, "periodic"),
                   .modeCount = (int)json_integer_value(json_object_get(entry, "modes"))};
}

static unsigned TraitsFrom(const json_t *entry) {
  const char *kind = TextAt(entry, "kind");
  unsigned traits = 0;
  if (SameName(kind, "input path")) traits = INPUT_PATH;
  if (SameName(kind, "output path")) traits = OUTPUT_PATH;
  if (SameName(kind, "viewer")) traits = VIEWER | BARE;
  if (SameName(kind, "flag")) traits = FLAG | BARE;
  if (json_is_true(json_object_get(entry, "required"))) traits |= REQUIRED;
  if (json_is_true(json_object_get(entry, "prominent"))) traits |= PROMINENT;
  if (json_is_true(json_object_get(entry, "rare"))) traits |= RARE;
  return traits;
}

static OptionKind OptionKindFrom(const json_t *entry) {
  static const char *const owners[] = {[FOR_MESH] = "mesh", [FOR_PROBLEM] = "problem", [FOR_RESULT] = "result"};
  Receiver receiver = FOR_MESH;
  while (receiver < FOR_PROGRAM && !SameName(TextAt(entry, "owner"), owners[receiver])) receiver++;
  return (OptionKind){.name = TextAt(entry, "name"),
                      .receiver = receiver,
                      .traits = TraitsFrom(entry),
                      .suffix = TextAt(entry, "suffix"),
                      .placeholder = TextAt(entry, "placeholder"),
                      .help = TextAt(entry, "help"),
                      .initial = TextAt(entry, "default"),
                      .range = TextAt(entry, "range"),
                      .needs = TextAt(entry, "needs"),
                      .group = TextAt(entry, "group"),
                      .commands = json_object_get(entry, "commands"),
                      .choices = json_object_get(entry, "choices"),
                      .synonyms = json_object_get(entry, "synonyms")};
}

PetscErrorCode CatalogueOpen(void) {
  if (description) return 0;
  description = json_loads(LacunaDescribeOptions(), 0, NULL);
  const json_t *commandList = json_object_get(description, "commands");
  const json_t *optionList = json_object_get(description, "options");
  Command *madeCommands = calloc(json_array_size(commandList) + 1, sizeof *madeCommands);
  OptionKind *madeKinds = calloc(json_array_size(optionList) + 1, sizeof *madeKinds);
  commands = madeCommands;
  optionKinds = madeKinds;
  if (!description || !madeCommands || !madeKinds) return Fail(PETSC_ERR_MEM, "out of memory");
  for (size_t k = 0; k < json_array_size(commandList); k++)
    madeCommands[k] = CommandFrom(json_array_get(commandList, k));
  for (size_t k = 0; k < json_array_size(optionList); k++) madeKinds[k] = OptionKindFrom(json_array_get(optionList, k));
  petscPrefixes = json_object_get(description, "petsc");
  return 0;
}

bool CommandTakes(const Command *command, const OptionKind *kind) {
  return kind->receiver == FOR_PETSC || ListHas(kind->commands, command->name);
}

PetscErrorCode CommandFind(const char *name, const Command **command) {
  const char *nearest = NULL;
  char known[256] = "";
  for (const Command *each = commands; each->name; each++) {
    if (SameName(name, each->name)) {
      *command = each;
      return 0;
    }
    nearest = LacunaNearestName(name, 2, (const char *[]){nearest, each->name});
    const size_t used = strlen(known);
    (void)snprintf(known + used, sizeof known - used, "%s%s", !used ? "" : each[1].name ? ", " : " or ", each->name);
  }
  DEMAND(!nearest, "unknown command \"%s\"; did you mean %s?", name, nearest);
  return Fail(LACUNA_BAD_INPUT, "expected %s, but found \"%.200s\"", known, name);
}
