/* Files to remove if a signal ends the process. Signals that the program handles or ignores are left to it. */
#ifndef LACUNA_IO_INTERRUPTION_H
#define LACUNA_IO_INTERRUPTION_H

/* `path` must last until it is passed to KeepIfInterrupted. */
void RemoveIfInterrupted(const char *path);
void KeepIfInterrupted(const char *path);

#endif
