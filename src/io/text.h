/* The text layer under every reader: encodings, line ends, line numbers and comments. Tables are in io/table.h. */
#ifndef LACUNA_IO_TEXT_H
#define LACUNA_IO_TEXT_H

#include "base/error.h"

/* Start from {0}. */
typedef struct {
  const char *path; /* the caller's */
  char *bytes;      /* followed by a zero */
  size_t size;
  size_t next; /* where the next line starts */
  long line;   /* of the line last taken, from 1 */
} Text;

/* Reads a whole file as UTF-8 with \n line ends, no byte-order mark and no zero bytes. */
PetscErrorCode TextLoad(const char *path, Text *text);
/* The two halves of TextLoad, for a format that may be binary. */
PetscErrorCode TextLoadBytes(const char *path, Text *text);
PetscErrorCode TextDecode(Text *text);
/* The lines that start at the bytes from..to - 1 of a file, which must be in UTF-8, and have \n in its line ends. */
PetscErrorCode TextLoadLines(const char *path, size_t from, size_t to, Text *text);
void TextDestroy(Text *text);

/* The next line that is not blank, without its end, or NULL. It stays valid as long as the text. To read lines again,
 * restore `next` and `line`. */
char *TextNextLine(Text *text);

/* If a line is a comment (it starts with #, %, ! or //), the text after the mark; otherwise NULL. */
const char *TextComment(const char *line);

/* The line that holds bytes[offset], in a text from which no line has been taken. */
long TextLineAt(const Text *text, size_t offset);

/* Compares without regard to the case of ASCII letters, under any locale. */
bool TextSpanIs(const char *span, size_t length, const char *word);
bool TextIs(const char *text, const char *word);

static inline bool TextIsBlank(char c) {
  return c == ' ' || c == '\t';
}

static inline const char *TextSkipBlanks(const char *at) {
  while (TextIsBlank(*at)) at++;
  return at;
}

/* The precision for %.*s that quotes only the start of a long word. */
static inline int TextQuoted(size_t length) {
  return length < 60 ? (int)length : 60;
}

/* Puts "FILE, line N: " before the recorded message if `code` is not 0, and returns `code`. Line 0 is left out. */
PetscErrorCode TextLocate(PetscErrorCode code, const Text *text, long line);

#define REFUSE_AT(text, line, ...)                                                                                     \
  return TextLocate(ErrorRaise(LACUNA_BAD_INPUT, __VA_ARGS__), text, line), LACUNA_BAD_INPUT
#define REQUIRE_AT(condition, text, line, ...)                                                                         \
  do {                                                                                                                 \
    if (!(condition)) REFUSE_AT(text, line, __VA_ARGS__);                                                              \
  } while (0)

/* Refuses a declared count of things, each of at least `itemSize` bytes, that the file cannot hold. */
PetscErrorCode TextCheckCount(const Text *text, long line, const char *what, PetscInt64 count, size_t itemSize);

/* The decimal marks met so far in one file. Start from {0}. */
typedef struct {
  long pointLine, commaLine;
  bool commaIsDecimal; /* some comma cannot be a thousands separator, as that of 1,234 can */
} DecimalMarks;

/* Reads a number of the current line, with either decimal mark, and refuses a file that uses both. `what` completes
 * "expected a number for". */
PetscErrorCode TextReal(const Text *text, const char *word, size_t length, const char *what, DecimalMarks *marks,
                        double *value);
/* At the end of the file: refuses it if all its commas could as well group thousands. */
PetscErrorCode TextCheckMarks(const Text *text, const DecimalMarks *marks);

#endif
