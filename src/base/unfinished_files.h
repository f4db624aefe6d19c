/* Files to remove if a signal ends the process. Signals that the program handles or ignores are left to it. The program
 * has its own copy, so this needs nothing of the library. */
#ifndef LACUNA_BASE_UNFINISHED_FILES_H
#define LACUNA_BASE_UNFINISHED_FILES_H

/* `path` must last until it is passed to KeepIfInterrupted. */
void RemoveIfInterrupted(const char *path);
void KeepIfInterrupted(const char *path);

#endif
