/* The words of a text mesh, line by line. Blanks and semicolons separate them, and comments are passed over. */
#ifndef LACUNA_IO_WORDS_H
#define LACUNA_IO_WORDS_H

#include "io/text.h"

/* Start from {0}, and load `text`. */
typedef struct {
  Text text;
  const char *at; /* the next word of the current line */
  DecimalMarks marks;
} Words;

typedef struct {
  const char *start;
  size_t length;
} Word;

void WordsDestroy(Words *words);

/* Moves to the next line that has a word. */
bool WordsNextLine(Words *words);
bool WordsAtLineEnd(const Words *words);
/* The word is empty at the end of the line. */
Word WordsTake(Words *words);
/* All that is left of the line, without quotes around it. */
Word WordsTakeRest(Words *words);

static inline bool WordIs(Word word, const char *spelling) {
  return TextSpanIs(word.start, word.length, spelling);
}

/* Each takes a word of the current line. `what` is a noun with its article. */
PetscErrorCode WordsReal(Words *words, const char *what, double *value);
PetscErrorCode WordsInteger(Words *words, const char *what, PetscInt64 *value);

#define REQUIRE_HERE(condition, words, ...)                                                                            \
  REQUIRE_AT(condition, &(words)->text, PetscMax((words)->text.line, 1), __VA_ARGS__)

#endif
