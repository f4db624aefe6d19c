#include "io/case_file.h"

#include "io/text.h"

#include <yaml.h>

enum { MAX_CASE_BYTES = 1 << 24, MAX_CASE_DEPTH = 16, MAX_SETTINGS = 10000, MAX_NAME_LENGTH = 1000, MAX_ANCHORS = 100 };

typedef struct {
  Text text;
  yaml_parser_t parser;
  yaml_document_t document;
  bool parsing, loaded;
  char name[MAX_NAME_LENGTH + 1]; /* the keys above the current node */
  size_t work;                    /* nodes visited, which aliases can multiply */
  int count;
  Buffer *packed;
} Case;

static void CaseStop(Case *file) {
  if (file->loaded) yaml_document_delete(&file->document);
  if (file->parsing) yaml_parser_delete(&file->parser);
  file->loaded = file->parsing = false;
}

static void CaseDestroy(Case *file) {
  CaseStop(file);
  TextDestroy(&file->text);
}

static PetscErrorCode CaseRestart(Case *file) {
  CaseStop(file);
  file->parsing = yaml_parser_initialize(&file->parser);
  if (!file->parsing) return ErrorRaise(PETSC_ERR_MEM, "out of memory");
  yaml_parser_set_input_string(&file->parser, (const unsigned char *)file->text.bytes, file->text.size);
  return 0;
}

static long LineOf(yaml_mark_t mark) {
  return (long)mark.line + 1;
}

static PetscErrorCode RefuseSyntax(const Case *file) {
  const yaml_parser_t *parser = &file->parser;
  const long line = parser->error == YAML_READER_ERROR ? TextLineAt(&file->text, parser->problem_offset)
                                                       : LineOf(parser->problem_mark);
  char context[128] = "";
  if (parser->context)
    (void)snprintf(context, sizeof context, " (%s on line %ld)", parser->context, LineOf(parser->context_mark));
  return TextLocate(ErrorRaise(LACUNA_BAD_INPUT,
                               "%s%s; expected \"name: value\", with quotes around a value that has "
                               "YAML's punctuation",
                               parser->problem ? parser->problem : "not YAML", context),
                    &file->text, line);
}

/* YAML forbids tabs in indentation. They become spaces if no line is indented with spaces. */
static PetscErrorCode ExpandTabs(Text *text) {
  long line = 0, tabLine = 0, spaceLine = 0;
  for (char *at = text->bytes; at; at = strchr(at, '\n'), at = at ? at + 1 : NULL) {
    line++;
    const char *content = TextSkipBlanks(at);
    const bool counts = *content && *content != '\n' && *content != '#';
    for (; at < content; at++) {
      if (counts) *(*at == '\t' ? &tabLine : &spaceLine) = line;
      *at = ' ';
    }
    REQUIRE_AT(!tabLine || !spaceLine, text, line,
               "expected one kind of indentation, but line %ld has a tab and line %ld has spaces", tabLine, spaceLine);
  }
  return 0;
}

/* A first pass, because libyaml takes quadratic time to load deep nesting or many anchors. */
static PetscErrorCode CheckStructure(Case *file) {
  PetscCall(CaseRestart(file));
  for (int depth = 0, documents = 0, anchors = 0;;) {
    yaml_event_t event;
    if (!yaml_parser_parse(&file->parser, &event)) return RefuseSyntax(file);
    const yaml_event_type_t type = event.type;
    const long line = LineOf(event.start_mark);
    const bool opens = type == YAML_MAPPING_START_EVENT || type == YAML_SEQUENCE_START_EVENT;
    const bool isScalar = type == YAML_SCALAR_EVENT;
    documents += depth == 0 && (opens || (isScalar && event.data.scalar.length));
    anchors += (isScalar && event.data.scalar.anchor) ||
               (type == YAML_MAPPING_START_EVENT && event.data.mapping_start.anchor) ||
               (type == YAML_SEQUENCE_START_EVENT && event.data.sequence_start.anchor);
    depth += opens - (type == YAML_MAPPING_END_EVENT || type == YAML_SEQUENCE_END_EVENT);
    yaml_event_delete(&event);
    REQUIRE_AT(depth <= MAX_CASE_DEPTH, &file->text, line, "expected at most %d levels of nesting", MAX_CASE_DEPTH);
    REQUIRE_AT(anchors <= MAX_ANCHORS, &file->text, line, "expected at most %d anchors", MAX_ANCHORS);
    REQUIRE_AT(documents <= 1, &file->text, line, "expected one case in the file, but a second document starts here");
    if (type == YAML_STREAM_END_EVENT) return 0;
  }
}

