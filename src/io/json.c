#include "io/json.h"

#include "base/number.h"
#include "base/spelling.h"

enum { MAX_JSON_DEPTH = 16 };

/* Rewrites the text as strict JSON on the same lines. */
typedef struct {
  Json *json;
  Buffer strict;
  const char *at;
  long line;
  int depth;
  char open[MAX_JSON_DEPTH];
  char previous;        /* the first character of the last token */
  size_t previousStart; /* in `strict` */
} Tidier;

static void TidierDestroy(Tidier *tidier) {
  BufferDestroy(&tidier->strict);
}

static PetscErrorCode SkipBlockComment(Tidier *t) {
  const char *end = strstr(t->at + 2, "*/");
  REQUIRE_AT(end, &t->json->text, t->line, "expected */ to close the comment");
  for (; t->at < end + 2; t->at++) {
    if (*t->at != '\n') continue;
    t->line++;
    PetscCall(BufferAppend(&t->strict, "\n", 1));
  }
  return 0;
}

static size_t TokenLength(const char *at) {
  if (strchr("{}[]:,", *at)) return 1;
  size_t length = 1;
  if (*at != '"') return length + strcspn(at + 1, "{}[]:,\"/# \t\n");
  while (at[length] && at[length] != '"' && at[length] != '\n') length += at[length] == '\\' && at[length + 1] ? 2 : 1;
  return length + (at[length] == '"');
}

static PetscErrorCode TrackNesting(Tidier *t) {
  const char c = *t->at;
  if (c == '{' || c == '[') {
    REQUIRE_AT(t->depth < MAX_JSON_DEPTH, &t->json->text, t->line, "expected at most %d levels of nesting",
               MAX_JSON_DEPTH);
    t->open[t->depth++] = c;
  } else if ((c == '}' || c == ']') && t->depth) {
    t->depth--;
    if (t->previous == ',') ((char *)t->strict.data)[t->previousStart] = ' ';
  }
  return 0;
}

static PetscErrorCode CopyToken(Tidier *t) {
  const Text *text = &t->json->text;
  const char c = *t->at;
  const size_t length = TokenLength(t->at);
  const bool bare = !strchr("{}[]:,\"", c), null = TextSpanIs(t->at, length, "null");
  double number;
  REQUIRE_AT(!bare || (null && t->previous == ':') || ParseRealSpan(t->at, length, '.', &number), text, t->line,
             "expected a finite number, or text in double quotes, but found %.*s", TextQuoted(length), t->at);
  REQUIRE_AT(!bare || t->previous != ',' || !t->depth || t->open[t->depth - 1] != '{', text, t->line,
             "expected a key in double quotes, but found %.*s; write numbers with a decimal point", TextQuoted(length),
             t->at);
  PetscCall(TrackNesting(t));
  t->previous = c;
  t->previousStart = t->strict.size;
  if (!null && !strchr("}]:,", c)) PetscCall(BUFFER_PUSH(&t->json->lines, t->line));
  if (bare && !null) PetscCall(BufferAppend(&t->strict, "\"", 1));
  PetscCall(BufferAppend(&t->strict, null ? "null" : t->at, length));
  if (bare && !null) PetscCall(BufferAppend(&t->strict, "\"", 1));
  t->at += length;
  return 0;
}

static PetscErrorCode Tidy(Tidier *t) {
  while (*(t->at = TextSkipBlanks(t->at))) {
    if (*t->at == '\n') {
      t->line++;
      PetscCall(BufferAppend(&t->strict, t->at++, 1));
    } else if (t->at[0] == '/' && t->at[1] == '*') {
      PetscCall(SkipBlockComment(t));
    } else if (TextComment(t->at)) {
      t->at += strcspn(t->at, "\n");
    } else {
      PetscCall(CopyToken(t));
    }
  }
  return 0;
}

PetscErrorCode JsonLoad(const char *path, Json *json) {
  PetscCall(TextLoad(path, &json->text));
  SCOPED_BY(TidierDestroy) Tidier tidier = {.json = json, .at = json->text.bytes, .line = 1};
  PetscCall(Tidy(&tidier));
  TextDestroy(&json->text);
  REQUIRE_AT(tidier.previous, &json->text, 1, "expected a JSON object, but the file is empty");
  json_error_t error;
  json->root = json_loadb(tidier.strict.data, tidier.strict.size, JSON_REJECT_DUPLICATES, &error);
  REQUIRE_AT(json->root, &json->text, PetscMax(error.line, 1), "invalid JSON: %s", error.text);
  return 0;
}

void JsonDestroy(Json *json) {
  json_decref(json->root);
  json->root = NULL;
  BufferDestroy(&json->lines);
  TextDestroy(&json->text);
}

