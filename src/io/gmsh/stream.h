/* The sections and numbers of an MSH file, whether it is ASCII or binary. */
#ifndef LACUNA_IO_GMSH_STREAM_H
#define LACUNA_IO_GMSH_STREAM_H

#include "io/words.h"

typedef struct {
  Words words;
  int version; /* 2 or 4 */
  bool binary, swapped;
  size_t sizeBytes; /* of the writer's size_t */
} MshStream;

/* How a binary file stores an integer. Version 2 has only the first. */
typedef enum { MSH_INT, MSH_SIZE } MshWidth;

/* Reads through $MeshFormat, and refuses versions other than 2.x and 4.1. */
PetscErrorCode MshOpen(const char *path, MshStream *stream);

/* The line for messages: 0, for none, in a binary file. */
static inline long MshLine(const MshStream *stream) {
  return stream->binary ? 0 : stream->words.text.line;
}

#define REQUIRE_MSH(condition, stream, ...) REQUIRE_AT(condition, &(stream)->words.text, MshLine(stream), __VA_ARGS__)

/* The name of the next section, without its $; empty at the end of the file. */
PetscErrorCode MshNextSection(MshStream *stream, Word *name);
PetscErrorCode MshEndSection(MshStream *stream, Word name);
PetscErrorCode MshSkipSection(MshStream *stream, Word name);

/* `what` is a noun with its article. */
PetscErrorCode MshInteger(MshStream *stream, MshWidth width, const char *what, PetscInt64 *value);
PetscErrorCode MshReals(MshStream *stream, const char *what, int count, double values[]);
PetscErrorCode MshSkipReals(MshStream *stream, const char *what, int count);
PetscErrorCode MshSkipIntegers(MshStream *stream, MshWidth width, const char *what, PetscInt64 count);
/* Refuses a count that the file is too short for. */
PetscErrorCode MshCount(MshStream *stream, MshWidth width, const char *what, PetscInt64 *count);
/* For the numbers that are text even in a binary file. */
PetscErrorCode MshTextInteger(MshStream *stream, const char *what, PetscInt64 *value);
PetscErrorCode MshTextCount(MshStream *stream, const char *what, PetscInt64 *count);
/* In an ASCII file, the line must end here. */
PetscErrorCode MshEndRecord(MshStream *stream, const char *what);

#endif
