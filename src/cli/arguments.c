/* The command line: COMMAND INPUT, and options as -name value, --name value or -name=value, in any order. */
#include "options.h"

#include <ctype.h>

enum { NAME_SIZE = 1024 };

static PetscErrorCode TakeWord(const char *word, Options *options) {
  if (!options->command && SameName(word, "help")) {
    options->help = true;
    return 0;
  }
  if (options->help) {
    options->topic = word;
    return 0;
  }
  if (!options->command) return CommandFind(word, &options->command);
  DEMAND(
      !options->input,
      "stray argument \"%.200s\": the input is \"%.200s\". Options start with a dash, lists have commas, and a value "
      "with spaces needs quotes",
      word, options->input);
  options->input = word;
  return 0;
}

/* Whether the word has the form -name, --name or -name=value. `value` is NULL if it has none. */
static bool SplitOption(const char *word, char name[NAME_SIZE], const char **value) {
  if (word[0] != '-') return false;
  word += word[1] == '-' ? 2 : 1;
  if (!isalpha((unsigned char)*word)) return false;
  const size_t length = strcspn(word, "=");
  (void)snprintf(name, NAME_SIZE, "%.*s", (int)PetscMin(length, NAME_SIZE - 1), word);
  *value = word[length] ? word + length + 1 : NULL;
  return true;
}

static bool AsksForHelp(const char *name) {
  return SameName(name, "help") || SameName(name, "h");
}

static bool IsTruth(const char *word) {
  static const char *const truths[] = {"0", "1", "false", "true", "no", "yes", "off", "on"};
  for (size_t k = 0; k < sizeof truths / sizeof *truths; k++)
    if (SameName(word, truths[k])) return true;
  return false;
}

/* An option that needs a value takes -x or -sin(x) as one, but not the name of another option. */
static bool IsValue(const char *word, const OptionKind *kind) {
  char name[NAME_SIZE];
  const char *value;
  if (word && kind->traits & FLAG) return IsTruth(word);
  if (!word || !SplitOption(word, name, &value)) return word != NULL;
  return !(kind->traits & BARE) && !OptionKindFind(name) && !AsksForHelp(name);
}

PetscErrorCode OptionsCheckUsage(const Options *options) {
  DEMAND(options->command, "expected a command, as in: lacuna solve INPUT. lacuna -help tells more");
  const char *command = options->command->name;
  DEMAND(options->input, "lacuna %s needs an input file right after the command; see lacuna %s -help", command,
         command);
  for (int k = 0; k < options->count; k++)
    DEMAND(CommandTakes(options->command, options->items[k].kind),
           "-%s is not an option of lacuna %s; see lacuna %s -help", options->items[k].name, command, command);
  return 0;
}

PetscErrorCode ArgumentsParse(int argc, char *const argv[], Options *options) {
  PetscCall(CatalogueOpen());
  for (int k = 1; k < argc; k++) {
    char name[NAME_SIZE];
    const char *value;
    if (options->help || !SplitOption(argv[k], name, &value)) {
      PetscCall(TakeWord(argv[k], options));
      continue;
    }
    options->help = AsksForHelp(name);
    options->version = SameName(name, "version");
    if (options->help) options->topic = k + 1 < argc ? argv[k + 1] : NULL;
    if (options->help || options->version) return 0;
    const OptionKind *kind = OptionKindFind(name);
    if (!value) value = kind && IsValue(k + 1 < argc ? argv[k + 1] : NULL, kind) ? argv[++k] : "";
    PetscCall(OptionsAdd(options, name, value, 0));
  }
  return options->help ? 0 : OptionsCheckUsage(options);
}
