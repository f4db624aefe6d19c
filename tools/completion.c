/* Writes bash's completion to standard output, from the tables of commands and options. */
#include "cli/catalogue.h"

/* A placeholder such as x|y|x,y lists values too; one in capitals only stands for them. */
static void PrintValues(const OptionKind *kind) {
  for (size_t k = 0; k < json_array_size(kind->choices); k++)
    (void)printf(" %s", json_string_value(json_array_get(kind->choices, k)));
  for (const char *word = kind->placeholder; *word && !json_array_size(kind->choices); word += *word == '|') {
    const size_t length = strcspn(word, "|");
    if (strspn(word, "abcdefghijklmnopqrstuvwxyz0123456789,") == length) (void)printf(" %.*s", (int)length, word);
    word += length;
  }
}

static void PrintValueCases(void) {
  for (const OptionKind *kind = optionKinds; kind->name; kind++) {
    if (kind->traits & BARE) continue;
    (void)printf("  -%s", kind->name);
    if (kind->suffix) (void)printf(" | -%s_*", kind->name);
    if (kind->traits & (INPUT_PATH | OUTPUT_PATH)) {
      (void)printf(") files=1 ;;\n");
      continue;
    }
    (void)printf(") words='");
    PrintValues(kind);
    (void)printf("' ;;\n");
  }
}

static void PrintOptionCases(void) {
  for (const Command *command = commands; command->name; command++) {
    (void)printf("      %s) words='-help", command->name);
    for (const OptionKind *kind = optionKinds; kind->name; kind++)
      if (CommandTakes(command, kind))
        (void)printf(" -%s%s", kind->name, kind->suffix && SameName(kind->suffix, "NAME") ? "_" : "");
    (void)printf("' ;;\n");
  }
}

int main(void) {
  if (CatalogueOpen()) return STATUS_FAILED;
  (void)printf("# shellcheck shell=bash disable=SC2207\n"
               "_lacuna() {\n"
               "  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words='' files=''\n"
               "  case ${previous/#--/-} in\n");
  PrintValueCases();
  (void)printf("  *)\n    if ((COMP_CWORD == 1)); then\n      words='help -help -version");
  for (const Command *command = commands; command->name; command++) (void)printf(" %s", command->name);
  (void)printf("'\n    elif [[ $current == -* ]]; then\n      case ${COMP_WORDS[1]} in\n");
  PrintOptionCases();
  (void)printf("      esac\n    else\n      files=1\n    fi\n    ;;\n  esac\n"
               "  COMPREPLY=($(compgen -W \"$words\" -- \"$current\"))\n"
               "  [[ -z $files ]] || compopt -o default 2>/dev/null\n"
               "  [[ ${COMPREPLY[*]} != *_ ]] || compopt -o nospace 2>/dev/null\n"
               "  return 0\n"
               "}\n"
               "complete -F _lacuna lacuna\n");
  return fflush(stdout) == 0 && !ferror(stdout) ? STATUS_DONE : STATUS_FAILED;
}
