#include "base/spelling.h"

#include <limits.h>
#include <stddef.h>
#include <string.h>

enum { LONGEST_NAME = 127 };

static int Lower(char c) {
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static int Smaller(int a, int b) {
  return a < b ? a : b;
}

/* Counts insertions, deletions, substitutions and swaps of neighbours. */
static int EditDistance(const char *a, int aLength, const char *b, int bLength) {
  int rows[3][LONGEST_NAME + 1] = {{0}};
  for (int j = 0; j <= bLength; j++) rows[0][j] = j;
  for (int i = 1; i <= aLength; i++) {
    int *row = rows[i % 3];
    const int *above = rows[(i + 2) % 3], *twoAbove = rows[(i + 1) % 3];
    row[0] = i;
    for (int j = 1; j <= bLength; j++) {
      row[j] = Smaller(Smaller(above[j], row[j - 1]) + 1, above[j - 1] + (Lower(a[i - 1]) != Lower(b[j - 1])));
      if (i > 1 && j > 1 && Lower(a[i - 1]) == Lower(b[j - 2]) && Lower(a[i - 2]) == Lower(b[j - 1]))
        row[j] = Smaller(row[j], twoAbove[j - 2] + 1);
    }
  }
  return rows[aLength % 3][bLength];
}

const char *NearestName(const char *word, int count, const char *const names[]) {
  if (strlen(word) > LONGEST_NAME) return NULL;
  const int wordLength = (int)strlen(word);
  const char *nearest = NULL;
  int fewest = INT_MAX;
  for (int k = 0; k < count; k++) {
    if (!names[k] || strlen(names[k]) > LONGEST_NAME) continue;
    const int nameLength = (int)strlen(names[k]), longer = nameLength > wordLength ? nameLength : wordLength;
    const int edits = EditDistance(word, wordLength, names[k], nameLength);
    if (edits < fewest && edits < longer && edits <= (longer + 2) / 3) {
      fewest = edits;
      nearest = names[k];
    }
  }
  return nearest;
}
