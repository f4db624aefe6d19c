/* Suggestions for misspelt names. */
#ifndef LACUNA_BASE_SPELLING_H
#define LACUNA_BASE_SPELLING_H

/* The name that takes the fewest edits to reach from `word`, ignoring case, or NULL if none is close. */
const char *NearestName(const char *word, int count, const char *const names[]);

#endif