/* Counts the keys and values that come before `wanted`. Objects keep the order in which they were written. */
static bool CountUpTo(json_t *value, const json_t *wanted, size_t *ordinal) {
  if (value == wanted) return true;
  *ordinal += !json_is_null(value);
  for (size_t k = 0; k < json_array_size(value); k++)
    if (CountUpTo(json_array_get(value, k), wanted, ordinal)) return true;
  for (void *member = json_object_iter(value); member; member = json_object_iter_next(value, member)) {
    ++*ordinal;
    if (CountUpTo(json_object_iter_value(member), wanted, ordinal)) return true;
  }
  return false;
}

long JsonLine(const Json *json, const json_t *value) {
  size_t ordinal = 0;
  const bool found = CountUpTo(json->root, value, &ordinal) && ordinal < BUFFER_COUNT(&json->lines, long);
  return found ? ((const long *)json->lines.data)[ordinal] : 1;
}

static const char *Describe(const json_t *value) {
  return json_is_string(value) ? json_string_value(value) : json_is_array(value) ? "[...]" : "{...}";
}

static PetscErrorCode RefuseKey(const char *key, const char *what, int count, const char *const keys[]) {
  const char *nearest = NearestName(key, count, keys);
  REQUIRE(!nearest, "unknown key \"%.60s\" in %s; did you mean \"%s\"?", key, what, nearest);
  char known[256] = "";
  for (int k = 0; k < count; k++) {
    const size_t used = strlen(known);
    (void)snprintf(known + used, sizeof known - used, "%s%s", k ? ", " : "", keys[k]);
  }
  REFUSE("unknown key \"%.60s\" in %s; expected one of %s", key, what, known);
}

PetscErrorCode JsonMembers(const Json *json, json_t *object, const char *what, int count, const char *const keys[],
                           json_t *values[]) {
  for (int k = 0; k < count; k++) values[k] = NULL;
  REQUIRE_OF(json_is_object(object), json, object, "expected %s as {...}, but found %.60s", what, Describe(object));
  for (void *member = json_object_iter(object); member; member = json_object_iter_next(object, member)) {
    const char *key = json_object_iter_key(member);
    json_t *value = json_object_iter_value(member);
    const json_t *place = json_is_null(value) ? object : value;
    int k = 0;
    while (k < count && !TextIs(key, keys[k])) k++;
    if (k == count) return TextLocate(RefuseKey(key, what, count, keys), &json->text, JsonLine(json, place));
    REQUIRE_OF(!values[k], json, place, "expected \"%s\" only once in %s", keys[k], what);
    if (!json_is_null(value)) values[k] = value;
  }
  return 0;
}

PetscErrorCode JsonString(const Json *json, const json_t *value, const char *what, const char **string) {
  REQUIRE_OF(json_is_string(value), json, value, "expected text for %s, but found %s", what, Describe(value));
  *string = json_string_value(value);
  return 0;
}

PetscErrorCode JsonReal(const Json *json, const json_t *value, const char *what, double *real) {
  const char *word = Describe(value);
  if (ParseReal(word, real)) return 0;
  DecimalMarks marks = {0};
  const bool isNumber = TextReal(&json->text, word, strlen(word), what, &marks, real) == 0;
  REQUIRE_OF(isNumber && marks.commaIsDecimal, json, value, "expected a number for %s, but found \"%.60s\"%s", what,
             word, isNumber ? ", whose comma may be a decimal mark or a thousands separator" : "");
  return 0;
}

PetscErrorCode JsonReals(const Json *json, const json_t *list, const char *what, size_t count, Buffer *reals) {
  REQUIRE_OF(json_is_array(list), json, list, "expected a list of %zu numbers for %s, but found %.60s", count, what,
             Describe(list));
  REQUIRE_OF(json_array_size(list) == count, json, list, "expected %zu numbers for %s, but found %zu", count, what,
             json_array_size(list));
  for (size_t k = 0; k < count; k++) {
    double real;
    PetscCall(JsonReal(json, json_array_get(list, k), what, &real));
    PetscCall(BUFFER_PUSH(reals, real));
  }
  return 0;
}

PetscErrorCode JsonIndex(const Json *json, const json_t *value, const char *what, size_t count, PetscInt *index) {
  PetscInt64 number;
  REQUIRE_OF(count, json, value, "there is no %s %.60s; expected the file to list some", what, Describe(value));
  REQUIRE_OF(ParseInteger(Describe(value), &number) && number >= 0 && (size_t)number < count, json, value,
             "there is no %s %.60s; expected a whole number from 0 to %zu", what, Describe(value), count - 1);
  *index = (PetscInt)number;
  return 0;
}
