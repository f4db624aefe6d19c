#include "base/grow.h"
#include "mesh/draft.h"

#include <glib.h>
#include <jansson.h>

enum { MOST_NAMES = 65536, LONGEST_NAME = 255 };

/* From a text to 1 + the index of its name. */
struct NameTables {
  GHashTable *bySpelling, *byKey;
  size_t capacity; /* of the names */
};

/* Without case, with _ for a space, and with each accent apart from its letter. The caller gives it to g_free. */
static char *MatchingKey(const char *name) {
  if (g_str_is_ascii(name)) return g_strdelimit(g_ascii_strdown(name, -1), " ", '_');
  g_autofree char *valid = g_utf8_make_valid(name, -1);
  g_autofree char *folded = g_utf8_casefold(valid, -1);
  return g_strdelimit(g_utf8_normalize(folded, -1, G_NORMALIZE_NFD), " ", '_');
}

static int LookUp(GHashTable *table, const char *text) {
  return GPOINTER_TO_INT(g_hash_table_lookup(table, text)) - 1;
}

static int FindInPlainList(const Names *names, const char *name) {
  g_autofree char *key = MatchingKey(name);
  int found = -1;
  for (int k = 0; k < names->count; k++) {
    if (strcmp(names->names[k], name) == 0) return k;
    g_autofree char *other = MatchingKey(names->names[k]);
    if (found < 0 && strcmp(other, key) == 0) found = k;
  }
  return found;
}

int NamesFind(const Names *names, const char *name) {
  if (!names->tables) return FindInPlainList(names, name);
  const int exact = LookUp(names->tables->bySpelling, name);
  if (exact >= 0) return exact;
  g_autofree char *key = MatchingKey(name);
  return LookUp(names->tables->byKey, key);
}

static void EnterInTables(Names *names, int index) {
  void *value = GINT_TO_POINTER(index + 1); // NOLINT(performance-no-int-to-ptr): GLib's way to store a number
  g_hash_table_insert(names->tables->bySpelling, names->names[index], value);
  g_autofree char *key = MatchingKey(names->names[index]);
  if (LookUp(names->tables->byKey, key) < 0) g_hash_table_insert(names->tables->byKey, g_strdup(key), value);
}

static PetscErrorCode CreateTables(Names *names) {
  PetscCall(PetscNew(&names->tables));
  *names->tables =
      (struct NameTables){g_hash_table_new(g_str_hash, g_str_equal),
                          g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL), (size_t)names->count};
  for (int k = 0; k < names->count; k++) EnterInTables(names, k);
  return 0;
}

/* Names become JSON keys, so jansson is the judge. */
static bool IsUnicode(const char *name) {
  json_t *string = json_string(name);
  const bool valid = string != NULL;
  json_decref(string);
  return valid;
}

PetscErrorCode NamesAdd(Names *names, const char *name, int *index) {
  if (!names->tables) PetscCall(CreateTables(names));
  *index = LookUp(names->tables->bySpelling, name);
  if (*index >= 0) return 0;
  REQUIRE(*name, "a label or region has an empty name");
  REQUIRE(strlen(name) <= LONGEST_NAME, "the name \"%.40s...\" is longer than the limit of %d bytes", name,
          LONGEST_NAME);
  REQUIRE(IsUnicode(name), "a label or region has a name that is not valid UTF-8");
  REQUIRE(names->count < MOST_NAMES, "a mesh may have at most %d labels and as many regions; give like things one name",
          MOST_NAMES);
  PetscCall(GROW(names->names, names->tables->capacity, names->count + 1));
  PetscCall(PetscStrallocpy(name, &names->names[names->count]));
  *index = names->count++;
  EnterInTables(names, *index);
  return 0;
}

void NamesDestroy(Names *names) {
  for (int k = 0; k < names->count; k++) (void)PetscFree(names->names[k]);
  (void)PetscFree(names->names);
  names->count = 0;
  if (!names->tables) return;
  g_hash_table_destroy(names->tables->bySpelling);
  g_hash_table_destroy(names->tables->byKey);
  (void)PetscFree(names->tables);
}
