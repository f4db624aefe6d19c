/* Any command line, given as one word on each line, is either understood or refused with a message. */
#include "cli/options.h"

#include <stdint.h>

enum { MOST_WORDS = 1000 };

int LLVMFuzzerInitialize(int *argc, char ***argv) {
  (void)argc, (void)argv;
  if (FailureCapture()) abort();
  return 0;
}

static void CheckUnderstood(const Options *options) {
  if (!options->help && !options->version && !(options->command && options->input)) abort();
  for (int k = 0; k < options->count; k++) {
    const Option *option = &options->items[k];
    const char *file;
    const size_t length = (size_t)ViewerFile(option->value, &file);
    if (!OptionsFind(options, option->name) || length > strlen(file)) abort();
    if (!*option->value && !(option->kind->traits & BARE)) abort();
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *words[MOST_WORDS] = {NULL};
  int count = 1;
  for (size_t start = 0, end = 0; start < size && count < MOST_WORDS; start = ++end) {
    while (end < size && data[end] != '\n') end++;
    words[count++] = strndup((const char *)data + start, end - start);
  }
  Options options = {0};
  (void)Fail(0, "%s", "");
  const PetscErrorCode code = ArgumentsParse(count, words, &options);
  if (code && (code != LACUNA_BAD_INPUT || !*FailureMessage())) abort();
  if (!code) CheckUnderstood(&options);
  OptionsDestroy(&options);
  for (int k = 1; k < count; k++) free(words[k]);
  return 0;
}