/* Returns where the next packed setting starts. */
static const char *UnpackOne(const char *at, LacunaSetting *setting) {
  memcpy(&setting->line, at, sizeof setting->line);
  setting->name = at + sizeof setting->line;
  setting->value = setting->name + strlen(setting->name) + 1;
  return setting->value + strlen(setting->value) + 1;
}

static PetscErrorCode Visit(Case *file, const yaml_node_t *node, int depth) {
  const long line = LineOf(node->start_mark);
  REQUIRE_AT(depth <= MAX_CASE_DEPTH, &file->text, line, "expected at most %d levels of nesting", MAX_CASE_DEPTH);
  REQUIRE_AT(++file->work <= MAX_CASE_BYTES / 2 && file->packed->size <= MAX_CASE_BYTES, &file->text, line,
             "expected a case of at most %d MB, with its aliases written out", MAX_CASE_BYTES >> 20);
  REQUIRE_AT(node->type != YAML_SCALAR_NODE || !memchr(node->data.scalar.value, 0, node->data.scalar.length),
             &file->text, line, "expected text, but found a zero character");
  return 0;
}

/* A block scalar's line breaks become spaces, and null is no value. */
static PetscErrorCode AppendScalar(Case *file, const yaml_node_t *node) {
  const char *value = (const char *)node->data.scalar.value;
  if (node->data.scalar.style == YAML_PLAIN_SCALAR_STYLE && (TextIs(value, "null") || TextIs(value, "~"))) return 0;
  size_t length = node->data.scalar.length;
  while (length && (value[length - 1] == '\n' || TextIsBlank(value[length - 1]))) length--;
  PetscCall(BufferAppend(file->packed, value, length));
  char *end = (char *)file->packed->data + file->packed->size;
  for (char *c = end - length; c < end; c++)
    if (*c == '\n') *c = ' ';
  return 0;
}

static PetscErrorCode AppendValue(Case *file, const yaml_node_t *node, int depth) {
  PetscCall(Visit(file, node, depth));
  if (node->type == YAML_SCALAR_NODE) return AppendScalar(file, node);
  REQUIRE_AT(node->type == YAML_SEQUENCE_NODE, &file->text, LineOf(node->start_mark),
             "expected plain values in the list \"%s\", but found keys", file->name);
  const yaml_node_item_t *first = node->data.sequence.items.start;
  for (const yaml_node_item_t *item = first; item < node->data.sequence.items.top; item++) {
    if (item > first) PetscCall(BufferAppend(file->packed, ",", 1));
    PetscCall(AppendValue(file, yaml_document_get_node(&file->document, *item), depth + 1));
  }
  return 0;
}

static PetscErrorCode AppendSetting(Case *file, int line, const yaml_node_t *value, int depth) {
  REQUIRE_AT(file->count < MAX_SETTINGS, &file->text, line, "expected at most %d settings", MAX_SETTINGS);
  file->count++;
  PetscCall(BUFFER_PUSH(file->packed, line));
  PetscCall(BufferAppend(file->packed, file->name, strlen(file->name) + 1));
  PetscCall(AppendValue(file, value, depth));
  return BufferAppend(file->packed, "", 1);
}

