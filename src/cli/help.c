/* Help, made from the table of options. Each text fits on a screen of 24 lines of 80 columns. */
#include "job.h"

#include "console.h"

enum { COLUMNS = 80, INDENT = 2, PHRASE_SIZE = 512 };

static const char inputs[] = "INPUT: drawing (.dxf .svg .wkt .geojson), list of shapes (.csv .txt), mesh\n"
                             "  (.json .h5 .msh .off .obj), case (.yaml), pegboard or random.\n";

/* Prints a phrase that is not to be broken, on a new line if this one has no room. */
static void Flow(int *column, const char *gap, const char *phrase, int length) {
  if (*column + (int)strlen(gap) + length > COLUMNS)
    *column = printf("\n%*s%.*s", INDENT, "", length, phrase) - 1;
  else
    *column += printf("%s%.*s", gap, length, phrase);
}

static void FlowWords(int *column, const char *text) {
  while (*text) {
    const int length = (int)strcspn(text, " ");
    Flow(column, " ", text, length);
    text += length + (text[length] == ' ');
  }
}

/* The options of a command, or else the prominent ones, that go to the receivers from `first` to `last`. */
static void PrintGroup(const Command *command, const char *heading, Receiver first, Receiver last) {
  int column = 0;
  for (int rare = 0; rare <= 1; rare++) {
    for (const OptionKind *kind = optionKinds; kind->name; kind++) {
      if (kind->receiver < first || kind->receiver > last || ((kind->traits & RARE) != 0) != rare) continue;
      if (command ? !CommandTakes(command, kind) : !(kind->traits & PROMINENT)) continue;
      const bool named = kind->suffix && SameName(kind->suffix, "NAME"), bare = rare || !*kind->placeholder;
      char phrase[PHRASE_SIZE];
      const int length = snprintf(phrase, sizeof phrase, "-%s%s%s%s", kind->name, named ? "_NAME" : "", bare ? "" : " ",
                                  bare ? "" : kind->placeholder);
      if (!column) column = printf("%s", heading);
      Flow(&column, " ", phrase, length);
    }
  }
  if (column) (void)printf("\n");
}

static void PrintOptions(const Command *command) {
  if (!command || command->hasMesh) (void)printf("%s", inputs);
  PrintGroup(command, "Geometry:", FOR_MESH, FOR_MESH);
  PrintGroup(command, "Problem:", FOR_PROBLEM, FOR_PROBLEM);
  if (!command || command->hasProblem)
    (void)printf("  Data may be expressions in x and y. For one part: -source_REGION, -robin_LABEL\n");
  PrintGroup(command, "Output:", FOR_RESULT, FOR_PROGRAM);
}

static void PrintOverview(void) {
  (void)printf("Lacuna solves -div(a grad u) + c u = f on cells with curved edges and holes.\n"
               "usage: [mpirun -n R] lacuna COMMAND INPUT [options]\n");
  for (const Command *command = commands; command->name; command++)
    (void)printf("  %-12s %s\n", command->name, command->help);
  PrintOptions(NULL);
  (void)printf("Example: lacuna %s %s\n"
               "More: lacuna COMMAND -help, lacuna help OPTION, lacuna -version, man lacuna.\n"
               "Exit status: 0 done, 2 bad input, 3 accuracy not reached, 1 anything else.\n",
               commands->name, commands->example);
}

static void PrintCommand(const Command *command) {
  (void)printf("usage: lacuna %s %s [options]\n  %s\n", command->name, command->hasMesh ? "INPUT" : "RESULT.h5",
               command->help);
  PrintOptions(command);
  (void)printf("lacuna help OPTION explains one.%s\nExample: lacuna %s %s\n",
               command->hasProblem ? " PETSc's work too: -ksp_type, -log_view, ..." : "", command->name,
               command->example);
}

static void FlowList(int *column, const char *lead, const json_t *list) {
  if (json_array_size(list)) FlowWords(column, lead);
  for (size_t k = 0; k < json_array_size(list); k++) {
    char word[PHRASE_SIZE];
    (void)snprintf(word, sizeof word, "%s%s", json_string_value(json_array_get(list, k)),
                   k + 1 < json_array_size(list) ? "," : ".");
    FlowWords(column, word);
  }
}

static void FlowFact(int *column, const char *lead, const char *fact) {
  char sentence[PHRASE_SIZE];
  if (!fact) return;
  (void)snprintf(sentence, sizeof sentence, "%s%s.", lead, fact);
  FlowWords(column, sentence);
}

static void PrintOption(const OptionKind *kind) {
  if (!kind->suffix || !SameName(kind->suffix, "NAME")) (void)printf("-%s %s\n", kind->name, kind->placeholder);
  if (kind->suffix) (void)printf("-%s_%s %s\n", kind->name, kind->suffix, kind->placeholder);
  int column = printf("%*s", INDENT - 1, "");
  FlowWords(&column, kind->help);
  if (!strchr(kind->placeholder, '|')) FlowList(&column, "One of:", kind->choices);
  FlowFact(&column, "Range: ", kind->range);
  FlowFact(&column, "Default: ", kind->initial);
  FlowFact(&column, "Needs -", kind->needs);
  FlowList(&column, "For:", kind->commands);
  (void)printf("\n");
}

PetscErrorCode HelpPrint(int rank, const Command *command, const char *topic) {
  const OptionKind *kind = NULL;
  if (topic && (command || *topic == '-' || CommandFind(topic, &command))) {
    topic += strspn(topic, "-");
    kind = OptionKindFind(topic);
    if (!kind && !command) return RefuseUnknownOption(topic);
  }
  if (rank != 0) return 0;
  if (kind && kind->receiver != FOR_PETSC)
    PrintOption(kind);
  else if (command)
    PrintCommand(command);
  else
    PrintOverview();
  return ConsoleDeliver("");
}
