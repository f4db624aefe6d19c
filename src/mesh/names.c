#include "mesh/draft.h"

#include <glib.h>
#include <jansson.h>

enum { MOST_NAMES = 65536, LONGEST_NAME = 255 };

static int Folded(char c) {
  if (c == ' ') return '_';
  return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static bool MatchesInAscii(const char *a, const char *b) {
  while (*a && Folded(*a) == Folded(*b)) a++, b++;
  return !*a && !*b;
}

/* Without case, and with each accent apart from its letter. The caller gives it to g_free. */
static char *UnicodeKey(const char *name) {
  g_autofree char *valid = g_utf8_make_valid(name, -1);
  g_autofree char *folded = g_utf8_casefold(valid, -1);
  return g_utf8_normalize(folded, -1, G_NORMALIZE_NFD);
}

static bool Matches(const char *a, const char *b) {
  if (g_str_is_ascii(b)) return MatchesInAscii(a, b);
  g_autofree char *first = UnicodeKey(a);
  g_autofree char *second = UnicodeKey(b);
  return MatchesInAscii(first, second);
}

static int FindExactly(const Names *names, const char *name) {
  for (int k = names->count - 1; k >= 0; k--)
    if (strcmp(names->names[k], name) == 0) return k;
  return -1;
}

int NamesFind(const Names *names, const char *name) {
  int found = FindExactly(names, name);
  for (int k = 0; found < 0 && k < names->count; k++)
    if (Matches(names->names[k], name)) found = k;
  return found;
}

/* Names become JSON keys, so jansson is the judge. */
static bool IsUnicode(const char *name) {
  json_t *string = json_string(name);
  const bool valid = string != NULL;
  json_decref(string);
  return valid;
}

PetscErrorCode NamesAdd(Names *names, const char *name, int *index) {
  *index = FindExactly(names, name);
  if (*index >= 0) return 0;
  REQUIRE(*name, "a label or region has an empty name");
  REQUIRE(strlen(name) <= LONGEST_NAME, "the name \"%.40s...\" is longer than the limit of %d bytes", name,
          LONGEST_NAME);
  REQUIRE(IsUnicode(name), "a label or region has a name that is not valid UTF-8");
  REQUIRE(names->count < MOST_NAMES, "a mesh may have at most %d labels and as many regions; give like things one name",
          MOST_NAMES);
  PetscCall(PetscRealloc((size_t)(names->count + 1) * sizeof(char *), &names->names));
  PetscCall(PetscStrallocpy(name, &names->names[names->count]));
  *index = names->count++;
  return 0;
}

void NamesDestroy(Names *names) {
  for (int k = 0; k < names->count; k++) (void)PetscFree(names->names[k]);
  (void)PetscFree(names->names);
  names->count = 0;
}
