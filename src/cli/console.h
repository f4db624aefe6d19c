/* Standard output and standard error. Only rank 0 writes. */
#ifndef LACUNA_CLI_CONSOLE_H
#define LACUNA_CLI_CONSOLE_H

#include "failure.h"

/* Starts to show the library's warnings, and its progress if a person is watching. */
void ConsoleOpen(int rank);

/* Instead of ConsoleOpen: all warnings go to the listener, and no progress is shown. */
void ConsoleDivert(LacunaListener *listener);
/* Tells the rank again, in the communicator now at work. */
void ConsoleSpeak(int rank);

void ConsoleWarn(const char *format, ...) __attribute__((format(printf, 1, 2)));
/* Replaces the line of progress; "" removes it. */
void ConsoleProgress(const char *text);

/* Keeps standard output for ConsoleDeliver: whatever else is printed there goes to standard error. */
PetscErrorCode ConsoleReserve(void);
/* Writes to the real standard output, and fails if this or any earlier text was lost. */
PetscErrorCode ConsoleDeliver(const char *text);

#endif
