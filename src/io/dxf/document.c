#include "io/dxf/document.h"

enum { MAX_BLOCK_DEPTH = 64, FROZEN_FLAG = 1, EXTERNAL_FLAG = 4, ESCAPE_LENGTH = 7 };
/* What blocks may add to the file by being inserted: about five million entities. */
static const double mostExpandedBytes = 1e9;

/* By the value of $INSUNITS. */
static const char *const units[] = {NULL,  "in", "ft",       "mi",    "mm",    "cm",    "m",    "km", "microinch",
                                    "mil", "yd", "angstrom", "nm",    "um",    "dm",    "dam",  "hm", "Gm",
                                    "au",  "ly", "pc",       "US ft", "US in", "US yd", "US mi"};

/* Names are compared without case. The caller gives the key to g_free. */
static char *KeyOf(const DxfGroup *name) {
  return name && name->length ? g_ascii_strup(name->text, name->length) : g_strdup("0");
}

/* From UTF-8 or the file's code page, with \U+00E9 for other characters. The caller gives it to g_free. */
static char *DecodeName(const DxfDocument *document, const DxfGroup *name) {
  if (!name || !name->length) return g_strdup("0");
  g_autofree char *codePage = g_strdup_printf("CP%d", document->codePage);
  g_autofree char *text = NULL;
  if (!g_utf8_validate(name->text, name->length, NULL))
    text = g_convert(name->text, name->length, "UTF-8", codePage, NULL, NULL, NULL);
  if (!text) text = g_utf8_make_valid(name->text, name->length);
  GString *decoded = g_string_new(NULL);
  for (const char *at = text; *at;) {
    const bool escaped = strncmp(at, "\\U+", 3) == 0 && strspn(at + 3, "0123456789ABCDEFabcdef") >= 4;
    gunichar character = 0;
    for (int k = 3; escaped && k < ESCAPE_LENGTH; k++)
      character = 16 * character + (gunichar)g_ascii_xdigit_value(at[k]);
    if (character && g_unichar_validate(character)) {
      g_string_append_unichar(decoded, character);
      at += ESCAPE_LENGTH;
    } else {
      g_string_append_c(decoded, *at++);
    }
  }
  return g_string_free(decoded, false);
}

static void FreeLayer(void *layer) {
  g_free(((DxfLayer *)layer)->name);
  g_free(layer);
}

DxfLayer *DxfFindLayer(DxfDocument *document, const DxfGroup *name) {
  g_autofree char *key = KeyOf(name);
  DxfLayer *layer = g_hash_table_lookup(document->layers, key);
  if (layer) return layer;
  layer = g_new0(DxfLayer, 1);
  layer->name = DecodeName(document, name);
  g_hash_table_insert(document->layers, g_steal_pointer(&key), layer);
  return layer;
}

PetscErrorCode DxfFindBlock(const DxfDocument *document, const DxfRecord *insert, DxfBlock **block) {
  g_autofree char *key = KeyOf(DxfFind(insert->all, 2));
  *block = g_hash_table_lookup(document->blocks, key);
  if (*block) return 0;
  g_autofree char *name = DecodeName(document, DxfFind(insert->all, 2));
  REFUSE("the INSERT needs the block \"%s\", which the file does not define", name);
}

static void ReadHeader(DxfDocument *document, DxfGroups header) {
  for (DxfGroups variable; DxfNextPart(&header, 9, &variable);) {
    const int unit = DxfInteger(variable, 70);
    const DxfGroup *page = DxfFind(variable, 3);
    if (DxfGroupIs(variable.begin, "$INSUNITS") && unit > 0 && unit < (int)G_N_ELEMENTS(units))
      document->unit = units[unit];
    if (DxfGroupIs(variable.begin, "$DWGCODEPAGE") && page) /* such as ANSI_1251 or DOS850 */
      document->codePage = (int)strtol(page->text + strcspn(page->text, "0123456789"), NULL, 10);
  }
}

static void ReadLayer(DxfDocument *document, DxfGroups groups) {
  DxfLayer *layer = DxfFindLayer(document, DxfFind(groups, 2));
  layer->frozen = DxfInteger(groups, 70) & FROZEN_FLAG;
  layer->off = DxfInteger(groups, 62) < 0;
}

static PetscErrorCode BeginBlock(DxfDocument *document, DxfRecord *record, DxfCursor first, DxfBlock **block) {
  PetscCall(DxfParseNumbers(&document->file, record));
  *block = g_new(DxfBlock, 1);
  **block = (DxfBlock){
      .first = first, .base = DxfVectorAt(record->all, 10), .external = DxfInteger(record->all, 70) & EXTERNAL_FLAG};
  g_hash_table_insert(document->blocks, KeyOf(DxfFind(record->all, 2)), *block);
  return 0;
}

static bool EndsEntities(const DxfRecord *record) {
  return DxfRecordIs(record, "ENDBLK") || DxfRecordIs(record, "ENDSEC") || DxfRecordIs(record, "EOF") ||
         DxfRecordIs(record, "SECTION") || DxfRecordIs(record, "BLOCK");
}

