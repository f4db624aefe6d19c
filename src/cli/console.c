#include "console.h"

#include <errno.h>
#include <stdarg.h>
#include <unistd.h>

static bool speaks, watched, progressShown;
static FILE *reserved;
static LacunaListener *diverted;

/* Under mpirun a rank writes to a pipe, so what counts is where mpirun, its parent, writes. */
static bool ErrorsGoToTerminal(void) {
  if (isatty(STDERR_FILENO)) return true;
  char link[64], target[16] = "";
  (void)snprintf(link, sizeof link, "/proc/%ld/fd/2", (long)getppid());
  return getenv("OMPI_COMM_WORLD_SIZE") && readlink(link, target, sizeof target - 1) > 0 &&
         (strstr(target, "/dev/pts/") == target || strstr(target, "/dev/tty") == target);
}

void ConsoleProgress(const char *text) {
  if (!watched || (!*text && !progressShown)) return;
  /* The cursor goes back to the start of the line, so that a solver's monitor writes over the text. */
  (void)fprintf(stderr, "\033[K%.78s\r", text);
  progressShown = *text != '\0';
}

void ConsoleWarn(const char *format, ...) {
  if (!speaks) return;
  char text[4096];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  ConsoleProgress("");
  if (diverted)
    diverted(LACUNA_WARNING, text, NULL);
  else
    (void)fprintf(stderr, "lacuna: warning: %s\n", text);
}

static void Listen(LacunaNotice kind, const char *text, void *context) {
  (void)context;
  if (kind == LACUNA_WARNING)
    ConsoleWarn("%s", text);
  else
    ConsoleProgress(text);
}

void ConsoleOpen(int rank) {
  const char *terminal = getenv("TERM");
  speaks = rank == 0;
  watched = speaks && !(terminal && strcmp(terminal, "dumb") == 0) && ErrorsGoToTerminal();
  LacunaSetListener(Listen, NULL);
}

void ConsoleSpeak(int rank) {
  speaks = rank == 0;
}

void ConsoleDivert(LacunaListener *listener) {
  diverted = listener;
  LacunaSetListener(listener, NULL);
}

PetscErrorCode ConsoleReserve(void) {
  if (reserved) return 0;
  (void)fflush(stdout);
  const int descriptor = dup(STDOUT_FILENO);
  reserved = descriptor < 0 ? NULL : fdopen(descriptor, "w");
  if (reserved && dup2(STDERR_FILENO, STDOUT_FILENO) >= 0) return 0;
  return Fail(PETSC_ERR_FILE_WRITE, "cannot write to standard output: %s", strerror(errno));
}

PetscErrorCode ConsoleDeliver(const char *text) {
  FILE *stream = reserved ? reserved : stdout;
  if (!speaks) return 0;
  ConsoleProgress("");
  if (fputs(text, stream) >= 0 && fflush(stream) == 0 && !ferror(stream)) return 0;
  return Fail(PETSC_ERR_FILE_WRITE, "cannot write to standard output: %s", strerror(errno));
}
