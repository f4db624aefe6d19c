#include "unfinished_files.h"

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <unistd.h>

/* At most two are written at once: a file and its companion. */
enum { MOST_FILES = 4 };

/* From the terminal, from kill, and from batch systems at or near a job's limit. */
static const int endingSignals[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU, SIGUSR1, SIGUSR2};
static const char *volatile paths[MOST_FILES];

static void RemoveAndEnd(int number) {
  for (int k = 0; k < MOST_FILES; k++) {
    const char *path = paths[k];
    if (path) (void)unlink(path);
  }
  (void)signal(number, SIG_DFL);
  (void)raise(number);
}

static void ReplaceHandlers(void (*from)(int), void (*to)(int)) {
  for (size_t k = 0; k < sizeof endingSignals / sizeof *endingSignals; k++) {
    struct sigaction action;
    if (sigaction(endingSignals[k], NULL, &action) != 0 || action.sa_handler != from) continue;
    action.sa_handler = to;
    (void)sigaction(endingSignals[k], &action, NULL);
  }
}

void RemoveIfInterrupted(const char *path) {
  int slot = 0;
  while (slot < MOST_FILES && paths[slot]) slot++;
  if (slot < MOST_FILES) paths[slot] = path;
  ReplaceHandlers(SIG_DFL, RemoveAndEnd);
}

void KeepIfInterrupted(const char *path) {
  bool othersRemain = false;
  for (int k = 0; k < MOST_FILES; k++) {
    if (paths[k] == path) paths[k] = NULL;
    othersRemain = othersRemain || paths[k];
  }
  if (!othersRemain) ReplaceHandlers(RemoveAndEnd, SIG_DFL);
}