static PetscErrorCode NoteRecord(DxfDocument *document, DxfRecord *record, DxfCursor next, DxfBlock **open) {
  if (*open && !EndsEntities(record)) {
    (*open)->hasInserts |= DxfRecordIs(record, "INSERT");
    return 0;
  }
  if (*open) (*open)->end = record->start.offset;
  *open = NULL;
  if (DxfRecordIs(record, "BLOCK")) return BeginBlock(document, record, next, open);
  DxfClipsNote(&document->clips, record);
  if (DxfRecordIs(record, "LAYER")) ReadLayer(document, record->all);
  if (!DxfRecordIs(record, "SECTION")) return 0;
  if (DxfGroupIs(DxfFind(record->all, 2), "HEADER")) ReadHeader(document, record->all);
  if (!DxfGroupIs(DxfFind(record->all, 2), "ENTITIES")) return 0;
  if (document->model.end > document->model.first.offset)
    return DxfLocate(ErrorRaise(LACUNA_BAD_INPUT, "expected one ENTITIES section, but this is a second"),
                     &document->file, record->start);
  *open = &document->model;
  document->model.first = next;
  return 0;
}

PetscErrorCode DxfDocumentOpen(const char *path, DxfDocument *document) {
  SCOPED_BY(DxfRecordDestroy) DxfRecord record = {0};
  DxfCursor cursor;
  DxfBlock *open = NULL;
  document->codePage = 1252;
  document->layers = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, FreeLayer);
  document->blocks = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  PetscCall(DxfFileOpen(path, &document->file, &cursor));
  while (cursor.offset < document->file.text.size && !DxfRecordIs(&record, "EOF")) {
    PetscCall(DxfNextRecord(&document->file, &cursor, &record));
    PetscCall(NoteRecord(document, &record, cursor, &open));
  }
  if (open)
    return DxfLocate(ErrorRaise(LACUNA_BAD_INPUT, "the file ends among its entities, with no ENDSEC; it is cut short"),
                     &document->file, record.start);
  REQUIRE(document->model.end, "%s: expected a DXF file with an ENTITIES section, but found none; it is %s", path,
          document->file.text.size ? "cut short, or is not DXF" : "empty");
  return 0;
}

void DxfDocumentDestroy(DxfDocument *document) {
  DxfFileDestroy(&document->file);
  DxfClipsDestroy(&document->clips);
  g_clear_pointer(&document->layers, g_hash_table_destroy);
  g_clear_pointer(&document->blocks, g_hash_table_destroy);
}

static PetscErrorCode MeasureBlock(DxfDocument *document, DxfBlock *block, int depth);

/* A block that is missing is refused later, and only if it would be seen. */
static PetscErrorCode MeasureInsert(DxfDocument *document, const DxfRecord *insert, int depth, DxfBlock *outer,
                                    double *bytes) {
  DxfBlock *block;
  if (DxfFindBlock(document, insert, &block)) return 0;
  if (block->measuring || depth + block->levels > MAX_BLOCK_DEPTH)
    return DxfLocate(block->measuring
                         ? ErrorRaise(LACUNA_BAD_INPUT, "a block inserts itself, so it would nest without end")
                         : ErrorRaise(LACUNA_BAD_INPUT, "blocks nest deeper than the limit of %d", MAX_BLOCK_DEPTH),
                     &document->file, insert->start);
  PetscCall(MeasureBlock(document, block, depth));
  outer->levels = PetscMax(outer->levels, block->levels + 1);
  const double copies = fmax(1, DxfInteger(insert->all, 70)) * fmax(1, DxfInteger(insert->all, 71));
  *bytes += copies * (block->bytes + (double)(insert->all.end - insert->all.begin) * sizeof(DxfGroup));
  if (*bytes <= mostExpandedBytes) return 0;
  return DxfLocate(ErrorRaise(LACUNA_BAD_INPUT, "the copies of blocks expand to more than the limit of %g MB",
                              mostExpandedBytes / 1e6),
                   &document->file, insert->start);
}

static PetscErrorCode MeasureBlock(DxfDocument *document, DxfBlock *block, int depth) {
  if (block->bytes > 0) return 0;
  SCOPED_BY(DxfRecordDestroy) DxfRecord record = {0};
  double inserted = 0;
  block->measuring = true;
  for (DxfCursor cursor = block->first; block->hasInserts && cursor.offset < block->end;) {
    PetscCall(DxfNextRecord(&document->file, &cursor, &record));
    if (DxfRecordIs(&record, "INSERT")) PetscCall(MeasureInsert(document, &record, depth + 1, block, &inserted));
  }
  block->measuring = false;
  block->bytes = 1 + (double)(block->end - block->first.offset) + inserted;
  return 0;
}

PetscErrorCode DxfCheckExpansion(DxfDocument *document) {
  return MeasureBlock(document, &document->model, 0);
}
