#include "io/dxf/clips.h"

enum { NAME_CODE = 3, HANDLE_CODE = 5, ENABLED_CODE = 71, OWNER_CODE = 330, EXTENSION_CODE = 360 };

/* The caller gives it to g_free. */
static char *HandleOf(const DxfGroup *group) {
  return group && group->text ? g_ascii_strup(group->text, group->length) : g_strdup("");
}

void DxfClipsNote(DxfClips *clips, const DxfRecord *record) {
  DxfGroups rest = record->all;
  if (!clips->withFilter) {
    clips->filterDictionaries = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    clips->withFilter = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  }
  for (DxfGroups part; DxfRecordIs(record, "DICTIONARY") && DxfNextPart(&rest, NAME_CODE, &part);)
    if (DxfGroupIs(part.begin, "ACAD_FILTER") && part.begin + 1 < part.end)
      g_hash_table_insert(clips->filterDictionaries, HandleOf(DxfFind(record->all, HANDLE_CODE)),
                          HandleOf(part.begin + 1));
  if (!DxfRecordIs(record, "SPATIAL_FILTER") || (DxfFind(rest, ENABLED_CODE) && !DxfInteger(rest, ENABLED_CODE)))
    return;
  /* Reactors have the same code as the owner. */
  for (DxfGroups part; DxfNextPart(&rest, OWNER_CODE, &part);)
    g_hash_table_add(clips->withFilter, HandleOf(part.begin));
}

bool DxfIsClipped(const DxfClips *clips, const DxfRecord *insert) {
  if (!clips->withFilter || !DxfFind(insert->all, EXTENSION_CODE)) return false;
  g_autofree char *extension = HandleOf(DxfFind(insert->all, EXTENSION_CODE));
  const char *filters = g_hash_table_lookup(clips->filterDictionaries, extension);
  return filters && g_hash_table_contains(clips->withFilter, filters);
}

void DxfClipsDestroy(DxfClips *clips) {
  g_clear_pointer(&clips->filterDictionaries, g_hash_table_destroy);
  g_clear_pointer(&clips->withFilter, g_hash_table_destroy);
}
