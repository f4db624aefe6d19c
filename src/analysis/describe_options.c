/* The tables of commands and options as JSON. */
#include "analysis/commands.h"

#include <jansson.h>

/* How PETSc's and SLEPc's options start; a word with no _ is a whole name. Whether the rest is right shows only when
 * the run has ended. */
static const char petscWords[] =
    "ksp_ pc_ coarse_ nystrom_ eps_ st_ bv_ ds_ rg_ mat_ matptap_ matmatmult_ matrart_ matstash_ vec_ vecscatter_ "
    "vecstash_ is_ sf_ mg_ sub_ redundant_ fieldsplit_ telescope_ log_ options_ malloc_ memory_ objects_ viewer_ draw_ "
    "nox_ x_ fp_ debug_ debugger_ on_ start_ stop_ no_ error_ check_ get_ mpi_ build_ use_ skip_ random_ petsc_ "
    "petscpartitioner_ omp_ blas_ device_ saws_ shared_ not_ prefix_ info malloc display nox checkstack "
    "checkfunctionlist history citations mpidump";

static const char *const ownerNames[OWNER_COUNT] = {"mesh", "problem", "result", "caller"};
static const char *const suffixNames[SUFFIX_KIND_COUNT] = {NULL, "REGION", "LABEL", "NAME"};
static const char *const kindNames[VALUE_KIND_COUNT] = {"text",   "flag",       "switch",      "choice", "whole",
                                                        "real",   "reals",      "points",      "box",    "field",
                                                        "tensor", "input path", "output path", "viewer"};

static json_t *WordList(const char *words) {
  json_t *list = json_array();
  while (words && *words) {
    const size_t length = strcspn(words, " ");
    (void)json_array_append_new(list, json_stringn(words, length));
    words += length + (words[length] == ' ');
  }
  return list;
}

static json_t *CommandsTaking(const OptionRow *row) {
  static const OptionStage ownStages[OWNER_COUNT] = {STAGE_MESH, STAGE_PROBLEM, STAGE_RESULT, STAGE_RESULT};
  const unsigned stages = row->stage ? row->stage : ownStages[row->owner];
  json_t *list = json_array();
  for (const CommandRow *command = commandTable; command->name; command++)
    if (command->stages & stages && (!row->commands || WordsFind(row->commands, command->name) >= 0))
      (void)json_array_append_new(list, json_string(command->name));
  return list;
}

/* In words, or NULL. A limit that only guards against overflow is left out. */
static json_t *DescribeRange(ValueRange range) {
  const double beyondUse = 1e99;
  if (range.least >= range.most) return NULL;
  if (range.most > beyondUse) return json_sprintf(range.aboveLeast ? "above %g" : "%g or more", range.least);
  const char *upper = range.belowMost ? "and below" : range.aboveLeast ? "and at most" : "to";
  return json_sprintf("%s %g %s %g", range.aboveLeast ? "above" : "from", range.least, upper, range.most);
}

static json_t *Placeholder(const OptionRow *row) {
  if (row->placeholder || !row->choices) return json_string(row->placeholder ? row->placeholder : "");
  char text[256];
  (void)snprintf(text, sizeof text, "%s", row->choices);
  for (char *space = strchr(text, ' '); space; space = strchr(space, ' ')) *space = '|';
  return json_string(text);
}

static json_t *DescribeOption(const OptionRow *row) {
  return json_pack("{ss ss ss so ss so ss* ss* so* so so ss* ss* sb sb sb}", "name", row->name, "owner",
                   ownerNames[row->owner], "kind", kindNames[row->kind], "placeholder", Placeholder(row), "help",
                   row->help, "commands", CommandsTaking(row), "suffix", suffixNames[row->suffix], "default",
                   row->initial, "range", DescribeRange(row->range), "choices", WordList(row->choices), "synonyms",
                   WordList(row->synonyms), "needs", row->needs, "group", row->group, "required", row->required,
                   "prominent", row->prominent, "rare", row->rare);
}

static json_t *DescribeCommand(const CommandRow *row) {
  json_t *stages = json_array();
  for (int owner = OWNER_MESH; owner <= OWNER_RESULT; owner++)
    if (row->stages & 1U << owner) (void)json_array_append_new(stages, json_string(ownerNames[owner]));
  return json_pack("{ss ss ss so si ss*}", "name", row->name, "help", row->help, "example", row->example, "stages",
                   stages, "modes", row->modeCount, "periodic", row->periodic);
}

const char *LacunaDescribeOptions(void) {
  static char *text;
  if (text) return text;
  json_t *commands = json_array(), *options = json_array();
  int failed = 0;
  for (const CommandRow *row = commandTable; row->name; row++)
    failed |= json_array_append_new(commands, DescribeCommand(row));
  for (const OptionRow *row = optionTable; row->name; row++)
    failed |= json_array_append_new(options, DescribeOption(row));
  json_auto_t *all = json_pack("{so so so}", "commands", commands, "options", options, "petsc", WordList(petscWords));
  if (all && !failed) text = json_dumps(all, JSON_COMPACT);
  return text;
}