static PetscErrorCode Flatten(Case *file, const yaml_node_t *mapping, int depth) {
  PetscCall(Visit(file, mapping, depth));
  const size_t prefix = strlen(file->name), room = sizeof file->name - prefix;
  for (const yaml_node_pair_t *pair = mapping->data.mapping.pairs.start; pair < mapping->data.mapping.pairs.top;
       pair++) {
    const yaml_node_t *key = yaml_document_get_node(&file->document, pair->key);
    const yaml_node_t *value = yaml_document_get_node(&file->document, pair->value);
    const int line = (int)LineOf(key->start_mark);
    PetscCall(Visit(file, key, depth));
    REQUIRE_AT(key->type == YAML_SCALAR_NODE && key->data.scalar.length, &file->text, line,
               "expected a name before the colon");
    const char *word = (const char *)key->data.scalar.value;
    const bool merges = strcmp(word, "<<") == 0 && value->type == YAML_MAPPING_NODE;
    REQUIRE_AT(merges || (size_t)snprintf(file->name + prefix, room, "%s%s", prefix ? "_" : "", word) < room,
               &file->text, line, "expected a name of at most %d characters", MAX_NAME_LENGTH);
    if (value->type == YAML_MAPPING_NODE)
      PetscCall(Flatten(file, value, depth + 1));
    else
      PetscCall(AppendSetting(file, line, value, depth + 1));
    file->name[prefix] = '\0';
  }
  return 0;
}

static int Folded(char c) {
  return c == ' ' ? '_' : c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static int CompareNames(const void *first, const void *second) {
  const char *a = ((const LacunaSetting *)first)->name, *b = ((const LacunaSetting *)second)->name;
  while (*a && Folded(*a) == Folded(*b)) a++, b++;
  return Folded(*a) - Folded(*b);
}

static PetscErrorCode RefuseDuplicates(const Case *file) {
  PetscInt count;
  SCOPED LacunaSetting *settings = NULL;
  PetscCall(CaseFileUnpack(file->packed, &count, &settings));
  if (count) qsort(settings, (size_t)count, sizeof *settings, CompareNames);
  for (PetscInt k = 1; k < count; k++) {
    const LacunaSetting *a = &settings[k - 1], *b = &settings[k];
    REQUIRE_AT(CompareNames(a, b), &file->text, PetscMax(a->line, b->line),
               "expected each setting once, but \"%s\" is already on line %d", b->name, PetscMin(a->line, b->line));
  }
  return 0;
}

PetscErrorCode CaseFileRead(const char *path, Buffer *packed) {
  SCOPED_BY(CaseDestroy) Case file = {.packed = packed};
  PetscCall(TextLoad(path, &file.text));
  REQUIRE(file.text.size <= MAX_CASE_BYTES, "%s: expected a case of at most %d MB", path, MAX_CASE_BYTES >> 20);
  PetscCall(ExpandTabs(&file.text));
  PetscCall(CheckStructure(&file));
  PetscCall(CaseRestart(&file));
  file.loaded = yaml_parser_load(&file.parser, &file.document);
  if (!file.loaded) return RefuseSyntax(&file);
  const yaml_node_t *root = yaml_document_get_root_node(&file.document);
  REQUIRE_AT(root && root->type == YAML_MAPPING_NODE, &file.text, root ? LineOf(root->start_mark) : 1,
             "expected settings such as \"mesh: plate.json\", with a space after each colon");
  PetscCall(Flatten(&file, root, 1));
  return RefuseDuplicates(&file);
}

PetscErrorCode CaseFileUnpack(const Buffer *packed, PetscInt *count, LacunaSetting **settings) {
  *count = 0;
  *settings = NULL;
  if (!packed->size) return 0;
  const char *start = packed->data;
  LacunaSetting setting;
  for (const char *at = start; at < start + packed->size; ++*count) at = UnpackOne(at, &setting);
  PetscCall(PetscMalloc((size_t)*count * sizeof setting + packed->size, settings));
  const char *at = memcpy(*settings + *count, start, packed->size);
  for (PetscInt k = 0; k < *count; k++) at = UnpackOne(at, *settings + k);
  return 0;
}
