/* Finding rows in the table of options. */
#include "options/table.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int Folded(char c) {
  return c == ' ' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool OptionNamesMatch(const char *a, const char *b, size_t most) {
  for (; most && *a && Folded(*a) == Folded(*b); most--) a++, b++;
  return !most || (!*a && !*b);
}

const OptionRow *OptionRowFind(const char *name, const char **suffix) {
  const OptionRow *family = NULL;
  *suffix = NULL;
  for (const OptionRow *row = optionTable; row->name; row++) {
    const size_t length = strlen(row->name);
    if (!OptionNamesMatch(name, row->name, length)) continue;
    if (!name[length]) return row;
    if (row->suffix && name[length] == '_') family = row;
  }
  if (family) *suffix = name + strlen(family->name) + 1;
  return family;
}

const OptionRow *OptionRowNamed(const char *name) {
  for (const OptionRow *row = optionTable; row->name; row++)
    if (strcmp(row->name, name) == 0) return row;
  (void)fprintf(stderr, "lacuna: the table of options has no row \"%s\"\n", name);
  abort();
}

int WordsFind(const char *words, const char *word) {
  for (int place = 0; words && *words; place++) {
    const size_t length = strcspn(words, " ");
    if (OptionNamesMatch(words, word, length) && !word[length]) return place;
    words += length + (words[length] == ' ');
  }
  return -1;
}
