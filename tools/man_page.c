/* Writes the man page to standard output, from the tables of commands and options. */
#include "cli/catalogue.h"

static void PrintEscaped(const char *text) {
  (void)printf("\\&");
  for (; *text; text++) (void)printf(*text == '-' ? "\\-" : *text == '\\' ? "\\e" : "%c", *text);
}

static void PrintSentence(const char *lead, const char *fact) {
  if (!fact) return;
  (void)printf("%s", lead);
  PrintEscaped(fact);
  (void)printf(".\n");
}

static void PrintWords(const char *lead, const json_t *words) {
  for (size_t k = 0; k < json_array_size(words); k++) {
    (void)printf("%s", k ? ", " : lead);
    PrintEscaped(json_string_value(json_array_get(words, k)));
  }
  if (json_array_size(words)) (void)printf(".\n");
}

static void PrintOption(const OptionKind *kind) {
  const bool needsName = kind->suffix && SameName(kind->suffix, "NAME");
  (void)printf(".TP\n\\fB\\-%s\\fR", kind->name);
  if (kind->suffix) (void)printf(needsName ? "_\\fI%s\\fR" : "[_\\fI%s\\fR]", kind->suffix);
  (void)printf(" \\fI");
  PrintEscaped(kind->placeholder);
  (void)printf("\\fR\n");
  PrintEscaped(kind->help);
  (void)printf("\n");
  if (!strchr(kind->placeholder, '|')) PrintWords("One of: ", kind->choices);
  PrintSentence("Range: ", kind->range);
  PrintSentence("Default: ", kind->initial);
  PrintSentence("Needs \\-", kind->needs);
  if (json_array_size(kind->commands) == 1) PrintWords("Only for ", kind->commands);
}

static void PrintOptions(const char *heading, Receiver first, Receiver last) {
  (void)printf(".SS %s\n", heading);
  for (const OptionKind *kind = optionKinds; kind->name; kind++)
    if (kind->receiver >= first && kind->receiver <= last) PrintOption(kind);
}

int main(void) {
  if (CatalogueOpen()) return STATUS_FAILED;
  (void)printf(
      ".TH LACUNA 1 \"\" \"Lacuna %s\"\n.nh\n.ad l\n"
      ".SH NAME\nlacuna \\- finite elements on planar domains with curved edges and holes\n"
      ".SH SYNOPSIS\n[\\fBmpirun \\-n\\fR \\fIRANKS\\fR] \\fBlacuna\\fR \\fICOMMAND INPUT\\fR [\\fIoptions\\fR]\n"
      ".SH DESCRIPTION\nLacuna solves \\-div(a grad u) + c u = f to a given accuracy.\n"
      "\\fIINPUT\\fR is a drawing, a mesh, a list of shapes, a YAML case, or one of the generators\n"
      "\\fBpegboard\\fR and \\fBrandom\\fR.\n"
      ".SH COMMANDS\n",
      LacunaVersion());
  for (const Command *command = commands; command->name; command++) {
    (void)printf(".TP\n.B %s\n", command->name);
    PrintEscaped(command->help);
    (void)printf(":\n.br\nlacuna %s ", command->name);
    PrintEscaped(command->example);
    (void)printf("\n");
  }
  (void)printf(".SH OPTIONS\nData may be expressions in x and y.\n"
               "\\fBlacuna\\fR \\fICOMMAND\\fR \\fB\\-help\\fR lists the options that a command takes.\n"
               "PETSc's options, such as \\fB\\-ksp_type\\fR and \\fB\\-log_view\\fR, work too.\n");
  PrintOptions("Geometry", FOR_MESH, FOR_MESH);
  PrintOptions("Problem", FOR_PROBLEM, FOR_PROBLEM);
  PrintOptions("Output", FOR_RESULT, FOR_PROGRAM);
  (void)printf(".SH EXIT STATUS\n0 done, 2 bad input, 3 accuracy not reached, 1 anything else.\n"
               ".SH SEE ALSO\nThe manual, which starts at \\fIshare/doc/lacuna/README.md\\fR under the same prefix.\n");
  return fflush(stdout) == 0 && !ferror(stdout) ? STATUS_DONE : STATUS_FAILED;
}
